// The states of a LoadPath that lie between its nodes.

#include <algorithm>
#include <cmath>

#include "mphi/solvers/errors.hpp"
#include "mphi/solvers/load_path.hpp"

namespace mphi {
namespace {

/// A cubic through two nodes is within this share of their leeway of the branch between them.
constexpr double kCubicShare = 0.1;
/// Each snap lowers the energy, so the section cannot swing for ever. Fixed layers can add a few.
constexpr int kMostSwings = 100;

}  // namespace

/// Whether a state that was found from a guess is on the branch between two neighbours.
bool LoadPath::lies_between(const PathPoint& first, const PathPoint& second,
                            const PathPoint& point) const {
  if (point.curvature < first.curvature || point.curvature > second.curvature) return false;
  const StrainPlane miss = point.plane - plane_between(first, second, point.curvature);
  const double share = (point.curvature - first.curvature) / (second.curvature - first.curvature);
  const double off_chord = point.moment - std::lerp(first.moment, second.moment, share);
  return equilibrium_.strain_scale(miss) <= kCubicShare * leeway(first, second) &&
         std::abs(off_chord) <= moment_leeway(first, second) &&
         is_within_limits(gauges_, point.plane);
}

PathPoint LoadPath::state_between(const PathPoint& first, const PathPoint& second,
                                  double curvature) const {
  // The two sides of a snap have no state between them.
  if (second.curvature - first.curvature <= 2 * shortest_step(first)) return second;
  const StrainPlane guess = plane_between(first, second, curvature);
  const double reach = leeway(first, second);
  const auto point = unique_ ? equilibrium_.at_curvature(curvature, guess)
                             : equilibrium_.descend(curvature, guess, kCubicShare * reach, reach);
  if (point && (unique_ || lies_between(first, second, *point))) return *point;
  // The minimum is narrower than the cubic's error, so the branch is followed to it.
  LoadPath branch(equilibrium_, first);
  branch.ahead_.clear();
  branch.plain_ = false;
  branch.until_ = curvature;
  while (curvature - branch.nodes_.back().curvature > shortest_step(first)) {
    if (!branch.advance())
      throw SolverError("no equilibrium was found between two points of the curve");
  }
  return branch.nodes_.back();
}

std::optional<PathPoint> LoadPath::at_curvature(double curvature) {
  while (nodes_.back().curvature < curvature && advance()) {
  }
  const auto next = std::ranges::lower_bound(nodes_, curvature, {}, &PathPoint::curvature);
  if (next == nodes_.end()) return std::nullopt;
  if (next == nodes_.begin() || next->curvature == curvature) return *next;
  return state_between(*(next - 1), *next, curvature);
}

void LoadPath::at_curvatures(std::span<PathPoint* const> points) {
  // Past cracking or softening only the nodes keep a guess on the branch.
  const auto for_each_bracket = [&](auto use) {
    auto next = nodes_.begin() + 1;
    for (PathPoint* point : points) {
      while (next->curvature < point->curvature && next + 1 != nodes_.end()) ++next;
      use(*point, *(next - 1), *next);
    }
  };
  if (!unique_) {
    for_each_bracket([](PathPoint& point, const PathPoint& first, const PathPoint& second) {
      point.plane = plane_between(first, second, point.curvature);
    });
  }
  equilibrium_.at_curvatures(points);
  for_each_bracket([&](PathPoint& point, const PathPoint& first, const PathPoint& second) {
    if (point.stable && (unique_ || lies_between(first, second, point))) return;
    point = state_between(first, second, point.curvature);
  });
}

bool LoadPath::has_node(std::size_t index) {
  if (index == nodes_.size()) advance();
  return index < nodes_.size();
}

std::optional<PathPoint> LoadPath::at_moment(double moment) {
  std::size_t node = 0;
  std::optional<PathPoint> point = next_reaching(moment, node);
  if (node == 0) return point;
  for (; point; point = next_reaching(moment, node)) {
    if (const auto rest = come_to_rest(*point, moment)) return rest;
    // The section would fail as it swung back, but its curve may dip and rise through the moment.
    while (has_node(node) && reaches(nodes_[node], moment)) ++node;
  }
  return std::nullopt;
}

/// A tie can snap past a moment as it cracks. Under that moment it swings back along its new
/// branch, which is the same descent with the curvature set free.
std::optional<PathPoint> LoadPath::come_to_rest(PathPoint point, double moment) const {
  Bending bending = equilibrium_.bending();
  for (int swing = 0; swing < kMostSwings; ++swing) {
    if (point.moment <= moment + equilibrium_.moment_tolerance()) {
      return swing % 2 == 0 ? point : turned(point);
    }
    bending = reversed(bending);
    moment = -moment;
    std::size_t node = 0;
    const auto next = LoadPath(Equilibrium(equilibrium_.section(), bending), turned(point))
                          .next_reaching(moment, node);
    if (!next) return std::nullopt;
    point = *next;
  }
  throw SolverError("the section found no rest under a moment");
}

/// The first state from `node` on with at least this moment, which leaves `node` just after it. It
/// has more only at the start or after a snap.
std::optional<PathPoint> LoadPath::next_reaching(double moment, std::size_t& node) {
  while (has_node(node) && !reaches(nodes_[node], moment)) ++node;
  if (node >= nodes_.size()) return std::nullopt;
  if (node == 0) return nodes_.front();
  const double tolerance = equilibrium_.moment_tolerance();
  PathPoint low = nodes_[node - 1];
  PathPoint high = nodes_[node];
  const auto on_curve = [&](double curvature) {
    return state_between(nodes_[node - 1], nodes_[node], curvature);
  };
  // A snap too small to cut a step short still has a state on either side, and the curve has one.
  const auto is_on_curve = [&](const PathPoint& point) {
    return lies_between(low, high, point) &&
           equilibrium_.strain_scale(on_curve(point.curvature).plane - point.plane) <=
               resolution_ * size_of(point);
  };
  while (high.moment > moment + tolerance &&
         high.curvature - low.curvature > 2 * shortest_step(low)) {
    const double share = (moment - low.moment) / (high.moment - low.moment);
    const auto point = equilibrium_.at_moment(moment, low.plane + share * (high.plane - low.plane));
    if (point && point->stable && point->stiffness > 0 && (unique_ || is_on_curve(*point))) {
      return point;
    }
    const PathPoint middle = on_curve((low.curvature + high.curvature) / 2);
    (reaches(middle, moment) ? high : low) = middle;
  }
  return high;
}

}  // namespace mphi
