#include "mphi/solvers/equilibrium.hpp"

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "mphi/solvers/rising_root.hpp"

namespace mphi {
namespace {

/// Of Newton's method from a fair guess, and of the line searches of a descent.
constexpr int kNewtonIterations = 20;
constexpr int kMostSearches = 200;
/// A line search ends when the force along it has fallen to this share.
constexpr double kSearchedShare = 0.25;
/// A descent's stride grows by this share of the way gone, so it can pass only a narrower hollow.
constexpr double kStrideShare = 0.25;
/// No state lies farther from a guess than this strain, plus twice that of its curvature.
constexpr double kFarthestStrain = 2;
/// A stiffness below this share of the usual one is rounding.
constexpr double kNoStiffness = 1e-14;
/// The tilt is solved to this strain, or until the moment that drives it is this share of its
/// tolerance, which is as far as rounding allows.
constexpr double kKnownTilt = 1e-10;
constexpr double kFinestShare = 1e-3;
/// The t0 of the spring on the tilt. With it, that share of the spring's moment is a known tilt.
constexpr double kSpringStrain = kKnownTilt / kFinestShare;
/// On a smooth stretch the slopes at the two ends leave the chord about equally.
constexpr double kMostSkew = 4;
constexpr int kRoughIterations = 8;

/// One more equation beside those of equilibrium.
struct Constraint {
  double excess = 0;
  StrainPlane gradient;
  double tolerance = 0;
};

Eigen::RowVector3d row_of(const StrainPlane& gradient) {
  return {gradient.axial, gradient.curvature, gradient.curvature_y};
}

/// The change of plane whose products with the three rows are `wanted`. Not finite if the rows are
/// dependent. Cofactors are indifferent to the rows' very different units.
StrainPlane solve_tilted(const std::array<StrainPlane, 3>& rows, const Eigen::Vector3d& wanted) {
  Eigen::Matrix3d matrix;
  matrix << row_of(rows[0]), row_of(rows[1]), row_of(rows[2]);
  const Eigen::Vector3d change = matrix.inverse() * wanted;
  return {change[0], change[1], change[2]};
}

/// The same, with a short cut for a last row that only holds the plane level.
[[gnu::always_inline]] inline StrainPlane solve(const std::array<StrainPlane, 3>& rows,
                                                const std::array<double, 3>& wanted) {
  if (rows[2].axial != 0 || rows[2].curvature != 0 || wanted[2] != 0) {
    return solve_tilted(rows, {wanted[0], wanted[1], wanted[2]});
  }
  const double inverse =
      1 / (rows[0].axial * rows[1].curvature - rows[0].curvature * rows[1].axial);
  return {(wanted[0] * rows[1].curvature - wanted[1] * rows[0].curvature) * inverse,
          (wanted[1] * rows[0].axial - wanted[0] * rows[1].axial) * inverse};
}

/// The gradient of a moment when the axial strain moves so as to hold the axial force.
StrainPlane condensed(const StrainPlane& gradient, const StrainPlane& axial_gradient) {
  if (axial_gradient.axial == 0) return gradient;
  return gradient - gradient.axial / axial_gradient.axial * axial_gradient;
}

}  // namespace

/// The out-of-balance forces under a plane, and their gradients by it.
struct Equilibrium::Trial {
  SectionState state;
  double axial_excess = 0;
  double moment = 0;
  double moment_across = 0;  ///< zero unless the axis tilts
  StrainPlane axial_gradient;
  StrainPlane moment_gradient;
  StrainPlane across_gradient;  ///< of the curvature across, where that is what stays zero
};

Equilibrium::Equilibrium(const Section& section, const Bending& bending)
    : section_(&section),
      bending_(bending),
      along_{0, bending.towards_x, bending.towards_y},
      across_{0, -bending.towards_y, bending.towards_x},
      level_(bending.towards_y == 0 &&
             (bending.axis == NeutralAxis::level || section.is_balanced())),
      tilts_(!level_ && bending.axis == NeutralAxis::free),
      size_{section.body().gross().width, section.body().gross().height},
      depth_(std::abs(bending.towards_x) * section.body().gross().height +
             std::abs(bending.towards_y) * section.body().gross().width),
      force_tolerance_((section.is_ultimate_only() ? kBlockTolerance : kTolerance) *
                       section.squash_load()),
      moment_tolerance_(force_tolerance_ * depth_) {}

[[gnu::always_inline]] inline Equilibrium::Trial Equilibrium::evaluate(
    const StrainPlane& plane) const {
  Trial trial{.state = {.plane = plane}, .across_gradient = across_};
  if (level_) {
    const LevelResultants sum = section_->level_resultants(plane);
    trial.state.forces = {sum.axial, sum.moment, 0};
    trial.axial_gradient = {sum.axial_by_strain, sum.axial_by_curvature, 0};
    trial.moment_gradient =
        along_.curvature * StrainPlane{sum.moment_by_strain, sum.moment_by_curvature, 0};
  } else {
    const Resultants sum = section_->resultants(plane);
    const auto gradient_towards = [&](const StrainPlane& unit) {
      return unit.curvature * sum.tangent[1] + unit.curvature_y * sum.tangent[2];
    };
    trial.state.forces = sum.forces;
    trial.axial_gradient = sum.tangent[0];
    trial.moment_gradient = gradient_towards(along_);
    if (tilts_) {
      // Any tilt serves where the concrete is all slack or all on its plateau. A spring, too weak
      // ever to exceed the tolerance, picks the least: its moment is tolerance * t / (|t| + t0).
      const double per_tilt = strain_scale(across_);
      const double tilt = dot(plane, across_) * per_tilt;
      const double give = 1 / (std::abs(tilt) + kSpringStrain);
      const double spring = kTolerance * section_->squash_load() * depth_ * give;
      trial.moment_across =
          dot(across_, {0, sum.forces.moment, sum.forces.moment_y}) + spring * tilt;
      trial.across_gradient =
          gradient_towards(across_) + spring * kSpringStrain * give * per_tilt * across_;
    }
  }
  const Forces& forces = trial.state.forces;
  trial.axial_excess = forces.axial - bending_.axial_force;
  trial.moment = dot(along_, {0, forces.moment, forces.moment_y});
  return trial;
}

bool Equilibrium::is_converged(const Trial& trial) const {
  if (!(std::abs(trial.axial_excess) <= force_tolerance_)) return false;
  if (!tilts_) return true;
  // A small residual says little of a tilt that little resists. These are the moment and the
  // stiffness across once the axial force is balanced exactly.
  const double direct = trial.axial_gradient.axial;
  const double lever = direct != 0 ? trial.across_gradient.axial / direct : 0;
  const double drive = std::abs(trial.moment_across - lever * trial.axial_excess);
  const double stiffness = dot(condensed(trial.across_gradient, trial.axial_gradient), across_);
  return std::abs(trial.moment_across) <= moment_tolerance_ &&
         (drive <= kFinestShare * moment_tolerance_ ||
          drive * strain_scale(across_) <= kKnownTilt * std::abs(stiffness));
}

PathPoint Equilibrium::point_of(const Trial& trial) const {
  PathPoint point{trial.state, dot(trial.state.plane, along_), trial.moment};
  point.stable = trial.axial_gradient.axial > 0;
  point.rate = along_;
  if (point.stable && tilts_) {
    // With the axial force held, more tilt must meet more resistance, or none where all is slack.
    const StrainPlane gradient = condensed(trial.across_gradient, trial.axial_gradient);
    const double resistance = dot(gradient, across_);
    point.stable = resistance > -moment_tolerance_ * depth_ / kTypicalStrain;
    // The rate of a saddle would lead a path along it.
    const double turn = -dot(gradient, along_) / resistance;
    if (point.stable && std::isfinite(turn)) point.rate = along_ + turn * across_;
  }
  // Coming last, this keeps the force exactly, however much stiffer one fibre is than the rest.
  if (trial.axial_gradient.axial > 0) {
    point.rate.axial = -dot(trial.axial_gradient, point.rate) / trial.axial_gradient.axial;
  }
  point.stiffness = dot(trial.moment_gradient, point.rate);
  if (level_ && !section_->is_balanced()) {
    point.forces.moment_y = section_->resultants(point.plane).forces.moment_y;
  }
  return point;
}

template <class Condition>
std::optional<PathPoint> Equilibrium::solve_with(Condition condition, StrainPlane plane,
                                                 int iterations, double closeness) const {
  if (!tilts_) plane = plane - dot(plane, across_) * across_;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const Trial trial = evaluate(plane);
    const Constraint constraint = condition(trial);
    if (is_converged(trial) && std::abs(constraint.excess) <= constraint.tolerance) {
      return point_of(trial);
    }
    const StrainPlane change =
        solve({trial.axial_gradient, constraint.gradient, trial.across_gradient},
              {-trial.axial_excess, -constraint.excess, -trial.moment_across});
    const double length = strain_scale(change);
    if (!std::isfinite(length)) break;
    const double size = strain_scale(plane);
    if (length < closeness * size) {
      PathPoint point = point_of(trial);
      point.plane = plane + change;
      point.curvature += dot(change, along_);
      point.moment += dot(change, trial.moment_gradient);
      return point;
    }
    plane = plane + std::min(1.0, (4 * kTypicalStrain + 2 * size) / length) * change;
  }
  return std::nullopt;
}

/// Newton's step in axial strain and tilt, with each principal stiffness taken as positive, so that
/// it lowers the energy. Its strain_scale is 1.
StrainPlane Equilibrium::downhill(const Trial& trial) const {
  // In these units both unknowns are strains, and both residuals are forces.
  const StrainPlane tilt = 2 / strain_scale(across_) * across_;
  const double per_length = dot(tilt, across_);
  const Eigen::Vector2d force{trial.axial_excess, per_length * trial.moment_across};
  const double coupling = dot(trial.axial_gradient, tilt);
  const Eigen::Matrix2d tangent{{trial.axial_gradient.axial, coupling},
                                {coupling, per_length * dot(trial.across_gradient, tilt)}};
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d> principal;
  principal.computeDirect(tangent);
  const double least = kNoStiffness * section_->squash_load() / kTypicalStrain;
  const double balanced = std::min(force_tolerance_, per_length * moment_tolerance_) / 2;
  Eigen::Vector2d share = principal.eigenvectors().transpose() * force;
  for (int i = 0; i < 2; ++i) {
    const double stiffness = principal.eigenvalues()[i];
    // Rounding must not choose the side to which a symmetric section falls.
    const double rounding = std::max(kFinestShare * balanced, -kKnownTilt * stiffness / 4);
    if (stiffness <= least && std::abs(share[i]) <= std::min(rounding, balanced)) share[i] = 0;
    share[i] /= std::max(std::abs(stiffness), least);
  }
  const Eigen::Vector2d step = -(principal.eigenvectors() * share);
  const StrainPlane change = StrainPlane{step[0]} + step[1] * tilt;
  return 1 / strain_scale(change) * change;
}

std::optional<PathPoint> Equilibrium::descend(double curvature, const StrainPlane& from,
                                              double stride, double reach) const {
  StrainPlane start = StrainPlane{from.axial} + curvature * along_;
  if (tilts_) start = start + dot(from, across_) * across_;
  reach = std::min(reach, kFarthestStrain + 2 * strain_scale(start));
  Trial trial = evaluate(start);
  for (int search = 0; !is_converged(trial); ++search) {
    const StrainPlane origin = trial.state.plane;
    const double gone = strain_scale(origin - start);
    if (search == (tilts_ ? kMostSearches : 1) || !(gone <= reach)) return std::nullopt;
    const StrainPlane way = tilts_ ? downhill(trial) : StrainPlane{1};
    const double turn = dot(way, across_);
    const auto push = [&] { return way.axial * trial.axial_excess + turn * trial.moment_across; };
    const auto along = [&](double distance) -> std::optional<Sample> {
      const StrainPlane plane = origin + distance * way;
      if (plane != trial.state.plane) trial = evaluate(plane);
      if (gone + std::abs(distance) > 2 * reach) return std::nullopt;
      return Sample{push(),
                    dot(way.axial * trial.axial_gradient + turn * trial.across_gradient, way)};
    };
    find_rising_root(
        along, {0, stride + kStrideShare * gone, kInfinity,
                tilts_ ? kSearchedShare * std::abs(push()) : force_tolerance_, 1 + kStrideShare});
  }
  return point_of(trial);
}

std::optional<PathPoint> Equilibrium::at_curvature(double curvature,
                                                   const StrainPlane& guess) const {
  // Wide enough for Newton's own steps from a fair guess, and for no law's whole softening branch.
  const double stride = (kTypicalStrain + std::abs(curvature) * depth_ / 4) / 4;
  return descend(curvature, guess, stride, kInfinity);
}

std::optional<PathPoint> Equilibrium::at_moment(double moment, const StrainPlane& guess) const {
  return solve_moment(moment, guess, 0);
}

std::optional<PathPoint> Equilibrium::solve_moment(double moment, const StrainPlane& guess,
                                                   double closeness) const {
  const auto condition = [&](const Trial& trial) {
    return Constraint{trial.moment - moment, trial.moment_gradient, moment_tolerance_};
  };
  return solve_with(condition, guess, closeness > 0 ? kRoughIterations : kNewtonIterations,
                    closeness);
}

/// A beam spends most of its time here.
std::optional<PathPoint> Equilibrium::near_level_moment(double moment, const StrainPlane& guess,
                                                        double closeness) const {
  StrainPlane plane{guess.axial, guess.curvature};
  const double sign = along_.curvature;
  for (int iteration = 0; iteration < kRoughIterations; ++iteration) {
    const LevelResultants sum = section_->level_resultants(plane);
    const double determinant = sum.axial_by_strain * sum.moment_by_curvature -
                               sum.axial_by_curvature * sum.moment_by_strain;
    const double inverse = 1 / determinant;
    const double force_left = bending_.axial_force - sum.axial;
    const double moment_left = sign * moment - sum.moment;
    const double strain =
        (force_left * sum.moment_by_curvature - moment_left * sum.axial_by_curvature) * inverse;
    const double curvature =
        (moment_left * sum.axial_by_strain - force_left * sum.moment_by_strain) * inverse;
    const double length = std::abs(strain) + std::abs(curvature) * depth_;
    const double size = std::abs(plane.axial) + std::abs(plane.curvature) * depth_;
    if (!(length < kTypicalStrain + size)) break;
    plane.axial += strain;
    plane.curvature += curvature;
    if (length > closeness * size) continue;
    const double flexibility = 1 / sum.axial_by_strain;
    return PathPoint{{plane, {bending_.axial_force, sign * moment}},
                     sign * plane.curvature,
                     moment,
                     determinant * flexibility,
                     {-sign * sum.axial_by_curvature * flexibility, sign},
                     flexibility > 0};
  }
  return std::nullopt;
}

std::optional<PathPoint> Equilibrium::at_gauge(const Gauge& gauge, const StrainPlane& guess,
                                               double closeness) const {
  const auto condition = [&](const Trial& trial) {
    const Reading reading = read(gauge, trial.state.plane, along_);
    return Constraint{reading.excess + kShortBy, reading.gradient, kShortBy / 2};
  };
  StrainPlane plane = guess;
  const Reading first = read(gauge, plane, along_);
  if (std::abs(first.gradient.axial) == 1) {
    plane.axial -= (first.excess + kShortBy) * first.gradient.axial;
  }
  return solve_with(condition, plane, kNewtonIterations, closeness);
}

PlaneCubic::PlaneCubic(const PathPoint& first, const PathPoint& second)
    : start_(first.curvature), origin_(first.plane), chord_(second.plane - first.plane) {
  const double width = second.curvature - first.curvature;
  if (!(width > 0)) return;
  per_width_ = 1 / width;
  const StrainPlane leaving = width * first.rate - chord_;
  const StrainPlane arriving = width * second.rate - chord_;
  // An event's rate is the one before it, so a first rate far off the chord is a kink's. A
  // parabola then serves.
  const bool kinked = std::abs(leaving.axial) > kMostSkew * std::abs(arriving.axial);
  bow_ = kinked ? -1 * arriving : leaving;
  skew_ = bow_ + arriving;
}

}  // namespace mphi
