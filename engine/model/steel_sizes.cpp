#include "mphi/engine/model/steel_sizes.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <numbers>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/grades.hpp"

namespace mphi {
namespace {

using namespace declare;

struct Size {
  std::string_view name;
  double area;  ///< nominal, mm2
  double grade_250_area = area;
};

constexpr double kSquareInch = kInch * kInch;

// JIS deformed bars, ASTM bars, JIS seven-wire strand, and ASTM A416 strand.
constexpr std::array kSizes = std::to_array<Size>({
    {"D6", 31.67},
    {"D8", 49.51},
    {"D10", 71.33},
    {"D13", 126.7},
    {"D16", 198.6},
    {"D19", 286.5},
    {"D22", 387.1},
    {"D25", 506.7},
    {"D29", 642.4},
    {"D32", 794.2},
    {"D35", 956.6},
    {"D38", 1140},
    {"D41", 1340},
    {"D51", 2027},
    {"#3", 0.11 * kSquareInch},
    {"#4", 0.20 * kSquareInch},
    {"#5", 0.31 * kSquareInch},
    {"#6", 0.44 * kSquareInch},
    {"#7", 0.60 * kSquareInch},
    {"#8", 0.79 * kSquareInch},
    {"#9", 1.00 * kSquareInch},
    {"#10", 1.27 * kSquareInch},
    {"#11", 1.56 * kSquareInch},
    {"#14", 2.25 * kSquareInch},
    {"#18", 4.00 * kSquareInch},
    {"SWPR7B-12.7", 98.71},
    {"SWPR7B-15.2", 138.7},
    {"A416-3/8", 0.085 * kSquareInch, 0.080 * kSquareInch},
    {"A416-7/16", 0.115 * kSquareInch, 0.108 * kSquareInch},
    {"A416-1/2", 0.153 * kSquareInch, 0.144 * kSquareInch},
    {"A416-0.6", 0.217 * kSquareInch, 0.216 * kSquareInch},
});

/// The strands of a tendon such as 7S12.7, by diameter: JIS seven-wire, EN 10138, and JIS 19-wire.
constexpr std::array kStrands = std::to_array<Size>({
    {"9.5", 54.84},
    {"11.1", 74.19},
    {"12.4", 92.90},
    {"12.7", 98.71},
    {"15.2", 138.7},
    {"12.5", 93},
    {"12.9", 100},
    {"15.7", 150},
    {"17.8", 208.4},
    {"19.3", 243.7},
    {"21.8", 312.9},
    {"28.6", 532.4},
});

std::string without_separators(std::string_view name) {
  std::string bare = folded(name);
  std::erase_if(bare, [](char letter) { return letter == ' ' || letter == '-'; });
  return bare;
}

/// Takes the whole number above zero that starts a text, if there is one.
std::optional<int> take_count(std::string_view& text) {
  int count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || count < 1 || count > static_cast<int>(kMostBars)) return std::nullopt;
  text = trimmed(text.substr(end - text.data()));
  return count;
}

std::optional<double> area_named(std::string_view name, bool is_grade_250) {
  const auto area = is_grade_250 ? &Size::grade_250_area : &Size::area;
  for (const Size& size : kSizes) {
    if (size.name == name) return size.*area;
  }
  const std::string bare = without_separators(name);
  for (const Size& size : kSizes) {
    if (without_separators(size.name) == bare) return size.*area;
  }
  // A hyphen after a number parts the count from the size, so it must not be dropped here.
  const std::string tendon = folded(name);
  std::string_view rest = tendon;
  const std::optional<int> strands = take_count(rest);
  if (!strands || !rest.starts_with('s')) return std::nullopt;
  const auto strand = std::ranges::find(kStrands, trimmed(rest.substr(1)), &Size::name);
  return strand != kStrands.end() ? std::optional(*strands * strand->area) : std::nullopt;
}

SteelSize read_named_size(Fields& fields, bool is_grade_250) {
  const std::string given = fields.text("size");
  if (const auto area = area_named(given, is_grade_250)) return {*area};
  const std::string text = folded(given);
  std::string_view rest = text;
  if (const std::optional<int> count = take_count(rest)) {
    for (const std::string_view times : {"-", "x", "×", "‐", "–", "ー"}) {
      if (rest.starts_with(times)) rest = trimmed(rest.substr(times.size()));
    }
    if (const auto area = area_named(rest, is_grade_250)) return {*area, count};
    fields.refuse("size", fmt::format("{} is unknown; write bars as 5-D25, with one of {}; and a "
                                      "tendon as 7S12.7, with strands of {}",
                                      in_quotes(given), listed(kSizes, &Size::name),
                                      listed(kStrands, &Size::name)));
  } else {
    fields.refuse_choice("size", given);
  }
  return {};
}

SteelSize size_by(Fields& fields, std::string_view key, bool is_grade_250) {
  if (key == "size") return read_named_size(fields, is_grade_250);
  if (key != "diameter") return {};
  const double diameter = fields.number(key);
  return {std::numbers::pi / 4 * diameter * diameter};
}

constexpr Keys kNamedSizeKeys = {
    positive("diameter", kDiameter, "Of one solid bar").instead_of("area"),
    text_among<kSizes>("size", "A JIS or ASTM size, or as on a drawing: 5-D25, 7S12.7")
        .instead_of("area diameter"),
};

}  // namespace

constexpr Keys kBarSizeKeys = {positive("area", kSteelArea, "Of one bar or strand"),
                               group(kNamedSizeKeys)};
constexpr Keys kLegKeys = {
    group(kNamedSizeKeys),
    whole("legs", 1, 1000, "In one set, with a size or a diameter").assumed(2).instead_of("area"),
    group(kStirrupGradeKeys),
};

SteelSize read_size(Fields& fields, bool is_grade_250) {
  const std::string_view key = fields.one_of("area");
  if (key == "area") return {fields.number(key)};
  const SteelSize size = size_by(fields, key, is_grade_250);
  fields.record("area", size.area, kArea);
  return size;
}

double read_area(Fields& fields) {
  const SteelSize size = read_size(fields);
  if (size.count) fields.refuse("size", "is that of one bar, so it takes no count");
  return size.area;
}

void preset_legs(Fields& fields) {
  if (const auto grade = fields.has("grade") ? read_grade(fields) : std::nullopt) {
    if (grade->kind == GradeKind::concrete) fields.refuse("grade", "is a grade of concrete");
    fields.preset("fy", grade->strength);
  }
  if (!fields.has("size") && !fields.has("diameter")) return;
  const SteelSize leg = size_by(fields, fields.has("size") ? "size" : "diameter", false);
  if (leg.count) fields.preset("legs", *leg.count);
  const double legs = fields.number("legs");
  if (fields.ok() && leg.count && legs != *leg.count) {
    fields.refuse("legs", fmt::format("is {}, but size says {}", legs, *leg.count));
  }
  fields.preset("area", fields.ok() ? legs * leg.area : 0);
}

}  // namespace mphi
