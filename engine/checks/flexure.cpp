#include "mphi/engine/checks/flexure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "mphi/engine/checks/worksheet.hpp"

namespace mphi::checks {
namespace {

/// The steel's forces, summed.
struct Tension {
  double force = 0;
  double moment = 0;  ///< about the compressed face
  double least_depth = std::numeric_limits<double>::infinity();

  void add(double steel_force, double depth) {
    force += steel_force;
    moment += steel_force * depth;
    least_depth = std::min(least_depth, depth);
  }
};

double tendon_stress(Worksheet& sheet, std::size_t index) {
  const Tendon& tendon = sheet.input().tendons[index];
  const double fpy = sheet.positive(element_key("tendons", index, "fpy"), tendon.fpy, kStress);
  if (tendon.bonded) return fpy;
  const std::string key = element_key("tendons", index, "fpe");
  const double fpe = sheet.not_negative(key, tendon.fpe, kStress);
  require(!exceeds(fpe, fpy), key.c_str(), "must not exceed fpy");
  const double share = sheet.not_negative("takemoto_share", sheet.input().takemoto_share, kRatio);
  require(share <= 1, "takemoto_share", "must be at most 1");
  sheet.warn("the stress of unbonded tendons follows Takemoto's rule, which is unconfirmed");
  return fpe + share * (fpy - fpe);
}

double block_depth(Worksheet& sheet, double force) {
  const Input& input = sheet.input();
  const double width =
      input.flange_width ? sheet.positive("flange_width", input.flange_width, kLength) : sheet.b();
  const double depth = sheet.term("block_depth", force / (width * sheet.fc()), kLength);
  sheet.out_of_range_if(
      input.flange_thickness &&
          exceeds(depth, sheet.depth("flange_thickness", input.flange_thickness)),
      "the stress block is deeper than the flange, so the formula overstates the lever arm");
  return depth;
}

double bars_yield_force(Worksheet& sheet) {
  const double area = sheet.positive("bar_area", sheet.input().bar_area, kArea);
  return sheet.term("bars_force", area * sheet.fy(), kForce);
}

void warn_of_compression(Worksheet& sheet) {
  const double compression = sheet.input().compression;
  sheet.out_of_range_if(
      compression != 0 && sheet.not_negative("compression", compression, kForce) > 0,
      "the formula ignores the axial compression");
}

void warn_of_prestress(Worksheet& sheet) {
  sheet.out_of_range_if(!sheet.input().tendons.empty() || sheet.input().prestress.value_or(0) != 0,
                        "the formula is for RC, and ignores the tendons");
}

struct Span {
  std::string name;
  double length = 0;
  double d = 0;
  double xi = 0;
};

struct SpanShear {
  double tie = 0;
  double arch = 0;
  double simple = 0;
  [[nodiscard]] double sum() const { return tie + arch; }
};

SpanShear span_shear(Worksheet& sheet, const Span& span, double arch_ratio) {
  const double yield = bars_yield_force(sheet);
  const double b = sheet.b();
  const double crushing = sheet.fc() * b * span.d;
  const double lambda = sheet.term(span.name + "_span_ratio", span.length / span.d);
  if (exceeds(lambda, 2)) {
    sheet.out_of_range(fmt::format("a/d = {:.3g} is above 2: this is not a deep beam", lambda));
  }
  if (exceeds(arch_ratio, 2 * yield / crushing)) {
    sheet.warn(
        fmt::format("the tie cannot hold the arch: beta - nu = {:.3g} exceeds "
                    "2 pt fy/fc = {:.3g}",
                    arch_ratio, 2 * yield / crushing));
  }
  return {.tie = sheet.term(span.name + "_tie", span.xi * yield / lambda, kForce),
          .arch = sheet.term(span.name + "_arch", arch_ratio * crushing / (8 * lambda), kForce),
          .simple = 0.9 * yield / lambda};
}

/// The formula lets the tie yield however short the span, so it can ask any stress of the strut.
void check_strut(Worksheet& sheet, const Span& span, double shear, double nu) {
  constexpr double kAciDeepBeamLimit = 0.83;  // times sqrt(fc): ACI 318, 9.9.2.1
  const double web = sheet.b() * span.d;
  const double lambda = span.length / span.d;
  // The greatest shear of one plastic strut at nu fc, whatever the tie.
  const double plastic = nu * sheet.fc() / 2 / (std::hypot(1, lambda) + lambda);
  const double limit = std::min(plastic, kAciDeepBeamLimit * std::sqrt(sheet.fc()));
  if (exceeds(shear, sheet.term(span.name + "_strut_limit", limit * web, kForce))) {
    sheet.out_of_range(fmt::format(
        "the strut would crush before the tie yields, so the capacity is too high: it needs a "
        "shear stress of {:.3g} MPa, and a strut carries at most {:.3g}",
        shear / web, limit));
  }
}

double fraction(Worksheet& sheet, const char* key, double value) {
  require(sheet.positive(key, value, kRatio) <= 1, key, "must be at most 1");
  return value;
}

}  // namespace

Result aij_flexure(const Input& input) {
  Worksheet sheet(input);
  if (input.tendons.empty() && input.prestress.value_or(0) != 0) throw MissingInput("tendons");
  Tension tension;
  if (input.tendons.empty() || (input.bar_area && sheet.bar_area() > 0)) {
    const double force = bars_yield_force(sheet);
    tension.add(force, sheet.d());
  }
  for (std::size_t i = 0; i < input.tendons.size(); ++i) {
    const Tendon& tendon = input.tendons[i];
    const double area = sheet.positive(element_key("tendons", i, "area"), tendon.area, kArea);
    const double depth = sheet.depth(element_key("tendons", i, "depth"), tendon.depth);
    const double stress = tendon_stress(sheet, i);
    tension.add(area * sheet.term(element_key("tendons", i, "stress"), stress, kStress), depth);
  }
  const double block = block_depth(sheet, sheet.term("steel_force", tension.force, kForce));
  const double moment = tension.moment - tension.force * block / 2;
  require(moment > 0 && !(input.h && exceeds(block, sheet.h())), "fc",
          "is too low for the section to balance the steel at yield");
  sheet.term("lever_arm", moment / tension.force, kLength);
  sheet.out_of_range_if(
      exceeds(block, tension.least_depth),
      "steel that lies within the stress block is counted as in tension at full stress");
  warn_of_compression(sheet);
  return sheet.finish(moment, LimitState::ultimate, kMoment);
}

Result simple_flexure(const Input& input) {
  Worksheet sheet(input);
  const double force = bars_yield_force(sheet);
  const double arm = sheet.term("lever_arm", 0.9 * sheet.d(), kLength);
  if (input.fc && (input.b || input.flange_width)) {
    sheet.out_of_range_if(
        exceeds(block_depth(sheet, force), 0.2 * sheet.d()),
        "heavy reinforcement: without compression bars the lever arm is under 0.9 d");
  }
  warn_of_prestress(sheet);
  warn_of_compression(sheet);
  return sheet.finish(force * arm, LimitState::ultimate, kMoment);
}

Result strut_tie_arch(const Input& input) {
  Worksheet sheet(input);
  const DeepBeam& model = input.deep_beam;
  Span first{.name = "first", .length = sheet.shear_span(), .d = sheet.d()};
  const Span second{
      .name = "second",
      .length = sheet.positive("deep_beam.second_shear_span",
                               model.second_shear_span.value_or(first.length), kLength),
      .d = sheet.positive("deep_beam.second_d", model.second_d.value_or(first.d), kLength),
      .xi = fraction(sheet, "deep_beam.second_xi", model.second_xi)};
  const bool two_depths = differs(second.d, first.d);
  first.xi = fraction(sheet, "deep_beam.xi", model.xi.value_or(two_depths ? 0.6 : 0.9));
  sheet.warn_if(two_depths && !model.xi,
                "xi = 0.6 is taken in the first span; which depth the source gives it to is "
                "unconfirmed");
  const double beta = fraction(sheet, "deep_beam.beta", model.beta);
  const double nu = fraction(sheet, "deep_beam.nu", model.nu);
  require(nu <= beta, "deep_beam.nu", "must not exceed beta, or the arch's term is negative");

  const SpanShear one = span_shear(sheet, first, beta - nu);
  const SpanShear two = span_shear(sheet, second, beta - nu);
  check_strut(sheet, first, one.sum(), nu);
  check_strut(sheet, second, two.sum(), nu);
  sheet.term("second_shear", two.sum(), kForce);
  const double total = sheet.term("total_load", one.sum() + two.sum(), kForce);
  sheet.term("tie_share", (one.tie + two.tie) / total);
  sheet.term("arch_share", (one.arch + two.arch) / total);
  sheet.term("simple_shear", one.simple, kForce);
  sheet.term("simple_total_load", one.simple + two.simple, kForce);
  sheet.warn_if(two_depths || differs(first.xi, second.xi),
                "total_load adds two spans that resist different moments; by statics the weaker "
                "may fail first");
  warn_of_prestress(sheet);
  warn_of_compression(sheet);
  return sheet.finish(one.sum(), LimitState::ultimate);
}

}  // namespace mphi::checks
