#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "mphi/solvers/beam/load_deflection.hpp"
#include "mphi/solvers/beam/statics.hpp"

// The statics that shear is checked against. Nothing else in [shear] knows how a beam is supported.

namespace mphi {

/// A moment or a shear, as the load grows.
struct LoadEffect {
  double per_load = 0;  ///< on average, up to the beam's peak
  double dead = 0;
  /// Against the load, what redistribution adds to that straight line, before it is turned by
  /// `sense`.
  const std::vector<Point>* shifts = nullptr;
  double sense = 1;

  [[nodiscard]] double under(double load) const;
  /// The least load that gives this size: zero if the beam has it before, infinite if no load does.
  [[nodiscard]] double load_for(double size) const;
};

/// A section of a beam, and what acts on it. Shear, slope and bond can jump, so a place lies just
/// to one side of its position.
struct Place {
  double position = 0;
  double beside = 0;  ///< a step from the position, on that side
  bool hogging = false;
  LoadEffect moment;  ///< sagging is positive
  LoadEffect shear;   ///< positive the way that the growing load shears it
  double sense = 1;   ///< that way: 1 where the moment rises to the right, and else -1
  /// The span's greatest moment over its greatest shear of this sense: under the growing load in a
  /// plain beam, and else under all loads at the peak.
  double shear_span = 0;
  double other_shear_span = 0;  ///< likewise beyond the greatest moment, or else the same
  double span = 0;              ///< the length of the span in which it lies
};

enum class Side { left = -1, right = 1 };

class ShearDiagram {
 public:
  /// How far from a support the check begins.
  using Offset = std::function<double(const Place&)>;

  /// The load grows from `start` to `top`, which are points of one curve. Places point into this.
  ShearDiagram(const Beam& beam, const BeamPoint& start, const BeamPoint& top);

  /// At an end of the beam there is only one side, and that is taken.
  [[nodiscard]] Place at(double position, Side side) const;
  /// The two sides of a position. Over a `width`, each has the shear at its own edge.
  [[nodiscard]] std::vector<Place> about(double position, double width = 0) const;
  /// Those at which the shear is greatest under some load.
  [[nodiscard]] std::vector<Place> peaks() const;

  /// What is left to check when each support is cleared by `offset`, split wherever the shear or
  /// the section may jump. An offset stops at a point load, and at a quarter of the span.
  [[nodiscard]] std::vector<Interval> stretches(const Offset& offset) const;

 private:
  struct Span {
    std::array<double, 2> shear_spans{};  ///< from its left and its right
    std::vector<Point> shifts;
  };

  void follow_redistribution(std::span<const BeamPoint> points);
  void find_breaks();
  void measure_span(std::size_t index);
  [[nodiscard]] Interval range_of(std::size_t span) const {
    return {statics_.span_ends[span], statics_.span_ends[span + 1]};
  }
  [[nodiscard]] double step_from(double x, Side side) const;
  [[nodiscard]] double shear_beside(const Statics::Loading& loading, double x, Side side) const;
  [[nodiscard]] Place sheared_as(double position, Side side, double edge) const;
  [[nodiscard]] double clear_of(double support, Side side, const Offset& offset) const;

  const Beam& beam_;
  Statics statics_;
  Statics::Loading dead_;  ///< all that does not grow, with the secondary moments
  Statics::Loading per_load_;
  Statics::Loading shape_;  ///< which tells sagging from hogging, for a unit load
  std::vector<Span> spans_;
  std::vector<double> point_loads_;
  std::vector<double> breaks_;
};

}  // namespace mphi
