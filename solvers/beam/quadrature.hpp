#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "mphi/solvers/beam/statics.hpp"

namespace mphi {

/// Where the stations stand, and the length that each stands for. The beam is cut at supports,
/// loads, joints, probes, kinks of tendons and ends of sheaths and extents. Each piece is filled
/// with panels of four Gauss-Lobatto points, which shrink toward the places where the moment can
/// have a sharp peak.
class Quadrature {
 public:
  static constexpr std::size_t kPerPanel = 4;

  struct Place {
    double x = 0;
    double weight = 0;
    /// A position in its piece. Where the section changes, two places share an x and differ in
    /// this.
    double side = 0;
    /// What the weights before it miss of a unit curvature's double integral.
    double sag_error = 0;
    bool at_corner = false;  ///< of the moment or of the strength
  };

  struct Panel {
    Interval range;
    std::size_t first = 0;  ///< of its places
  };

  /// `peaks` are further places at which to cut the beam and to shrink the panels.
  Quadrature(const Section& section, const Beam& beam, const Statics& statics,
             std::span<const double> peaks);

  /// The share that each of a panel's places has in a cubic's value at x.
  static std::array<double, kPerPanel> shares_at(const Panel& panel, double x);
  /// Sets the weights that integrate over `range` alone, and gives the place of the first. They are
  /// exact for cubics.
  std::size_t weights_over(Interval range, std::vector<double>& weights) const;
  /// The place at a cut. Where the section changes, the one on the right.
  [[nodiscard]] std::size_t place_at(double x) const;

  std::vector<Place> places;
  std::vector<Panel> panels;

 private:
  void add_panel(Interval range, double side, bool shares_start);
};

}  // namespace mphi
