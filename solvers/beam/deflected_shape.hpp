#pragma once

#include <span>
#include <vector>

#include "mphi/solvers/beam/quadrature.hpp"

namespace mphi {

/// The deflection at each of the quadrature's places, from the curvature at each.
std::vector<double> deflected_shape(const Beam& beam, const Statics& statics,
                                    const Quadrature& quadrature,
                                    std::span<const double> curvature);

/// The deflection at x that a unit curvature at each of those places gives.
std::vector<double> influence_line(const Statics& statics, const Quadrature& quadrature, double x);

}  // namespace mphi
