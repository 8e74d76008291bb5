#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>
#include <utility>

#include "mphi/engine/io/read_double.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/units.hpp"

namespace mphi {
namespace {

constexpr double kRadian = 180 / std::numbers::pi;

struct Symbol {
  std::string_view name;
  double scale;
  Dimension dimension;
};

constexpr Symbol kSymbols[] = {
    {"mm", 1, kLength},
    {"cm", 10, kLength},
    {"m", 1e3, kLength},
    {"in", kInch, kLength},
    {"inch", kInch, kLength},
    {"inches", kInch, kLength},
    {"ft", kFoot, kLength},
    {"N", 1, kForce},
    {"daN", 10, kForce},
    {"kN", 1e3, kForce},
    {"MN", 1e6, kForce},
    {"kgf", kKilogramForce, kForce},
    {"tf", 9806.65, kForce},
    {"lbf", kPoundForce, kForce},
    {"lb", kPoundForce, kForce},
    {"lbs", kPoundForce, kForce},
    {"kip", kKip, kForce},
    {"kips", kKip, kForce},
    {"Pa", 1e-6, kStress},
    {"kPa", 1e-3, kStress},
    {"MPa", 1, kStress},
    {"GPa", 1e3, kStress},
    {"psi", kPoundForce / (kInch * kInch), kStress},
    {"ksi", kKip / (kInch * kInch), kStress},
    {"psf", kPoundForce / (kFoot * kFoot), kStress},
    {"ksf", kKip / (kFoot * kFoot), kStress},
    {"pcf", kPoundForce / (kFoot * kFoot * kFoot), kUnitWeight},
    {"kcf", kKip / (kFoot * kFoot * kFoot), kUnitWeight},
    {"plf", kPoundForce / kFoot, kLineLoad},
    {"klf", kKip / kFoot, kLineLoad},
    {"%", 1e-2, kRatio},
    {"permille", 1e-3, kRatio},
    {"microstrain", 1e-6, kRatio},
    {"deg", 1, kAngle},
    {"degree", 1, kAngle},
    {"degrees", 1, kAngle},
    {"rad", kRadian, kAngle},
    {"mrad", kRadian / 1e3, kAngle},
};

/// Signs outside ASCII and their plain spelling. A longer one comes before its beginning.
constexpr std::pair<std::string_view, std::string_view> kSpellings[] = {
    {"⁻", "-"},
    {"¹", "1"},
    {"²", "2"},
    {"³", "3"},
    {"⁴", "4"},
    {"·", "*"},
    {"・", "*"},
    {"･", "*"},
    {"⋅", "*"},
    {"∙", "*"},
    {"•", "*"},
    {"×", "*"},
    {"–", "-"},
    {"‐", "-"},
    {"㎜", "mm"},
    {"㎝", "cm"},
    {"㎟", "mm2"},
    {"㎠", "cm2"},
    {"㎡", "m2"},
    {"㎏", "kg"},
    {"㎩", "Pa"},
    {"㎪", "kPa"},
    {"㎫", "MPa"},
    {"㎬", "GPa"},
    {"°", "deg"},
    {"º", "deg"},
    {"度", "deg"},
    {"‰", "permille"},
    {"\u00B5ε", "microstrain"},
    {"\u03BCε", "microstrain"},
    {"\u00B5", "microstrain"},
    {"\u03BC", "microstrain"},
};

bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

bool same_letters(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return (x | 0x20) == (y | 0x20); });
}

std::string spelled_plainly(std::string_view text) {
  const std::string narrow = narrowed(text);
  std::string plain;
  for (std::string_view rest = trimmed(narrow); !rest.empty();) {
    const auto* sign = std::end(kSpellings);
    if ((rest[0] & 0x80) != 0) {
      sign = std::ranges::find_if(kSpellings, [&](auto s) { return rest.starts_with(s.first); });
    }
    const bool found = sign != std::end(kSpellings);
    plain += found ? sign->second : rest.substr(0, 1);
    rest.remove_prefix(found ? sign->first.size() : 1);
  }
  return plain;
}

const Symbol* symbol_named(std::string_view word) {
  // Their letter case makes these other units: milli for mega, or the reverse.
  if (word == "mN" || word == "mn" || word == "mPa" || word == "Mm") return nullptr;
  const auto found =
      std::ranges::find_if(kSymbols, [&](const Symbol& s) { return same_letters(s.name, word); });
  return found == std::end(kSymbols) ? nullptr : found;
}

bool is_mass(std::string_view word) {
  for (const std::string_view mass : {"kg", "t", "ton", "tons", "tonne", "tonnes"}) {
    if (!same_letters(word.substr(0, mass.size()), mass)) continue;
    if (word.size() == mass.size() || symbol_named(word.substr(mass.size())) != nullptr)
      return true;
  }
  return false;
}

/// unit = ["1" | product] {"/" divisor}, where a divisor is one factor or a product in brackets.
class UnitParser {
 public:
  explicit UnitParser(std::string_view text)
      : typed_(text), plain_(spelled_plainly(text)), rest_(plain_) {}

  Unit parse() {
    constexpr std::size_t kMostBytes = 64;  // which also keeps every scale finite
    if (rest_.empty() || rest_.size() > kMostBytes) refuse();
    if (rest_ == "-") return {};  // how tables mark a ratio
    if (!take("1") && !rest_.starts_with('/')) read_product(1);
    while (take("/")) {
      if (rest_.starts_with('(')) {
        read_product(-1);
      } else {
        read_factor(-1);
        if (take_times()) refuse("put a product after / in brackets");
      }
    }
    if (!rest_.empty()) refuse();
    Unit unit{.scale = above_ / below_, .dimension = dimension_};
    if (dimension_ == Dimension{0, -1, 1}) unit = {above_ / kRadian / below_, kCurvature};
    if (!std::isnormal(unit.scale)) refuse();
    return unit;
  }

 private:
  [[noreturn]] void refuse(
      std::string_view hint = "write one such as mm, cm2, kN, kN*m, MPa, kgf/cm2 or ksi") const {
    throw BadQuantity(fmt::format("unknown unit {}: {}", in_quotes(trimmed(typed_)), hint));
  }

  bool take(std::string_view sign) {
    const std::string_view ahead = trimmed(rest_);
    if (!ahead.starts_with(sign)) return false;
    rest_ = trimmed(ahead.substr(sign.size()));
    return true;
  }

  /// Steps over what joins two factors, if another follows.
  bool take_times() {
    if (take("*") || take("-") || take(".")) return true;
    rest_ = trimmed(rest_);
    return !rest_.empty() && is_letter(rest_[0]);
  }

  void read_product(int sign) {
    const bool bracketed = take("(");
    do {
      read_factor(sign);
    } while (take_times());
    if (bracketed && !take(")")) refuse();
  }

  int read_power() {
    const bool marked = take("^") || take("**");
    const std::size_t at = rest_.starts_with('-') ? 1 : 0;
    if (rest_.size() <= at || !is_digit(rest_[at]) || rest_[at] == '0') {
      if (marked) refuse();
      return 1;
    }
    const int power = rest_[at] - '0';
    rest_.remove_prefix(at + 1);
    return at == 1 ? -power : power;
  }

  void read_factor(int sign) {
    const auto letters = std::ranges::find_if_not(rest_, is_letter) - rest_.begin();
    const std::string_view word = rest_.substr(0, rest_.starts_with('%') ? 1 : letters);
    rest_.remove_prefix(word.size());
    if (same_letters(word, "in") && rest_.starts_with('.')) rest_.remove_prefix(1);  // kip-in.
    const int power = sign * read_power();
    if (const Symbol* symbol = symbol_named(word)) return multiply(*symbol, power);

    // A force and a length may run together: kNm, or ftlb. mN is not m*N.
    for (std::size_t cut = 1; cut < word.size(); ++cut) {
      const Symbol* first = symbol_named(word.substr(0, cut));
      const Symbol* second = symbol_named(word.substr(cut));
      if (first == nullptr || second == nullptr) continue;
      const bool imperial = first->scale == kInch || first->scale == kFoot;
      if ((first->dimension == kForce && second->dimension == kLength) ||
          (imperial && second->dimension == kForce)) {
        multiply(*first, sign);
        return multiply(*second, power);
      }
    }
    if (is_mass(word)) {
      throw BadQuantity(fmt::format("{} holds a mass; for a force write kgf or tf (1000 kgf)",
                                    in_quotes(trimmed(typed_))));
    }
    if (word.size() > 1 && symbol_named("M" + folded(word.substr(1))) != nullptr) {
      refuse("m is milli and M is mega, as in mm, MN and MPa");
    }
    refuse();
  }

  void multiply(const Symbol& symbol, int power) {
    (power > 0 ? above_ : below_) *= std::pow(symbol.scale, std::abs(power));
    dimension_.force += power * symbol.dimension.force;
    dimension_.length += power * symbol.dimension.length;
    dimension_.angle += power * symbol.dimension.angle;
  }

  std::string_view typed_;
  std::string plain_;
  std::string_view rest_;
  // Kept apart, so that a quotient is rounded once.
  double above_ = 1;
  double below_ = 1;
  Dimension dimension_;
};

}  // namespace

Unit parse_unit(std::string_view text) { return UnitParser(text).parse(); }

double scale_of(std::string_view unit, Dimension expected) {
  const Unit parsed = parse_unit(unit);
  if (parsed.dimension == expected) return parsed.scale;
  const std::string example =
      expected == kRatio ? "a bare number, or %" : display_unit(expected, UnitSystem::n_mm).symbol;
  throw BadQuantity(fmt::format("{} is the unit of {}, but {} is needed ({})", in_quotes(unit),
                                name_of(parsed.dimension), name_of(expected), example));
}

LeadingNumber leading_number(std::string_view text) {
  const auto refusal = [&](std::string_view cause) {
    return BadQuantity(fmt::format("{} {}", in_quotes(text), cause));
  };
  const bool plus = text.starts_with('+') && !text.starts_with("+-");
  const char* const end = text.data() + text.size();
  double value = 0;
  const auto [stop, error] = read_double(text.data() + (plus ? 1 : 0), end, value);
  if (error == std::errc::result_out_of_range) throw refusal("is too large or too small a number");
  if (error != std::errc()) throw refusal("is not a number");
  if (!std::isfinite(value)) throw refusal("is not a finite number");

  const std::string_view rest = trimmed({stop, end});
  if (rest.empty()) return {value, rest};
  if (rest[0] == ',') {
    throw refusal("has a comma: write a decimal point, and no thousands separator");
  }
  for (const std::string_view times : {"x", "X", "*", "×"}) {
    if (rest.starts_with(times) && trimmed(rest.substr(times.size())).starts_with("10")) {
      throw refusal("has a power of ten: write it as in 2.05e5");
    }
  }
  const bool reciprocal = rest[0] == '1' && trimmed(rest.substr(1)).starts_with('/');
  const bool separator = std::string_view("._'/-").find(rest[0]) != std::string_view::npos;
  if ((is_digit(rest[0]) && !reciprocal) || rest == "-" ||
      (separator && rest.size() > 1 && is_digit(rest[1]))) {
    throw refusal("is not one number: write no thousands separator, fraction or range");
  }
  return {value, rest};
}

double parse_quantity(std::string_view text, Dimension expected, UnitSystem system) {
  const std::string narrow = narrowed(text);
  const auto [number, unit] = leading_number(trimmed(narrow));
  const double value =
      number * (unit.empty() ? scale_of(expected, system) : scale_of(unit, expected));
  if (!std::isfinite(value)) throw BadQuantity(in_quotes(text) + " is too large a number");
  return value;
}

}  // namespace mphi
