#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "mphi/solvers/errors.hpp"
#include "mphi/solvers/unbonded_rules.hpp"
#include "support/model_files.hpp"
#include "support/near.hpp"

using namespace mphi;
using test::has;
using test::near;
using test::refusal_of;
using test::replaced;
using test::run_text;

namespace {

constexpr double kSpan = 6000;
constexpr double kAxialRigidity = 30000.0 * 200 * 400;
constexpr double kBendingRigidity = kAxialRigidity * 400 * 400 / 12;

/// A linear 200 x 400 beam with one tendon of 300 mm2 at 1000 MPa.
std::string elastic_beam(const std::string& tendon, const std::string& beam) {
  return fmt::format(R"(
    materials.concrete = {{ law = "elastic", E = 30000 }}
    materials.strand = {{ law = "elastic", E = 200000 }}
    regions.web = {{ material = "concrete", shape = "rectangle", b = 200, h = 400 }}
    tendons.main = {{ material = "strand", area = 300, fpe = 1000, {} }}
    beam = {{ span = 6000, points = 6, {} }})",
                     tendon, beam);
}

std::string third_point_beam() { return test::model_text("third-point-beam"); }

/// Integrals over a unit span, by hand, of the moment m under a unit load, the tendon's shape s and
/// the moment v under a unit force where the deflection is measured.
struct ElasticCase {
  const char* beam;
  const char* tendon;
  double m_s;
  double s_s;
  double s_v;
  double m_v;
};

constexpr const char* kMiddle = "point_loads = [3000]";
constexpr const char* kThirds = "point_loads = [2000, 4000]";
constexpr const char* kUniform = "uniform = true";
constexpr const char* kTip = "support = 'cantilever', point_loads = [6000]";
constexpr const char* kSpread = "support = 'cantilever', uniform = true";
constexpr const char* kAntisymmetric = "support = 'antisymmetric'";
constexpr const char* kHarped = "depth = 320, profile = 'harped', end_depth = 200";
constexpr const char* kDraped = "depth = 320, profile = 'parabolic', end_depth = 200";
constexpr const char* kTopHarped = "depth = 80, profile = 'harped', end_depth = 200";
constexpr const char* kTopDraped = "depth = 80, profile = 'parabolic', end_depth = 200";

constexpr std::array kElasticCases = std::to_array<ElasticCase>({
    {kMiddle, "depth = 320", 1. / 8, 1, 1. / 8, 1. / 48},
    {kMiddle, kHarped, 1. / 12, 1. / 3, 1. / 12, 1. / 48},
    {kMiddle, kDraped, 5. / 48, 8. / 15, 5. / 48, 1. / 48},
    {kThirds, "depth = 320", 1. / 9, 1, 1. / 8, 23. / 1296},
    {kThirds, kHarped, 23. / 324, 1. / 3, 1. / 12, 23. / 1296},
    {kThirds, kDraped, 22. / 243, 8. / 15, 5. / 48, 23. / 1296},
    {kUniform, "depth = 320", 1. / 12, 1, 1. / 8, 5. / 384},
    {kUniform, kHarped, 5. / 96, 1. / 3, 1. / 12, 5. / 384},
    {kUniform, kDraped, 1. / 15, 8. / 15, 5. / 48, 5. / 384},
    {kTip, "depth = 80", 1. / 2, 1, 1. / 2, 1. / 3},
    {kTip, kTopHarped, 1. / 3, 1. / 3, 1. / 3, 1. / 3},
    {kTip, kTopDraped, 5. / 12, 8. / 15, 5. / 12, 1. / 3},
    {kSpread, "depth = 80", 1. / 6, 1, 1. / 2, 1. / 8},
    {kSpread, kTopHarped, 1. / 8, 1. / 3, 1. / 3, 1. / 8},
    {kSpread, kTopDraped, 3. / 20, 8. / 15, 5. / 12, 1. / 8},
    {kAntisymmetric, "depth = 320", 0, 1, 0, 1. / 12},
    {kAntisymmetric, kDraped, 0, 8. / 15, 0, 1. / 12},
    {kAntisymmetric, "path = [[0, 80], [6000, 320]]", 1. / 6, 1. / 3, 1. / 6, 1. / 12},
});

}  // namespace

TEST_CASE("elastic beams match closed forms for each support, load and profile") {
  constexpr double kEccentricity = 120;
  constexpr double kTendonLength = 6500;
  for (const ElasticCase& row : kElasticCases) {
    INFO(std::string(row.beam), "; ", std::string(row.tendon));
    const Tree results = run_text(
        elastic_beam(std::string(row.tendon) + ", bonded = false, length = 6500", row.beam));
    const double lift = kEccentricity * kSpan * kSpan / kBendingRigidity;
    const double flexibility = kTendonLength / (200000.0 * 300) + kSpan / kAxialRigidity +
                               row.s_s * kEccentricity * kEccentricity * kSpan / kBendingRigidity;
    const double force_per_load = row.m_s * lift / flexibility;
    const double deflection_per_load =
        row.m_v * std::pow(kSpan, 3) / kBendingRigidity - force_per_load * row.s_v * lift;
    CHECK(results.number("beam.camber") == near(3e5 * row.s_v * lift, 1e-6).scale(0.01));
    for (std::size_t i = 1; i < 6; ++i) {
      const double load = results.numbers("beam.load")[i];
      CHECK(results.numbers("beam.deflection")[i] == near(load * deflection_per_load, 1e-6));
      CHECK(results.numbers("beam.tendons.main.stress")[i] - 1000 ==
            near(load * force_per_load / 300, 1e-6).scale(1));
    }
  }
}

TEST_CASE(
    "a bonded elastic beam has the transformed section's stiffness, and sags under its weight") {
  const Tree results = run_text(elastic_beam("depth = 320", "uniform = true, self_weight = 2"));
  const double tendon = 200000.0 * 300;
  const double rigidity =
      kBendingRigidity + 120 * 120 * tendon * kAxialRigidity / (tendon + kAxialRigidity);
  CHECK(results.numbers("beam.deflection").back() ==
        near(5 * results.numbers("beam.load").back() * std::pow(kSpan, 3) / 384 / rigidity, 1e-6));
  CHECK(
      results.number("beam.camber") ==
      near((3e5 * 120 / 8 - 5 * 2 * kSpan * kSpan / 384) * kSpan * kSpan / kBendingRigidity, 1e-6));
}

TEST_CASE("an unbonded tendon given by fp0 loses the concrete's mean shortening") {
  const Tree results = run_text(
      replaced(elastic_beam(std::string(kDraped) + ", bonded = false", kMiddle), "fpe", "fp0"));
  const double loss =
      200000.0 * 300 * (1 / kAxialRigidity + 8. / 15 * 120 * 120 / kBendingRigidity);
  CHECK(results.number("beam.events.initial.tendons.main.stress") == near(1000 / (1 + loss), 1e-6));
}

TEST_CASE("an external tendon with no deviator makes a beam-column") {
  // So soft a tendon keeps its force. Timoshenko and Gere give P (tan u - u) / (2 T k).
  const std::string beam = elastic_beam("depth = 200, external = true", kMiddle);
  const Tree results = run_text(replaced(beam, "E = 200000", "E = 2000"));
  const double k = std::sqrt(3e5 / kBendingRigidity);
  const double u = k * kSpan / 2;
  const double load = results.numbers("beam.load").back();
  const double deflection = results.numbers("beam.deflection").back();
  CHECK(deflection == near(load * (std::tan(u) - u) / (2 * 3e5 * k), 1e-4));
  CHECK(deflection > 1.03 * load * std::pow(kSpan, 3) / 48 / kBendingRigidity);
}

TEST_CASE("a steep external tendon acts along its slope, over its real length") {
  // A king-post truss: the tendon drops 1500 mm from the centroid at each end.
  const Tree beam =
      run_text(replaced(elastic_beam(
                            "depth = 1700, external = true, profile = 'harped', end_depth = 200",
                            kMiddle),
                        "fpe = 1000", "fpe = 10"))
          .at("beam");
  const double half = std::hypot(3000, 1500);
  const double sine = 1500 / half;
  const double cosine = 3000 / half;
  const double sag = std::pow(kSpan, 3) / 48 / kBendingRigidity;
  const double flexibility = 2 * half / (200000.0 * 300) +
                             cosine * cosine * kSpan / kAxialRigidity + 4 * sine * sine * sag;
  CHECK(beam.number("camber") == near(3000 * 2 * sine * sag, 1e-6));
  const double force = 300 * (beam.number("events.decompression.tendons.main.stress") - 10);
  CHECK(force ==
        near(beam.number("events.decompression.load") * 2 * sine * sag / flexibility, 1e-3));
}

TEST_CASE("a sheathed strand lengthens with the concrete along its sheath") {
  const Tree results = run_text(elastic_beam("depth = 320, sheathed = [[2000, 4000]]", kThirds));
  // Under a constant moment that is just what a bonded strand does.
  const Tree bonded = run_text(elastic_beam("depth = 320", kThirds));
  CHECK(results.number("beam.events.decompression.tendons.main.stress") ==
        near(bonded.number("beam.events.decompression.tendons.main.stress"), 1e-7));
  CHECK(results.numbers("beam.tendons.main.sheathed_stress").back() ==
        near(results.numbers("beam.tendons.main.stress").back()));
  const Tree slack =
      run_text(elastic_beam("depth = 320, sheathed = [[0, 1000], [5000, 6000]]", kThirds));
  CHECK(slack.number("beam.camber") ==
        near(3e5 * 120 * (kSpan * kSpan / 8 - 1000.0 * 1000 / 2) / kBendingRigidity, 1e-6));
}

TEST_CASE("third-point beams agree with brute-force layers and OpenSees") {
  const std::string text = third_point_beam() + "hinge_length = 0\n";
  const Tree unbonded = run_text(text).at("beam.events.ultimate");
  CHECK(unbonded.number("load") == near(62021, 0.003));
  CHECK(unbonded.number("deflection") == near(91.97, 0.003));
  CHECK(unbonded.number("tendons.main.stress") == near(1402.2, 0.003));
  CHECK(unbonded.number("top_strain") == near(-0.0035));
  const Tree bonded = run_text(replaced(text, "false", "true")).at("beam.events.ultimate");
  CHECK(bonded.number("load") == near(66139, 0.003));
  CHECK(bonded.number("deflection") == near(92, 0.01));
}

TEST_CASE("the tendon's stress at failure is within 10 % of Du and Tao's regression") {
  for (const double index : {0.10, 0.14, 0.18, 0.23}) {
    const double scale = index * 160 * 220 * 30.6 / (98 * 900 + 157 * 430);
    std::string text =
        replaced(third_point_beam(), "area = 98", fmt::format("area = {}", 98 * scale));
    text = replaced(text, "area = 157", fmt::format("area = {}", 157 * scale));
    CHECK(run_text(text).number("beam.events.ultimate.tendons.main.stress") ==
          near(900 + 785 - 1920 * index, 0.1));
  }
}

TEST_CASE("a finer tolerance and other points barely move the failure") {
  const std::string cracking = replaced(third_point_beam(), "fc = 30.6", "fc = 30.6\nft = 3");
  const std::string one_load = replaced(cracking, "1400, 2800", "2100");
  for (const std::string& text :
       {cracking, one_load, one_load + "hinge_length = 0\n", one_load + "joints = [1900]\n",
        replaced(one_load, "area = 157", "area = 157\ncount = 0"),
        replaced(one_load, "\"parabola-linear\"", "\"popovics\"\nE = 27000")}) {
    INFO(text);
    const Tree usual = run_text(text).at("beam.events.ultimate");
    const Tree fine = run_text(text + "tolerance = 1e-6\npoints = 7\n").at("beam.events.ultimate");
    CHECK(usual.number("load") == near(fine.number("load"), 5e-4));
    CHECK(usual.number("deflection") == near(fine.number("deflection"), 5e-3));
  }
}

TEST_CASE("a hinge spreads the curvature past yield over its length") {
  // Linear concrete without tension makes the curvature proportional to the moment up to yield.
  const Tree events = run_text(R"(
    materials.concrete = { law = "points", strain = [-0.002, 0], stress = [-60, 0] }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.web = { material = "concrete", shape = "rectangle", b = 200, h = 400 }
    bars.top = { material = "rebar", area = 800, depth = 50 }
    beam = { support = "cantilever", span = 2000, point_loads = [2000], tolerance = 1e-7 })")
                          .at("beam.events");
  const double hinge = 0.5 * 350 + 0.05 * 2000;
  const double yield = -events.number("first_yield.curvature");
  const double elastic = 2000 * events.number("first_yield.load") / events.number("ultimate.load");
  REQUIRE(2000 - elastic < hinge);
  const double plastic = -events.number("ultimate.curvature") - yield;
  CHECK(events.number("ultimate.deflection") ==
        near(yield * (elastic * elastic / 3 + (2000.0 * 2000 - elastic * elastic) / 2) +
                 plastic * hinge * (2000 - hinge / 2),
             1e-5));
}

TEST_CASE("the critical section of a harped tendon is found, not assumed") {
  std::string text = replaced(third_point_beam(), "point_loads = [1400, 2800]", "uniform = true");
  text = replaced(text, "bonded = false", "profile = 'harped'\nend_depth = 100");
  const Tree beam = run_text(text).at("beam");
  const std::string section = text.substr(0, text.find("profile")) + "[ultimate]\n";
  double least = kInfinity;
  for (double x = 1000; x <= 2100; x += 50) {
    const std::string depth = fmt::format("depth = {}", 100 + 120 * x / 2100);
    const double moment =
        run_text(replaced(section, "depth = 220", depth)).number("ultimate.moment");
    least = std::min(least, moment * 2 * 4200 / (x * (4200 - x)));
  }
  CHECK(beam.number("events.ultimate.load") == near(least, 2e-4));
  CHECK(std::abs(beam.number("critical_position") - 2100) > 200);
}

TEST_CASE("a token bar, or a token tensile strength over a steel girder, changes little") {
  const auto sag = [](const std::string& text) {
    return run_text(text).number("beam.events.ultimate.deflection");
  };
  const std::string cracking = replaced(
      replaced(third_point_beam(), "fc = 30.6", "fc = 30.6\nft = 3"), "1400, 2800", "2100");
  CHECK(sag(replaced(cracking, "area = 157", "area = 0.1")) ==
        near(sag(replaced(cracking, "area = 157", "area = 157\ncount = 0")), 0.01));
  const std::string girder = R"(
    materials.concrete = { law = "parabola-linear", fc = 30, ft = 0 }
    materials.steel = { law = "bilinear", fy = 345, hardening = 0.01 }
    regions.girder = { material = "steel", shape = "I", b = 200, h = 500, bw = 10, tf = 16 }
    regions.slab = { material = "concrete", shape = "rectangle", b = 1500, h = 150, offset = [0, 500] }
    beam = { span = 10000, point_loads = [5000] })";
  CHECK(sag(replaced(girder, "ft = 0", "ft = 0.07")) == near(sag(girder), 0.01));
}

TEST_CASE("a tendon stress above every rule gets a warning") {
  const auto warns = [](const std::string& text) {
    const Tree results = run_text(text);
    double ruled = 0;
    for (const Tree::Entry& rule : results.at("beam.rules").children()) {
      ruled = std::max(ruled, rule.tree.number("tendons.main.stress"));
    }
    const bool warned =
        has(fmt::format("{}", fmt::join(results.texts("warnings"), "")), "above every rule");
    CHECK(warned == (results.number("beam.events.peak.tendons.main.stress") > ruled));
    return warned;
  };
  CHECK(warns(replaced(third_point_beam(), "1400, 2800", "500, 3700")));
  CHECK_FALSE(warns(replaced(third_point_beam(), "1400, 2800", "2100")));
}

TEST_CASE("a joint is as strong as its section without bars") {
  const std::string bonded = replaced(third_point_beam(), "false", "true");
  const Tree beam = run_text(bonded + "joints = [1600]\n").at("beam");
  const std::string bare = replaced(bonded, "area = 157", "area = 157\ncount = 0");
  const Tree section = run_text(bare.substr(0, bare.find("[beam]")) + "[ultimate]\n");
  CHECK(beam.number("critical_position") == 1600);
  CHECK(beam.number("events.ultimate.moment") == near(section.number("ultimate.moment"), 1e-7));
}

TEST_CASE("the load drops at cracking, and tension stiffening changes deflections alone") {
  const std::string text = R"(
    materials.concrete = { law = "parabola-linear", fc = 30, ft = 3 }
    materials.rebar = { law = "bilinear", fy = 400 }
    regions.web = { material = "concrete", shape = "rectangle", b = 200, h = 400 }
    bars.bottom = { material = "rebar", area = 250, depth = 350 }
    [beam]
    span = 4000
    uniform = true
  )";
  const Tree bare = run_text(text).at("beam");
  const std::vector<double>& load = bare.numbers("load");
  const auto cracking = std::ranges::find(load, bare.number("events.cracking.load"));
  CHECK(*std::min_element(cracking, load.end()) < 0.7 * *cracking);
  CHECK(bare.number("events.cracking.bottom_stress") == near(3));
  const Tree stiff = run_text(text + "tension_stiffening = true").at("beam");
  CHECK(stiff.number("events.ultimate.load") == near(bare.number("events.ultimate.load")));
  const double ratio =
      stiff.number("events.first_yield.deflection") / bare.number("events.first_yield.deflection");
  CHECK(ratio > 0.1);
  CHECK(ratio < 0.8);
}

TEST_CASE("a beam that drops under its own weight, or sinks very far, says so") {
  // It cracks at about 16 kN m. Its bars yield at 13 kN m, and then harden past both.
  const std::string text = R"(
    materials.concrete = { law = "parabola-linear", fc = 30, ft = 3 }
    materials.rebar = { law = "bilinear", fy = 400, hardening = 0.02 }
    regions.web = { material = "concrete", shape = "rectangle", b = 200, h = 400 }
    bars.bottom = { material = "rebar", area = 100, depth = 350 }
    [beam]
    span = 4000
    uniform = true
  )";
  const auto warnings = [](const Tree& results) {
    return fmt::format("{}", fmt::join(results.texts("warnings"), "\n"));
  };
  const Tree heavy = run_text(text + "self_weight = 7.5");  // 15 kN m
  const double cracking = heavy.number("beam.events.cracking.load");
  CHECK(heavy.number("beam.events.peak.load") == near(cracking));
  CHECK(heavy.number("beam.events.ultimate.load") > 2 * cracking);
  CHECK(has(warnings(heavy), fmt::format("after {:.4g} kN the load falls", cracking / 1000)));
  CHECK(warnings(run_text(text + "self_weight = 1")).empty());
  CHECK(has(warnings(run_text(replaced(text, "4000", "40000"))), "takes slopes as small"));
}

TEST_CASE("each rule gives its formula's stress, in equilibrium with its neutral axis") {
  const std::string beam = third_point_beam();
  const std::string section = beam.substr(0, beam.find("[beam]")) + "length = 4200\n";
  const Tree rules = run_text(beam).at("beam.rules");
  for (const std::string_view name : kTendonRuleNames) {
    INFO(std::string(name));
    const Tree results = run_text(
        section +
        fmt::format("rule = '{}'\nloading = 'third-point'\n[ultimate]\n[moment_curvature]", name));
    const double c = results.number("ultimate.neutral_axis_depth");
    const std::array<double, 6> by_hand{0.75 * 900 + 0.25 * 1465,
                                        900 + 70 + 30.6 / (100 * 98.0 / (160 * 220)),
                                        900 + 6205 * (220 - c) / 4200,
                                        1000,
                                        900 + 3 * 220.0 / 4200 * 205000 * 0.0035 * (220 / c - 1),
                                        900 + 10.5 * 0.0035 * 205000 * (220 - c) / 4200};
    const double stress =
        by_hand.at(std::ranges::find(kTendonRuleNames, name) - kTendonRuleNames.begin());
    CHECK(results.number("ultimate.tendons.main.stress") == near(stress, 1e-7));
    CHECK(results.numbers("moment_curvature.tendons.main.stress").front() == near(900, 1e-7));
    CHECK(results.numbers("moment_curvature.tendons.main.stress").back() == near(stress, 1e-7));
    CHECK(rules.at(name).number("tendons.main.stress") == near(stress, 1e-7));
  }
}

TEST_CASE("section analyses take an unbonded tendon's stress from the beam") {
  const Tree results = run_text(third_point_beam() + "[ultimate]\n");
  CHECK(results.number("ultimate.moment") ==
        near(results.number("beam.events.ultimate.moment"), 1e-7));
}

TEST_CASE("a beam that cannot be built or cannot stand is refused by key") {
  const std::string text = third_point_beam();
  const auto with_tendon = [&](const std::string& keys) {
    return replaced(text, "bonded = false", "bonded = false\n" + keys);
  };
  CHECK(has(refusal_of(replaced(text, "2800", "4300")),
            "model.toml:38: beam.point_loads: a load is off"));
  CHECK(has(refusal_of(with_tendon("length = 4000")), "tendons.main.length: is shorter"));
  CHECK(has(refusal_of(with_tendon("profile = 'parabolic'\nend_depth = -20")),
            "tendons.main.end_depth: the tendon leaves the concrete"));
  CHECK(has(refusal_of(with_tendon("path = [[0, 140], [2000, 300], [4200, 140]]")),
            "tendons.main.path: the tendon leaves the concrete"));
  CHECK(has(refusal_of(with_tendon("sheathed = [[100, 900]]")), "tendons.main.sheathed"));
  CHECK(has(refusal_of(text.substr(0, text.find("[beam]"))), "tendons.main.bonded: an unbonded"));
  CHECK(has(refusal_of<CapacityError>(text + "self_weight = 30"), "beam.self_weight"));
  CHECK(
      has(refusal_of<CapacityError>(replaced(text, "area = 98", "area = 1400") + "self_weight = 1"),
          "tendons.main.fpe"));
}
