#include "mphi/materials/ec2_concrete.hpp"

#include "mphi/materials/gauss_cuts.hpp"
#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {

Ec2Class ec2_class(double fck) {
  constexpr double kPerMille = 1e-3;
  require_positive(fck, "fck");
  require(fck <= kLastEc2Class, "fck",
          "is above 90 MPa, where the EC2 formulas end; use law = \"popovics\"");
  const double fcm = fck + 8;
  const bool high = fck > 50;
  const double below_top = std::pow((90 - fck) / 100, 4);
  const double eps_cu2 = high ? 2.6 + 35 * below_top : 3.5;
  const double eps_c2 = high ? std::min(eps_cu2, 2 + 0.085 * std::pow(fck - 50, 0.53)) : 2;
  return {.fcm = fcm,
          .ecm = ec2_modulus(fck),
          .fctm = high ? 2.12 * std::log(1 + fcm / 10) : 0.30 * std::cbrt(fck * fck),
          .eps_c1 = kPerMille * std::min(2.8, 0.7 * std::pow(fcm, 0.31)),
          .eps_cu1 = kPerMille * (fck < 50 ? 3.5 : 2.8 + 27 * below_top),
          .eps_c2 = kPerMille * eps_c2,
          .eps_cu2 = kPerMille * eps_cu2,
          .n = high ? 1.4 + 23.4 * below_top : 2};
}

ParabolaRectangle::ParabolaRectangle(const Parameters& parameters)
    : fc_(parameters.fc),
      eps_c2_(parameters.eps_c2),
      inverse_eps_c2_(1 / eps_c2_),
      eps_cu2_(parameters.eps_cu2),
      n_(parameters.n),
      tension_(n_ * fc_ / eps_c2_, parameters.ft) {
  require_positive(fc_, "fck");
  require_positive(eps_c2_, "eps_c2");
  require(eps_cu2_ >= eps_c2_, "eps_cu2", "is less than the strain at the peak, eps_c2");
  require(n_ >= 1 && n_ <= 10, "n", "must lie between 1 and 10");
  require(parameters.ft < fc_, "ft", "must be less than the compressive strength");
}

LawFeatures ParabolaRectangle::features() const {
  LawFeatures features{.breakpoints = {{-eps_c2_, 0}},
                       .strength = fc_,
                       .compression_limit = -eps_cu2_,
                       .quadratic = n_ == 2,
                       .stated = {.fc = fc_}};
  if (!features.quadratic) {
    // The power branches at the peak.
    for (const double rest : {1.0 / 64, 1.0 / 16, 1.0 / 4}) {
      features.breakpoints.push_back({(rest - 1) * eps_c2_, 0});
    }
  }
  tension_.describe(features);
  return features;
}

Sargin::Sargin(const Parameters& parameters)
    : fcm_(parameters.fcm),
      eps_c1_(parameters.eps_c1),
      inverse_eps_c1_(1 / eps_c1_),
      eps_cu1_(parameters.eps_cu1),
      k_(1.05 * parameters.modulus * eps_c1_ / fcm_),
      tension_(1.05 * parameters.modulus, parameters.ft) {
  require_positive(fcm_, "fcm");
  require_positive(eps_c1_, "eps_c1");
  require(k_ > 1, "E", "1.05 E eps_c1 must be greater than fcm; check the units of E");
  require(eps_cu1_ >= eps_c1_, "eps_cu1", "is less than the strain at the peak, eps_c1");
  require(eps_cu1_ <= k_ * eps_c1_, "eps_cu1",
          "is past the strain at which the curve falls to zero, 1.05 E eps_c1^2 / fcm");
  require(parameters.ft < fcm_, "ft", "must be less than the compressive strength");
}

LawFeatures Sargin::features() const {
  LawFeatures features{
      .strength = fcm_, .compression_limit = -eps_cu1_, .quadratic = false, .stated = {.fc = fcm_}};
  auto& breakpoints = features.breakpoints;
  const Singularity pole{k_ == 2 ? 1 : eps_c1_ / (k_ - 2), 0};
  add_gauss_cuts(breakpoints, 0, -eps_c1_, pole);
  breakpoints.push_back({-eps_c1_, 0});
  if (eps_cu1_ > eps_c1_) {
    features.softening_strain = -eps_c1_;
    add_gauss_cuts(breakpoints, -eps_c1_, -eps_cu1_, pole);
    breakpoints.push_back({-eps_cu1_, 0});
  }
  std::ranges::reverse(breakpoints);
  tension_.describe(features);
  return features;
}

}  // namespace mphi
