#pragma once

#include <optional>

#include "mphi/engine/model/grades.hpp"
#include "mphi/materials/law.hpp"

namespace mphi {

/// A value of `law`.
struct LawKind {
  std::string_view name;
  const Keys& keys;
  std::optional<Law> (*read)(Fields&);  ///< gives nothing after a mistake
  std::optional<GradeKind> grades;      ///< those it takes; a law for bars takes tendons' too
};

/// Every law. A grade with no law gets the first one here of its kind.
#define MPHI_LAWS(LAW)       \
  LAW(kEc2ParabolaRectangle) \
  LAW(kParabolaLinear)       \
  LAW(kPopovics)             \
  LAW(kMander)               \
  LAW(kManderCover)          \
  LAW(kEc2Sargin)            \
  LAW(kJsceConcrete)         \
  LAW(kStressBlock)          \
  LAW(kBilinear)             \
  LAW(kMenegottoPinto)       \
  LAW(kMattock)              \
  LAW(kJscePrestressing)     \
  LAW(kElastic)              \
  LAW(kPoints)

#define MPHI_DECLARE_LAW(name) extern const LawKind name;
MPHI_LAWS(MPHI_DECLARE_LAW)

/// A partial factor divides every stress of a concrete's curve and a steel's strengths. Strains and
/// a steel's modulus stay.
inline constexpr Key kGamma =
    declare::number("gamma", kRatio, "Partial factor, which divides the strengths")
        .optional(1)
        .within({1, 5, "divides the strengths, so it must lie between 1 and 5"});

/// The law, with the strengths as they were stated before any factor.
template <class Curve>
std::optional<Law> built(Fields& fields, const typename Curve::Parameters& parameters,
                         const StatedStrengths& stated = {}) {
  std::optional<Law> law;
  fields.build([&] { law.emplace(Curve(parameters), stated); });
  return law;
}

extern const Keys kMaterialKeys;
/// Reads one [materials.NAME]. Nothing after a mistake.
std::optional<Law> read_law(Fields& fields);

/// The law of a table that has been read without a mistake, as it is without its `gamma`.
std::optional<Law> unfactored_law(const Input& material, UnitSystem units);

}  // namespace mphi
