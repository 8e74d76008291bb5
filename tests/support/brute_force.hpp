#pragma once

#include <optional>
#include <vector>

#include "mphi/sections/section.hpp"

// Slow and plain counterparts of the integrators and solvers, to check them by.

namespace mphi::test {

struct BruteForces {
  Forces forces;
  double unsigned_force = 0;  ///< the sum of the magnitudes, by which errors are to be measured
};

/// Sums thin strips along the lines of equal strain, each clipped to the outline on its own.
BruteForces brute_forces(const Section& section, const StrainPlane& plane);

/// The centroid's strains between which no fibre is past a limit, at the curvatures of `plane`.
struct StrainWindow {
  double low = -kInfinity;
  double high = kInfinity;
};
StrainWindow strain_window(const Section& section, const StrainPlane& plane);

/// Scans the window for the level states that carry `axial_force` stably, and gives their moments.
std::vector<double> scan_moments(const Section& section, double curvature, double axial_force);

/// The strain that the fibre nearest its limit has left.
double gap_to_limit(const Section& section, const StrainPlane& plane);

/// Whether a level section that is bent a trace past `plane` finds a state as it gives way.
bool finds_state_downhill(const Section& section, double axial_force, StrainPlane plane);

/// A level state that a scan has found.
struct Scanned {
  double curvature = 0;
  double moment = 0;
};

/// The state with the moment, between one with less and one with more. Those two may be on
/// different branches, one cracked and one not, and then halving closes in on a jump instead.
std::optional<Scanned> scan_between(const Section& section, double axial_force, double moment,
                                    Scanned less, Scanned more);

/// Whether a level section that stands at zero moment passes a limit as its axial force rises to
/// this one. It creeps down the gradient of its energy, with no Newton step to jump a barrier.
bool fails_under_rising_force(const Section& section, double axial_force);

}  // namespace mphi::test
