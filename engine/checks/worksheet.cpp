#include "mphi/engine/checks/worksheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace mphi::checks {
namespace {

const NamedValue* find(const std::vector<NamedValue>& values, std::string_view name) {
  for (const NamedValue& each : values) {
    if (each.name == name) return &each;
  }
  return nullptr;
}

double value_of(const std::vector<NamedValue>& values, std::string_view name) {
  const NamedValue* found = find(values, name);
  if (!found) throw std::out_of_range(fmt::format("the result lists no '{}'", name));
  return found->value;
}

}  // namespace

double Result::input(std::string_view key) const { return value_of(inputs, key); }
double Result::term(std::string_view name) const { return value_of(terms, name); }

std::string element_key(std::string_view list, std::size_t index, std::string_view field) {
  return fmt::format("{}[{}].{}", list, index, field);
}

double Worksheet::finite(const std::string& key, std::optional<double> value, Dimension dimension) {
  const double number = needed(value, key);
  require(std::isfinite(number), key.c_str(), "must be a finite number");
  if (!find(result_.inputs, key)) result_.inputs.push_back({key, number, dimension});
  return number;
}

double Worksheet::positive(const std::string& key, std::optional<double> value,
                           Dimension dimension) {
  const double number = finite(key, value, dimension);
  require_positive(number, key.c_str());
  return number;
}

double Worksheet::not_negative(const std::string& key, std::optional<double> value,
                               Dimension dimension) {
  const double number = finite(key, value, dimension);
  require(number >= 0, key.c_str(), "must not be negative");
  return number;
}

double Worksheet::angle(const std::string& key, std::optional<double> value) {
  const double degrees = finite(key, value, kAngle);
  require(degrees > 0 && !exceeds(degrees, 90), key.c_str(),
          "must be above 0 and at most 90 degrees");
  return degrees;
}

double Worksheet::bar_angle(const std::string& key, double value) {
  if (falls_below(angle(key, value), 45)) {
    warn(fmt::format("{} = {:.4g} degrees is flatter than the usual 45 to 90", key, value));
  }
  return value;
}

double Worksheet::depth(const std::string& key, std::optional<double> value) {
  const double number = positive(key, value, kLength);
  if (input_.h) {
    require_positive(*input_.h, "h");
    require(!exceeds(number, *input_.h), key.c_str(), "must not exceed the overall depth h");
  }
  return number;
}

double Worksheet::j(double default_share_of_d) {
  const double arm = positive("j", input_.j.value_or(default_share_of_d * d()), kLength);
  require(!exceeds(arm, d()), "j", "must not exceed d");
  return arm;
}

double Worksheet::gross_area() {
  if (input_.gross_area) return positive("gross_area", input_.gross_area, kArea);
  const double width = b();
  return positive("gross_area", width * h(), kArea);
}

double Worksheet::prestress() {
  if (input_.prestress) return not_negative("prestress", input_.prestress, kForce);
  double force = 0;
  for (std::size_t i = 0; i < input_.tendons.size(); ++i) {
    const Tendon& tendon = input_.tendons[i];
    const double area = positive(element_key("tendons", i, "area"), tendon.area, kArea);
    force += area * not_negative(element_key("tendons", i, "fpe"), tendon.fpe, kStress);
  }
  return finite("prestress", force, kForce);
}

double Worksheet::axial_compression() {
  const double compression = not_negative("compression", input_.compression, kForce);
  const double tension = not_negative("tension", input_.tension, kForce);
  require(compression == 0 || tension == 0, "tension", "cannot be given with compression");
  return compression - tension;
}

double Worksheet::stirrup_ratio() {
  if (!input_.stirrups) return 0;
  const double area = positive("stirrups.area", input_.stirrups->area, kArea);
  const double spacing = positive("stirrups.spacing", input_.stirrups->spacing, kLength);
  const double ratio = area / (b() * spacing);
  require(ratio < 1, "stirrups.area", "must be less than b * spacing; check the units");
  return term("pw", ratio);
}

double Worksheet::stirrup_fy() {
  return positive("stirrups.fy", needed(input_.stirrups, "stirrups").fy, kStress);
}

double Worksheet::stirrup_angle() {
  return bar_angle("stirrups.angle", needed(input_.stirrups, "stirrups").angle);
}

double Worksheet::bar_ratio() {
  const double width = b();
  const double web = width * d();
  const double ratio = bar_area() / web;
  require(ratio < 1, "bar_area", "must be less than b * d; check the units");
  return ratio;
}

double Worksheet::bonded_tendon_ratio() {
  double area = 0;
  for (std::size_t i = 0; i < input_.tendons.size(); ++i) {
    const Tendon& tendon = input_.tendons[i];
    if (!tendon.bonded) continue;
    const double depth = finite(element_key("tendons", i, "depth"), tendon.depth, kLength);
    if (!exceeds(depth, (input_.h ? h() : d()) / 2) && falls_below(depth, d())) continue;
    area += positive(element_key("tendons", i, "area"), tendon.area, kArea);
  }
  if (area == 0) return 0;
  const double width = b();
  return term("bonded_tendon_area", area, kArea) / (width * d());
}

double Worksheet::span_ratio() {
  const double span = shear_span();
  return span / d();
}

double Worksheet::alpha() {
  return term("alpha", at_most("alpha", at_least("alpha", 4 / (span_ratio() + 1), 1), 2));
}

double Worksheet::long_term_fs() { return std::min(fc() / 30, 0.49 + fc() / 100); }

double Worksheet::sigma_g() {
  const double width = b();
  const double rectangle = width * h();
  const double stress = term("sigma_g", prestress() / rectangle, kStress);
  require(stress < fc(), "prestress", "over b * h must be less than fc");
  // The margin passes a rectangle whose area was summed from its outline.
  warn_if(stress > 0 && input_.gross_area && gross_area() > 1.001 * rectangle,
          "sigma_g = P/(b h) is meant for a rectangle, and overstates the mean prestress of this "
          "flanged section");
  return stress;
}

double Worksheet::term(const std::string& name, double value, Dimension dimension) {
  if (!find(result_.terms, name)) result_.terms.push_back({name, value, dimension});
  return value;
}

void Worksheet::warn(std::string text) {
  auto& warnings = result_.warnings;
  if (std::find(warnings.begin(), warnings.end(), text) == warnings.end()) {
    warnings.push_back(std::move(text));
  }
}

void Worksheet::warn_if(bool condition, const char* text) {
  if (condition) warn(text);
}

void Worksheet::out_of_range(std::string text) {
  result_.is_in_range = false;
  warn(std::move(text));
}

void Worksheet::out_of_range_if(bool condition, const char* text) {
  if (condition) out_of_range(text);
}

double Worksheet::above_least_web_steel(std::string_view what, double ratio) {
  constexpr double kLeast = 0.002;
  return at_least(what, differs(ratio, kLeast) ? ratio - kLeast : 0, 0);
}

double Worksheet::at_least(std::string_view what, double value, double bound) {
  if (!falls_below(value, bound)) return std::max(value, bound);
  warn(fmt::format("{} = {:.4g} is raised to its lower bound, {:.4g}", what, value, bound));
  return bound;
}

double Worksheet::at_most(std::string_view what, double value, double bound) {
  if (!exceeds(value, bound)) return std::min(value, bound);
  warn(fmt::format("{} = {:.4g} is lowered to its upper bound, {:.4g}", what, value, bound));
  return bound;
}

double Worksheet::code_limit(std::string_view what, double value, double cap) {
  if (!exceeds(value, cap)) return value;
  warn(fmt::format("{} = {:.4g} exceeds the code's limit of {:.4g}, {}", what, value, cap,
                   input_.code_limits ? "which is used instead"
                                      : "but is used in full because code_limits = false"));
  result_.is_in_range &= input_.code_limits;
  return input_.code_limits ? cap : value;
}

Result Worksheet::finish(double capacity, LimitState limit_state, Dimension dimension) {
  if (input_.tension != 0 && !find(result_.inputs, "tension")) {
    not_negative("tension", input_.tension, kForce);
    out_of_range("the formula ignores the axial tension, which lowers the capacity");
  }
  if (!std::isfinite(capacity)) {
    // Finite inputs overflow only if one is absurd: name the furthest from 1.
    const auto magnitude = [](const NamedValue& each) {
      return each.value == 0 ? 0 : std::abs(std::log(std::abs(each.value)));
    };
    throw InvalidParameter(std::ranges::max_element(result_.inputs, {}, magnitude)->name,
                           "is too large or too small to give a finite capacity");
  }
  result_.capacity = capacity;
  result_.dimension = dimension;
  result_.limit_state = limit_state;
  return std::move(result_);
}

}  // namespace mphi::checks
