#pragma once

#include <algorithm>
#include <cmath>

#include "mphi/materials/concrete_tension.hpp"

namespace mphi {

/// The values that EN 1992-1-1:2004 table 3.1 gives for a strength class, in MPa.
struct Ec2Class {
  double fcm = 0;
  double ecm = 0;
  double fctm = 0;
  double eps_c1 = 0;
  double eps_cu1 = 0;
  double eps_c2 = 0;
  double eps_cu2 = 0;
  double n = 0;
};

/// The fck of the table's last class, in MPa.
inline constexpr double kLastEc2Class = 90;

/// Ecm, by the table's formula, which this carries on past its last class.
inline double ec2_modulus(double fck) { return 22000 * std::pow((fck + 8) / 10, 0.3); }

/// By the table's formulas, unrounded. Throws InvalidParameter for an fck above 90 MPa.
Ec2Class ec2_class(double fck);

/// Concrete: stress = fc [1 - (1 - e / eps_c2)^n] up to eps_c2, then flat.
class ParabolaRectangle final {
 public:
  /// Positive magnitudes, in MPa.
  struct Parameters {
    double fc = 0;
    double eps_c2 = 0.002;
    double eps_cu2 = 0.0035;
    double n = 2;
    double ft = 0;
  };

  explicit ParabolaRectangle(const Parameters& parameters);

  template <class Real = double>
  [[nodiscard]] ResponseOf<Real> at(Given<Real> strain) const {
    return tension_.joined(strain, [&]() -> ResponseOf<Real> {
      const Real rest = 1 + strain * inverse_eps_c2_;
      const auto flat = [&] { return ResponseOf<Real>{-fc_, 0}; };
      return choose(rest <= 0, flat, [&]() -> ResponseOf<Real> {
        const Real power = n_ == 2 ? rest : exp((n_ - 1) * log(rest));
        return {fc_ * (power * rest - 1), fc_ * n_ * inverse_eps_c2_ * power};
      });
    });
  }

  [[nodiscard]] LawFeatures features() const;
  ConcreteTension& tension() { return tension_; }
  [[nodiscard]] double eps_c0() const { return eps_c2_; }

 private:
  double fc_;
  double eps_c2_;
  double inverse_eps_c2_;
  double eps_cu2_;
  double n_;
  ConcreteTension tension_;
};

/// Concrete after Sargin: stress = fcm (k x - x^2) / (1 + (k - 2) x), with x = e / eps_c1 and
/// k = 1.05 E eps_c1 / fcm. The initial tangent is 1.05 E.
class Sargin final {
 public:
  /// Positive magnitudes, in MPa.
  struct Parameters {
    double fcm = 0;
    double modulus = 0;  ///< the secant Ecm
    double eps_c1 = 0;
    double eps_cu1 = 0;
    double ft = 0;
  };

  explicit Sargin(const Parameters& parameters);

  template <class Real = double>
  [[nodiscard]] ResponseOf<Real> at(Given<Real> strain) const {
    return tension_.joined(strain, [&]() -> ResponseOf<Real> {
      const Real x = min(-strain, Real(eps_cu1_)) * inverse_eps_c1_;
      const Real inverse = 1 / (1 + (k_ - 2) * x);
      const Real share = x * (k_ - x) * inverse;
      const Real slope = fcm_ * inverse_eps_c1_ * (k_ - 2 * x - (k_ - 2) * share) * inverse;
      return {-fcm_ * share, select(strain < -eps_cu1_, 0, slope)};
    });
  }

  [[nodiscard]] LawFeatures features() const;
  ConcreteTension& tension() { return tension_; }
  [[nodiscard]] double eps_c0() const { return eps_c1_; }
  [[nodiscard]] double k() const { return k_; }

 private:
  double fcm_;
  double eps_c1_;
  double inverse_eps_c1_;
  double eps_cu1_;
  double k_;
  ConcreteTension tension_;
};

}  // namespace mphi
