#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "mphi/materials/law_features.hpp"

namespace mphi {

/// The turn from one line to another that the Mattock and Menegotto-Pinto laws share:
///   stress = E e [q + (1 - q) / (1 + |e / knee strain|^r)^(1/r)].
struct PowerBend {
  double modulus = 0;
  double q = 0;  ///< the second line's slope over the first's
  double inverse_knee_strain = 0;
  double r = 1;
  double inverse_r = 1;
};

/// root(u) gives (1 + u)^(-1/r) for u from 0 to 1.
template <class Real, class Root>
[[gnu::always_inline]] inline ResponseOf<Real> response_of(const PowerBend& bend,
                                                           Given<Real> strain, const Root& root) {
  const Real ratio = abs(strain * bend.inverse_knee_strain);
  // Taking the larger term out of the bracket keeps the power from overflowing.
  const Real lesser = exp(-bend.r * abs(log(ratio)));
  const Real share = (1 - bend.q) / max(ratio, Real(1)) * root(lesser);
  return {bend.modulus * strain * (bend.q + share),
          bend.modulus * (bend.q + share * (select(ratio > 1, lesser, 1) / (1 + lesser)))};
}

template <class Real = double>
ResponseOf<Real> response_of(const PowerBend& bend, Given<Real> strain) {
  return response_of<Real>(bend, strain, [&](Real u) { return exp(-log(1 + u) * bend.inverse_r); });
}

/// (1 + u)^(-1/r) for u from 0 to 1, with no logarithm or exponential. It is a series in
/// s = (1 + u - sqrt 2) / (1 + u + sqrt 2), where |s| < 0.172, and is good to 2e-15 if r >= 1.
class RootSeries {
 public:
  RootSeries() = default;
  /// The function obeys (1 - s^2) f' = -2 f / r, which gives each term from the two before it.
  explicit RootSeries(double inverse_r) {
    terms_[0] = std::exp2(-inverse_r / 2);
    terms_[1] = -2 * inverse_r * terms_[0];
    for (std::size_t n = 1; n + 1 < terms_.size(); ++n) {
      const auto order = static_cast<double>(n);
      terms_[n + 1] = ((order - 1) * terms_[n - 1] - 2 * inverse_r * terms_[n]) * (1 / (order + 1));
    }
  }

  template <class Real>
  [[gnu::always_inline]] Real operator()(Real u) const {
    const Real s = (u + (1 - std::numbers::sqrt2)) / (u + (1 + std::numbers::sqrt2));
    const Real s2 = s * s;
    const Real s4 = s2 * s2;
    // Grouped so that the terms do not wait for one another.
    const auto four = [&](std::size_t n) {
      return (terms_[n] + s * terms_[n + 1]) + s2 * (terms_[n + 2] + s * terms_[n + 3]);
    };
    const Real s8 = s4 * s4;
    return (four(0) + s4 * four(4)) + s8 * ((four(8) + s4 * four(12)) + s8 * four(16));
  }

 private:
  std::array<double, 20> terms_{};
};

}  // namespace mphi
