#pragma once

#include <limits>
#include <vector>

#include "mphi/materials/real.hpp"

namespace mphi {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// stress + tangent * e + bend * e^2 / 2, where e is the strain less `origin`.
struct Quadratic {
  double origin = 0;
  double stress = 0;
  double tangent = 0;
  double bend = 0;
};

/// A strain at which an integrator must cut its layers.
struct Breakpoint {
  double strain = 0;
  /// Stress just above this strain minus the stress at it.
  double jump = 0;
  Quadratic below;  ///< the curve up to here, which Law works out if it is `quadratic`
};

/// Strengths as the user stated them, before any factor, in MPa. Zero where a law has none.
struct StatedStrengths {
  double fc = 0;              ///< of concrete: the cylinder strength, unconfined
  double yield = 0;           ///< of steel
  double tensile = 0;         ///< of steel
  double partial_factor = 1;  ///< what the curve's strengths have been divided by
};

/// What integrators and solvers need to know of a law besides its curve. Strains are signed, and
/// an infinite one is never reached. A law stays defined past its limits so that a solver can
/// bracket them, but no result lies there.
struct LawFeatures {
  std::vector<Breakpoint> breakpoints;  ///< ascending
  double modulus = 0;                   ///< the initial tangent
  double strength = 0;                  ///< largest compressive stress, as a magnitude
  double compression_limit = -kInfinity;
  double tension_limit = kInfinity;
  double cracking_strain = kInfinity;    ///< of concrete that takes tension, where it gives way
  double softening_strain = -kInfinity;  ///< compressive stress falls below it
  double yield_strain = kInfinity;       ///< of steel, in tension
  double slack_strain = kInfinity;       ///< no stress above it
  bool quadratic = true;                 ///< of degree two at most between breakpoints
  bool ultimate_only = false;            ///< stands for the stresses at crushing and no others
  StatedStrengths stated;
  Breakpoint far_end{1e100};  ///< closes the last piece of the curve
  /// Steel or a fibre composite: it may yield and rupture, and never cracks. All else is concrete.
  bool steel = false;
  double necking_strain = kInfinity;  ///< of steel: tensile stress falls above it
};

/// In MPa, about twice the modulus of the stiffest concrete and half that of steel.
inline constexpr double kStifferThanConcrete = 100000;

/// Whether the law is concrete that a crack can cross, with or without a tensile strength.
inline bool can_crack(const LawFeatures& features) {
  return !features.steel &&
         (features.cracking_strain < kInfinity || features.slack_strain < kInfinity);
}

/// Whether stress never falls as strain grows, which makes equilibrium unique.
inline bool is_monotonic(const LawFeatures& features) {
  return features.cracking_strain == kInfinity && features.necking_strain == kInfinity &&
         features.softening_strain == -kInfinity;
}

}  // namespace mphi
