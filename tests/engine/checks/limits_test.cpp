// Each warning and each refusal, by one change to round_beam().

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "engine/checks/beams.hpp"
#include "support/near.hpp"

namespace mphi::checks {
namespace {

using Method = Result (*)(const Input&);
using Change = void (*)(Input&);

struct Case {
  Method method;
  const char* expected;  ///< part of a warning, or the key of a refusal
  Change change;
  Change start = [](Input&) {};  ///< to a beam that does not yet give `expected`
};

// Keeps each row of the tables on one line.
#define SET(...) [](Input& in) { in.__VA_ARGS__; }

constexpr Change kStruts = SET(strut_angle = 30, in.strut_strength = 12);
constexpr Change kMoments = SET(decompression_moment = 1e8, in.ultimate_moment = 4e8);

constexpr Case kWarnings[] = {
    {tsumura, "largest opening tested", SET(opening->diameter = 175)},
    {tsumura, "outside the tested range", SET(fc = 24)},
    {hirosawa, "outside the tested range", SET(fc = 63)},
    {tsumura, "give kc", SET(h = 390, in.d = 350)},
    {hirosawa, "give ku", SET(d = 350), SET(form = Form::ku_kp)},
    {aij_allowable, "alpha = 0.8 is raised", SET(shear_span = 1600)},
    {aij_allowable, "alpha = 2.5 is lowered", SET(shear_span = 240)},
    {hirosawa, "a/d = 4 is lowered", SET(shear_span = 1600)},
    {arakawa_mean, "a/d = 0.6 is raised", SET(shear_span = 240)},
    {hirosawa, "opening.bars[0].fy (MPa) = 300 is lowered", SET(bar_stress_cap = 250)},
    {arakawa_min, "stirrups.fy (MPa) = 300 is lowered", SET(bar_stress_cap = 250)},
    {hirosawa, "without tension bars", SET(bar_area = 0)},
    {hirosawa, "opening.bars is empty", SET(opening->bars.clear())},
    {hirosawa, "flatter", SET(opening->bars[0].angle = 30)},
    {hirosawa, "ignores the axial tension", SET(tension = 1e5)},
    {arakawa_min, "no stirrups", SET(stirrups.reset())},
    {aij_allowable_prestressed, "heavy prestress", SET(prestress = 9e5), post_tension},
    {hirosawa_prestressed, "heavy prestress", SET(prestress = 15e5), SET(prestress = 12e5)},
    {hirosawa_prestressed, "flanged", SET(gross_area = 2e5), post_tension},
    {aij_allowable_with_bars, "ps - 0.002", SET(opening->bars[0].area = 45)},
    {aij_allowable_with_bars, "unbonded", SET(tendons[0].bonded = false), post_tension},
    {vierendeel_chords, "lower_chord.spacing", SET(opening->lower_chord->spacing = 150)},
    {steel_plate, "between the tested", SET(opening->diameter = 150)},
    {steel_plate, "largest opening tested", SET(opening->diameter = 175)},
    {steel_plate, "regains only", SET(opening->plate->anchor_area = 20)},
    {steel_plate, "outside the tested range", SET(fc = 40)},
    {truss_web_crushing, "exceeds fc", SET(strut_strength = 30), kStruts},
    {placas, "does not define d'", SET(placas_depth.reset())},
    {placas, "above 4 %", SET(stirrups->area = 1500)},
    {placas, "spacing governs", SET(fc = 100)},
    {jsce_web_crushing, "limit of 50, which is used", SET(fc = 60)},
    {jsce_web_crushing, "limit of 50, but is used in full", SET(fc = 60), SET(code_limits = false)},
    {jsce_web_crushing, "no stirrups", SET(stirrups.reset())},
    {ec2_1992_web_crushing, "nu = 0.45 is raised", SET(fc = 50)},
    {ec2_1992_web_crushing, "grows unsafe", SET(fc = 60)},
    {strut_tie_arch, "cannot hold the arch", SET(bar_area = 500)},
    {strut_tie_arch, "not a deep beam", SET(deep_beam.second_shear_span = 1000)},
    {strut_tie_arch, "xi = 0.6", SET(deep_beam.second_d = 450)},
    {strut_tie_arch, "different moments", SET(deep_beam.xi = 0.7)},
    {strut_tie_arch, "ignores the tendons", post_tension},
    {simple_flexure, "ignores the tendons", post_tension},
    {simple_flexure, "heavy reinforcement", SET(bar_area = 2000)},
    {aij_flexure, "deeper than the flange", SET(flange_thickness = 60)},
    {aij_flexure, "within the stress block", SET(tendons[0].depth = 100), post_tension},
    {aij_flexure, "Takemoto", SET(tendons[0].bonded = false), post_tension},
    {aij_flexure, "ignores the axial compression", SET(compression = 1e5)},
    {aij_pc, "pw = 0.02 exceeds", SET(stirrups->area = 600)},
    {aij_pc, "pw - 0.002", SET(stirrups->area = 30)},
    {aij_pc, "give stirrups.wft", SET(stirrups->fy = 785)},
    {jsce, "limit of 0.72", SET(fc = 50)},
    {jsce, "beta_d", SET(d = 150)},
    {jsce, "beta_p", SET(bar_area = 4800)},
    {jsce, "beta_n", SET(decompression_moment = 3e8), kMoments},
    {jsce, "web crushes", SET(stirrups->area = 900), SET(code_limits = false)},
    {jsce, "without tension bars", SET(bar_area = 0)},
    {aci318, "limit of 420", SET(stirrups->fy = 500)},
    {aci318, "Vs/(b d)", SET(stirrups->area = 600)},
    {aci318, "below the minimum", SET(stirrups->area = 30)},
    {aci318, "lambda_s =", SET(d = 200), SET(stirrups.reset())},
    {aci318, "N/(6 Ag)", SET(compression = 15e5)},
    {aci318, "limit of 2.1", SET(bar_area = 4800), SET(compression = 15e5)},
    {aci318, "Vc/(b d) (MPa) = -", SET(tension = 1e6)},
    {aci318, "limit of 8.3", SET(stirrups.reset()), SET(fc = 80)},
    {aci318, "d (mm) = 350", SET(d = 350), post_tension},
    {aci318, "Vcw (N)", SET(vertical_prestress = -4e5), post_tension},
    {aci318, "pass between two", SET(stirrups->spacing = 450)},
    {jsce, "pass between two", SET(stirrups->spacing = 450)},
    {ec2, "pass between two", SET(stirrups->spacing = 450)},
    {ec2, "above 600", SET(stirrups->fy = 785)},
    {jsce, "limit of 625", SET(stirrups->fy = 785)},
    {jsce, "limit of 800", SET(stirrups->fy = 1275), SET(fc = 40)},
    {jsce, "pw fy", SET(stirrups->area = 300)},
    {hirosawa, "give bar_stress_cap", SET(opening->bars[0].fy = 785)},
    {arakawa_min, "give bar_stress_cap", SET(stirrups->fy = 785)},
    {aij_allowable_with_bars, "0.012", SET(opening->bars[0].area = 600)},
    {steel_plate, "lists none", SET(opening->bars.clear())},
    {steel_plate, "was prestressed", post_tension},
    {steel_plate, "stronger than any tested", SET(opening->plate->anchor_area = 353)},
    {strut_tie_arch, "strut would crush", SET(shear_span = 300), SET(bar_area = 1000)},
    {aci318, "dp (mm) = 300", SET(dp = 300), post_tension},
    {aci318, "Vci", SET(shear_span = 8000), post_tension},
    {aci318, "left to crack", SET(dead_moment = 2e8), post_tension},
    {aci318, "ignores the axial tension", SET(tension = 1e5), post_tension},
    {ec2, "k = ", SET(d = 150)},
    {ec2, "rho_l", SET(bar_area = 3000)},
    {ec2, "concrete's shear stress", SET(bar_area = 50)},
    {ec2, "sigma_cp", SET(compression = 9e5)},
    {ec2, "VRd,c/(b d)", SET(tension = 2e6)},
    {ec2, "above 90", SET(fc = 100)},
    {ec2, "upper bound, 2.5", SET(stirrups->area = 120), SET(stirrups->area = 300)},
    {ec2, "lower bound, 1", SET(stirrups->area = 3000)},
    {ec2, "lower bound, 1", SET(strut_angle = 60), SET(strut_angle = 45)},
    {ec2, "limit of 2.5", SET(strut_angle = 15), SET(strut_angle = 21.8)},
    {ec2, "less than VRd,c", SET(stirrups->area = 5)},
};

constexpr Case kRefusals[] = {
    {tsumura, "opening.diameter", SET(opening->diameter = 304), SET(opening->diameter = 303)},
    {hirosawa, "opening.diameter", SET(opening->diameter = 311), SET(opening->diameter = 310)},
    {aij_allowable, "opening.diameter", SET(opening->diameter = 500)},
    {vierendeel_chords, "opening.diameter", SET(opening->diameter = 260)},
    {vierendeel_chords, "opening.upper_chord.j", SET(opening->upper_chord->j = 0)},
    {hirosawa, "opening.bars[0].area", SET(opening->bars[0].area = -1)},
    {hirosawa, "opening.bars[0].fy", SET(opening->bars[0].fy = 0)},
    {hirosawa, "opening.bars[0].angle", SET(opening->bars[0].angle = 135)},
    {hirosawa, "opening.c", SET(opening->c = 0)},
    {hirosawa, "bar_stress_cap", SET(bar_stress_cap = 0)},
    {hirosawa, "d", SET(d = 250)},
    {hirosawa, "d", SET(d = 501)},
    {hirosawa, "j", SET(j = 401)},
    {hirosawa, "bar_area", SET(bar_area = 120000)},
    {hirosawa, "tension", SET(tension = -1)},
    {hirosawa_prestressed, "prestress", SET(prestress = -1)},
    {hirosawa_prestressed, "prestress", SET(prestress = 4e6)},
    {steel_plate, "opening.plate.angle", SET(opening->plate->angle = 0)},
    {steel_plate, "opening.plate.bonded_area", SET(opening->plate->bonded_area = -1)},
    {steel_plate, "bar_area", SET(bar_area = 0), SET(stirrups.reset())},
    {arakawa_min, "stirrups.spacing", SET(stirrups->spacing = 0)},
    {arakawa_min, "stirrups.area", SET(stirrups->spacing = 0.1)},
    {truss_web_crushing, "strut_angle", SET(strut_angle = 90), kStruts},
    {jsce_web_crushing, "b", SET(b = 1e308)},
    {strut_tie_arch, "deep_beam.nu", SET(deep_beam.nu = 0.9)},
    {strut_tie_arch, "deep_beam.xi", SET(deep_beam.xi = 90)},
    {strut_tie_arch, "bar_area", SET(bar_area = 0)},
    {aij_flexure, "fc", SET(fc = 3)},
    {aij_flexure, "tendons[0].depth", SET(tendons[0].depth = 600), post_tension},
    {aij_flexure, "tendons[0].fpe", SET(tendons[0].bonded = false, in.tendons[0].fpy = 900),
     post_tension},
    {aci318, "tension", SET(tension = 1), SET(compression = 1)},
    {aci318, "prestress", SET(prestress = 4e6), post_tension},
    {aci318, "vertical_prestress", SET(vertical_prestress = 7e5), post_tension},
    {ec2, "gamma_c", SET(gamma_c = 0.75)},
    {ec2, "gamma_s", SET(gamma_s = 0)},
    {ec2, "compression", SET(compression = 4e6)},
    {ec2, "fc", SET(fc = 250)},
};

constexpr Case kMissing[] = {
    {tsumura, "shear_span", SET(shear_span.reset())},
    {tsumura_prestressed, "tendons[0].fpe", SET(tendons[0].fpe.reset()), post_tension},
    {aij_allowable_with_bars, "opening.wft", SET(opening->wft.reset())},
    {vierendeel_chords, "opening.lower_chord", SET(opening->lower_chord.reset())},
    {steel_plate, "opening", SET(opening.reset())},
    {steel_plate, "opening.plate", SET(opening->plate.reset())},
    {truss_web_crushing, "strut_strength", SET(strut_strength.reset()), kStruts},
    {placas, "stirrups", SET(stirrups.reset())},
    {jsce, "decompression_moment", post_tension},
    {aci318, "dp", SET(prestress = 1e5)},
    {aci318, "inertia", SET(gross_area = 2e5), post_tension},
    {aci318, "gross_area", SET(inertia = 4e9), post_tension},
    {aij_flexure, "tendons", SET(prestress = 1e5)},
};

bool warns(const Result& result, const char* text) {
  return std::ranges::any_of(result.warnings, [&](const std::string& warning) {
    return warning.find(text) != std::string::npos;
  });
}

/// The key at fault, after "missing " if it is absent; empty if the input is accepted.
std::string refusal(Method method, const Input& input) {
  try {
    method(input);
  } catch (const MissingInput& error) {
    return "missing " + error.key();
  } catch (const InvalidParameter& error) {
    return error.key();
  }
  return "";
}

void check_refusal(const Case& each, const std::string& expected) {
  INFO(expected);
  Input input = round_beam();
  each.start(input);
  CHECK(refusal(each.method, input) == "");
  each.change(input);
  CHECK(refusal(each.method, input) == expected);
}

TEST_CASE("checks: each limit warns once it is passed, and not before") {
  for (const Case& each : kWarnings) {
    INFO(std::string(each.expected));
    Input input = round_beam();
    each.start(input);
    CHECK_FALSE(warns(each.method(input), each.expected));
    each.change(input);
    CHECK(warns(each.method(input), each.expected));
  }
  CHECK(warns(vierendeel_chords(round_beam()), "axial bars"));
}

TEST_CASE("checks: impossible and missing input is refused by its key") {
  for (const Case& each : kRefusals) check_refusal(each, each.expected);
  for (const Case& each : kMissing) check_refusal(each, std::string("missing ") + each.expected);
}

TEST_CASE("checks: every method refuses a bad value that it uses, and lists all that it uses") {
  // clang-format off
  constexpr Method kMethods[] = {
      tsumura, tsumura_prestressed, aij_allowable, aij_allowable_prestressed,
      aij_allowable_with_bars, hirosawa, hirosawa_prestressed, vierendeel_chords, arakawa_min,
      arakawa_mean, steel_plate, truss_web_crushing, placas, jsce_web_crushing,
      ec2_1992_web_crushing, aci_upper_limit, strut_tie_arch, aij_pc, jsce, aci318, ec2,
      aij_flexure, simple_flexure};
  // clang-format on
  struct Field {
    std::string key;
    std::optional<double> Input::*member;
  };
  const Field fields[] = {{"b", &Input::b},   {"h", &Input::h},
                          {"d", &Input::d},   {"shear_span", &Input::shear_span},
                          {"fc", &Input::fc}, {"bar_area", &Input::bar_area},
                          {"fy", &Input::fy}, {"prestress", &Input::prestress}};
  Input good = round_beam();
  for (const Change change : {kStruts, kMoments, post_tension}) change(good);
  good.prestress = 6e5;
  for (const Method method : kMethods) {
    CHECK(refusal(method, {}).starts_with("missing "));
    const Result result = method(good);
    for (const Field& field : fields) {
      INFO(field.key);
      const bool listed =
          std::ranges::find(result.inputs, field.key, &NamedValue::name) != result.inputs.end();
      Input input = good;
      if (!listed) {
        *(input.*field.member) *= 1.1;
        CHECK(method(input).capacity == result.capacity);
        continue;
      }
      for (const double bad : {-1.0, std::nan(""), std::numeric_limits<double>::infinity()}) {
        input.*field.member = bad;
        CHECK(refusal(method, input) == field.key);
      }
    }
  }
}

}  // namespace
}  // namespace mphi::checks
