#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mphi/solvers/equilibrium.hpp"

// The states that a section passes through as its curvature k grows under a constant axial force.
// With the strain energy U, and q for the axial strain and the tilt, each is a minimum over q of
//
//     P(q, k) = U(q, k) - N * axial strain,   so   dP/dq = 0   and   dq/dk = -P_qq^-1 P_qk.
//
// One rule picks among the minima: the section keeps to the one that it is in, and where that
// ceases to exist it descends P at constant k to the next. A step h from state a to b is on one
// branch if the slope at each end predicts it. For x the strain plane, and again for the moment,
//
//     |x_b - x_a - h dx/dk|  <=  kBend |x_b - x_a| + resolution |x|.
//
// A step that fails this is cut back to a kink of a law that it passed, or else halved. When it
// can be halved no more, the branch has ended and the section snaps. Where no law falls P is
// convex, and a level section goes straight from event to event.

namespace mphi {

/// A moment within this many tolerances of zero may be the solver's own noise.
inline constexpr double kNoMoment = 1e3;

/// Follows a section from a start to failure. Its nodes include every event and the peak of the
/// moment. It goes only as far as it is asked to, and what is asked never moves a node.
class LoadPath {
 public:
  /// Indices of nodes.
  struct Events {
    std::optional<std::size_t> decompression;
    std::optional<std::size_t> cracking;
    std::optional<std::size_t> first_yield;
  };

  struct End {
    Failure cause = Failure::axial_capacity_lost;
    std::string key;  ///< the region or steel that failed, if one did
  };

  /// `start` is a state of `equilibrium` within the laws' limits.
  LoadPath(const Equilibrium& equilibrium, const PathPoint& start);

  /// Adds a node. Returns false if the path has ended.
  bool advance();
  void complete();

  /// Nothing if the section fails first. The curvature is not below the start's.
  std::optional<PathPoint> at_curvature(double curvature);
  /// The same for many points of a complete path, which have their `curvature` and a guess as their
  /// `plane`. They ascend, and lie between its first node and its last.
  void at_curvatures(std::span<PathPoint* const> points);
  /// The state in which the section comes to rest when its moment rises to this one, or nothing if
  /// it fails first.
  std::optional<PathPoint> at_moment(double moment);

  [[nodiscard]] const Equilibrium& equilibrium() const { return equilibrium_; }
  [[nodiscard]] const std::vector<PathPoint>& nodes() const { return nodes_; }
  [[nodiscard]] const Events& events() const { return events_; }
  /// Set once the section has failed. A complete path without it has laws with no limit.
  [[nodiscard]] const std::optional<End>& end() const { return end_; }
  /// The node with the largest moment so far; of equal ones, the last.
  [[nodiscard]] std::size_t peak() const { return peak_; }

 private:
  struct Forecast {
    const Gauge* gauge = nullptr;
    double distance = kInfinity;
  };

  [[nodiscard]] Reading reading(const Gauge& gauge, const PathPoint& point) const;
  [[nodiscard]] double size_of(const PathPoint& point) const;
  [[nodiscard]] double shortest_step(const PathPoint& from) const;
  [[nodiscard]] double leeway(const PathPoint& first, const PathPoint& second) const;
  [[nodiscard]] double moment_leeway(const PathPoint& first, const PathPoint& second) const;
  [[nodiscard]] double roughness(const PathPoint& next) const;
  [[nodiscard]] Forecast next_gauge(double step) const;
  [[nodiscard]] std::optional<PathPoint> at_gauge(const Gauge& gauge, const StrainPlane& guess,
                                                  double farthest) const;
  [[nodiscard]] std::optional<PathPoint> first_stop(const std::vector<Gauge>& gauges,
                                                    std::optional<PathPoint> beyond) const;
  [[nodiscard]] std::optional<PathPoint> step_ahead(const Forecast& forecast, double step) const;
  [[nodiscard]] std::optional<PathPoint> middle_kink(const PathPoint& beyond) const;
  [[nodiscard]] bool is_spent() const;
  [[nodiscard]] bool lies_between(const PathPoint& first, const PathPoint& second,
                                  const PathPoint& point) const;
  [[nodiscard]] PathPoint state_between(const PathPoint& first, const PathPoint& second,
                                        double curvature) const;
  [[nodiscard]] bool reaches(const PathPoint& point, double moment) const {
    return point.moment >= moment - equilibrium_.moment_tolerance();
  }
  [[nodiscard]] std::optional<PathPoint> come_to_rest(PathPoint point, double moment) const;
  std::optional<PathPoint> next_reaching(double moment, std::size_t& node);
  bool has_node(std::size_t index);
  bool follow_branch(double shortest);
  bool snap(double shortest);
  void accept(const PathPoint& point);
  void end_without_limit();

  Equilibrium equilibrium_;
  std::vector<Gauge> gauges_;  ///< those not yet passed
  std::vector<PathPoint> nodes_;
  std::vector<PathPoint> ahead_;  ///< of a unique path, likely nodes; the nearest is last
  Events events_;
  std::optional<End> end_;
  std::size_t peak_ = 0;
  double unit_curvature_;     ///< gives kTypicalStrain over the depth
  double resolution_;         ///< a jump below this share of the strains or the moment is no snap
  double step_ = kInfinity;   ///< the next to try
  double until_ = kInfinity;  ///< no step passes this curvature
  bool plain_;                ///< neither steel nor an axial force holds a crack together
  bool unique_;               ///< each curvature has one state, and its extreme strains only grow
  bool on_kink_ = false;      ///< the last node's rate may not hold beyond it
  bool ended_ = false;
};

}  // namespace mphi
