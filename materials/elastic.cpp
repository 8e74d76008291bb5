#include "mphi/materials/elastic.hpp"

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {

Elastic::Elastic(const Parameters& parameters)
    : modulus_(parameters.modulus), eps_u_(parameters.eps_u), tension_(modulus_, parameters.ft) {
  require_positive(modulus_, "E");
  require_positive(eps_u_, "eps_u");
  require(eps_u_ == kInfinity || parameters.ft == kInfinity, "ft",
          "makes the law crack as concrete does, so it cannot go with fu or eps_u");
}

LawFeatures Elastic::features() const {
  // There is no strength to scale tolerances by; real concrete peaks near this secant strain.
  constexpr double kNominalStrain = 0.001;
  LawFeatures features{.strength = modulus_ * kNominalStrain};
  tension_.describe(features);
  if (eps_u_ < kInfinity) {
    features.strength = modulus_ * eps_u_;
    features.compression_limit = -eps_u_;
    features.tension_limit = eps_u_;
    features.stated.tensile = features.strength;
  }
  features.steel = eps_u_ < kInfinity || (!can_crack(features) && modulus_ >= kStifferThanConcrete);
  return features;
}

}  // namespace mphi
