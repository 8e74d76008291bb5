#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "mphi/solvers/beam/layout.hpp"

namespace mphi {

/// Sagging moments in the beam with a release at each redundant support moment.
class Statics {
 public:
  /// Loads, with the moments that they give at the ends of the spans.
  struct Loading {
    std::vector<BeamLoad> loads;
    std::vector<double> end_moments;
  };

  /// A moment that compatibility decides, with its unit diagram. The axial force times the sway of
  /// a free end is one too, and differs only in that the beam may give way to it.
  struct Redundant {
    Loading unit;
    double give = 0;  ///< the rotation that goes with a unit of it
  };

  explicit Statics(const Beam& beam);

  [[nodiscard]] double moment(const Loading& loading, double x) const;
  /// The vertical force just to the right of x.
  [[nodiscard]] double shear(const Loading& loading, double x) const;
  /// Upward, at the end of each span.
  [[nodiscard]] std::vector<double> reactions(const Loading& loading) const;
  /// A unit force that does work on the deflection at x.
  [[nodiscard]] Loading probe_at(double x) const;
  /// All that acts. With no `support_moments`, those of the released beam hold.
  [[nodiscard]] Loading total(const Loading& resting, double permanent_share, double load,
                              std::span<const double> support_moments) const;
  /// The index of the span that holds x.
  [[nodiscard]] std::size_t span_at(double x) const;
  /// The middle of a span, or its end if that is free to deflect.
  [[nodiscard]] double middle_of(std::size_t span) const;

  /// The ends of the spans, whether free or held.
  std::vector<double> span_ends;
  /// Those that cannot deflect. A single one cannot turn either.
  std::vector<double> supports;
  /// The self-weight with the loads so far, in each stage. A beam without stages has one.
  std::vector<Loading> dead;
  Loading permanent;        ///< those with no stage
  Loading growing;          ///< of a unit total
  double growing_size = 0;  ///< the total of the real loads that grow
  std::vector<Redundant> redundants;

 private:
  void add_redundants(const Beam& beam);
  [[nodiscard]] Loading loading_of(std::vector<BeamLoad> loads) const;
  [[nodiscard]] bool is_tip(std::size_t end) const;

  std::array<BeamEnd, 2> ends_;
  bool antisymmetric_;
};

}  // namespace mphi
