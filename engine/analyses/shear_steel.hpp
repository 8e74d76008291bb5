#pragma once

#include <optional>
#include <vector>

#include "mphi/engine/analyses/context.hpp"
#include "mphi/engine/analyses/shear_outline.hpp"

namespace mphi {

/// Ducts side by side.
struct DuctRow {
  double depth = 0;
  double diameter = 0;
  double width = 0;  ///< of all of them
};

/// The steel of one section, at rest, with depths from its compressed face.
struct SteelAtRest {
  TensionSteel bars;  ///< with the steel regions
  TensionSteel bonded_tendons;
  TensionSteel unbonded_tendons;
  std::optional<double> deepest;        ///< of any group's centroid, in either half
  std::vector<checks::Tendon> tendons;  ///< all but those that are slack here
  std::vector<checks::Tendon> slack;
  /// The sine of the slope of the tendons' resultant, positive where it descends to the right.
  double slope = 0;
  std::vector<DuctRow> ducts;
};

/// `section` is that at `place`, which is null for a model without a beam.
SteelAtRest steel_at_rest(const Context& context, const Section& section, const Outline& outline,
                          const Place* place);

}  // namespace mphi
