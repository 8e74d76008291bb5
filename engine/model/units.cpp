#include "mphi/engine/model/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

struct BaseUnits {
  std::string_view name;
  std::string_view force;
  std::string_view length;
  double force_scale;
  double length_scale;
};

/// In the order of UnitSystem.
constexpr BaseUnits kSystems[] = {{"N-mm", "N", "mm", 1, 1},
                                  {"kN-m", "kN", "m", 1e3, 1e3},
                                  {"kgf-cm", "kgf", "cm", kKilogramForce, 10},
                                  {"kip-in", "kip", "in", kKip, kInch}};

const BaseUnits& base_of(UnitSystem system) { return kSystems[static_cast<int>(system)]; }

constexpr std::string_view kRaised[] = {"", "", "²", "³", "⁴"};

std::string written(Dimension dimension, const BaseUnits& base, bool for_people) {
  const std::pair<std::string_view, int> factors[] = {
      {base.force, dimension.force}, {base.length, dimension.length}, {"deg", dimension.angle}};
  std::string above;
  std::string below;
  for (const auto& [name, power] : factors) {
    if (power == 0) continue;
    const int size = std::abs(power);
    std::string& side = power > 0 ? above : below;
    side += power < 0 ? "/" : above.empty() ? "" : for_people ? "·" : "*";
    side += name;
    if (size > 1)
      side += for_people && size <= 4 ? std::string(kRaised[size]) : std::to_string(size);
  }
  return (above.empty() ? "1" : above) + below;
}

double scale_in(const BaseUnits& base, Dimension dimension) {
  const double force = std::pow(base.force_scale, dimension.force);
  const double length = std::pow(base.length_scale, std::abs(dimension.length));
  return dimension.length < 0 ? force / length : force * length;
}

/// "kgf/cm2" gives "kgf/cm²", and "tf*m" gives "tf·m".
std::string typeset(std::string_view unit) {
  std::string text;
  for (const char letter : unit) {
    const bool is_power = letter >= '2' && letter <= '4';
    if (is_power && text.ends_with('^')) text.pop_back();
    text += is_power ? kRaised[letter - '0'] : letter == '*' ? "·" : std::string_view(&letter, 1);
  }
  return text;
}

}  // namespace

std::optional<UnitSystem> unit_system_named(std::string_view name) {
  const std::string wanted = folded(name);
  for (std::size_t i = 0; i < std::size(kSystems); ++i) {
    if (wanted == folded(kSystems[i].name)) return static_cast<UnitSystem>(i);
  }
  return std::nullopt;
}

std::string_view name_of(UnitSystem system) { return base_of(system).name; }

double scale_of(Dimension dimension, UnitSystem system) {
  return scale_in(base_of(system), dimension);
}

std::string symbol_of(Dimension dimension) {
  return dimension == kStress ? "MPa" : written(dimension, base_of(UnitSystem::n_mm), false);
}

std::string bare_symbol(Dimension dimension, UnitSystem system) {
  if (dimension == kStress && system != UnitSystem::kn_m)
    return DisplayUnits(system).of(kStress).symbol;
  return dimension == kRatio ? "" : written(dimension, base_of(system), true);
}

std::string name_of(Dimension dimension) {
  static constexpr std::pair<Dimension, std::string_view> kNames[] = {
      {kRatio, "a ratio"},         {kLength, "a length"},
      {kArea, "an area"},          {kInertia, "a second moment of area"},
      {kCurvature, "a curvature"}, {kForce, "a force"},
      {kStress, "a stress"},       {kLineLoad, "a force per length"},
      {kMoment, "a moment"},       {kRigidity, "a flexural rigidity"},
      {kAngle, "an angle"},        {kUnitWeight, "a weight per volume"}};
  for (const auto& [named, name] : kNames) {
    if (named == dimension) return std::string(name);
  }
  return "a quantity in " + symbol_of(dimension);
}

void DisplayUnits::choose(Dimension dimension, std::string_view unit) {
  chosen_.push_back({dimension, {scale_of(unit, dimension), typeset(trimmed(narrowed(unit)))}});
}

const DisplayUnit* DisplayUnits::chosen(Dimension dimension) const {
  for (const auto& [given, unit] : chosen_) {
    if (given == dimension) return &unit;
  }
  return nullptr;
}

DisplayUnit DisplayUnits::of(Dimension dimension) const {
  if (dimension == kRatio) return {};
  if (const DisplayUnit* unit = chosen(dimension)) return *unit;
  const bool is_si = system_ == UnitSystem::n_mm || system_ == UnitSystem::kn_m;
  if (dimension == kStress && is_si) return {1, "MPa"};
  if (dimension == kStress && system_ == UnitSystem::kip_in) {
    return {scale_of(kStress, system_), "ksi"};
  }
  const bool is_large = dimension.force != 0 || dimension == kCurvature;
  BaseUnits base = base_of(!is_si ? system_ : is_large ? UnitSystem::kn_m : UnitSystem::n_mm);
  const DisplayUnit* force = dimension != kStress ? chosen(kForce) : nullptr;
  const DisplayUnit* length = dimension != kStress ? chosen(kLength) : nullptr;
  if (force != nullptr) {
    base.force = force->symbol;
    base.force_scale = force->scale;
  }
  // Those who measure in mm or cm still give moments and curvatures by the metre.
  if (length != nullptr && !(is_si && is_large && length->scale <= 10)) {
    base.length = length->symbol;
    base.length_scale = length->scale;
  }
  return {scale_in(base, dimension), written(dimension, base, true)};
}

std::string typed_symbol(const DisplayUnit& unit) {
  std::string text = unit.symbol;
  for (const auto& [set, typed] : {std::pair<std::string_view, std::string_view>{"·", "*"},
                                   {"²", "2"},
                                   {"³", "3"},
                                   {"⁴", "4"}}) {
    for (std::size_t at = 0; (at = text.find(set)) != std::string::npos;)
      text.replace(at, set.size(), typed);
  }
  return text;
}

std::string header_with_unit(std::string_view name, const DisplayUnit& unit) {
  return unit.symbol.empty() ? std::string(name) : fmt::format("{} [{}]", name, typed_symbol(unit));
}

std::string display_number(double value) {
  if (value == 0) return "0";
  std::string rounded = fmt::format("{:.3e}", value);
  if (!std::isfinite(value)) return rounded;
  const std::size_t mark = rounded.find('e');
  const int exponent = std::stoi(rounded.substr(mark + 1));
  const bool is_plain = exponent >= -4 && exponent < 7;
  std::string digits = rounded.substr(0, mark);
  if (is_plain) {
    digits = fmt::format("{:.{}f}", leading_number(rounded).value, std::max(0, 3 - exponent));
  }
  if (digits.find('.') != std::string::npos) {
    digits.erase(digits.find_last_not_of('0') + 1);
    if (digits.ends_with('.')) digits.pop_back();
  }
  return is_plain ? digits : fmt::format("{}e{}", digits, exponent);
}

std::string display(double value, Dimension dimension, const DisplayUnits& units) {
  const DisplayUnit unit = units.of(dimension);
  return display_number(value / unit.scale) + (unit.symbol.empty() ? "" : " ") + unit.symbol;
}

}  // namespace mphi
