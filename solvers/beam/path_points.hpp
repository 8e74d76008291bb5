#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "mphi/solvers/beam/member_path.hpp"

namespace mphi {

/// A place on a MemberPath: a node, or a share of the way to the next.
struct PathPlace {
  std::size_t node = 0;
  double share = 0;
};

/// The points of a beam's curve. Between nodes the deflection, the tendons' strains and the
/// critical section's curvature follow monotone cubics. That section is then solved, and gives the
/// load or a redundant moment. The probes' sections are solved for the moments of statics.
class PathPoints {
 public:
  /// The arguments must outlive it, and it moves the member's trial state.
  PathPoints(Member& member, const MemberPath& path, std::size_t critical, double deflection_at);

  /// `count` places in all that include the `kept` nodes, spent where the curve bends.
  [[nodiscard]] std::vector<PathPlace> spread(std::vector<std::size_t> kept,
                                              std::size_t count) const;
  /// With a gauge of the critical section, the state is that in which it is just reached.
  BeamPoint point_at(PathPlace place, const Gauge* gauge = nullptr);

 private:
  /// The rows of `values_` for each of the `tracked_` stations. The unknowns follow them.
  enum Quantity { kDeflection, kAxial, kCurvature, kTilt, kSag, kPerStation };

  void find_slopes();
  [[nodiscard]] double value_at(PathPlace place, Eigen::Index quantity) const;
  [[nodiscard]] StrainPlane plane_at(PathPlace place, Eigen::Index first) const;
  [[nodiscard]] const Section& critical_section(PathPlace place) const;
  [[nodiscard]] PathPoint critical_state(PathPlace place, const Gauge* gauge);
  void balance(double moment);
  [[nodiscard]] PlacedState carrying(PathPlace place, std::size_t tracked);

  Member& member_;
  const std::vector<MemberPath::Node>& nodes_;
  std::size_t critical_;
  std::vector<std::size_t> tracked_;  ///< the critical station, and then each probe's
  Eigen::Index first_unknown_;
  Eigen::ArrayXXd values_;    ///< a column for each node
  Eigen::ArrayXXd leaving_;   ///< the slopes by `along` as the path leaves each node
  Eigen::ArrayXXd arriving_;  ///< and as it arrives
  double moment_range_ = 0;   ///< of the critical section, from rest
};

double deflection_of(std::span<const double> influence_line, const Member::State& state);

}  // namespace mphi
