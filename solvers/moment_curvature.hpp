#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "mphi/solvers/section_states.hpp"

namespace mphi {

struct CurveOptions {
  Bending bending;
  /// From zero moment to the ultimate state, events included. There are more only if the events
  /// alone are more.
  std::size_t points = 100;
  /// If not empty, the curve has exactly these points instead. They are measured in the direction
  /// of bending.
  std::vector<double> curvatures;
  /// The share of its greatest moment after first yield whose loss ends the section's ductility.
  double strength_loss = 0.2;
  /// Leaves out the idealisation, and the points unless `curvatures` gives them.
  bool events_only = false;
};

/// An elastic-perfectly plastic stand-in. Its elastic line runs from the initial state through
/// first yield, or through 75 % of the peak if nothing yields; from that point to the loss of
/// strength, or else to the ultimate state, it has the same area as the curve. Measured in the
/// direction of bending.
struct Idealisation {
  double stiffness = 0;
  double yield_curvature = 0;
  double yield_moment = 0;
};

struct MomentCurvature {
  std::vector<PathPoint> points;
  PathPoint initial;
  std::optional<PathPoint> decompression;
  std::optional<PathPoint> cracking;
  std::optional<PathPoint> first_yield;
  /// These are absent only for given curvatures, with laws that have no limit.
  std::optional<PathPoint> peak;
  std::optional<PathPoint> ultimate;
  std::optional<LoadPath::End> end;
  std::optional<Idealisation> idealisation;
  std::optional<PathPoint> strength_loss;  ///< absent if the section fails first
};

/// Throws CapacityError for a load or a curvature that the section cannot take, and
/// InvalidParameter for laws that give no curve.
MomentCurvature moment_curvature(const Section& section, const CurveOptions& options = {});

}  // namespace mphi
