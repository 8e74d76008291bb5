#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mphi {

/// Powers of force, length and angle. Values are held in N, mm and degrees.
struct Dimension {
  int force = 0;
  int length = 0;
  int angle = 0;
  bool operator==(const Dimension&) const = default;
};

inline constexpr Dimension kRatio{};
inline constexpr Dimension kLength{0, 1};
inline constexpr Dimension kArea{0, 2};
inline constexpr Dimension kInertia{0, 4};
inline constexpr Dimension kCurvature{0, -1};
inline constexpr Dimension kForce{1, 0};
inline constexpr Dimension kLineLoad{1, -1};
inline constexpr Dimension kStress{1, -2};
inline constexpr Dimension kUnitWeight{1, -3};
inline constexpr Dimension kMoment{1, 1};
inline constexpr Dimension kRigidity{1, 2};
inline constexpr Dimension kAngle{0, 0, 1};

// In N and mm, exact by the definitions of standard gravity and the international pound and inch.
inline constexpr double kKilogramForce = 9.80665;
inline constexpr double kPoundForce = 4.4482216152605;
inline constexpr double kKip = 4448.2216152605;
inline constexpr double kInch = 25.4;
inline constexpr double kFoot = 304.8;

/// What a bare number means: a consistent system, so a stress in kN-m is in kN/m2.
enum class UnitSystem { n_mm, kn_m, kgf_cm, kip_in };

/// From "N-mm", "kN-m", "kgf-cm" or "kip-in", in any letter case.
std::optional<UnitSystem> unit_system_named(std::string_view name);
std::string_view name_of(UnitSystem system);
/// One unit of the system, in N and mm. Bare angles are degrees in every system.
double scale_of(Dimension dimension, UnitSystem system);

/// Text that is no number, unit or quantity. what() gives the cause, without the key.
class BadQuantity : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

struct Unit {
  double scale = 1;  ///< in N, mm and degrees
  Dimension dimension;
};

/// Reads a unit such as "kgf/cm2", "N/mm²", "tf*m", "kNm", "1/m" or "%". Throws BadQuantity.
Unit parse_unit(std::string_view text);

/// The size in N and mm of a unit that must have the dimension `expected`. Throws BadQuantity.
double scale_of(std::string_view unit, Dimension expected);

struct LeadingNumber {
  double value = 0;
  std::string_view rest;  ///< what follows the number, trimmed
};
/// Reads the finite number that starts `text`, which is narrowed and trimmed. Throws BadQuantity,
/// also where the number seems to go on, as in "1,250", "1 250" or "1.2.3".
LeadingNumber leading_number(std::string_view text);

/// Reads a finite number with an optional unit, and returns it in N and mm. Without a unit it is
/// in `system`. Throws BadQuantity, also for a unit of another dimension.
double parse_quantity(std::string_view text, Dimension expected, UnitSystem system);

/// The `units` attribute of a result: "N*mm", "MPa", "1/mm", "mm2", "deg", or "1" for a ratio.
std::string symbol_of(Dimension dimension);
/// The unit of a bare number, for people: "kN/m²".
std::string bare_symbol(Dimension dimension, UnitSystem system);
/// For messages: "a stress", "a length".
std::string name_of(Dimension dimension);

/// The unit in which people read a dimension: kN, kN·m, mm, MPa and 1/m, or the model's own system
/// when that is kgf-cm or kip-in. The symbol of a ratio is empty.
struct DisplayUnit {
  double scale = 1;  ///< in N and mm
  std::string symbol;
};

/// A system's units for people, but for those that a model's `display` chooses.
class DisplayUnits {
 public:
  DisplayUnits(UnitSystem system = UnitSystem::n_mm) : system_(system) {}

  /// A force or a length also serves the units that are made from it. Throws BadQuantity.
  void choose(Dimension dimension, std::string_view unit);
  [[nodiscard]] DisplayUnit of(Dimension dimension) const;

 private:
  [[nodiscard]] const DisplayUnit* chosen(Dimension dimension) const;

  UnitSystem system_;
  std::vector<std::pair<Dimension, DisplayUnit>> chosen_;
};

inline DisplayUnit display_unit(Dimension dimension, const DisplayUnits& units) {
  return units.of(dimension);
}

/// A header for a spreadsheet, which mphi reads back: "moment [kN*m]".
std::string header_with_unit(std::string_view name, const DisplayUnit& unit);
/// The symbol as it is typed: "kN*m", "kgf/cm2".
std::string typed_symbol(const DisplayUnit& unit);

/// The keys of `display`.
inline constexpr std::pair<std::string_view, Dimension> kDisplayed[] = {
    {"force", kForce},        {"moment", kMoment},       {"length", kLength},
    {"stress", kStress},      {"curvature", kCurvature}, {"area", kArea},
    {"line_load", kLineLoad}, {"rigidity", kRigidity}};

/// A number to four significant digits, without an exponent between 1e-4 and 1e7.
std::string display_number(double value);
/// A value in N and mm as people read it, with its unit: "16.52 kN·m".
std::string display(double value, Dimension dimension, const DisplayUnits& units);

}  // namespace mphi
