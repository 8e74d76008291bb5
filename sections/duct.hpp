#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "mphi/sections/body.hpp"

namespace mphi {

/// The round void in which a post-tensioned tendon lies. Four points stand for it, which gives its
/// area and its inertia exactly. In concrete that can crack it counts only in compression, and its
/// grout takes no tension.
struct Duct {
  std::size_t fibre = 0;  ///< of the tendon
  Point at;               ///< about the centroid
  double diameter = 0;
  double area = 0;                   ///< of all the fibre's ducts
  const Body::Part* host = nullptr;  ///< null while that concrete is not there
  bool cracks = true;                ///< whether that concrete can
  /// Once it is grouted: the concrete's stress at each point then, which the grout lacks.
  std::optional<std::array<double, 4>> grouted;

  void grout(const StrainPlane& plane);
  /// Takes out what the concrete would carry there.
  void deduct(const StrainPlane& plane, Resultants& sum) const;
  void deduct(const StrainPlane& plane, LevelResultants& sum) const;
};

}  // namespace mphi
