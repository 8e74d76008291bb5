#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/materials/law.hpp"

// Unloading rules. A rule is an immutable value that a material's fibres share, and its History is
// the plain numbers that each fibre keeps. From `virgin()` every rule follows its law.
//   trial(history, strain)   the response on going straight to `strain`; it changes nothing
//   commit(history, strain)  makes that the fibre's past

namespace mphi {

/// What a fibre of concrete remembers, or one in each lane of a vector.
template <class Real>
struct ConcreteHistory {
  Real reached = 0;  ///< the most compressive strain
  Real plastic = 0;
  Real slope = 0;
  Real ft = 0;
};

/// Concrete unloads and reloads on a line to the Karsan-Jirsa plastic strain, never stiffer than at
/// first. The line goes on to ft, until the fibre has cracked; a crack closes at the plastic
/// strain. envelope(strain) is the law's own response.
struct ConcreteUnloading {
  double modulus = 0;
  double inverse_eps_c0 = 0;  ///< zero for no plastic strain

  template <class Real, class Envelope>
  [[nodiscard]] static ResponseOf<Real> trial(const ConcreteHistory<Real>& history, Real strain,
                                              const Envelope& envelope) {
    // Cracking is steep but continuous: in displaced concrete a jump could step over equilibrium.
    constexpr double kDrop = 1e5;
    const auto on_line = [&]() -> ResponseOf<Real> {
      const Real stress = history.slope * (strain - history.plastic);
      const auto whole = stress <= history.ft;
      const Real left = max(history.ft - kDrop * (stress - history.ft), Real(0));
      return {select(whole, stress, left),
              select(whole, history.slope, select(left > 0, -kDrop * history.slope, 0))};
    };
    return choose(
        strain < history.reached, [&] { return envelope(strain); }, on_line);
  }

  template <class Real, class Envelope>
  void commit(ConcreteHistory<Real>& history, Real strain, const Envelope& envelope) const {
    history.ft = select(history.slope * (strain - history.plastic) > history.ft, 0, history.ft);
    const auto farther = strain < history.reached;
    if (!any_lane(farther)) return;
    const Real stress = envelope(strain).stress;
    const Real eta = -strain * inverse_eps_c0;
    const Real share = select(eta < 2, 0.145 * eta + 0.13, (0.707 * (eta - 2) + 0.834) / eta);
    const Real slope = min(Real(modulus), stress / (strain * (1 - share)));
    const Real plastic = select(slope < modulus, share * strain, strain - stress * (1 / modulus));
    history.reached = select(farther, strain, history.reached);
    history.slope = select(farther, slope, history.slope);
    history.plastic = select(farther, plastic, history.plastic);
  }
};

/// ConcreteUnloading as the rule of one law.
template <class Curve>
class KarsanJirsa {
 public:
  using History = ConcreteHistory<double>;

  /// With an infinite `eps_c0` there is no plastic strain.
  KarsanJirsa(const Curve& curve, const Law& law, double eps_c0)
      : curve_(curve),
        unloading_{law.features().modulus, 1 / eps_c0},
        ft_(law.tensile_strength()) {}

  [[nodiscard]] History virgin() const { return {.slope = unloading_.modulus, .ft = ft_}; }
  [[nodiscard]] const ConcreteUnloading& unloading() const { return unloading_; }

  [[nodiscard]] Response trial(const History& history, double strain) const {
    return ConcreteUnloading::trial(history, strain, [&](double at) { return curve_.at(at); });
  }

  void commit(History& history, double strain) const {
    unloading_.commit(history, strain, [&](double at) { return curve_.at(at); });
  }

 private:
  Curve curve_;
  ConcreteUnloading unloading_;
  double ft_;
};

/// Bilinear steel: elastic between its two hardening lines.
class KinematicHardening {
 public:
  struct History {
    double plastic = 0;
  };

  explicit KinematicHardening(const Law& law)
      : modulus_(law.features().modulus),
        slope_(law.at(2 * law.features().yield_strain).tangent),
        intercept_((modulus_ - slope_) * law.features().yield_strain) {}

  [[nodiscard]] static History virgin() { return {}; }

  [[nodiscard]] Response trial(const History& history, double strain) const {
    const double elastic = modulus_ * (strain - history.plastic);
    const double excess = elastic - slope_ * strain;
    if (std::abs(excess) <= intercept_) return {elastic, modulus_};
    return {slope_ * strain + std::copysign(intercept_, excess), slope_};
  }

  void commit(History& history, double strain) const {
    history.plastic = strain - trial(history, strain).stress / modulus_;
  }

 private:
  double modulus_;
  double slope_;
  double intercept_;
};

/// Prestressing steel unloads and reloads with its initial modulus, and rejoins its curve where it
/// left it. Tension and compression each follow the curve by their own plastic strain.
template <class Curve>
class ElasticUnloading {
 public:
  struct History {
    double stretched = 0;  ///< the plastic strain gained in tension
    double shortened = 0;  ///< and in compression, which is negative
    double highest = 0;    ///< the extreme stresses so far, between which it is elastic
    double lowest = 0;
  };

  ElasticUnloading(const Curve& curve, const Law& law)
      : curve_(curve), modulus_(law.features().modulus) {}

  [[nodiscard]] static History virgin() { return {}; }

  [[nodiscard]] Response trial(const History& history, double strain) const {
    const double elastic = modulus_ * (strain - history.stretched - history.shortened);
    if (elastic < history.highest && elastic > history.lowest) return {elastic, modulus_};
    const Response bound =
        curve_.at(strain - (elastic > 0 ? history.shortened : history.stretched));
    return std::abs(elastic) < std::abs(bound.stress) ? Response{elastic, modulus_} : bound;
  }

  void commit(History& history, double strain) const {
    const double stress = trial(history, strain).stress;
    const double gained = strain - stress / modulus_ - history.stretched - history.shortened;
    (stress > 0 ? history.stretched : history.shortened) += gained;
    history.highest = std::max(history.highest, stress);
    history.lowest = std::min(history.lowest, stress);
  }

 private:
  Curve curve_;
  double modulus_;
};

/// Each reversal starts a new bend toward the other hardening line, with
/// R = R0 (1 - cR1 xi / (cR2 + xi)), where xi is the plastic excursion over the yield strain.
/// After a partial unloading that alone would overshoot, so the branch that was left bounds it.
class MenegottoPintoBranches {
 public:
  struct Branch {
    double strain = 0;  ///< at its origin
    double stress = 0;
    PowerBend bend;
  };
  /// What is kept of the loading in one direction.
  struct Side {
    Branch left;          ///< the branch that a reversal cut short
    double left_at = 0;   ///< the strain there
    double farthest = 0;  ///< the extreme strain, and at least the yield strain
  };
  struct History {
    double strain = 0;
    double stress = 0;
    double direction = 0;  ///< 1 or -1; 0 before any strain
    Branch branch;
    bool bounded = false;       ///< whether `branch` began inside the one that was left
    std::array<Side, 2> sides;  ///< toward compression, and toward tension
  };

  explicit MenegottoPintoBranches(const MenegottoPinto& curve)
      : law_(curve.parameters()),
        first_(curve.bend()),
        yield_strain_(1 / first_.inverse_knee_strain) {}

  [[nodiscard]] History virgin() const {
    const Branch first{.bend = first_};
    return {.branch = first, .sides = {Side{first, 0, -yield_strain_}, {first, 0, yield_strain_}}};
  }

  [[nodiscard]] Response trial(const History& history, double strain) const {
    if (!turns(history, strain)) return onward(history, strain);
    History turned = history;
    turn(turned, strain);
    return onward(turned, strain);
  }

  void commit(History& history, double strain) const {
    if (turns(history, strain)) turn(history, strain);
    history.stress = onward(history, strain).stress;
    history.strain = strain;
  }

 private:
  static Response along(const Branch& branch, double strain) {
    const Response response = response_of(branch.bend, strain - branch.strain);
    return {branch.stress + response.stress, response.tangent};
  }

  static Side& side_of(History& history) { return history.sides[history.direction > 0 ? 1 : 0]; }

  /// Whether the strain is the first, or a reversal. Rounding in the solver's strains is none.
  static bool turns(const History& history, double strain) {
    constexpr double kRounding = 1e-12;
    const double change = strain - history.strain;
    return history.direction == 0 ? change != 0 : change * history.direction < -kRounding;
  }

  void turn(History& history, double strain) const {
    if (history.direction != 0) return reverse(history);
    history.direction = std::copysign(1.0, strain - history.strain);
  }

  static Response onward(const History& history, double strain) {
    const Response response = along(history.branch, strain);
    if (!history.bounded) return response;
    const Response bound = along(history.sides[history.direction > 0 ? 1 : 0].left, strain);
    return history.direction * (response.stress - bound.stress) > 0 ? bound : response;
  }

  void reverse(History& history) const {
    const auto is_past = [&](double value, double mark) {
      return history.direction * (value - mark) > 0;
    };
    Side& behind = side_of(history);
    if (is_past(history.strain, behind.farthest)) behind.farthest = history.strain;
    if (!history.bounded || is_past(history.strain, behind.left_at)) {
      if (!history.bounded || is_past(along(behind.left, history.strain).stress, history.stress)) {
        behind.left = history.branch;
      }
      behind.left_at = history.strain;
    }

    history.direction = -history.direction;
    const Side& ahead = side_of(history);
    const double modulus = first_.modulus;
    const double above_line = history.stress - first_.q * modulus * history.strain;
    const double span = std::max(
        1e-12, yield_strain_ - history.direction * above_line / (modulus * (1 - first_.q)));
    const double xi =
        std::abs(ahead.farthest - history.strain - history.direction * span) / yield_strain_;
    const double r = law_.r0 * (1 - law_.cr1 * xi / (law_.cr2 + xi));
    history.branch = {history.strain, history.stress, {modulus, first_.q, 1 / span, r, 1 / r}};
    history.bounded = is_past(history.strain, ahead.left.strain) &&
                      is_past(along(ahead.left, history.strain).stress, history.stress);
  }

  MenegottoPinto::Parameters law_;
  PowerBend first_;
  double yield_strain_;
};

// The rule of each law that has one.

template <class Curve>
requires requires(const Curve& curve) { curve.eps_c0(); }
KarsanJirsa<Curve> unloading_rule(const Curve& curve, const Law& law) {
  return {curve, law, curve.eps_c0()};
}
inline KarsanJirsa<Elastic> unloading_rule(const Elastic& curve, const Law& law) {
  return {curve, law, kInfinity};
}
inline KinematicHardening unloading_rule(const Bilinear& /*curve*/, const Law& law) {
  return KinematicHardening(law);
}
inline MenegottoPintoBranches unloading_rule(const MenegottoPinto& curve, const Law& /*law*/) {
  return MenegottoPintoBranches(curve);
}
inline ElasticUnloading<Mattock> unloading_rule(const Mattock& curve, const Law& law) {
  return {curve, law};
}
inline ElasticUnloading<JscePrestressing> unloading_rule(const JscePrestressing& curve,
                                                         const Law& law) {
  return {curve, law};
}

template <class Curve>
concept Unloadable = requires(const Curve& curve, const Law& law) {
  unloading_rule(curve, law);
};

}  // namespace mphi
