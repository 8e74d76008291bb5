// Stages, time, limits and shear in members.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/solvers/errors.hpp"
#include "support/members.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

constexpr double kFloorMoment = 10 * 8000. * 8000 / 8;
constexpr double kFloorDeflection = 5 * kFloorMoment * 8000 * 8000 / 48 / kMemberRigidity;

constexpr const char* kShearMember = R"(
  materials.concrete = { law = "parabola-linear", fc = 36 }
  materials.rebar = { law = "bilinear", fy = 420, hardening = 0.01 }
  materials.strand = { law = "mattock", fpy = 1670, fpu = 1860, E = 195000 }
  regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
  bars.bottom = { material = "rebar", area = 2400, depth = 550 }
  bars.top = { material = "rebar", area = 1500, depth = 70 }
  )";

}  // namespace

TEST_CASE("creep multiplies a continuous beam's deflection and leaves its moments") {
  const Tree stage = elastic_member(R"(
    stages.built = { order = 1, regions.web.creep = 2 }
    beam = { spans = [8000, 8000], self_weight = 10, uniform = true })")
                         .at("stages.built");
  CHECK(stage.number("deflection") == near(0.4 * kFloorDeflection, 1e-6));
  CHECK(stage.number("long_term.deflection") == near(1.2 * kFloorDeflection, 1e-6));
  CHECK(stage.numbers("long_term.support_moments")[1] == near(-kFloorMoment, 1e-6));
}

TEST_CASE("young concrete deflects by its own modulus, and keeps that as it stiffens") {
  const Tree beam = elastic_member(R"(
    materials.young = { law = "elastic", E = 20000 }
    stages = { early = { order = 1, regions.web.material = "young" }, late.order = 2 }
    beam = { span = 8000, self_weight = 10, uniform = true }
    loads.more = { intensity = 10, stage = "late" })");
  CHECK(beam.number("stages.early.deflection") == near(1.5 * kFloorDeflection, 1e-6));
  CHECK(beam.number("stages.late.deflection") == near(2.5 * kFloorDeflection, 1e-6));
  CHECK(beam.number("stages.late.bottom_stress") == near(2 * kFloorMoment / kMemberModulus, 1e-6));
}

TEST_CASE("a topping that shrinks bends the beam, and a middle support resists that") {
  const std::string topping = R"(
    regions.topping = { material = "concrete", shape = "rectangle", b = 300, h = 600, offset = [0, 600], stage = "late", shrinkage = 2e-4 }
    stages = { early.order = 1, late.order = 2 }
    )";
  const double curvature = 1.5 * 2e-4 / 1200;
  CHECK(elastic_member(topping + "beam = { span = 8000, uniform = true }")
            .number("stages.late.long_term.deflection") == near(curvature * 8000 * 8000 / 8, 1e-6));
  CHECK(elastic_member(topping + "beam = { spans = [8000, 8000], uniform = true }")
            .numbers("stages.late.long_term.support_moments")[1] ==
        near(-1.5 * 8 * kMemberRigidity * curvature, 1e-6));
}

TEST_CASE("an unbonded tendon loses what equation 5.46 of EC2 gives, and what a later one takes") {
  const std::string tendon = R"(
    tendons.first = { material = "strand", area = 900, depth = 400, fpe = 1200, bonded = false, relaxation = 40 }
    beam = { span = 8000, uniform = true }
    )";
  const Tree beam = elastic_member(
      tendon + "stages.all = { order = 1, regions.web = { creep = 2, shrinkage = 3e-4 } }");
  const double ratio =
      200000. / 30000 * 900 * (1 / kMemberArea + 100 * 100 / (kMemberModulus * 300));
  CHECK(beam.number("stages.all.long_term.tendons.first.stress") ==
        near(1200 - (60 + 40 + 2 * 1200 * ratio) / (1 + ratio * (1 + 0.8 * 2)), 1e-6));
  const Tree two = elastic_member(tendon + R"(
    tendons.second = { material = "strand", area = 900, depth = 400, fpe = 1200, stage = "late" }
    stages = { early.order = 1, late.order = 2 })");
  CHECK(two.number("stages.early.tendons.second.stress") == 0);
  CHECK(two.number("stages.late.tendons.second.stress") == near(1200, 1e-7));
  CHECK(two.number("stages.late.tendons.first.stress") ==
        near(1200 - 1200 * ratio / (1 + ratio), 1e-6));
}

TEST_CASE("a determinate beam's stages are those of its section under the same moments") {
  const std::string girder = R"(
    materials.concrete = { law = "popovics", fc = 45, E = 32000, ft = 3.8 }
    materials.strand = { law = "mattock", fpy = 1670, fpu = 1860, E = 195000 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 700, creep = 1.5, shrinkage = 2e-4 }
    regions.deck = { material = "concrete", shape = "rectangle", b = 1200, h = 150, offset = [0, 700], stage = "late", creep = 2, shrinkage = 2e-4 }
    tendons.main = { material = "strand", area = 800, depth = 630, fp0 = 1300, relaxation = 30 }
    [ultimate]
    )";
  const Tree section = run_text(girder + R"([stages]
    early = { order = 1, moment = 9e7 }
    late = { order = 2, moment = 1.8e8 }
    [state])");
  const Tree member = run_text(girder + R"([stages]
    early.order = 1
    late.order = 2
    [beam]
    span = 12000
    self_weight = 5
    uniform = true
    [loads.finishes]
    intensity = 5
    stage = "late")");
  for (const std::string key : {"curvature", "bottom_stress", "tendons.main.stress"}) {
    CHECK(member.number("beam.stages.late.long_term." + key) ==
          near(section.number("state.stages.late.long_term." + key), 1e-6));
  }
  // The beam's first crack has snapped open, and lost the little tension at its tip.
  CHECK(member.number("beam.events.ultimate.moment") ==
        near(section.number("ultimate.moment"), 5e-4));
  CHECK(member.number("ultimate.moment") == near(section.number("ultimate.moment"), 1e-5));
}

TEST_CASE("a stage that the beam cannot carry is named") {
  CHECK(has(refusal_of<CapacityError>(kShearMember + std::string(R"(
    stages.casting.order = 1
    beam = { span = 8000, uniform = true }
    loads.wet = { intensity = 200, stage = "casting" })")),
            "the loads of stages.casting"));
}

TEST_CASE("limits say by how much and where") {
  const Tree results = run_text(kElasticMember + std::string(R"(
    beam.spans = [8000, 8000]
    loads.floor.intensity = 10
    limits.service = { compression = 5, tension = 4, span_over_deflection = 500 })"));
  const Tree& limits = results.at("beam.limits.service");
  CHECK(limits.number("compression.value") == near(kFloorMoment / kMemberModulus, 1e-6));
  CHECK(limits.number("compression.position") == 8000);
  CHECK(limits.text("compression.verdict") == "pass");
  CHECK(limits.number("tension.margin") == near(4 - kFloorMoment / kMemberModulus, 1e-5));
  CHECK(limits.text("tension.verdict") == "fail");
  CHECK(limits.number("span_over_deflection.limit") == near(16));
  CHECK(limits.number("span_over_deflection.value") ==
        near(10 * std::pow(8000, 4) / 184.6 / kMemberRigidity, 0.002));
  CHECK(results.text("beam.limits_verdict") == "fail");
  CHECK(warns_of(results, "limits.service.tension"));
}

TEST_CASE("cracking hides no tension from a limit, and a width is that of the section") {
  const std::string cracked = replaced(kShearMember, "fc = 36", "fc = 36, ft = 3, E = 30000");
  const std::string member = cracked + R"(
    beam.span = 8000
    limits.service = { tension = 3.5, crack_width = 0.3, cracks.diameter = 25 }
    loads.floor.intensity = )";
  const Tree limits = run_text(member + "25").at("beam.limits.service");
  // The bars add a fifth to the section's modulus.
  CHECK(limits.number("tension.value") == near(2e8 / kMemberModulus / 1.28, 0.08));
  CHECK(limits.number("crack_width.value") ==
        near(run_text(cracked + "state = { moment = 2e8, crack_width.diameter = 25 }")
                 .number("state.crack_width.width"),
             1e-4));
  const Tree overloaded = run_text(member + "250");
  CHECK(overloaded.text("beam.limits.service.crack_width.verdict") == "fail");
  CHECK(warns_of(overloaded, "has no service state"));
  CHECK(has(refusal_of(replaced(member, "limits.service", "limits.servise") + "25"),
            "did you mean service"));
}

TEST_CASE(
    "shear is checked beside an inner support, upside down and with the redistributed shear") {
  const Tree results = run_text(kShearMember + std::string(R"(
    beam = { spans = [6000, 6000], uniform = true, points = 400 }
    shear = { methods = "ec2" })"));
  const Tree& check = results.at("checks.ec2");
  CHECK(check.number("position") == near(6000 - 530, 1e-6));
  const double size = 1 + std::sqrt(200. / 530);
  CHECK(check.number("capacity") ==
        near(0.18 * size * std::cbrt(100 * 1500. / (300 * 530) * 36) * 300 * 530, 1e-6));
  // The same load, as one of real size, gives that shear.
  const double load = results.number("beam.shear_failure.load");
  const Tree service = run_text(fmt::format("{}beam.spans = [6000, 6000]\nloads.all.intensity = {}",
                                            kShearMember, load / 12000))
                           .at("beam.events.service");
  CHECK(load / 12000 * 5470 - service.numbers("reactions")[0] ==
        near(check.number("capacity"), 1e-3));
}

TEST_CASE("shear takes ducts out of the web, and a tendon's stress after its losses") {
  const std::string tendon = kShearMember + std::string(R"(
    tendons.main = { material = "strand", area = 300, count = 2, depth = 400, fpe = 1100, duct_diameter = 50 }
    beam = { span = 8000, uniform = true }
    shear = { methods = "ec2", position = 2000 }
    )");
  const Tree fresh = run_text(tendon);
  CHECK(fresh.number("checks.ec2.inputs.b") == near(200));
  const Tree aged = run_text(replaced(tendon, "fpe = 1100", "fpe = 1100, relaxation = 100"));
  const double lost = 600 * (1100 - aged.number("beam.events.initial.tendons.main.stress"));
  CHECK(fresh.number("checks.ec2.capacity") - aged.number("checks.ec2.capacity") ==
        near(0.15 * lost / kMemberArea * 200 * fresh.number("checks.ec2.inputs.d"), 1e-4));
}

TEST_CASE("concrete that shrinks with no tension needs a weight to close it") {
  const std::string shrunk = R"(
    materials.concrete = { law = "parabola-linear", fc = 30 }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 500, shrinkage = 4e-4 }
    bars.bottom = { material = "rebar", area = 600, depth = 450 }
    [beam]
    span = 6000
    uniform = true
    )";
  CHECK(has(refusal_of<CapacityError>(shrunk), "give it self_weight"));
  CHECK(run_text(shrunk + "self_weight = 3.6").number("beam.events.peak.moment") ==
        near(240000 * (450 - 240000 / (2 * 0.97 * 30 * 300)), 0.002));
}
