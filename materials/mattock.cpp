#include "mphi/materials/mattock.hpp"

#include <algorithm>

#include "mphi/materials/bracketed_root.hpp"
#include "mphi/materials/gauss_cuts.hpp"
#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {

Mattock::Mattock(const Parameters& parameters)
    : fpy_(parameters.fpy),
      fpu_(parameters.fpu),
      eps_pu_(parameters.eps_pu),
      k_(parameters.k),
      bend_{.modulus = parameters.modulus},
      yield_strain_(parameters.eps_py) {
  const double modulus = parameters.modulus;
  require_positive(fpy_, "fpy");
  require_positive(modulus, "E");
  require_positive(k_, "K");
  require(fpu_ > fpy_, "fpu", "must be greater than fpy");
  require(modulus * eps_pu_ > fpu_, "eps_pu",
          "E * eps_pu must be greater than fpu; check the units of E and fpu");
  if (!parameters.q) k_ = std::min(k_, fpu_ / fpy_);
  const double knee = k_ * fpy_;
  bend_.inverse_knee_strain = modulus / knee;
  bend_.q = parameters.q.value_or(std::max(0.0, (fpu_ - knee) / (eps_pu_ * modulus - knee)));
  require(bend_.q >= 0 && bend_.q < 1, "Q", "must be at least 0 and less than 1");
  bend_.r = parameters.r ? *parameters.r : fitted_r(parameters.eps_py);
  require_positive(bend_.r, "R");
  bend_.inverse_r = 1 / bend_.r;
  root_ = RootSeries(bend_.inverse_r);
  if (parameters.r) yield_strain_ = strain_reaching(fpy_);
}

double Mattock::fitted_r(double eps_py) const {
  require(eps_py < eps_pu_, "eps_py", "must be less than eps_pu");
  require(bend_.modulus * eps_py > fpy_, "eps_py",
          "E * eps_py must be greater than fpy, or no R puts the curve through (eps_py, fpy)");
  // Passing through (eps_py, fpy) comes to a^R + b^R = 1.
  const double a = (fpy_ / (bend_.modulus * eps_py) - bend_.q) / (1 - bend_.q);
  const double b = a * eps_py * bend_.inverse_knee_strain;
  require(a > 0 && b < 1 - 1e-12, "K",
          "no R puts the curve through (eps_py, fpy) with this K and Q; change them, or give R");
  const double log_a = std::log(a);
  const double log_b = std::log(b);
  // The log of the sum is convex in R and this start is below its root, so Newton cannot overshoot.
  double r = -std::log(4.0) / (log_a + log_b);
  for (double step = r; step > 1e-8 * r; r += step) {
    const double first = std::exp(r * log_a);
    const double second = std::exp(r * log_b);
    step = -std::log(first + second) * (first + second) / (first * log_a + second * log_b);
  }
  return r;
}

double Mattock::strain_reaching(double stress) const {
  const auto excess = [&](double strain) { return response_of(bend_, strain).stress - stress; };
  return excess(eps_pu_) > 0 ? bracketed_root(excess, 0, eps_pu_) : kInfinity;
}

LawFeatures Mattock::features() const {
  LawFeatures features{.modulus = bend_.modulus,
                       .strength = fpu_,
                       .compression_limit = -eps_pu_,
                       .tension_limit = eps_pu_,
                       .yield_strain = yield_strain_,
                       .quadratic = false,
                       .stated = {.yield = fpy_, .tensile = fpu_},
                       .steel = true};
  const double capped = strain_reaching(fpu_);
  features.breakpoints.reserve(24);
  add_knee_cuts(features.breakpoints, 0, std::min(capped, eps_pu_),
                {1 / bend_.inverse_knee_strain, bend_.r});
  if (capped < eps_pu_) features.breakpoints.push_back({capped, 0});
  mirror(features.breakpoints);
  return features;
}

}  // namespace mphi
