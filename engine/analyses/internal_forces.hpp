#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mphi/sections/section.hpp"

// What a checker adds up by hand.

namespace mphi {

/// The compression or the tension of one region or group of steel, about the centroid.
struct InternalForce {
  std::string part;  ///< its key, or "voids" for the concrete that steel and ducts displace
  Forces forces;
};

/// A steel region has only its net force. They come from the laws, and not from a solver's sums.
std::vector<InternalForce> internal_forces(const Section& section, const StrainPlane& plane);

/// Between the resultants of all compression and all tension. None if either is missing, or if a
/// steel region may hold both.
std::optional<double> lever_arm(const Section& section, const std::vector<InternalForce>& forces);

/// The uncracked section with its bonded steel, by the initial moduli, about a level axis.
struct TransformedSection {
  double modulus = 0;  ///< of the largest region, to which the rest is transformed
  double area = 0;
  double rise = 0;  ///< of its centroid above the gross one
  double inertia = 0;
};
TransformedSection transformed(const Section& section);

}  // namespace mphi
