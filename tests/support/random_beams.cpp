#include "support/random_beams.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "support/random_sections.hpp"

namespace mphi::test {
namespace {

std::string random_concrete(Dice& dice, double fc) {
  const double ft = dice.chance(0.7) ? 0.3 * std::pow(fc, 2.0 / 3) : 0;
  if (dice.chance(0.25)) {
    return fmt::format("law = 'popovics', fc = {}, E = {}, ft = {}", fc,
                       3320 * std::sqrt(fc) + 6900, ft);
  }
  return fmt::format("law = 'parabola-linear', fc = {}, fcu = {}, ft = {}", fc,
                     dice.chance(0.2) ? 0.85 * fc : fc, ft);
}

}  // namespace

std::string random_beam(std::uint64_t seed, const BeamVariant& layout) {
  Dice dice(seed);
  const double h = layout.scale * dice.across(150, 3000);
  const double b = h * dice.across(0.3, 1.5);
  const double web = dice.chance(0.5) ? b : b * dice.between(0.2, 0.9);
  const double fc = dice.across(20, 120);
  const int support = std::max(0, dice.below(6) - 3);
  const double span = h * dice.across(3, support == 0 ? 35 : 10);
  const int loading = dice.below(4);
  const bool mirrored = layout.mirrored && support == 0;
  const auto at = [&](double share) { return span * (mirrored ? 1 - share : share); };
  const auto depth = [&](double share) { return h * (support == 1 ? 1 - share : share); };
  std::string text = fmt::format(
      "materials.concrete = {{ {} }}\n"
      "materials.strand = {{ law = 'mattock', fpy = 1600, fpu = 1860, E = 195000 }}\n",
      random_concrete(dice, fc));
  text += fmt::format("materials.rebar = {{ law = 'bilinear', fy = 400, hardening = {} }}\n",
                      dice.chance(0.5) ? 0.01 : 0);
  text += fmt::format(
      "regions.web = {{ material = 'concrete', shape = 'I', b = {}, h = {}, bw = {}, tf = {}, "
      "b_bottom = {} }}\n",
      b, h, web, 0.18 * h, dice.chance(0.5) ? web : b);
  const int tendons = dice.below(3);
  const bool has_bars = tendons == 0 || dice.chance(0.75);
  for (const double share : {0.9, 0.1}) {
    if (!has_bars || (share < 0.5 && support != 2 && dice.chance(0.5))) continue;
    text += fmt::format("bars.at{} = {{ material = 'rebar', area = {}, depth = {} }}\n", share * 10,
                        web * h * dice.across(0.001, 0.03), depth(share));
  }
  for (int i = 0; i < tendons; ++i) {
    const double area = web * h * fc / 1000 * dice.across(0.01, 0.15);
    const double deepest = dice.between(i == 0 ? 0.55 : 0.2, 0.85);
    text += fmt::format("[tendons.t{}]\nmaterial = 'strand'\narea = {}\ndepth = {}\n{} = 1000\n", i,
                        area, depth(deepest), dice.chance(0.85) ? "fpe" : "fp0");
    const int bond = dice.below(6);
    const int profile = dice.below(bond == 0 ? 2 : 3);
    if (profile > 0) {
      text += fmt::format("profile = '{}'\nend_depth = {}\n", profile == 1 ? "harped" : "parabolic",
                          depth(dice.between(0.35, 0.6)));
    }
    if (profile < 2 && dice.chance(0.5))
      text += fmt::format("deviators = [{}, {}]\n", span / 3, 2 * span / 3);
    if (bond == 0) text += "external = true\n";
    if (bond == 1 || bond == 2) text += "bonded = false\n";
    if (bond == 3) {
      const double first = at(dice.between(0.1, 0.4));
      const double second = at(dice.between(0.5, 0.9));
      text +=
          fmt::format("sheathed = [[{}, {}]]\n", std::min(first, second), std::max(first, second));
    }
  }
  text += fmt::format("[beam]\nspan = {}\npoints = 20\nsupport = '{}'\n", span,
                      std::array{"simple", "cantilever", "antisymmetric"}.at(support));
  const double place = dice.chance(0.3) ? 1. / 3 : dice.between(0.2, 0.45);
  const double shift = layout.nudged ? kNudge : 0;
  const std::array loads{std::string("uniform = true\n"),
                         fmt::format("point_loads = [{}]\n", at(0.5 + shift)),
                         fmt::format("point_loads = [{}]\n", at(place + shift)),
                         fmt::format("point_loads = [{}, {}]\n", at(place + shift), at(1 - place))};
  if (support != 2) text += loads.at(loading);
  const double weight = 2.4e-5 * web * h / layout.scale;
  text += fmt::format("self_weight = {}\n", weight * ((dice.chance(0.5) ? 1 : 0) + shift));
  if (tendons > 0 && dice.chance(0.15))
    text += fmt::format("joints = [{}]\n", at(dice.between(0, 1)));
  if (dice.chance(0.15)) text += "hinge_length = 0\n";
  if (dice.chance(0.15)) text += "tension_stiffening = true\n";
  if (dice.chance(0.15)) text += "[section]\ndisplace_concrete = true\n";
  return text;
}

}  // namespace mphi::test
