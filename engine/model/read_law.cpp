#include "mphi/engine/model/read_law.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "mphi/engine/model/slips.hpp"

namespace mphi {
namespace {

#define MPHI_LIST_LAW(name) &(name),
constexpr std::array kLaws{MPHI_LAWS(MPHI_LIST_LAW)};

std::optional<std::size_t> law_of_grade(const Input& material) {
  const std::optional<Grade> grade = grade_of(material);
  if (!grade) return std::nullopt;
  if (!grade->law.empty())
    return std::ranges::find(kLaws, grade->law, &LawKind::name) - kLaws.begin();
  return std::ranges::find(kLaws, grade->kind, &LawKind::grades) - kLaws.begin();
}

bool fits(const Grade& grade, const LawKind& law) {
  return law.grades == grade.kind ||
         (law.grades == GradeKind::bar && grade.kind == GradeKind::tendon);
}

/// `E` in another system's unit can be usual for another material.
void check_modulus(Fields& fields, const LawFeatures& law) {
  constexpr double kSoftestMetal = 60000;  // MPa, below aluminium
  if (child_of(fields.input(), "E") == nullptr) return;
  const bool soft_metal = law.stated.yield > 0 && law.modulus < kSoftestMetal;
  const bool stiff_concrete = can_crack(law) && law.modulus >= kStifferThanConcrete;
  if (soft_metal || stiff_concrete) {
    fields.warn_of_slip("E", unusual(law.modulus, kStress, fields.units(), soft_metal));
  }
}

}  // namespace

constexpr Keys kMaterialKeys = {
    declare::group(kGradeKeys),
    declare::choice<kLaws>("law", "The stress-strain law, unless a grade sets it")
        .that(Key::kSetsKind | Key::kAddsTable)
        .with(&Key::implied, law_of_grade),
};

std::optional<Law> unfactored_law(const Input& material, UnitSystem units) {
  Input bare = material;
  std::erase_if(std::get<Input::Table>(bare.value),
                [](const Input::Entry& entry) { return entry.key == "gamma"; });
  const Source nowhere;
  Findings findings{.source = &nowhere, .units = units, .keeps_values = false};
  Fields fields(bare, kMaterialKeys, findings);
  return read_law(fields);
}

std::optional<Law> read_law(Fields& fields) {
  const std::optional<Grade> grade = fields.has("grade") ? read_grade(fields) : std::nullopt;
  const std::optional<std::size_t> index = fields.ok() ? fields.choice("law") : std::nullopt;
  const LawKind* kind = index ? kLaws.at(*index) : nullptr;
  if (kind != nullptr && grade && !fits(*grade, *kind)) {
    fields.refuse("grade", fmt::format("{} does not fit law = \"{}\"; leave out one of the two",
                                       grade->name, kind->name));
    kind = nullptr;
  }
  if (kind == nullptr) {
    fields.skip_the_rest();
    return std::nullopt;
  }
  if (grade) preset_grade(*grade, fields);
  std::optional<Law> law = kind->read(fields);
  if (law) check_modulus(fields, law->features());
  return law;
}

}  // namespace mphi
