#pragma once

#include <optional>

#include "mphi/engine/model/fields.hpp"

namespace mphi {

/// `area`, `diameter` and `size`.
extern const Keys kBarSizeKeys;
/// `area` as that of all the legs, or else `legs` with a `diameter` or a `size`; and `grade`.
extern const Keys kLegKeys;

struct SteelSize {
  double area = 0;           ///< of one bar, strand or tendon
  std::optional<int> count;  ///< if the size states it, as "5-D25" does
};

/// From whichever of `area`, `diameter` and `size` is given. ASTM A416 strand of grade 250 is
/// thinner than that of grade 270 with the same name.
SteelSize read_size(Fields& fields, bool is_grade_250 = false);
/// The same where a count has no meaning.
double read_area(Fields& fields);
/// Presets the `area` and `fy` of a set of stirrups from the keys of kLegKeys.
void preset_legs(Fields& fields);

}  // namespace mphi
