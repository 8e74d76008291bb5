// Continuous members with real loads, against closed forms.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/report/report.hpp"
#include "mphi/solvers/errors.hpp"
#include "support/members.hpp"

using namespace mphi;
using namespace mphi::test;

TEST_CASE("a propped beam has the reactions, shear and deflection of the tables") {
  const Tree beam = elastic_member(R"(
    beam = { spans = [8000], ends = ["fixed", "pinned"], probes.middle = 4000 }
    loads.floor = { intensity = 20 })");
  const Tree& service = beam.at("events.service");
  CHECK(service.number("load_factor") == near(1));
  CHECK(service.numbers("reactions")[0] == near(5. / 8 * 160000, 1e-7));
  CHECK(service.numbers("support_moments")[0] == near(-20 * 8000. * 8000 / 8, 1e-7));
  CHECK(service.numbers("span.shear").back() == near(-3. / 8 * 160000, 1e-6));
  CHECK(service.number("probes.middle.deflection") ==
        near(20 * std::pow(8000, 4) / 192 / kMemberRigidity, 1e-6));
  CHECK(service.number("probes.middle.bottom_stress") ==
        near(20 * 8000. * 8000 / 16 / kMemberModulus, 1e-6));
  CHECK(beam.numbers("probes.middle.moment").back() ==
        near(beam.numbers("load").back() * 8000 / 16, 1e-6));
}

TEST_CASE("the deflection is that of the span that moves most") {
  const Tree beam = elastic_member(R"(
    beam.spans = [9000, 6000]
    loads.one = { force = 50000, at = 12000 })");
  CHECK(beam.number("deflection_at") == 12000);
  const double support = -3 * 50000 * 6000. * 6000 / 16 / 15000;
  CHECK(
      beam.number("events.service.deflection") ==
      near((50000 * std::pow(6000, 3) / 48 + support * 6000 * 6000 / 16) / kMemberRigidity, 1e-6));
}

TEST_CASE("with only permanent loads, service is the state under them") {
  const Tree beam = elastic_member(R"(
    beam = { spans = [2000, 6000], ends = ["free", "pinned"], deflection_at = 0 }
    loads.wall = { force = 30000, at = 0, permanent = true })");
  CHECK(beam.number("events.service.load") == 0);
  CHECK(beam.number("events.service.deflection") ==
        near(30000 * 2000. * 2000 * 8000 / 3 / kMemberRigidity, 1e-6));
  CHECK(beam.numbers("events.service.reactions")[0] == 0);
  CHECK(beam.numbers("events.service.reactions")[2] == near(-10000, 1e-7));
}

TEST_CASE("a stepped haunch stiffens a cantilever as the integral of M m / EI says") {
  const Tree beam = elastic_member(R"(
    regions.haunch = { material = "concrete", shape = "rectangle", b = 300, h = 300, offset = [0, -300], extent = [0, 1000] }
    beam = { support = "cantilever", span = 3000 }
    loads.tip = { force = 10000, at = 3000 })");
  const double outer = std::pow(2000, 3) / 3;
  const double inner = std::pow(3000, 3) / 3 - outer;
  CHECK(beam.number("events.service.deflection") ==
        near(10000 * (outer + inner / std::pow(1.5, 3)) / kMemberRigidity, 1e-6));
}

TEST_CASE("the axial force keeps to one axis past a haunch") {
  const Tree beam = elastic_member(R"(
    regions.haunch = { material = "concrete", shape = "rectangle", b = 300, h = 300, offset = [0, -300], extent = [0, 1000] }
    beam = { span = 3000, uniform = true, compression = 270000, second_order = false, probes = { deep = 500, plain = 2000 } })");
  // The axis lies 150 mm above the deep section's centroid, on the edge of its kern.
  CHECK(beam.number("events.initial.probes.deep.top_stress") == near(-2, 1e-6));
  CHECK(beam.number("events.initial.probes.plain.top_stress") == near(-1.5, 1e-6));
}

TEST_CASE("an axial force amplifies bending as in the theory of beam-columns") {
  const auto deflection = [](const std::string& keys, double at) {
    return elastic_member(
               fmt::format("beam = {{ {} }}\nloads.side = {{ force = 1000, at = {} }}", keys, at))
        .number("events.service.deflection");
  };
  const double k = std::sqrt(2e6 / kMemberRigidity);
  const double cantilever = 1000 / 2e6 * (std::tan(k * 9000) / k - 9000);
  CHECK(deflection("support = 'cantilever', span = 9000, compression = 2e6", 9000) ==
        near(cantilever, 1e-4));
  CHECK(deflection("spans = [9000], ends = ['free', 'fixed'], compression = 2e6", 0) ==
        near(cantilever, 1e-4));
  CHECK(deflection("span = 18000, compression = 2e6", 9000) == near(cantilever / 2, 1e-4));
  CHECK(deflection("spans = [36000], ends = ['fixed', 'fixed'], compression = 2e6", 18000) ==
        near(cantilever, 1e-4));
  CHECK(deflection("span = 18000, tension = 2e6", 9000) ==
        near(500 / 2e6 * (9000 - std::tanh(k * 9000) / k), 1e-4));
  const Tree sway =
      elastic_member("beam = { support = 'antisymmetric', span = 18000, compression = 2e6 }");
  CHECK(sway.numbers("deflection").back() / sway.numbers("load").back() ==
        near(2 * cantilever / 1000, 1e-4));
}

TEST_CASE("a straight member buckles at Euler's load") {
  for (const auto& [keys, length] :
       {std::pair{"span = 30000, uniform = true", 30000.},
        {"support = 'cantilever', span = 15000, uniform = true", 30000},
        {"support = 'antisymmetric', span = 30000", 30000},
        {"spans = [30000, 30000], uniform = true", 30000},
        {"spans = [40000], ends = ['fixed', 'pinned'], uniform = true", 0.6992 * 40000}}) {
    const std::string supports = keys;
    CAPTURE(supports);
    const double euler = std::pow(std::numbers::pi / length, 2) * kMemberRigidity;
    const auto refusal = [&](double share) {
      return refusal_of<CapacityError>(fmt::format("{}beam = {{ {}, compression = {} }}",
                                                   kElasticMember, supports, share * euler));
    };
    CHECK(refusal(0.99).empty());
    CHECK(has(refusal(1.01), "buckling under its axial force (beam.compression)"));
  }
}

TEST_CASE("a slender column ends by buckling, well below its section's strength") {
  const std::string column = R"(
    materials.concrete = { law = "parabola-linear", fc = 30 }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 300 }
    bars.left = { material = "rebar", area = 900, depth = 40 }
    bars.right = { material = "rebar", area = 900, depth = 260 }
    ultimate.compression = 900000
    beam = { span = 10000, point_loads = [5000], compression = 900000 })";
  const Tree results = run_text(column);
  const Tree& peak = results.at("beam.events.peak");
  CHECK(results.text("beam.events.ultimate.cause") == "buckling");
  CHECK(peak.number("moment") < 0.8 * results.number("ultimate.moment"));
  CHECK(peak.number("moment") ==
        near(peak.number("load") * 2500 + 900000 * peak.number("deflection"), 1e-4));
  const Tree stocky = run_text(
      replaced(column, "compression = 900000 }", "compression = 900000, second_order = false }"));
  CHECK(stocky.number("beam.events.peak.load") * 2500 ==
        near(results.number("ultimate.moment"), 1e-5));
}

TEST_CASE("a steel beam with plastic hinges approaches the collapse load of the textbooks") {
  const auto peak = [](const std::string& keys) {
    return run_text(R"(
      materials.steel = { law = "bilinear", fy = 250, eps_u = 0.2 }
      regions.web = { material = "steel", shape = "rectangle", b = 100, h = 300 }
      beam = { )" + keys +
                    " }")
        .number("beam.events.peak.load");
  };
  const double plastic = 250 * 100 * 300. * 300 / 4 / 6000;
  CHECK(peak("spans = [6000], ends = ['fixed', 'fixed'], uniform = true") ==
        near(16 * plastic, 0.005));
  CHECK(peak("spans = [6000], ends = ['fixed', 'pinned'], uniform = true") ==
        near((6 + 4 * std::numbers::sqrt2) * plastic, 0.005));
  CHECK(peak("spans = [6000, 6000], point_loads = [3000, 9000]") == near(12 * plastic, 0.005));
}

TEST_CASE("a beam fails where its bars stop, and section analyses take that section") {
  const Tree results = run_text(R"(
    materials.concrete = { law = "parabola-linear", fc = 30 }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 500 }
    bars.through = { material = "rebar", area = 600, depth = 450 }
    bars.short = { material = "rebar", area = 1200, depth = 450, extent = [2500, 4500] }
    beam = { span = 6000, point_loads = [3000] }
    [ultimate])");
  CHECK(results.number("beam.critical_position") == 2500);
  CHECK(results.number("ultimate.moment") ==
        near(240000 * (450 - 240000 / (2 * 0.97 * 30 * 300)), 0.002));
  CHECK(results.number("beam.events.peak.load") * 1250 ==
        near(results.number("ultimate.moment"), 1e-5));
}

TEST_CASE("draped bars give each section its own depth") {
  const Tree beam = run_text(R"(
    materials.concrete = { law = "parabola-linear", fc = 30 }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 500 }
    bars.bent = { material = "rebar", area = 600, path = [[0, 250], [4000, 450], [6000, 450]] }
    beam = { span = 6000, point_loads = [2000] })")
                        .at("beam");
  CHECK(beam.number("events.peak.moment") ==
        near(240000 * (350 - 240000 / (2 * 0.97 * 30 * 300)), 0.002));
}

TEST_CASE("permanent loads crack a beam as the same loads do while they grow") {
  const std::string section = R"(
    materials.concrete = { law = "parabola-linear", fc = 35, E = 30000, ft = 3 }
    materials.rebar = { law = "bilinear", fy = 420, hardening = 0.01 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
    bars.bottom = { material = "rebar", area = 1200, depth = 550 }
    bars.top = { material = "rebar", area = 1500, depth = 50 }
    beam.spans = [8000, 8000]
    )";
  const Tree whole = run_text(section + "loads.all.intensity = 30").at("beam.events");
  const Tree parted =
      run_text(section +
               "loads = { dead = { intensity = 18, permanent = true }, live.intensity = 12 }")
          .at("beam.events");
  CHECK(parted.number("service.deflection") == near(whole.number("service.deflection"), 0.01));
  CHECK(parted.number("peak.load") + 18 * 16000 == near(whole.number("peak.load"), 0.002));
  CHECK(
      has(refusal_of<CapacityError>(section + "loads.dead = { intensity = 100, permanent = true }"),
          "fails under its permanent loads"));
}

TEST_CASE("a member that cannot be built is refused by its key") {
  const auto refusal = [](const std::string& text) { return refusal_of(kElasticMember + text); };
  const std::string simple = "beam = { span = 6000, uniform = true }\n";
  CHECK(has(refusal("beam = { spans = [6000], ends = ['pinned', 'free'], uniform = true }"),
            "beam.ends: leave the beam a mechanism"));
  CHECK(
      has(refusal("beam = { spans = [6000], ends = ['fixd', 'free'], uniform = true }"), "fixed"));
  CHECK(has(refusal("beam = { spans = [6000], span = 6000, uniform = true }"), "spans"));
  CHECK(has(refusal(fmt::format("beam = {{ spans = [{}6000], uniform = true }}",
                                fmt::join(std::vector<std::string>(50, "6000, "), ""))),
            "50 spans"));
  CHECK(has(refusal("beam = { span = 6000, uniform = true, probes.far = 6001 }"),
            "beam.probes.far: is off the beam"));
  CHECK(has(refusal("beam.span = 6000\nloads.a = { force = 1000, at = 7000 }"),
            "loads.a.at: is off the beam"));
  CHECK(has(refusal("beam.span = 6000\nloads.a.force = 1000"), "loads.a.at: is missing"));
  CHECK(has(refusal("beam.span = 6000\nloads.a.intensity = -2"),
            "loads.a.intensity: a load that grows"));
  CHECK(has(refusal(simple + "loads.a.intensity = 2"), "beam.uniform: has no size"));
  CHECK(has(refusal(simple + "loads.a = { intensity = 2, stage = 'late' }"),
            "there is no [stages.late]"));
  CHECK(has(refusal("loads.a.intensity = 2"), "loads.a: needs a [beam]"));
  CHECK(has(refusal(simple + "stages.one = { order = 1, moment = 1e7 }"),
            "stages.one.moment: has no use in a beam"));
  CHECK(has(refusal_of(replaced(kElasticMember, "h = 600", "h = 600, extent = [0, 5000]") + simple),
            "no concrete from 5000 to 6000"));
  CHECK(has(refusal(simple + R"(
    regions.drop = { material = "concrete", shape = "rectangle", b = 300, h = 200, offset = [0, -200], extent = [0, 1000] }
    bars.low = { material = "strand", area = 500, depth = 750 })"),
            "bars.low.depth: is outside the concrete 1000 mm along"));
}

TEST_CASE("a critical section that lacks a region and a group is reported as it is") {
  const Tree results = run_text(R"(
    materials.concrete = { law = "parabola-linear", fc = 30 }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.deep = { material = "concrete", shape = "rectangle", b = 300, h = 700, offset = [0, -200], extent = [0, 1000] }
    regions.shallow = { material = "concrete", shape = "rectangle", b = 300, h = 500, extent = [1000, 6000] }
    bars.bottom = { material = "rebar", area = 600, depth = 450 }
    bars.end = { material = "rebar", area = 600, depth = 650, extent = [0, 1000] }
    beam = { span = 6000, point_loads = [3000] }
    [ultimate])");
  CHECK(results.number("section.height") == near(700));
  CHECK(results.number("beam.section.height") == near(500));
  CHECK(results.find("beam.section.bars.end") == nullptr);
  CHECK(results.number("ultimate.moment") ==
        near(240000 * (450 - 240000 / (2 * 0.97 * 30 * 300)), 0.002));
  CHECK(has(html_report(results), "Critical section at flexural failure"));
}
