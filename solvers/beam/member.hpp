#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "mphi/solvers/beam/hinges.hpp"
#include "mphi/solvers/beam/stations.hpp"

// A beam as one system of equations. Station i has a weight w, a strain plane e and forces s. Its
// mean plane m is e with the hinges' strain spread (hinges.hpp), less the same at rest.
//
//   Unknown                              Equation
//   e, at each station                   s(e, u, v) = fixed loads' forces + P p + B X - N bow
//   X, each redundant support moment     sum w B m.curvature + give (X - X at rest) = 0
//   u, each free length's strain         sum w cos(slope) a.m = length (u - u at rest)
//   v, the sag at stations and deviators v(x) = -sum w m.curvature (x - x_i), over x_i < x
//   P, the load                          the Control
//
// p and B are the moments under a unit load and a unit redundant, and a = (1, -y, -x) is the
// tendon's lever. An external tendon rises in the section by v less the chord between its
// deviators, and half of that rise counts in a, since a chord is shorter than the arc beside it.
// N is the axial force, and the bow is v less the chord of the span, with that at rest added. What
// N does through the sway of a free end is one more X, the only kind with any give.
//
// Newton's method eliminates each station's block and then the hinges, and solves what is left by
// LU. The leading station's curvature stays in that dense part, because its block is singular at a
// peak. The hinges' zones and the cracks' fronts follow the iterates but have no part in the
// Jacobian. Unless v is needed, a station meets only the unknowns of its own span.

namespace mphi {

/// The equation that fixes the load: a strain of the leading station, or else an unknown, is given.
struct Control {
  std::optional<std::size_t> leader;
  StrainPlane lever;
  std::optional<std::size_t> unknown;  ///< an index of Member::unknowns
  double target = 0;
};

class Member {
 public:
  static constexpr std::size_t kLoad = 0;

  /// A change of the whole state.
  struct Change {
    std::vector<double> unknowns;
    std::vector<StrainPlane> planes;
    std::vector<double> sags;
    double deflection = 0;
  };

  struct StationRecord {
    StrainPlane plane;
    double moment = 0;
    double sag = 0;
    double bend = 0;       ///< the mean curvature since rest
    double curvature = 0;  ///< the total, for drawing
    bool without_tension = false;
  };

  /// What is kept of a solved state.
  struct State {
    double permanent_share = 0;
    std::vector<double> unknowns;
    std::vector<StationRecord> stations;

    [[nodiscard]] double load() const { return unknowns[kLoad]; }
  };

  /// A redundant, and its unit diagram's value at a station.
  struct RedundantShare {
    Eigen::Index index = 0;
    double moment = 0;
  };

  /// Unstrained, until `bring_to_rest` takes it. The arguments must outlive it. `peaks` is as for
  /// Quadrature.
  Member(const Section& section, const Beam& beam, std::span<const double> peaks = {});

  // On the way to rest.
  void take_dead_loads(std::size_t stage);
  void leave_slack(std::size_t free_length);
  /// A tendon given by fpe keeps the strain until the next datum, as a jack does.
  void stress(std::size_t free_length, double strain);
  /// Compatibility counts from the present state.
  void take_as_datum();
  /// Bonds the tendons, and gives the stations their directions and hinges.
  void come_to_rest();

  /// Makes one of `statics`' loadings that which the load multiplies. False if it bends nothing.
  bool grow(const Statics::Loading& loading);

  /// Sets `rates` to the committed state's change for a unit change of what is controlled.
  bool find_rates(const Control& control);
  void scale_rates(double factor);
  /// Starts from the committed state plus `advance` times `rates`. It has converged when no
  /// station's strains change by more than `closeness` times their size; that change is then made.
  bool solve(const Control& control, double advance, double closeness);
  /// Whether any station is asked for more than the peak at which it is held.
  [[nodiscard]] bool is_overloaded() const;
  void commit();
  void revert();
  [[nodiscard]] State state() const;
  /// Its unknowns and sags, and so the stations' moments and sliding tendons.
  void restore(const State& state);

  /// Sets the stations' moments and sliding tendons from the unknowns.
  void place();
  /// Its two parts.
  void stress_tendons();
  void place(std::size_t index);

  [[nodiscard]] double value_of(const Control& control) const;
  [[nodiscard]] double rate_of(const Control& control) const;
  [[nodiscard]] std::size_t strain_index(std::size_t free_length) const {
    return 1 + statics.redundants.size() + free_length;
  }
  /// The mean curvature since rest.
  [[nodiscard]] double bend(std::size_t index) const {
    return hinges.parts[index].mean.curvature - resting_[index].curvature;
  }
  [[nodiscard]] double resting_curvature(std::size_t index) const {
    return resting_[index].curvature;
  }
  /// What a unit curvature of a station adds to the deflection by which steps are judged.
  [[nodiscard]] double influence(std::size_t index) const { return diagrams_[index].influence; }
  /// With the redundants constant, and with them as they are in the resting beam.
  [[nodiscard]] double moment_per_load(std::size_t index) const { return diagrams_[index].growing; }
  [[nodiscard]] double first_moment_per_load(std::size_t index) const {
    return diagrams_[index].first;
  }
  [[nodiscard]] std::span<const RedundantShare> redundants_at(std::size_t index) const {
    return std::span(diagrams_[index].redundants).first(diagrams_[index].redundant_count);
  }
  [[nodiscard]] std::vector<double> support_moments() const;
  /// Whether a station crosses the dip at cracking without the load falling, as under a real
  /// weight. A plain beam shows the dip, as a test does, unless it has none to show: the end
  /// moments of an antisymmetric beam have a fixed sum, so if the weight gives over half of one,
  /// the other end would crack before this one had shed its moment.
  [[nodiscard]] bool snaps_open(std::size_t index) const {
    const Station& station = stations.all[index];
    const bool loads_other_end =
        beam.support == Support::antisymmetric &&
        2 * std::abs(dead_moment(beam, station.x)) > std::abs(station.committed.forces.curvature);
    return (!is_plain_ || loads_other_end) && station.crack_control == 1 &&
           !station.committed.yielding;
  }
  [[nodiscard]] bool may_buckle() const { return sway_force_ < 0; }

  const Beam& beam;
  Statics statics;
  Quadrature quadrature;
  Stations stations;
  Hinges hinges;
  /// The load, the redundant moments, the free lengths' strains and the chord ends' sags.
  std::vector<double> unknowns;
  double permanent_share = 0;  ///< of the permanent loads
  double reach = kInfinity;    ///< as for Station::settle
  bool is_patient = true;      ///< no shorter step would make the next solution easier
  Change rates;
  bool cracked_at_rest = false;
  std::size_t iterations = 0;

 private:
  struct Diagrams {
    double dead = 0;
    double permanent = 0;
    double growing = 0;
    double first = 0;
    double influence = 0;
    std::array<RedundantShare, 2> redundants;
    std::size_t redundant_count = 0;
    std::size_t span = 0;
    double share = 0;  ///< of the way along that span
    double resting_bow = 0;
  };
  enum class Anchorage { slack, jacked, anchored };
  /// Of the linear system. Column 0 is the constant, and column c belongs to the unknown whose
  /// equation is in row c - 1: `unknowns`, the leader's curvature, and each hinge's extra plane.
  /// The last row is the deflection.
  struct Columns {
    std::optional<std::size_t> leading;  ///< the station
    Eigen::Index leader = 0;
    Eigen::Index per_hinge = 0;
    Eigen::Index count = 0;
    Eigen::Index solved = 0;  ///< how many unknowns LU finds; hinges only if they move the sag
    bool marches = false;

    [[nodiscard]] static Eigen::Index of(std::size_t unknown) {
      return 1 + static_cast<Eigen::Index>(unknown);
    }
    [[nodiscard]] Eigen::Index of_hinge(std::size_t hinge) const {
      return leader + 1 + per_hinge * static_cast<Eigen::Index>(hinge);
    }
  };

  void find_directions();
  void list_columns();
  [[nodiscard]] std::size_t chord_index(std::size_t chord_end) const {
    return strain_index(stations.free_lengths.size()) + chord_end;
  }
  /// A station's sag, less that of the chord from one of the chord ends to the next.
  [[nodiscard]] double below_chord(std::size_t index, std::size_t chord_end, double share) const;
  /// The columns that move a station, and its change for a unit of each.
  [[nodiscard]] std::span<const Eigen::Index> columns_of(std::size_t index) const;
  [[nodiscard]] StrainPlane* planes_of(std::size_t index);
  void load_station(std::size_t index);
  void eliminate(std::size_t index);
  void find_changes(std::size_t index, const Blend& blend);
  void feed_hinges(std::size_t index);
  void add_station(std::size_t index);
  void march(std::size_t index);
  void assemble(std::optional<std::size_t> leader);
  void complete_equations();
  bool solve_linear(const Control& control, double constant, Change& change);
  double apply(const Change& change, double factor, const Control& control);

  std::vector<Diagrams> diagrams_;
  std::vector<StrainPlane> resting_;  ///< the mean planes from which compatibility counts
  std::vector<double> datum_;         ///< and the unknowns then
  std::vector<double> committed_;
  std::vector<Anchorage> anchorages_;
  std::size_t stage_ = 0;
  double sway_force_;  ///< the axial force, if it acts on the deflected beam
  std::vector<Response> tendon_responses_;
  bool is_plain_ = is_plain(beam);
  bool at_rest_ = false;
  bool moved_ = true;  ///< whether the trial state has left the committed one
  // These scale the equations to strains, for the sake of pivoting.
  double height_;
  double rigidity_;
  double turn_scale_ = height_ / beam.span;

  Columns columns_;
  bool assembled_ = false;  ///< for the state as it is, or the iterate just before it
  std::vector<Eigen::Index> own_columns_;  ///< of each station in turn, with the leader's last
  std::vector<std::size_t> first_column_;  ///< of each station among those, and then their number
  std::vector<Eigen::Index> all_columns_;
  std::vector<StrainPlane> changes_;
  std::vector<ForceVector> loads_;  ///< on one station, by column
  Eigen::VectorXd wanted_;
  Eigen::MatrixXd system_;
  Eigen::PartialPivLU<Eigen::MatrixXd> factors_;
  Eigen::VectorXd solution_;
  std::vector<StrainPlane> planes_;  ///< each station's change, by column
  Eigen::MatrixXd sags_;             ///< a column for each station
  Eigen::VectorXd sag_;              ///< of the march, with its slope
  Eigen::VectorXd slope_;
  Eigen::VectorXd bend_;
  Change correction_;
};

}  // namespace mphi
