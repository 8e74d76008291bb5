#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mphi/materials/law.hpp"
#include "mphi/sections/strain_plane.hpp"

namespace mphi {

enum class SteelKind { bar, tendon };

/// The state in which a tendon has its stated stress.
enum class PrestressDatum {
  effective,    ///< fpe: the section carries the prestress and its dead moment alone
  zero_strain,  ///< fp0: the concrete has no strain, as in a casting bed
};

/// Equal bars or tendons under one name.
struct SteelGroup {
  std::string name;
  SteelKind kind = SteelKind::bar;
  Law law;
  double area = 0;  ///< of one, mm2
  /// Positions in the coordinates of the drawing. If there are none, `count` members are spread
  /// evenly across `depth` and act on the vertical through the centroid.
  std::vector<Point> at;
  double depth = 0;
  int count = 1;
  double prestress = 0;  ///< MPa
  PrestressDatum datum = PrestressDatum::effective;
  bool bonded = true;
  bool external = false;  ///< unbonded, and free to lie outside the concrete
  /// The strain that goes with `prestress`, where that is not read from `law`: a partial factor
  /// lowers the law, but the jack stretches the real steel.
  std::optional<double> prestrain;
  /// It lies along a beam whose regions change, and that beam checks that it is in the concrete.
  bool local = false;
};

/// "bars.NAME" or "tendons.NAME".
std::string key_of(const SteelGroup& group);
double total_area(const SteelGroup& group);
/// Of the group's centre, below a `top` in the coordinates of the drawing.
double depth_of(const SteelGroup& group, double top);

/// `count` points from `from` to `to`, both included; a single point lies midway.
std::vector<Point> row_of(Point from, Point to, int count);
/// `count` points on a circle, the first at `start_angle` (radians, anticlockwise from +x).
std::vector<Point> ring_of(Point centre, double diameter, int count, double start_angle);

/// Steel lumped at a point. Its strain is prestrain + dot(gain, plane).
struct SteelFibre {
  const SteelGroup* group = nullptr;
  Point at;  ///< about the centroid
  double area = 0;
  double prestrain = 0;
  StrainPlane gain;
  /// If set, the gain is zero and the fibre is a constant force with this stress.
  std::optional<double> held_stress;
  const Law* displaced = nullptr;  ///< the concrete whose place it takes, if that is deducted
  const OwnStrain* displaced_strain = nullptr;  ///< of that concrete, in a staged body
  /// That concrete sheds its tension over as much strain again as cracked it, and not at once. A
  /// beam needs this: a sudden gain of force puts a cliff in each station's curve, on which
  /// Newton's method cycles.
  bool displaced_cracks_slowly = false;
  bool operator==(const SteelFibre&) const = default;
};

/// Of the concrete whose place the fibre takes, at that concrete's own strain.
inline Response displaced_at(const SteelFibre& fibre, double strain) {
  const double cracking = fibre.displaced->features().cracking_strain;
  const bool is_slow =
      fibre.displaced_cracks_slowly && cracking > Law::kLumpedRamp && cracking < kInfinity;
  return fibre.displaced->at_lumped(strain, is_slow ? cracking : Law::kLumpedRamp);
}

inline double strain_of(const SteelFibre& fibre, const StrainPlane& plane) {
  return fibre.prestrain + dot(fibre.gain, plane);
}

/// Keeps the fibre at `strain` whatever the concrete does.
inline void hold(SteelFibre& fibre, double strain) {
  fibre.prestrain = strain;
  fibre.gain = {};
  fibre.held_stress = fibre.group->law.at(strain).stress;
}

/// Makes a held fibre follow the concrete from `plane` onward.
inline void bond(SteelFibre& fibre, const StrainPlane& plane) {
  fibre.gain = lever_of(fibre.at);
  fibre.prestrain -= dot(fibre.gain, plane);
  fibre.held_stress.reset();
}

}  // namespace mphi
