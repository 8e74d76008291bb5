#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "mphi/sections/section.hpp"

// Where steel lies in relation to the concrete's faces, and to its neighbours.

namespace mphi {

/// From a point about the centroid to the nearest face of `part` that looks towards `outward`, a
/// unit vector. A round face counts all round, and a flat one if it is turned by at most 45 degrees
/// or no other is turned less. Infinite for a point outside a round part.
double distance_to_face(const Body& body, const Body::Part& part, Point at, Point outward);

/// The distance between the centres of `member` and the farther of its two neighbours, if it is one
/// of a ring: evenly placed on a circle, or at one radius in a round `part`.
std::optional<double> spacing_round(const Section& section, const Body::Part& part,
                                    const SteelFibre& member);

/// The pairs of groups with placed members that overlap; a group may overlap itself. Each group is
/// the first of at most one pair.
std::vector<std::pair<const SteelGroup*, const SteelGroup*>> overlapping_steel(
    const Section& section);

}  // namespace mphi
