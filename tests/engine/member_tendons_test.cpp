// Friction, seating, transfer, ducts and secondary moments, against closed forms.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "support/members.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

std::string with_tendon_keys(const std::string& keys, const std::string& beam = "span = 20000") {
  return fmt::format(R"({}
    tendons.main = {{ material = "strand", area = 500, {} }}
    beam = {{ {}, uniform = true, probes = {{ a = 0, b = 5000, c = 10000, d = 15000, e = 20000 }} }})",
                     kElasticMember, keys, beam);
}

double resting_stress(const Tree& results, const std::string& probe) {
  return results.number("beam.events.initial.probes." + probe + ".tendons.main.stress");
}

}  // namespace

TEST_CASE("friction counts curvature, wobble and kinks, from either end") {
  const std::string jack = "fpj = 1400, friction = 0.2, wobble = 2e-6, ";
  const Tree curved = run_text(with_tendon_keys(
      jack + "profile = 'parabolic', path = [[0, 300], [10000, 500], [20000, 300]]"));
  CHECK(resting_stress(curved, "c") == near(1400 * std::exp(-0.2 * std::atan(0.04) - 0.02), 1e-6));
  const Tree kinked = run_text(
      with_tendon_keys(jack + "jack = 'right', path = [[0, 300], [10000, 500], [20000, 300]]"));
  CHECK(resting_stress(kinked, "d") == near(1400 * std::exp(-0.01), 1e-6));
  CHECK(resting_stress(kinked, "b") == near(1400 * std::exp(-0.4 * std::atan(0.02) - 0.03), 1e-6));
}

TEST_CASE("seating gives back the draw-in, as far as it must") {
  const auto seated = [](const std::string& keys) {
    return run_text(with_tendon_keys("depth = 300, fpj = 1400, " + keys));
  };
  // With wobble alone, the draw-in is fpj (1 - exp(-K l))^2 / (K E) for a set length l.
  const double share = 1 - std::sqrt(3 * 5e-6 * 200000 / 1400);
  const Tree one = seated("wobble = 5e-6, anchor_set = 3");
  CHECK(one.number("beam.jacking.main.left.set_length") == near(-std::log(share) / 5e-6, 1e-3));
  CHECK(resting_stress(one, "a") == near(1400 * share * share, 1e-4));
  CHECK(resting_stress(one, "e") == near(1400 * std::exp(-0.1), 1e-6));
  const double elongation = 1400 * (1 - std::exp(-0.1)) / 5e-6 / 200000;
  CHECK(one.number("beam.jacking.main.elongation") == near(elongation, 1e-5));
  const Tree far = seated("wobble = 1e-6, anchor_set = 9");
  CHECK(far.number("beam.jacking.main.left.set_length") == near(20000));
  CHECK(far.number("beam.jacking.main.mean_stress") ==
        near(1400 * (1 - std::exp(-0.02)) / 0.02 - 90, 1e-6));
  const Tree both = seated("jack = 'both', anchor_set = 6");
  CHECK(resting_stress(both, "b") == near(1400 - 120, 1e-6));
  CHECK(resting_stress(both, "e") == near(1400 - 120, 1e-6));
  CHECK(both.number("beam.jacking.main.right.elongation") == near(70, 1e-6));
}

TEST_CASE("an unbonded tendon keeps its friction profile and gains one strain") {
  const Tree results =
      run_text(with_tendon_keys("depth = 500, bonded = false, fpj = 1200, wobble = 5e-6") +
               "\nloads.none = { intensity = 8, permanent = true }");
  const auto gain = [&](const std::string& probe) {
    return results.number("beam.events.service.probes." + probe + ".tendons.main.stress") -
           resting_stress(results, probe);
  };
  // The concrete beside it lengthens by the mean moment, less what the gain itself takes back.
  const double flexibility =
      1 / 200000. + 500 * (1 / (30000 * kMemberArea) + 200 * 200 / kMemberRigidity);
  CHECK(gain("a") == near(8 * 20000. * 20000 / 12 * 200 / kMemberRigidity / flexibility, 1e-6));
  CHECK(gain("e") == near(gain("a"), 1e-6));
  CHECK(resting_stress(results, "e") == near(1200 * std::exp(-0.1), 1e-6));
}

TEST_CASE("a straight tendon over two spans has a secondary moment of 1.5 P e") {
  const Tree beam = run_text(with_tendon_keys("depth = 450, fpe = 1000",
                                              "spans = [10000, 10000], self_weight = 4"))
                        .at("beam");
  const double secondary = 1.5 * 500000 * 150;
  CHECK(beam.numbers("secondary_moments")[1] == near(secondary, 1e-6));
  CHECK(beam.numbers("events.initial.support_moments")[1] == near(secondary - 4 * 1e8 / 8, 1e-6));
  CHECK(beam.numbers("events.initial.reactions")[0] == near(15000 + secondary / 10000, 1e-6));
}

TEST_CASE("a tendon with an extent acts only between its anchors") {
  const Tree results =
      run_text(with_tendon_keys("depth = 400, fpe = 1000, bonded = false, extent = [4000, 12000]"));
  CHECK(results.number("beam.events.initial.probes.b.bottom_stress") ==
        near(-2 * 500000 / kMemberArea, 1e-6));
  CHECK(resting_stress(results, "d") == 0);
  const double area_under_unit_moment =
      (10000. * 10000 - 4000. * 4000 + 10000. * 10000 - 8000. * 8000) / 4;
  CHECK(results.number("beam.camber") ==
        near(500000 * 100 / kMemberRigidity * area_under_unit_moment, 1e-6));
}

TEST_CASE("a strand takes up its force over the transfer length, from the end of its sheath") {
  const Tree results = run_text(
      with_tendon_keys("depth = 300, fp0 = 1300, transfer_length = 800, sheathed = [[0, 4800]]"));
  const double full = 1300 / (1 + 500 * 200000 / (30000 * kMemberArea));
  CHECK(resting_stress(results, "b") == near(full / 4, 1e-6));
  CHECK(resting_stress(results, "c") == near(full, 1e-6));
}

TEST_CASE("a duct is a void while the tendon is stressed, and solid once it is grouted") {
  const auto stresses = [](const std::string& bonded) {
    const Tree results = run_text(
        with_tendon_keys("depth = 300, fpe = 1000, duct_diameter = 120, bonded = " + bonded) +
        "\nloads.more = { intensity = 2, permanent = true }");
    const double rest = results.number("beam.events.initial.probes.c.top_stress");
    return std::pair{rest, results.number("beam.events.service.probes.c.top_stress") - rest};
  };
  const double void_area = std::numbers::pi * 60 * 60;
  CHECK(stresses("true").first == near(-500000 / (kMemberArea - void_area), 1e-7));
  CHECK(stresses("true").second == near(-1e8 / kMemberModulus, 1e-6));
  CHECK(stresses("false").second ==
        near(-1e8 * 300 / (kMemberModulus * 300 - void_area * 900), 1e-6));
}

TEST_CASE("aashto counts the support hinges that a tendon crosses, and fps replaces a rule") {
  const std::string section = R"(
    materials.concrete = { law = "parabola-linear", fc = 36 }
    materials.rebar = { law = "bilinear", fy = 420 }
    materials.strand = { law = "mattock", fpy = 1670, fpu = 1860, E = 195000 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
    bars.top = { material = "rebar", area = 2500, depth = 50 }
    tendons.main = { material = "strand", area = 500, depth = 450, fpe = 1100, bonded = false, KEYS }
    )";
  const auto ultimate = [&](const std::string& keys) {
    return run_text(replaced(section, "KEYS", keys) + "[ultimate]").at("ultimate");
  };
  const Tree ruled = ultimate("rule = 'aashto', length = 20000, support_hinges = 1");
  const double stress = ruled.number("tendons.main.stress");
  CHECK(stress == near(1100 + 6205 * (450 - ruled.number("neutral_axis_depth")) * 3 / 40000, 1e-6));
  CHECK(ultimate("fps = 1300").number("tendons.main.stress") == near(1300, 1e-6));
  const Tree beam = run_text(replaced(section, "KEYS", "length = 20000") +
                             "beam = { spans = [10000, 10000], point_loads = [5000] }")
                        .at("beam");
  CHECK(beam.number("rules.aashto.tendons.main.stress") == near(stress, 1e-6));
  CHECK(has(refusal_of(replaced(section, "KEYS", "fps = 1900")), "tendons.main.fps"));
}

TEST_CASE("doubtful stressing is refused or warned of, by its key") {
  const auto refusal = [](const std::string& keys) {
    return refusal_of(with_tendon_keys("depth = 300, " + keys));
  };
  CHECK(has(refusal("fpj = 100, anchor_set = 11"), "tendons.main.anchor_set: is more than"));
  CHECK(has(refusal("fpe = 1000, friction = 0.2"), "tendons.main.friction: goes with fpj"));
  CHECK(has(refusal("fpj = 1400, wobble = 0.002"), "0.002 1/m"));
  CHECK(has(refusal("fpe = 1000, duct_diameter = 20"), "too small"));
  CHECK(has(refusal("fpe = 1000, duct_diameter = 620"), "breaks out of the concrete"));
  CHECK(has(refusal("fpj = 1400, transfer_length = 700"), "pretensioned"));
  CHECK(has(refusal("fpe = 1000, extent = [0, 21000]"), "tendons.main.extent"));
  CHECK(has(
      refusal_of(with_tendon_keys("depth = 500, end_depth = 300, profile = 'parabolic', fpe = 1000",
                                  "spans = [9000, 11000]")),
      "as a path"));
  const Tree odd =
      run_text(with_tendon_keys("depth = 300, fpj = 1600, friction = 0.8, wobble = 2e-5"));
  for (const char* key : {"fpj: is 0.86", "friction: is unusual", "wobble: is unusual"})
    CHECK(warns_of(odd, key));
}

TEST_CASE("a strand that needs more than its bond can develop draws a warning") {
  const std::string plank = R"(
    materials.concrete = { law = "parabola-linear", fc = 45 }
    materials.strand = { law = "mattock", fpy = 1670, fpu = 1860, E = 195000 }
    regions.web = { material = "concrete", shape = "rectangle", b = 600, h = 250 }
    tendons.main = { material = "strand", area = 300, depth = 165, fp0 = 1200, transfer_length = 700 }
    beam = { span = 9000, point_loads = [4500] })";
  CHECK(!warns_of(run_text(plank), "It would slip"));
  CHECK(warns_of(run_text(replaced(plank, "[4500]", "[900]")), "It would slip"));
}
