// Newton's method for many level states at once, one in each lane of the processor's vectors.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include "mphi/sections/lanes/level_batch.hpp"
#include "mphi/solvers/equilibrium.hpp"

namespace mphi {
namespace {

/// A state that takes more is left to the safeguarded solver.
constexpr int kLaneIterations = 8;
/// The neutral axis of a cracked beam lies at about this share of its depth.
constexpr double kUsualAxisDepth = 0.2;
/// An iteration changes the curvature by at most this factor.
constexpr double kMostGain = 2;
/// Of each kind, so that all fit eight lanes.
constexpr std::size_t kGaugesOfAKind = 3;

/// Lane `i` is in equilibrium, with a positive axial stiffness. `sign` is that of the bending.
void take_lane(const LevelBatch& batch, std::size_t i, double sign, PathPoint& point) {
  const double shift = -batch.axial_by_curvature[i] / batch.axial_by_strain[i];
  point.plane = {batch.strain[i], batch.curvature[i]};
  point.forces = {batch.axial[i], batch.moment[i]};
  point.curvature = sign * batch.curvature[i];
  point.moment = sign * batch.moment[i];
  point.stiffness = batch.moment_by_curvature[i] + batch.moment_by_strain[i] * shift;
  point.rate = {sign * shift, sign};
  point.stable = true;
}

/// A plane at which a gauge reads its strain, and the way to move it that keeps it so.
struct Pivot {
  Gauge::Kind kind;
  StrainPlane plane;
  double strain_by_curvature;
  double below = -kInfinity;  ///< curvatures that bracket equilibrium
  double above = kInfinity;
};

}  // namespace

bool Equilibrium::fits_lanes() const {
  return level_ && section_->is_balanced() && !section_->is_ultimate_only() &&
         !section_->body().is_staged();
}

void Equilibrium::at_curvatures(std::span<PathPoint* const> points) const {
  if (!fits_lanes()) return;
  const double sign = along_.curvature;
  // A lane that is done takes the next point at once, so the lanes stay full.
  LevelBatch batch;
  std::array<PathPoint*, LevelBatch::kSize> solving{};
  std::array<int, LevelBatch::kSize> iterations{};
  std::size_t count = 0;
  for (auto next = points.begin(); next != points.end() || count > 0;) {
    for (; next != points.end() && count < LevelBatch::kSize; ++next, ++count) {
      solving[count] = *next;
      iterations[count] = 0;
      batch.strain[count] = (*next)->plane.axial;
      batch.curvature[count] = sign * (*next)->curvature;
    }
    batch.count = std::exchange(count, 0);
    integrate(*section_, batch);
    for (std::size_t i = 0; i < batch.count; ++i) {
      const double excess = batch.axial[i] - bending_.axial_force;
      if (!(std::abs(excess) < batch.axial_by_strain[i])) continue;
      if (std::abs(excess) <= force_tolerance_) {
        take_lane(batch, i, sign, *solving[i]);
      } else if (iterations[i] < kLaneIterations) {
        solving[count] = solving[i];
        iterations[count] = iterations[i] + 1;
        batch.strain[count] = batch.strain[i] - excess / batch.axial_by_strain[i];
        batch.curvature[count++] = batch.curvature[i];
      }
    }
  }
}

std::vector<PathPoint> Equilibrium::at_gauges(std::span<const Gauge> gauges,
                                              const PathPoint& start) const {
  if (!fits_lanes()) return {};
  const double sign = along_.curvature;
  const double face = sign * farthest(section_->body().extent(), {0, sign}).y;
  const StrainPlane cracked = along_ + StrainPlane{face - kUsualAxisDepth * depth_};
  const StrainPlane bent = kTypicalStrain / depth_ * along_;
  std::vector<Pivot> pivots;
  pivots.reserve(gauges.size());
  for (const Gauge& gauge : gauges) {
    // Once the section is bent, a gauge's reading is linear in the plane.
    const Reading reading = read(gauge, bent, along_);
    const bool whole = gauge.kind == Gauge::Kind::decompression;
    const StrainPlane from = whole ? start.plane : StrainPlane{};
    const StrainPlane way = whole ? start.rate : cracked;
    const double left = -kShortBy - reading.excess - dot(reading.gradient, from - bent);
    const double speed = dot(reading.gradient, way);
    if (!(speed > 0 && left > 0) || reading.gradient.axial == 0) continue;
    pivots.push_back({gauge.kind, from + left / speed * way,
                      -reading.gradient.curvature / reading.gradient.axial});
  }
  std::ranges::sort(pivots, {}, [&](const Pivot& pivot) {
    return std::pair(pivot.kind, sign * pivot.plane.curvature);
  });
  LevelBatch batch;
  std::size_t rank = 0;
  for (std::size_t i = 0; i < pivots.size() && batch.count < LevelBatch::kSize; ++i) {
    rank = i > 0 && pivots[i].kind == pivots[batch.count - 1].kind ? rank + 1 : 0;
    if (rank >= kGaugesOfAKind) continue;
    batch.strain[batch.count] = pivots[i].plane.axial;
    batch.curvature[batch.count] = pivots[i].plane.curvature;
    pivots[batch.count++] = pivots[i];
  }
  std::vector<PathPoint> points;
  points.reserve(batch.count);
  double failure = kInfinity;  // the least curvature at which a limit has been found
  for (int iteration = 0; iteration < kLaneIterations && batch.count > 0; ++iteration) {
    integrate(*section_, batch);
    const std::size_t count = std::exchange(batch.count, 0);
    for (std::size_t i = 0; i < count; ++i) {
      const double excess = batch.axial[i] - bending_.axial_force;
      const double slope =
          batch.axial_by_curvature[i] + batch.axial_by_strain[i] * pivots[i].strain_by_curvature;
      if (!(batch.axial_by_strain[i] > 0) || slope == 0) continue;
      if (std::abs(excess) <= force_tolerance_) {
        take_lane(batch, i, sign, points.emplace_back());
        if (pivots[i].kind == Gauge::Kind::limit)
          failure = std::min(failure, points.back().curvature);
        continue;
      }
      Pivot pivot = pivots[i];
      const double curvature = batch.curvature[i];
      ((excess > 0) == (slope > 0) ? pivot.above : pivot.below) = curvature;
      // The curvature must keep its sign, or the gauge would be on the other face.
      double next =
          curvature * std::clamp(1 - excess / slope / curvature, 1 / kMostGain, kMostGain);
      if (pivot.above - pivot.below < kInfinity && !(next > pivot.below && next < pivot.above)) {
        next = (pivot.below + pivot.above) / 2;
      }
      if (sign * (sign > 0 ? pivot.below : pivot.above) > failure) continue;
      batch.strain[batch.count] = batch.strain[i] + (next - curvature) * pivot.strain_by_curvature;
      batch.curvature[batch.count] = next;
      pivots[batch.count++] = pivot;
    }
  }
  std::ranges::sort(points, std::greater{}, &PathPoint::curvature);
  return points;
}

}  // namespace mphi
