#pragma once

#include <optional>
#include <string_view>

#include "mphi/engine/model/fields.hpp"

namespace mphi {

enum class GradeKind { concrete, bar, tendon };

/// A named material of a standard. Its values are in MPa, and zero where it sets none.
struct Grade {
  std::string_view name;
  GradeKind kind = GradeKind::concrete;
  double strength = 0;  ///< the cylinder strength of concrete, or the yield strength of steel
  double tensile_strength = 0;
  double modulus = 0;
  double eps_py = 0;
  double eps_u = 0;
  bool is_strand = false;
  /// Of `jsce-prestressing`: the share of fpu at which a bar that yields early turns flat.
  double flat_share = 0;
  std::string_view law;  ///< in place of the first law of its kind
};

/// The grade that a material's table names.
std::optional<Grade> grade_of(const Input& material);

extern const Keys kGradeKeys, kStirrupGradeKeys;
/// Nothing after a mistake.
std::optional<Grade> read_grade(Fields& fields);
/// Makes the grade's values stand in for the law's keys that the table leaves out.
void preset_grade(const Grade& grade, Fields& fields);

}  // namespace mphi
