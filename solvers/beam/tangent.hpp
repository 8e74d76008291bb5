#pragma once

#include "mphi/sections/strain_plane.hpp"

namespace mphi {

/// N, M and the lateral moment, as the vector that does work on a strain plane.
using ForceVector = StrainPlane;

/// A section's tangent with all but its curvature eliminated, so that it stays finite at a peak.
/// Forces f bend it by dot(rate, f) / stiffness, and change its plane by that times `rate`, plus
/// `unbent(f)`.
struct Tangent {
  // The flexibility of axial strain and tilt at constant curvature.
  double axial = 0;
  double coupling = 0;
  double lateral = 0;
  StrainPlane rate{0, 1, 0};
  double stiffness = 0;
  bool stable = false;  ///< it resists a change of axial strain and of tilt

  [[nodiscard]] bool rises() const { return stable && stiffness > 0; }
  [[nodiscard]] StrainPlane unbent(const ForceVector& f) const {
    return {axial * f.axial + coupling * f.curvature_y, 0,
            coupling * f.axial + lateral * f.curvature_y};
  }
  [[nodiscard]] StrainPlane change(const ForceVector& f) const {
    return unbent(f) + dot(rate, f) / stiffness * rate;
  }
};

/// A section with no axial stiffness gets no flexibility, and is not stable.
inline Tangent tangent_of(const LevelResultants& sum) {
  const double axial = sum.axial_by_strain != 0 ? 1 / sum.axial_by_strain : 0;
  const double shift = -axial * sum.axial_by_curvature;
  return {.axial = axial,
          .rate = {shift, 1, 0},
          .stiffness = sum.moment_by_curvature + sum.moment_by_strain * shift,
          .stable = axial > 0};
}

inline Tangent tangent_of(const Resultants& sum) {
  const auto& [force, moment, lateral] = sum.tangent;
  const double determinant = force.axial * lateral.curvature_y - force.curvature_y * lateral.axial;
  const double inverse = determinant != 0 ? 1 / determinant : 0;
  Tangent tangent{.axial = lateral.curvature_y * inverse,
                  .coupling = -force.curvature_y * inverse,
                  .lateral = force.axial * inverse,
                  .stable = force.axial > 0 && determinant > 0};
  tangent.rate = tangent.rate - tangent.unbent({force.curvature, 0, lateral.curvature});
  tangent.stiffness = dot(moment, tangent.rate);
  return tangent;
}

}  // namespace mphi
