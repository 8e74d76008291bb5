#pragma once

#include "mphi/materials/concrete_tension.hpp"

namespace mphi {

/// Linear. With a finite `ft` it cracks there, and with a finite `eps_u` it ruptures there.
class Elastic final {
 public:
  struct Parameters {
    double modulus = 0;
    double ft = kInfinity;
    double eps_u = kInfinity;  ///< in tension and in compression
  };

  explicit Elastic(const Parameters& parameters);

  template <class Real = double>
  [[nodiscard]] ResponseOf<Real> at(Given<Real> strain) const {
    return tension_.joined(strain, [&]() -> ResponseOf<Real> {
      return {modulus_ * strain, modulus_};
    });
  }

  [[nodiscard]] LawFeatures features() const;
  ConcreteTension& tension() { return tension_; }

 private:
  double modulus_;
  double eps_u_;
  ConcreteTension tension_;
};

}  // namespace mphi
