#pragma once

#include <string>

#include "mphi/engine/run.hpp"
#include "mphi/solvers/beam/load_deflection.hpp"

namespace mphi::test {

// Each throws std::logic_error with the property that does not hold.

/// The curve ends at a physical limit, and its events are in equilibrium by brute force.
void check_curve(const Beam& beam, const LoadDeflection& curve);

/// The shares within which the peak load and the last deflection agree.
struct Likeness {
  double load = 2e-3;
  double deflection = 2e-2;
};

/// Lengths in `other` are `scale` times those in `curve`. Says whether they are as alike as the
/// default Likeness too.
bool check_alike(const Beam& beam, const LoadDeflection& curve, const LoadDeflection& other,
                 double scale, const std::string& what, Likeness within = {});

}  // namespace mphi::test
