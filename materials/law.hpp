#pragma once

#include <concepts>
#include <optional>
#include <utility>
#include <variant>

#include "mphi/materials/bilinear.hpp"
#include "mphi/materials/ec2_concrete.hpp"
#include "mphi/materials/elastic.hpp"
#include "mphi/materials/jsce.hpp"
#include "mphi/materials/mander.hpp"
#include "mphi/materials/mattock.hpp"
#include "mphi/materials/menegotto_pinto.hpp"
#include "mphi/materials/parabola_linear.hpp"
#include "mphi/materials/points.hpp"
#include "mphi/materials/popovics.hpp"
#include "mphi/materials/stress_block.hpp"

namespace mphi {

/// Any stress-strain law, as an immutable value. Stress depends on the present strain alone.
class Law {
 public:
  /// A curve has `Response at(double strain)` and `LawFeatures features()`.
  using Curve =
      std::variant<ParabolaLinear, Bilinear, Mattock, Elastic, Points, StressBlock, Popovics,
                   ManderCover, ParabolaRectangle, Sargin, MenegottoPinto, JscePrestressing>;

  template <std::convertible_to<Curve> Concrete>
  Law(Concrete curve) : features_(curve.features()), curve_(std::move(curve)) {
    if (features_.quadratic) find_quadratics();
  }

  /// For a curve whose strengths were derived from those that the user stated. With none in
  /// `stated`, the curve's own hold.
  template <std::convertible_to<Curve> Concrete>
  Law(Concrete curve, const StatedStrengths& stated) : Law(std::move(curve)) {
    if (stated.fc > 0 || stated.yield > 0) features_.stated = stated;
  }

  [[nodiscard]] Response at(double strain) const {
    return std::visit([strain](const auto& curve) { return curve.at(strain); }, curve_);
  }

  /// As `at`, with each jump in stress spread over a strain of `ramp`. Area that is lumped at a
  /// point needs this: a jump in its force could step over equilibrium.
  [[nodiscard]] Response at_lumped(double strain, double ramp = kLumpedRamp) const;
  static constexpr double kLumpedRamp = 1e-9;

  /// The least tensile strain at which the law reaches `stress`, if it does before it ruptures.
  [[nodiscard]] std::optional<double> strain_at(double stress) const;

  /// The largest tensile stress before rupture. Infinite for a law without a limit.
  [[nodiscard]] double tensile_strength() const;

  [[nodiscard]] const LawFeatures& features() const { return features_; }
  [[nodiscard]] const Curve& curve() const { return curve_; }

 private:
  void find_quadratics();

  LawFeatures features_;
  Curve curve_;
};

/// The law of concrete that has cracked, and so takes no tension. Any other law comes back as it
/// is.
Law cracked(const Law& law);

/// The law of concrete with a tensile strength as if it never cracked. Any other law comes back as
/// it is.
Law uncracked(const Law& law);

/// The stress at which concrete cracks. Zero for a law that has no cracking strain.
double cracking_stress(const Law& law);

/// An elastic stand-in for a law that describes the ultimate state alone, or else the law itself.
Law for_service(const Law& law);

}  // namespace mphi
