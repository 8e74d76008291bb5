#pragma once

#include <algorithm>
#include <cmath>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/materials/law_features.hpp"

namespace mphi {

// JSCE concrete is a ParabolaLinear with these values. `fc` is in MPa.

/// The peak stress over fc.
inline double jsce_k1(double fc) { return std::min(0.85, 1 - 0.003 * fc); }
inline double jsce_eps_cu(double fc) { return std::clamp((155 - fc) / 30000, 0.0025, 0.0035); }
inline double jsce_ft(double fc) { return 0.23 * std::cbrt(fc * fc); }

/// Prestressing steel, the same in compression: elastic to elastic_share * fpu, a line to
/// (eps_plateau, plateau_share * fpu), then flat.
class JscePrestressing final {
 public:
  struct Parameters {
    double fpu = 0;
    double modulus = 200000;
    double elastic_share = 0.84;
    double plateau_share = 0.93;
    double eps_plateau = 0.015;
    double eps_pu = 0.035;
  };

  explicit JscePrestressing(const Parameters& parameters)
      : fpu_(parameters.fpu),
        modulus_(parameters.modulus),
        yield_strain_(parameters.elastic_share * fpu_ / modulus_),
        plateau_(parameters.plateau_share * fpu_),
        eps_plateau_(parameters.eps_plateau),
        slope_((plateau_ - modulus_ * yield_strain_) / (eps_plateau_ - yield_strain_)),
        eps_pu_(parameters.eps_pu) {
    require_positive(fpu_, "fpu");
    require_positive(modulus_, "E");
    require_positive(parameters.elastic_share, "elastic_share");
    require(parameters.plateau_share >= parameters.elastic_share && parameters.plateau_share <= 1,
            "plateau_share", "must lie between elastic_share and 1");
    require(
        modulus_ * eps_plateau_ > plateau_, "eps_plateau",
        "E * eps_plateau must be greater than plateau_share * fpu; check the units of E and fpu");
    require(eps_pu_ >= eps_plateau_, "eps_pu", "must not be less than eps_plateau");
  }

  template <class Real = double>
  [[nodiscard]] ResponseOf<Real> at(Given<Real> strain) const {
    const auto elastic = abs(strain) <= yield_strain_;
    const Real past = abs(strain) - eps_plateau_;
    const Real slope = select(past < 0, slope_, 0);
    return {select(elastic, modulus_ * strain, copysign(plateau_ + slope * past, strain)),
            select(elastic, modulus_, slope)};
  }

  [[nodiscard]] LawFeatures features() const {
    return {.breakpoints = {{-eps_plateau_}, {-yield_strain_}, {yield_strain_}, {eps_plateau_}},
            .modulus = modulus_,
            .strength = plateau_,
            .compression_limit = -eps_pu_,
            .tension_limit = eps_pu_,
            .yield_strain = yield_strain_,
            .stated = {.yield = modulus_ * yield_strain_, .tensile = fpu_},
            .steel = true};
  }

 private:
  double fpu_;
  double modulus_;
  double yield_strain_;
  double plateau_;
  double eps_plateau_;
  double slope_;
  double eps_pu_;
};

}  // namespace mphi
