#include "mphi/materials/bilinear.hpp"

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {

Bilinear::Bilinear(const Parameters& parameters)
    : fy_(parameters.fy),
      modulus_(parameters.modulus),
      slope_(parameters.hardening * modulus_),
      yield_strain_(fy_ / modulus_),
      eps_u_(parameters.eps_u) {
  require_positive(fy_, "fy");
  require_positive(modulus_, "E");
  require(parameters.hardening >= 0 && parameters.hardening < 1, "hardening",
          "is a share of E, so it must be at least 0 and less than 1");
  require(eps_u_ >= yield_strain_, "eps_u",
          "is less than the yield strain fy / E; check the units of fy and E");
}

LawFeatures Bilinear::features() const {
  return {.breakpoints = {{-yield_strain_, 0}, {yield_strain_, 0}},
          .modulus = modulus_,
          .strength = fy_,
          .compression_limit = -eps_u_,
          .tension_limit = eps_u_,
          .yield_strain = yield_strain_,
          .stated = {.yield = fy_, .tensile = at(eps_u_).stress},
          .steel = true};
}

}  // namespace mphi
