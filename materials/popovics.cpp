#include "mphi/materials/popovics.hpp"

#include <algorithm>

#include "mphi/materials/gauss_cuts.hpp"
#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

double exponent_of(const Popovics::Parameters& law) {
  require_positive(law.fc, "fc");
  require_positive(law.modulus, "E");
  require(!(law.n && law.eps_c0), "n", "give only one of n, eps_c0: E sets the other");
  if (law.eps_c0) {
    require(*law.eps_c0 * law.modulus > law.fc, "eps_c0",
            "must be greater than fc / E; raise it or E, or check their units");
    return law.modulus / (law.modulus - law.fc / *law.eps_c0);
  }
  const double n = law.n.value_or(0.8 + law.fc / 17);
  require(n > 1, "n",
          "must be greater than 1, which by default it is for all but the weakest concrete");
  return n;
}

}  // namespace

Popovics::Popovics(const Parameters& parameters)
    : fc_(parameters.fc),
      modulus_(parameters.modulus),
      n_(exponent_of(parameters)),
      k_(parameters.k.value_or(std::max(1.0, 0.67 + fc_ / 62))),
      eps_c0_(parameters.eps_c0.value_or(fc_ / modulus_ * n_ / (n_ - 1))),
      inverse_eps_c0_(1 / eps_c0_),
      eps_cu_(parameters.eps_cu),
      tension_(modulus_, parameters.ft) {
  require(k_ >= 1, "k", "must be at least 1");
  require(eps_cu_ >= eps_c0_, "eps_cu",
          "is less than the strain at the peak, (fc / E) n / (n - 1); check fc and E, or raise it");
  require(parameters.ft < fc_, "ft", "must be less than fc");
}

LawFeatures Popovics::features() const {
  LawFeatures features{
      .strength = fc_, .compression_limit = -eps_cu_, .quadratic = false, .stated = {.fc = fc_}};
  const auto knee = [&](double exponent) {
    return Knee{-eps_c0_ * std::pow(n_ - 1, 1 / exponent), exponent};
  };
  auto& breakpoints = features.breakpoints;
  add_knee_cuts(breakpoints, 0, -eps_c0_, knee(n_));
  breakpoints.push_back({-eps_c0_, 0});
  if (eps_cu_ > eps_c0_) {
    features.softening_strain = -eps_c0_;
    add_knee_cuts(breakpoints, -eps_c0_, -eps_cu_, knee(n_ * k_));
  }
  std::ranges::reverse(breakpoints);
  tension_.describe(features);
  return features;
}

}  // namespace mphi
