#include "mphi/materials/points.hpp"

#include <cmath>
#include <functional>
#include <utility>

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

constexpr double kJustInTension = 1e-12;
/// A slope that keeps more than this share of the last is the same line, with rounded points.
constexpr double kSameSlope = 0.99;
/// Concrete that keeps more than this share of its first slope is still whole.
constexpr double kWholeSlope = 0.5;
/// Tensile over compressive strength. Fibre concretes reach about 0.2, and steels are near 1.
constexpr double kLeastSteelSymmetry = 0.5;

void mirror(std::vector<double>& values) {
  std::vector<double> negative(values.size() - 1);
  std::transform(values.rbegin(), values.rend() - 1, negative.begin(), std::negate<>());
  values.insert(values.begin(), negative.begin(), negative.end());
}

}  // namespace

Points::Points(Parameters parameters)
    : strain_(std::move(parameters.strain)),
      stress_(std::move(parameters.stress)),
      eps_y_(parameters.eps_y) {
  require(strain_.size() >= 2, "strain", "needs at least two points");
  require(stress_.size() == strain_.size(), "stress", "needs as many values as strain");
  require(std::ranges::adjacent_find(strain_, std::greater_equal<>()) == strain_.end(), "strain",
          "must rise from each point to the next");
  for (std::size_t i = 0; i < strain_.size(); ++i) {
    require(strain_[i] == 0 ? stress_[i] == 0 : strain_[i] * stress_[i] >= 0, "stress",
            "must have the sign of its strain (tension is positive), and be zero at zero strain");
  }
  if (eps_y_) require_positive(*eps_y_, "eps_y");
  if (strain_.front() > 0 || strain_.back() < 0) {
    const bool in_front = strain_.front() > 0;
    strain_.insert(in_front ? strain_.begin() : strain_.end(), 0);
    stress_.insert(in_front ? stress_.begin() : stress_.end(), 0);
  }
  mirrored_ = strain_.front() == 0;
  if (mirrored_) {
    mirror(strain_);
    mirror(stress_);
  }
  for (std::size_t i = 1; i < strain_.size(); ++i) {
    slope_.push_back((stress_[i] - stress_[i - 1]) / (strain_[i] - strain_[i - 1]));
  }
  const double largest = std::max(-std::ranges::min(stress_), std::ranges::max(stress_));
  require(largest > 0, "stress", "is zero everywhere");
  require(std::abs(at(0).stress) <= 1e-12 * largest, "stress",
          "must pass through zero at zero strain; add that point");
  steel_ = eps_y_ || std::ranges::max(stress_) >= kLeastSteelSymmetry * -std::ranges::min(stress_);
}

template <class Least>
double Points::first_corner(Least least) const {
  for (std::size_t i = 1; i < slope_.size(); ++i) {
    if (strain_[i] > 0 && slope_[i] < least(slope_[i - 1])) return strain_[i];
  }
  return kInfinity;
}

LawFeatures Points::features() const {
  const double tensile_slope = at(kJustInTension).tangent;
  LawFeatures features{.modulus = std::max(at(0).tangent, tensile_slope),
                       .strength = -std::ranges::min(stress_),
                       .compression_limit = strain_.front(),
                       .tension_limit = strain_.back(),
                       .steel = steel_};
  for (std::size_t i = strain_.size(); i-- > 0 && strain_[i] >= 0 && stress_[i] == 0;) {
    features.slack_strain = strain_[i];
  }
  for (const double strain : strain_) features.breakpoints.push_back({strain, 0});
  for (std::size_t i = 0; i < slope_.size(); ++i) {
    if (slope_[i] < 0 && strain_[i] < 0) features.softening_strain = strain_[i + 1];
  }
  features.stated = {.fc = features.strength, .tensile = std::ranges::max(stress_)};
  if (!steel_) {
    features.cracking_strain = first_corner([&](double) { return kWholeSlope * tensile_slope; });
    return features;
  }
  features.necking_strain = first_corner([](double) { return 0.0; });
  features.yield_strain =
      eps_y_.value_or(first_corner([](double before) { return kSameSlope * before; }));
  if (features.yield_strain < kInfinity) features.stated.yield = at(features.yield_strain).stress;
  return features;
}

Points Points::up_to(double strain) const {
  Points part = *this;
  // Zero may lie inside a line, so the last point is set afresh.
  const auto kept =
      static_cast<std::size_t>(std::ranges::lower_bound(strain_, strain) - strain_.begin());
  part.strain_.resize(kept + 1);
  part.stress_.resize(kept + 1);
  part.slope_.resize(kept);
  part.strain_.back() = strain;
  part.stress_.back() = strain == 0 ? 0 : at(strain).stress;
  return part;
}

Points Points::cracked() const { return up_to(0); }

Points Points::uncracked() const {
  constexpr double kFarStrain = 1;
  const double cracking = features().cracking_strain;
  if (cracking == kInfinity) return *this;
  Points whole = up_to(cracking);
  whole.strain_.push_back(cracking + kFarStrain);
  whole.stress_.push_back(whole.stress_.back() + whole.slope_.back() * kFarStrain);
  whole.slope_.push_back(whole.slope_.back());
  return whole;
}

}  // namespace mphi
