#include "mphi/engine/model/grades.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "mphi/engine/io/read_double.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

constexpr double kKsi = kKip / (kInch * kInch);

constexpr Grade concrete(std::string_view name, double fck) {
  return {name, GradeKind::concrete, fck};
}

constexpr Grade bar(std::string_view name, double fy, double modulus = 200000, double eps_u = 0) {
  return {.name = name, .kind = GradeKind::bar, .strength = fy, .modulus = modulus, .eps_u = eps_u};
}

constexpr Grade strand(std::string_view name, double fpy, double fpu, double modulus = 200000) {
  return {name, GradeKind::tendon, fpy, fpu, modulus, 0.010, 0.035, true};
}

/// A prestressing bar's yield is defined at a lower strain than a strand's.
constexpr Grade rod(std::string_view name, double fpy, double fpu, double modulus = 200000) {
  return {name, GradeKind::tendon, fpy, fpu, modulus, 0.007};
}

/// A JIS bar of kind No. 2, which yields below 0.8 of its strength.
constexpr Grade early_rod(std::string_view name, double fpy, double fpu) {
  Grade grade = rod(name, fpy, fpu);
  grade.flat_share = 0.80;
  return grade;
}

// JIS gives strand its loads by size. These stresses are the least over the sizes, rounded down.
constexpr std::array kGrades{
    concrete("C12/15", 12),
    concrete("C16/20", 16),
    concrete("C20/25", 20),
    concrete("C25/30", 25),
    concrete("C30/37", 30),
    concrete("C35/45", 35),
    concrete("C40/50", 40),
    concrete("C45/55", 45),
    concrete("C50/60", 50),
    concrete("C55/67", 55),
    concrete("C60/75", 60),
    concrete("C70/85", 70),
    concrete("C80/95", 80),
    concrete("C90/105", 90),
    bar("SR235", 235),
    bar("SR295", 295),
    bar("SD295", 295),
    bar("SD295A", 295),
    bar("SD295B", 295),
    bar("SD345", 345),
    bar("SD390", 390),
    bar("SD490", 490),
    bar("SD590", 590),
    bar("SD685", 685),
    bar("KSS785", 785),
    bar("B500A", 500, 200000, 0.025),
    bar("B500B", 500, 200000, 0.05),
    bar("B500C", 500, 200000, 0.075),
    bar("ASTM A615 grade 40", 40 * kKsi, 29000 * kKsi),
    bar("ASTM A615 grade 60", 60 * kKsi, 29000 * kKsi),
    bar("ASTM A615 grade 80", 80 * kKsi, 29000 * kKsi),
    bar("ASTM A615 grade 100", 100 * kKsi, 29000 * kKsi),
    bar("ASTM A706 grade 60", 60 * kKsi, 29000 * kKsi),
    bar("ASTM A706 grade 80", 80 * kKsi, 29000 * kKsi),
    early_rod("SBPR785/1030", 785, 1030),
    rod("SBPR930/1080", 930, 1080),
    early_rod("SBPR930/1180", 930, 1180),
    rod("SBPR1080/1230", 1080, 1230),
    rod("ASTM A722 grade 150", 127.5 * kKsi, 150 * kKsi, 29000 * kKsi),
    strand("SWPR7A", 1460, 1720),
    strand("SWPR7AN", 1460, 1720),
    strand("SWPR7AL", 1460, 1720),
    strand("SWPR7B", 1580, 1850),
    strand("SWPR7BN", 1580, 1850),
    strand("SWPR7BL", 1580, 1850),
    strand("SWPR19", 1510, 1780),
    strand("SWPR19N", 1510, 1780),
    strand("SWPR19L", 1510, 1780),
    strand("Y1770", 1520, 1770, 195000),
    strand("Y1770S7", 1520, 1770, 195000),
    strand("Y1860", 1600, 1860, 195000),
    strand("Y1860S7", 1600, 1860, 195000),
    strand("ASTM A416 grade 250", 225 * kKsi, 250 * kKsi, 28000 * kKsi),
    strand("ASTM A416 grade 270", 243 * kKsi, 270 * kKsi, 28500 * kKsi),
};

/// "ASTM A416 Grade 270" and "a416-270" are both "a416270".
std::string bare(std::string_view name) {
  std::string text = folded(name);
  for (const std::string_view word : {"astm", "grade", " ", "-"}) {
    for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos;) {
      text.erase(at, word.size());
    }
  }
  return text;
}

/// "Fc36" or "Fc = 36", as Japanese drawings give any concrete's design strength.
std::optional<Grade> design_strength(std::string_view name) {
  std::string text = folded(name);
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '='; });
  if (!text.starts_with("fc")) return std::nullopt;
  Grade grade{.name = "Fc", .law = "parabola-linear"};
  const char* const end = text.data() + text.size();
  const auto read = read_double(text.data() + 2, end, grade.strength);
  if (read.ptr != end || !std::isnormal(grade.strength) || grade.strength < 0) return std::nullopt;
  return grade;
}

std::optional<Grade> grade_named(std::string_view name) {
  static const auto bare_names = [] {
    std::array<std::string, kGrades.size()> names;
    std::ranges::transform(kGrades, names.begin(), bare, &Grade::name);
    return names;
  }();
  const auto found = std::ranges::find(bare_names, bare(name));
  return found != bare_names.end() ? kGrades.at(found - bare_names.begin()) : design_strength(name);
}

}  // namespace

constexpr Keys kGradeKeys = {
    declare::text_among<kGrades>("grade", "A standard's material, which sets the law and strengths")
        .optional()
        .that(Key::kSetsKind | Key::kAddsTable)};

constexpr Keys kStirrupGradeKeys = {
    declare::text_among<kGrades>("grade", "A standard's steel, which sets fy").optional()};

std::optional<Grade> grade_of(const Input& material) {
  const std::string* name = text_of(material, "grade");
  return name != nullptr ? grade_named(*name) : std::nullopt;
}

std::optional<Grade> read_grade(Fields& fields) {
  constexpr double kWeakestInOldUnits = 135;  // kgf/cm2
  const std::string given = fields.text("grade");
  const std::optional<Grade> grade = grade_named(given);
  if (!grade) {
    fields.refuse_choice("grade", given);
  } else if (grade->law.empty()) {
    fields.record("grade", std::string(grade->name));
  } else {
    fields.record("grade", fmt::format("{}{}", grade->name, grade->strength));
    if (grade->strength >= kWeakestInOldUnits && child_of(fields.input(), "fc") == nullptr) {
      fields.warn("grade", fmt::format("is read as {0} MPa; if the drawing is in kgf/cm2, add "
                                       "fc = \"{0} kgf/cm2\"",
                                       grade->strength));
    }
  }
  return grade;
}

void preset_grade(const Grade& grade, Fields& fields) {
  const auto preset = [&](std::string_view key, double value) {
    if (value > 0) fields.preset(key, value);
  };
  // Each law takes the strength under its own key.
  for (const std::string_view key : {"fc", "fck", "fy", "fpy"}) preset(key, grade.strength);
  preset("fpu", grade.tensile_strength);
  preset("E", grade.modulus);
  preset("eps_py", grade.eps_py);
  preset("eps_u", grade.eps_u);
  // The two shares describe one shape, so neither is set beside the user's other.
  if (child_of(fields.input(), "elastic_share") == nullptr &&
      child_of(fields.input(), "plateau_share") == nullptr) {
    preset("elastic_share", grade.flat_share);
    preset("plateau_share", grade.flat_share);
  }
}

}  // namespace mphi
