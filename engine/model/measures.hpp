#pragma once

#include "mphi/engine/model/units.hpp"

// Internal.

namespace mphi {

/// In mm, for coordinates: a section may be drawn on a survey grid.
inline constexpr double kAnySize = 1e10;

/// A dimension, and the sizes in N and mm outside which a value looks like a slip of units.
struct Measure {
  constexpr Measure(Dimension of, double from, double to) : dimension(of), least(from), most(to) {}
  /// With bounds that no structure passes.
  constexpr Measure(Dimension of) : Measure(of, 1e-6, of == kLength ? kAnySize : 1e15) {
    if (of == kAngle) *this = {of, 0, 1e6};
    if (of == kRatio) *this = {of, 1e-12, 1e6};
    if (of == kCurvature) *this = {of, 1e-15, 1};
    if (of == kStress || of == kLineLoad) most = 1e7;
  }

  Dimension dimension;
  double least;
  double most;
};

// Wide enough for small models, FRP and ultra-high-strength concrete.
namespace declare {

inline constexpr Measure kFc{kStress, 5, 250};
inline constexpr Measure kFt{kStress, 0.05, 20};
inline constexpr Measure kFy{kStress, 100, 2500};
inline constexpr Measure kFu{kStress, 100, 4000};
inline constexpr Measure kFpy{kStress, 400, 3500};
inline constexpr Measure kFpu{kStress, 400, 4000};
inline constexpr Measure kFpe{kStress, 20, 3000};
inline constexpr Measure kModulus{kStress, 3000, 7e5};
inline constexpr Measure kPeakStrain{kRatio, 5e-4, 0.02};
inline constexpr Measure kCrushingStrain{kRatio, 1e-3, 0.1};
inline constexpr Measure kRuptureStrain{kRatio, 2e-3, 0.4};
inline constexpr Measure kWidth{kLength, 15, 6e4};
inline constexpr Measure kHeight{kLength, 15, 3e4};
inline constexpr Measure kDepth{kLength, 3, 3e4};
inline constexpr Measure kDiameter{kLength, 1.5, 3e4};
inline constexpr Measure kSpacing{kLength, 10, 3000};
inline constexpr Measure kSpan{kLength, 150, 3e5};
inline constexpr Measure kAlongSpan{kLength, 50, 3e5};
inline constexpr Measure kSteelArea{kArea, 1.5, 1e6};
inline constexpr Measure kAxialForce{kForce, 5e3, 1e11};
inline constexpr Measure kShearForce{kForce, 2e3, 1e11};
inline constexpr Measure kBendingMoment{kMoment, 1e4, 1e14};

}  // namespace declare
}  // namespace mphi
