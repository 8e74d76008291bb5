#include "mphi/solvers/beam/deflected_shape.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <cmath>
#include <numeric>

namespace mphi {

std::vector<double> deflected_shape(const Beam& beam, const Statics& statics,
                                    const Quadrature& quadrature,
                                    std::span<const double> curvature) {
  using Motion = std::array<double, 2>;  // deflection and slope
  const std::vector<Quadrature::Place>& places = quadrature.places;
  std::vector<Motion> shapes(places.size());
  // Its fifth order is exact for a panel's cubic, so the shape agrees with the quadrature's sums.
  boost::numeric::odeint::runge_kutta_cash_karp54<Motion> stepper;
  Motion shape{};
  for (const Quadrature::Panel& panel : quadrature.panels) {
    const auto bend = [&](const Motion& at, Motion& rate, double x) {
      const auto shares = Quadrature::shares_at(panel, x);
      rate = {at[1],
              -std::inner_product(shares.begin(), shares.end(), &curvature[panel.first], 0.0)};
    };
    shapes[panel.first] = shape;
    for (std::size_t i = panel.first + 1; i < panel.first + Quadrature::kPerPanel; ++i) {
      stepper.do_step(bend, shape, places[i - 1].x, places[i].x - places[i - 1].x);
      shapes[i] = shape;
    }
  }
  const auto shape_at = [&](double x) { return shapes[quadrature.place_at(x)]; };
  // Each span's rigid motion puts it back on its supports, and an overhang follows its neighbour.
  const std::vector<double>& supports = statics.supports;
  std::vector<double> deflections(places.size());
  for (std::size_t i = 0, k = 0; k == 0 || k + 1 < supports.size(); ++k) {
    const Motion origin = shape_at(supports[k]);
    double turn = origin[1];
    if (beam.support == Support::antisymmetric) {
      turn = (origin[1] + shape[1]) / 2;
    } else if (supports.size() > 1) {
      turn = (shape_at(supports[k + 1])[0] - origin[0]) / (supports[k + 1] - supports[k]);
    }
    for (; i < places.size() && (k + 2 >= supports.size() || places[i].x < supports[k + 1]); ++i) {
      deflections[i] = shapes[i][0] - origin[0] - turn * (places[i].x - supports[k]);
    }
  }
  return deflections;
}

std::vector<double> influence_line(const Statics& statics, const Quadrature& quadrature, double x) {
  const Statics::Loading probe = statics.probe_at(x);
  std::vector<double> line;
  line.reserve(quadrature.places.size());
  for (const Quadrature::Place& place : quadrature.places) {
    line.push_back(place.weight * statics.moment(probe, place.x));
  }
  return line;
}

}  // namespace mphi
