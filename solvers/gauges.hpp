#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mphi/sections/section.hpp"

namespace mphi {

/// What ends a curve.
enum class Failure {
  concrete_crushing,
  concrete_rupture,  ///< in tension, with no steel to take over
  bar_rupture,
  tendon_rupture,
  axial_capacity_lost,  ///< no equilibrium at any larger curvature
  steel_rupture,        ///< of a region
  buckling,             ///< of a beam under axial compression
};

/// As results spell it: "concrete-crushing".
std::string_view name_of(Failure failure);

/// Watches a region's extreme fibre, or one steel fibre, for a strain. A gauge of any kind but
/// decompression has a `part` or a `fibre`; steel yields in either.
struct Gauge {
  enum class Kind { limit, decompression, cracking, yield, softening };

  Kind kind = Kind::limit;
  double strain = 0;
  double sign = 1;  ///< 1 if the strain is reached from below
  const Extent* extent = nullptr;
  const Body::Part* part = nullptr;
  const SteelFibre* fibre = nullptr;
  const Body* staged = nullptr;  ///< set if the strain is that of whichever part forms the face
};

/// How far a gauge is past its strain (negative before it), and the gradient of that by the plane.
struct Reading {
  double excess = 0;
  StrainPlane gradient;
};

/// Strains that differ by less than this are the same event.
inline constexpr double kSameStrain = 1e-13;
/// A solver aims so far short of a gauge, lest rounding put the fibre past a drop in its law.
inline constexpr double kShortBy = 2e-16;

/// Every gauge of a section. They point into it.
std::vector<Gauge> gauges_of(const Section& section);

/// Given the unit direction of `bending`, decompression and cracking are read on the face that it
/// stretches, even while prestress still bends the section the other way.
Reading read(const Gauge& gauge, const StrainPlane& plane, const StrainPlane& bending = {});

/// For a limit gauge.
Failure failure_of(const Gauge& gauge);
/// "regions.NAME", "bars.NAME" or "tendons.NAME".
std::string key_of(const Gauge& gauge);

bool is_within_limits(const std::vector<Gauge>& gauges, const StrainPlane& plane);
/// Whether no fibre has cracked or begun to soften.
bool is_intact(const std::vector<Gauge>& gauges, const StrainPlane& plane);

}  // namespace mphi
