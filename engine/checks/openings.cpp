#include "mphi/engine/checks/openings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mphi/engine/checks/worksheet.hpp"

namespace mphi::checks {
namespace {

/// The tests' "one third" was 167 mm in 500.
constexpr double kLargestTestedOpening = 0.335;

struct Coefficients {
  double simplified;
  double ku_kp;
};
constexpr Coefficients kLowerBound{.simplified = 0.053, .ku_kp = 0.092};
constexpr Coefficients kMean{.simplified = 0.068, .ku_kp = 0.115};

/// b j, which turns each formula's stress into a force.
double shear_area(Worksheet& sheet) {
  const double b = sheet.b();
  return b * sheet.j();
}

/// Lists a stress as its share of the capacity.
double share(Worksheet& sheet, const char* name, double stress) {
  return sheet.term(name, stress * shear_area(sheet), kForce);
}

double opening_ratio(Worksheet& sheet) {
  const auto& opening = sheet.input().opening;
  if (!opening) return sheet.term("opening_ratio", 0);
  const double diameter = sheet.positive("opening.diameter", opening->diameter, kLength);
  const double ratio = sheet.term("opening_ratio", diameter / sheet.h());
  require(ratio < 1, "opening.diameter", "must be less than the overall depth h");
  if (exceeds(ratio, kLargestTestedOpening)) {
    sheet.out_of_range(fmt::format("H/h = {:.3g} is above 1/3, the largest opening tested", ratio));
  }
  return ratio;
}

double opening_factor(Worksheet& sheet, double slope) {
  const double loss = slope * opening_ratio(sheet);
  if (!falls_below(loss, 1)) {
    throw InvalidParameter("opening.diameter",
                           fmt::format("must be less than {:.3f} h, or the formula's concrete term "
                                       "(1 - {} H/h) is not positive",
                                       1 / slope, slope));
  }
  return sheet.term("opening_factor", 1 - loss);
}

void warn_outside_tested_fc(Worksheet& sheet, double lowest, double highest) {
  if (falls_below(sheet.fc(), lowest) || exceeds(sheet.fc(), highest)) {
    sheet.out_of_range(fmt::format("fc = {:.4g} MPa is outside the tested range, {} to {}",
                                   sheet.fc(), lowest, highest));
  }
}

/// kc or ku. The factor rises in small beams, by a curve that no source at hand gives.
double size_factor(Worksheet& sheet, const char* key, std::optional<double> given, double depth) {
  if (!given && falls_below(depth, 400)) {
    sheet.out_of_range(fmt::format(
        "{0} = 0.72 is for depths from 400 mm, and is low for this beam: give {0}", key));
  }
  return sheet.positive(key, given.value_or(0.72), kRatio);
}

double counted_stress(Worksheet& sheet, const std::string& key, double fy) {
  const auto& cap = sheet.input().bar_stress_cap;
  if (!cap) {
    // The higher of the two caps that Maruta's own results imply.
    sheet.warn_if(exceeds(fy, 25 * sheet.fc()),
                  "web steel stronger than 25 fc is counted in full, though it may not yield "
                  "before the concrete fails: give bar_stress_cap");
    return fy;
  }
  return sheet.at_most(key + " (MPa)", fy, sheet.positive("bar_stress_cap", cap, kStress));
}

/// ps of one set of the opening's bars.
double bar_set_ratio(Worksheet& sheet, std::size_t index) {
  const Opening& opening = *sheet.input().opening;
  double c = opening.c.value_or(0);
  if (!opening.c) {
    const double d = sheet.d();
    c = d - sheet.h() / 2;
    require(exceeds(d, sheet.h() / 2), "d",
            "must exceed h/2, or the range c = d - h/2 beside the opening is empty");
  }
  sheet.positive("opening.c", c, kLength);
  const OpeningBars& bars = opening.bars[index];
  const double area = sheet.positive(element_key("opening.bars", index, "area"), bars.area, kArea);
  const double angle = sheet.bar_angle(element_key("opening.bars", index, "angle"), bars.angle);
  return area * inclination_factor(angle) / (sheet.b() * c);
}

double opening_bars_stress(Worksheet& sheet) {
  const auto& bars = sheet.input().opening->bars;
  sheet.warn_if(bars.empty() && sheet.input().stirrups,
                "opening.bars is empty: stirrups count at the opening only if listed there");
  double sum = 0;
  for (std::size_t i = 0; i < bars.size(); ++i) {
    const double ratio = bar_set_ratio(sheet, i);
    const std::string key = element_key("opening.bars", i, "fy");
    sum += ratio * counted_stress(sheet, key, sheet.positive(key, bars[i].fy, kStress));
  }
  return 0.85 * std::sqrt(sheet.term("ps_fy", sum, kStress));
}

double stirrups_stress(Worksheet& sheet) {
  if (!sheet.input().stirrups) {
    sheet.warn("no stirrups are given, so the beam without an opening has its concrete term alone");
    return 0;
  }
  const double ratio = sheet.stirrup_ratio();
  return 0.85 * std::sqrt(ratio * counted_stress(sheet, "stirrups.fy", sheet.stirrup_fy()));
}

double arakawa_concrete_stress(Worksheet& sheet, Coefficients coefficients) {
  // Maruta counts the prestressing bars where no others cross.
  const double bars = sheet.bar_ratio();
  const double pt = 100 * sheet.term("pt", bars > 0 ? bars : sheet.bonded_tendon_ratio());
  sheet.out_of_range_if(pt == 0, "without tension bars the formula's concrete term is zero");
  double factor = coefficients.simplified * std::pow(pt, 0.23);
  if (sheet.input().form == Form::ku_kp) {
    const double kp = sheet.term("kp", 0.82 * std::pow(pt, 0.23));
    factor = coefficients.ku_kp * size_factor(sheet, "ku", sheet.input().ku, sheet.d()) * kp;
  }
  const double ratio = sheet.at_most("a/d", sheet.at_least("a/d", sheet.span_ratio(), 1), 3);
  return factor * (sheet.fc() + 18) / (sheet.term("span_ratio", ratio) + 0.12);
}

double tsumura_shear(Worksheet& sheet) {
  const double kc = size_factor(sheet, "kc", sheet.input().kc, sheet.h());
  const double ratio = sheet.term("span_ratio", sheet.span_ratio());
  const double solid = 0.085 * kc * (50 + sheet.fc()) / (ratio + 1.7);
  return share(sheet, "concrete", solid * opening_factor(sheet, 1.65));
}

double allowable_shear(Worksheet& sheet) {
  const double alpha = sheet.alpha();
  const double fs = sheet.term("fs", sheet.long_term_fs(), kStress);
  return share(sheet, "concrete", alpha * fs * opening_factor(sheet, 1));
}

double allowable_shear_with_bars(Worksheet& sheet) {
  const Opening& opening = needed(sheet.input().opening, "opening");
  const double concrete = allowable_shear(sheet);
  double ps = 0;
  for (std::size_t i = 0; i < opening.bars.size(); ++i) ps += bar_set_ratio(sheet, i);
  const double excess = sheet.above_least_web_steel("ps - 0.002", sheet.term("ps", ps));
  sheet.warn_if(exceeds(ps, 0.012),
                "ps is counted in full, though aij-pc counts no more than 0.012 of web steel");
  const double wft = excess > 0 ? sheet.positive("opening.wft", opening.wft, kStress) : 0;
  const auto& tendons = sheet.input().tendons;
  sheet.out_of_range_if(excess > 0 && !std::ranges::all_of(tendons, &Tendon::bonded),
                        "the bars' term is unproven in beams with unbonded tendons");
  return concrete + share(sheet, "bars", 0.5 * wft * excess);
}

double hirosawa_shear(Worksheet& sheet) {
  const double solid = arakawa_concrete_stress(sheet, kLowerBound);
  const double concrete = share(sheet, "concrete", solid * opening_factor(sheet, 1.61));
  const bool has_opening = sheet.input().opening.has_value();
  return concrete +
         share(sheet, "bars", has_opening ? opening_bars_stress(sheet) : stirrups_stress(sheet));
}

double prestress_shear(Worksheet& sheet, LimitState limit_state) {
  const double sigma_g = sheet.sigma_g();
  const double level = sigma_g / sheet.fc();
  // Maruta's No.16 cracked at half the estimate, at 0.228. At ultimate the tests are safe up to
  // 0.32, and the next ones, at 0.40, are not.
  const bool ultimate = limit_state == LimitState::ultimate;
  if (!falls_below(level, ultimate ? 0.33 : 0.22)) {
    sheet.out_of_range(fmt::format(
        "heavy prestress, sigma_g/fc = {:.2f}: the prestress term was unsafe in a test at {}",
        level, ultimate ? "0.40" : "0.23"));
  }
  return share(sheet, "prestress", 0.1 * sheet.alpha() * sigma_g);
}

enum class Prestress { ignored, added };

Result maruta(const Input& input, double (*shear)(Worksheet&), LimitState limit_state,
              Prestress prestress) {
  Worksheet sheet(input);
  double capacity = shear(sheet);
  if (prestress == Prestress::added) capacity += prestress_shear(sheet, limit_state);
  warn_outside_tested_fc(sheet, 24.8, 62);
  return sheet.finish(capacity, limit_state);
}

Result arakawa(const Input& input, Coefficients coefficients) {
  Worksheet sheet(input);
  const double concrete = share(sheet, "concrete", arakawa_concrete_stress(sheet, coefficients));
  const double stirrups = share(sheet, "stirrups", stirrups_stress(sheet));
  return sheet.finish(concrete + stirrups, LimitState::ultimate);
}

double chord_shear(Worksheet& sheet, const std::string& name, const std::optional<Chord>& given) {
  const std::string key = "opening." + name;
  const Chord& chord = needed(given, key);
  const double area = sheet.positive(key + ".area", chord.area, kArea);
  const double spacing = sheet.positive(key + ".spacing", chord.spacing, kLength);
  const double fy = sheet.positive(key + ".fy", chord.fy, kStress);
  const double j = sheet.positive(key + ".j", chord.j, kLength);
  if (exceeds(spacing, j)) {
    sheet.out_of_range(key +
                       ".spacing exceeds j, so a 45 degree crack can pass between two stirrups");
  }
  return sheet.term(name, area * fy * j / spacing, kForce);
}

double plates_shear(Worksheet& sheet, const Plate& plate) {
  const double area = sheet.positive("opening.plate.anchor_area", plate.anchor_area, kArea);
  const double yield = area * sheet.positive("opening.plate.anchor_fy", plate.anchor_fy, kStress);
  const double glued = sheet.not_negative("opening.plate.bonded_area", plate.bonded_area, kArea);
  const double angle = sheet.angle("opening.plate.angle", plate.angle);
  const double ratio = opening_ratio(sheet);
  const bool small = !exceeds(ratio, 0.25);
  if (!small && falls_below(ratio, 0.33)) {
    sheet.warn("H/h is between the tested 1/4 and 1/3: beta_h takes the lower value, 0.6");
  }
  const double beta_h = sheet.term("beta_h", small ? 1 : 0.6);
  const double by_anchor = sheet.term("qj_anchor", 0.7 * yield, kForce);
  const double by_bond = sheet.term("qj_bond", 0.08 * sheet.fc() * glued + 0.5 * yield, kForce);
  const double qj = sheet.term("qj", beta_h * std::min(by_anchor, by_bond), kForce);
  return sheet.term("plates", 4 * qj * std::sin(radians(angle)), kForce);
}

}  // namespace

Result tsumura(const Input& input) {
  return maruta(input, tsumura_shear, LimitState::cracking, Prestress::ignored);
}

Result tsumura_prestressed(const Input& input) {
  return maruta(input, tsumura_shear, LimitState::cracking, Prestress::added);
}

Result aij_allowable(const Input& input) {
  return maruta(input, allowable_shear, LimitState::long_term, Prestress::ignored);
}

Result aij_allowable_prestressed(const Input& input) {
  return maruta(input, allowable_shear, LimitState::long_term, Prestress::added);
}

Result aij_allowable_with_bars(const Input& input) {
  return maruta(input, allowable_shear_with_bars, LimitState::long_term, Prestress::ignored);
}

Result hirosawa(const Input& input) {
  return maruta(input, hirosawa_shear, LimitState::ultimate, Prestress::ignored);
}

Result hirosawa_prestressed(const Input& input) {
  return maruta(input, hirosawa_shear, LimitState::ultimate, Prestress::added);
}

Result vierendeel_chords(const Input& input) {
  Worksheet sheet(input);
  const Opening& opening = needed(input.opening, "opening");
  const double upper = chord_shear(sheet, "upper_chord", opening.upper_chord);
  const double lower = chord_shear(sheet, "lower_chord", opening.lower_chord);
  const double solid_share = 1 - opening_ratio(sheet);
  require(opening.upper_chord->j + opening.lower_chord->j < solid_share * sheet.h(),
          "opening.diameter", "leaves less depth than the two chords' lever arms j");
  sheet.warn(
      "not checked: the chords' struts, and their axial bars, which must carry a tension equal to "
      "the chord's shear besides its bending");
  return sheet.finish(upper + lower, LimitState::ultimate);
}

Result arakawa_min(const Input& input) { return arakawa(input, kLowerBound); }
Result arakawa_mean(const Input& input) { return arakawa(input, kMean); }

Result steel_plate(const Input& input) {
  Worksheet sheet(input);
  const Plate& plate = needed(needed(input.opening, "opening").plate, "opening.plate");
  const double unplated = sheet.term("without_plates", hirosawa_shear(sheet), kForce);
  const double capacity = unplated + plates_shear(sheet, plate);
  const double concrete = arakawa_concrete_stress(sheet, kLowerBound);
  const double original = share(sheet, "without_opening", concrete + stirrups_stress(sheet));
  require(original > 0, "bar_area", "must be greater than zero in a beam without stirrups");
  if (falls_below(sheet.term("regained", capacity / original), 1)) {
    sheet.warn(
        fmt::format("the plated beam regains only {:.1f} % of its strength without the "
                    "opening (arakawa-min)",
                    100 * capacity / original));
  }
  warn_outside_tested_fc(sheet, 17, 27);
  sheet.out_of_range_if(
      input.opening->bars.empty(),
      "every tested beam had stirrups beside its opening, and this one lists none");
  sheet.out_of_range_if(!input.tendons.empty() || input.prestress > 0.0,
                        "no tested beam was prestressed");
  constexpr double kStrongestTestedAnchor = 94e3;  // an M22 at 307 MPa
  sheet.out_of_range_if(
      exceeds(plate.anchor_area * plate.anchor_fy, kStrongestTestedAnchor),
      "the anchors are stronger than any tested, and neither the plate nor the concrete "
      "around them is checked");
  return sheet.finish(capacity, LimitState::ultimate);
}

}  // namespace mphi::checks
