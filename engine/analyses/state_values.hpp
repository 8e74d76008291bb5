#pragma once

#include "mphi/sections/hysteretic_section.hpp"

// Strains and stresses of a section under a strain plane. Stresses come from the laws, or from a
// `history` that is committed at that plane.

namespace mphi {

/// The top is the face that lies farthest up, square to the neutral axis.
struct FaceValues {
  double neutral_axis_depth = 0;  ///< of a whole section
  double top_strain = 0;
  double bottom_strain = 0;
  double top_stress = 0;
  double bottom_stress = 0;
};

struct SteelValues {
  double strain = 0;  ///< of the group's most strained member, as is `stress`
  double stress = 0;
  double max_strain = -kInfinity;
  double min_strain = kInfinity;
  double max_stress = -kInfinity;
  double min_stress = kInfinity;
};

struct ProfilePoint {
  double depth = 0;  ///< square to the neutral axis
  double strain = 0;
  double stress = 0;
};

FaceValues face_values(const Body& body, const StrainPlane& plane,
                       const HystereticSection* history = nullptr);
FaceValues face_values(const Body::Part& part, const StrainPlane& plane);
/// `group` is an index into the section's steel.
SteelValues steel_values(const Section& section, std::size_t group, const StrainPlane& plane,
                         const HystereticSection* history = nullptr);
/// Over a region's depth. A jump in stress has a point on each side.
std::vector<ProfilePoint> profile_of(const Body& body, const Body::Part& part,
                                     const StrainPlane& plane);

inline std::size_t index_of(const SteelGroup& group, const Section& section) {
  return static_cast<std::size_t>(&group - section.steel().data());
}

}  // namespace mphi
