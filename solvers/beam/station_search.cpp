// A Station solved by itself, along its own moment-curvature curve.

#include <algorithm>
#include <utility>

#include "mphi/solvers/beam/station.hpp"

namespace mphi {
namespace {

/// No search needs as many, since each step adds half to the curvature or halves a bracket.
constexpr int kMostSearchSteps = 100;

}  // namespace

std::optional<PathPoint> Station::bent_to(double curvature, const PathPoint& from) const {
  auto point = equilibrium(acting()).at_curvature(
      curvature, from.plane + (curvature - from.curvature) * from.rate);
  if (point) unload(curvature, point->moment, point->stiffness);
  return point;
}

std::optional<PathPoint> Station::start() const {
  return bent_to(committed.plane.curvature, {{committed.plane}, committed.plane.curvature});
}

PathPoint Station::peak_between(PathPoint rising, PathPoint past) const {
  const double sign = std::copysign(1.0, past.curvature - rising.curvature);
  const double size = std::max(std::abs(rising.curvature + curvature_offset_),
                               std::abs(past.curvature + curvature_offset_));
  double beyond = past.curvature;
  const auto is_close = [&] {
    const double width = std::abs(beyond - rising.curvature);
    return width <= closeness_ * size ||
           (width <= kPeakCloseness * size &&
            width * rising.stiffness <= closeness_ * std::abs(rising.moment));
  };
  for (int step = 0; step < kMostSearchSteps && !is_close(); ++step) {
    const double middle = (rising.curvature + beyond) / 2;
    const auto point = bent_to(middle, rising);
    if (point && point->stiffness > 0 && sign * (point->moment - rising.moment) >= 0) {
      rising = *point;
    } else {
      beyond = middle;
    }
  }
  return rising;
}

std::optional<PathPoint> Station::peak_before(double curvature) const {
  if (!committed.tangent.rises()) return PathPoint{{committed.plane}, committed.plane.curvature};
  const auto from = start();
  if (!from || !(from->stiffness > 0)) return from;
  const auto to = bent_to(curvature, *from);
  if (to && to->stiffness > 0 && (to->moment > from->moment) == (curvature > from->curvature)) {
    return std::nullopt;
  }
  return peak_between(*from, to.value_or(PathPoint{.curvature = curvature}));
}

bool Station::carry(double reach) {
  auto low = start();
  if (!low) return false;
  const double sign = moment >= low->moment ? 1 : -1;
  const double unit = kUnitStrain / (2 * half_size_.y);
  const double rounding = equilibrium(section).moment_tolerance();
  // A crack that was open and stable must not heal as the load comes off.
  const bool closes = sign != direction && committed.cracked && !committed.released && brittle_ &&
                      !trial.without_tension;
  PathPoint latest = *low;
  std::optional<double> high;                          // a curvature past the answer
  std::optional<std::pair<PathPoint, PathPoint>> top;  // on either side of the first peak
  bool found = false;
  for (int step = 0; step < kMostSearchSteps; ++step) {
    const double size = std::abs(latest.curvature) + closeness_ * unit;
    const double gap = moment - latest.moment;
    const double newton = latest.stiffness > 0 ? gap / latest.stiffness : sign * kInfinity;
    found = std::abs(gap) <= rounding || std::abs(newton) <= closeness_ * size ||
            (high && std::abs(*high - low->curvature) <= closeness_ * size);
    if (found) break;
    // Newton's method never passes the answer from below where the curve is concave.
    const double longest = kTrustedShare * std::max(size, latest.stiffness > 0 ? unit : unit / 8);
    double curvature = latest.curvature + std::clamp(newton, -longest, longest);
    if (high && (curvature - low->curvature) * (curvature - *high) >= 0) {
      curvature = (low->curvature + *high) / 2;
    }
    if (top && !high && sign * curvature > reach) {
      curvature = sign * reach;
      if (sign * (curvature - low->curvature) <= closeness_ * size) break;
    }
    const auto next = bent_to(curvature, latest);
    const bool falls = !next || !(next->stiffness > 0) || sign * (next->moment - low->moment) < 0;
    if (closes && (falls || opening_strain(next->plane) <= 0)) return stay_open(reach);
    if (next && sign * (next->moment - moment) >= 0) {
      high = curvature;
      latest = *next;
      continue;
    }
    if (falls && !top) top = {*low, next.value_or(PathPoint{.curvature = curvature})};
    if (!next) break;
    low = next;
    latest = *next;
    if (!high && !is_within_limits(gauges, next->plane)) break;
  }
  if (top && (!found || !is_within_limits(gauges, latest.plane))) {
    latest = top->first.stiffness > 0 ? peak_between(top->first, top->second) : top->first;
    found = false;
  }
  take(latest.plane);
  trial.held = !found || !(trial.tangent.stiffness > 0);
  return true;
}

bool Station::stay_open(double reach) {
  if (!brittle_ || trial.without_tension) return true;
  if (!bare_) bare_ = without_tension(section);
  trial.without_tension = true;
  return carry(reach);
}

}  // namespace mphi
