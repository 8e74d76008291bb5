#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "mphi/sections/section.hpp"
#include "mphi/solvers/gauges.hpp"

namespace mphi {

/// Every state has |N - applied N| <= kTolerance * squash load. A moment that is solved for meets
/// the same bound times the section's size.
inline constexpr double kTolerance = 1e-10;
/// With a stress block, whose edge is so steep that one last digit of strain can exceed the above.
inline constexpr double kBlockTolerance = 9e-10;
/// A strain over which the laws bend noticeably. It sizes steps that have no better measure.
inline constexpr double kTypicalStrain = 1e-3;

enum class NeutralAxis {
  free,   ///< tilts until the moment across the direction of bending is zero
  level,  ///< stays square to the direction of bending
};

/// A constant axial force, and a moment that grows in one direction.
struct Bending {
  double axial_force = 0;  ///< N; tension is positive
  /// A unit vector of (moment, moment_y): (1, 0) is sagging and (-1, 0) is hogging.
  double towards_x = 1;
  double towards_y = 0;
  NeutralAxis axis = NeutralAxis::free;
};

inline Bending reversed(Bending bending) {
  bending.towards_x = -bending.towards_x;
  bending.towards_y = -bending.towards_y;
  return bending;
}

/// A state on the way of a Bending. Its scalars are components in the direction of bending, so
/// they grow under hogging too.
struct PathPoint : SectionState {
  double curvature = 0;
  double moment = 0;
  double stiffness = 0;  ///< d moment / d curvature, at constant axial force
  StrainPlane rate;      ///< d plane / d curvature
  bool stable =
      false;  ///< whether it resists a change of axial strain, and of tilt if that is free
};

/// The same state as a point of the reversed Bending.
inline PathPoint turned(PathPoint point) {
  point.curvature = -point.curvature;
  point.moment = -point.moment;
  point.rate = -1 * point.rate;
  return point;
}

/// Solves for single states of a section, which must outlive it. Each method returns the
/// equilibrium nearest its guess, without regard to the laws' limits, or nothing if it finds none.
class Equilibrium {
 public:
  Equilibrium(const Section& section, const Bending& bending);

  /// Safeguarded, so it fails only where no stable state is near.
  [[nodiscard]] std::optional<PathPoint> at_curvature(double curvature,
                                                      const StrainPlane& guess) const;
  /// The first minimum of the energy that is met on going downhill from `from` at this curvature.
  /// The strains move by `stride` at first, and the search gives up when they have moved by
  /// `reach`. A symmetric section keeps its symmetry, stable or not.
  [[nodiscard]] std::optional<PathPoint> descend(double curvature, const StrainPlane& from,
                                                 double stride, double reach) const;
  /// Plain Newton for many points at once, across the lanes of vectors. Each has its `curvature`,
  /// and a fair guess as its `plane`. One that is not solved so is left as it was, and not
  /// `stable`.
  void at_curvatures(std::span<PathPoint* const> points) const;
  /// The states of the gauges that are likely to come first after `start`, solved together across
  /// the lanes, by descending curvature. Any may be missing, and some lie past the limits.
  [[nodiscard]] std::vector<PathPoint> at_gauges(std::span<const Gauge> gauges,
                                                 const PathPoint& start) const;
  /// Plain Newton, which needs a fair guess.
  [[nodiscard]] std::optional<PathPoint> at_moment(double moment, const StrainPlane& guess) const;
  /// For integrands, and never a result. It ends on an unchecked step once that is below
  /// `closeness` times the strains, so the error is about the square of that share.
  [[nodiscard]] std::optional<PathPoint> near_moment(double moment, const StrainPlane& guess,
                                                     double closeness) const {
    return level_ ? near_level_moment(moment, guess, closeness)
                  : solve_moment(moment, guess, closeness);
  }
  /// Plain Newton for the state just before the gauge is passed. With a `closeness` it ends as
  /// `near_moment` does.
  [[nodiscard]] std::optional<PathPoint> at_gauge(const Gauge& gauge, const StrainPlane& guess,
                                                  double closeness = 0) const;

  [[nodiscard]] const Section& section() const { return *section_; }
  [[nodiscard]] const Bending& bending() const { return bending_; }
  /// The plane of unit curvature in the direction of bending.
  [[nodiscard]] const StrainPlane& along() const { return along_; }
  /// The section's extent in the direction of bending, mm.
  [[nodiscard]] double depth() const { return depth_; }
  /// About the largest strain that the plane gives.
  [[nodiscard]] double strain_scale(const StrainPlane& plane) const {
    return std::abs(plane.axial) + std::abs(plane.curvature) * size_.y +
           std::abs(plane.curvature_y) * size_.x;
  }
  /// Whether the neutral axis turns to keep the moment across at zero.
  [[nodiscard]] bool tilts() const { return tilts_; }
  [[nodiscard]] double moment_tolerance() const { return moment_tolerance_; }

 private:
  struct Trial;
  [[nodiscard]] bool fits_lanes() const;
  [[nodiscard]] Trial evaluate(const StrainPlane& plane) const;
  [[nodiscard]] bool is_converged(const Trial& trial) const;
  [[nodiscard]] PathPoint point_of(const Trial& trial) const;
  [[nodiscard]] StrainPlane downhill(const Trial& trial) const;
  [[nodiscard]] std::optional<PathPoint> near_level_moment(double moment, const StrainPlane& guess,
                                                           double closeness) const;
  [[nodiscard]] std::optional<PathPoint> solve_moment(double moment, const StrainPlane& guess,
                                                      double closeness) const;
  template <class Condition>
  std::optional<PathPoint> solve_with(Condition condition, StrainPlane plane, int iterations,
                                      double closeness = 0) const;

  const Section* section_;
  Bending bending_;
  StrainPlane along_;
  StrainPlane across_;
  bool level_;  ///< the plane has no curvature_y, so the fast integrator serves
  bool tilts_;  ///< the moment across is an equation
  Point size_;  ///< the width and the height
  double depth_;
  double force_tolerance_;
  double moment_tolerance_;
};

/// Hermite's cubic through two points of a path, as a guess at the planes between them.
class PlaneCubic {
 public:
  PlaneCubic(const PathPoint& first, const PathPoint& second);

  [[nodiscard]] StrainPlane at(double curvature) const {
    const double share = (curvature - start_) * per_width_;
    return origin_ + share * (chord_ + (1 - share) * (bow_ - share * skew_));
  }

 private:
  double start_;
  double per_width_ = 0;
  StrainPlane origin_;
  StrainPlane chord_;
  StrainPlane bow_;
  StrainPlane skew_;
};

inline StrainPlane plane_between(const PathPoint& first, const PathPoint& second,
                                 double curvature) {
  return PlaneCubic(first, second).at(curvature);
}

}  // namespace mphi
