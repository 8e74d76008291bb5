#pragma once

#include <bitset>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "mphi/solvers/beam/load_deflection.hpp"
#include "mphi/solvers/beam/member.hpp"
#include "mphi/solvers/beam/tension_stiffening.hpp"

namespace mphi {

/// Follows a Member from rest to a limit. In each step the fibre that strains fastest advances, and
/// its station leads. A step ends early on an event, on the peak of a station's own curve or on a
/// peak of the load, and each is solved for by swapping the control equation.
class MemberPath {
 public:
  /// A solved state.
  struct Node : Member::State {
    double along = 0;         ///< the strain that the controls have advanced in all
    bool corner = false;      ///< the path is not smooth here
    bool given_load = false;  ///< it was solved for its load
    bool unstable = false;    ///< the axial force could buckle it, though no section is failing
    std::size_t leader = 0;   ///< on the way here
    double face = 0;          ///< 1 if the leader's stretched face governs, and -1 if the other
    StrainPlane lever;        ///< of the strain that led
    /// The leader has yielded or is one wide crack. Any other dip is short, and a load snaps
    /// across.
    bool gives_way = false;
    double deflection = 0;  ///< on which the load does work
  };

  struct Event {
    std::string name;
    std::size_t node = 0;
    std::size_t station = 0;
    std::optional<std::size_t> gauge;  ///< among the station's
  };

  /// Follows the whole path. `member` is at rest, and must outlive it. Throws CapacityError if the
  /// beam fails under its permanent loads, and SolverError if no further state is found.
  explicit MemberPath(Member& member);

  std::vector<Node> nodes;
  std::vector<Event> events;  ///< the last is where it ended
  std::optional<LoadPath::End> end;
  std::size_t first_softening = SIZE_MAX;  ///< the node from which a yielded station first fell
  BeamStop stop = BeamStop::limit;
  std::size_t start = 0;  ///< the node from which the load grows: 1 after permanent loads
  bool cracked_at_start = false;

  /// The node of the greatest load. What follows a drop under the beam's own weight is reached by
  /// no real load, so it does not count.
  [[nodiscard]] std::size_t peak(bool& drops) const;

 private:
  /// Of the leading fibre's strain: about that at which concrete cracks.
  static constexpr double kFirstStep = 1e-4;
  /// An event's strain is reported, so it is solved at least this closely at any tolerance.
  static constexpr double kEventCloseness = 1e-4;
  /// A station within this share of the curvature at its smooth peak is there.
  static constexpr double kAtPeak = 3e-3;
  /// Of the greatest load. A buckled member's curve ends there, as ductility is usually measured.
  static constexpr double kBuckledShare = 0.8;

  /// Something at which a step should end, a share of the way along it.
  struct Goal {
    Control control;
    double share = 1;
    std::optional<std::size_t>
        gauge;                ///< of the leader; with an unknown as the control there is none
    bool overloaded = false;  ///< the leader is at a peak of its own curve
  };

  void apply_permanent_loads();
  void follow();
  void end_if_buckled();
  void choose_watches();
  void find_quiet_sizes();
  void choose_leader();
  [[nodiscard]] std::optional<Goal> first_event(const std::vector<StrainPlane>& to,
                                                const std::vector<double>& unknowns) const;
  [[nodiscard]] std::optional<Goal> load_goal(double load) const;
  [[nodiscard]] std::optional<Goal> predicted_goal();
  [[nodiscard]] std::optional<Goal> passed_goal() const;
  [[nodiscard]] double error_of(double advance) const;
  [[nodiscard]] std::optional<double> turn_before(double advance, double first_slope);
  void lead_with(std::size_t index, const StrainPlane& lever);
  std::optional<double> reach(Goal& goal);
  [[nodiscard]] bool hides_reversal(double advance, const Member::Change& rates) const;
  [[nodiscard]] Control control_at(std::size_t index, const Gauge& gauge,
                                   const StrainPlane& near) const;
  [[nodiscard]] std::optional<Goal> passed_peak(const Goal& goal) const;
  [[nodiscard]] bool ends_on_corner(const Goal& goal) const;
  [[nodiscard]] Control control_after(const Goal& goal) const;
  auto watches(Gauge::Kind kind) { return watched_[static_cast<std::size_t>(kind)]; }
  bool take_step();
  bool accept(const Goal& goal, double advance);
  bool accept_load(const Goal& goal);
  bool snap_open(std::size_t index);
  void release(std::size_t index);
  void record(double advance, bool corner);
  [[nodiscard]] double deflection() const;
  bool ends_spent();

  Member& member_;
  std::vector<Station>& stations_;
  TensionStiffening stiffening_;
  Control control_;                    ///< of the fibre that leads
  std::bitset<8> watched_;             ///< by Gauge::Kind
  std::vector<double> quiet_sizes_;    ///< below which each station passes no watched gauge
  std::optional<double> wanted_load_;  ///< at which a step is still to end
  bool ends_at_wanted_load_ = false;
  double step_ = 0;
  double step_error_;
  double bare_deflection_ = 0;   ///< of the last node, without tension stiffening
  double deflection_slope_ = 0;  ///< by `along`, over the last step
  double greatest_load_ = 0;
  double greatest_deflection_ = 0;
  double along_per_strain_ = 1;
  bool keeps_lead_ = false;
};

}  // namespace mphi
