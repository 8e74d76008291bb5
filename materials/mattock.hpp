#pragma once

#include <cmath>
#include <optional>

#include "mphi/materials/power_bend.hpp"

namespace mphi {

/// Prestressing steel, the same in compression:
///   stress = E e [Q + (1 - Q) / (1 + (E e / (K fpy))^R)^(1/R)], at most fpu.
class Mattock final {
 public:
  struct Parameters {
    double fpy = 0;
    double fpu = 0;
    double modulus = 0;
    double k = 1.04;  ///< lowered to fpu / fpy where it would make the fitted Q negative
    double eps_py = 0.010;
    double eps_pu = 0.035;
    std::optional<double> q;  ///< if absent, puts the upper asymptote through (eps_pu, fpu)
    std::optional<double> r;  ///< if absent, puts the curve through (eps_py, fpy)
  };

  explicit Mattock(const Parameters& parameters);

  template <class Real = double>
  [[nodiscard]] ResponseOf<Real> at(Given<Real> strain) const {
    const ResponseOf<Real> response =
        bend_.r >= 1 ? response_of<Real>(bend_, strain, root_) : response_of<Real>(bend_, strain);
    const auto capped = abs(response.stress) > fpu_;
    return {select(capped, copysign(fpu_, strain), response.stress),
            select(capped, 0, response.tangent)};
  }

  [[nodiscard]] LawFeatures features() const;
  [[nodiscard]] double k() const { return k_; }
  [[nodiscard]] double q() const { return bend_.q; }
  [[nodiscard]] double r() const { return bend_.r; }

 private:
  [[nodiscard]] double fitted_r(double eps_py) const;
  [[nodiscard]] double strain_reaching(double stress) const;

  double fpy_;
  double fpu_;
  double eps_pu_;
  double k_;
  PowerBend bend_;
  RootSeries root_;
  double yield_strain_;
};

}  // namespace mphi
