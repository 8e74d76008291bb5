#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "mphi/materials/law_features.hpp"

namespace mphi {

/// Straight lines through signed points. The ends are the limits.
///
/// The curve is steel if it has `eps_y`, or is at least half as strong in tension as in
/// compression. Otherwise it is concrete, which cracks at the first corner in tension past which
/// less than half of its first slope is left, whether the stress then falls, stays or rises.
class Points final {
 public:
  struct Parameters {
    std::vector<double> strain;  ///< ascending; mirrored if none is negative
    std::vector<double> stress;
    std::optional<double> eps_y;  ///< if absent, the first corner in tension where the slope falls
  };

  explicit Points(Parameters parameters);

  [[nodiscard]] Response at(double strain) const {
    if (strain < strain_.front()) return {stress_.front(), 0};
    if (strain > strain_.back()) return {stress_.back(), 0};
    const auto end = std::lower_bound(strain_.begin() + 1, strain_.end(), strain);
    const auto segment = static_cast<std::size_t>(end - strain_.begin()) - 1;
    return {stress_[segment + 1] + slope_[segment] * (strain - *end), slope_[segment]};
  }

  [[nodiscard]] LawFeatures features() const;
  /// The same concrete with no tension.
  [[nodiscard]] Points cracked() const;
  /// The same concrete with the line that leads to its crack going on.
  [[nodiscard]] Points uncracked() const;
  /// Whether its compression is the mirror image of points that were given in tension alone.
  [[nodiscard]] bool is_mirrored() const { return mirrored_; }

 private:
  /// The first corner in tension after which the slope is below `least(slope before it)`.
  template <class Least>
  [[nodiscard]] double first_corner(Least least) const;
  /// The curve as far as its point at `strain`.
  [[nodiscard]] Points up_to(double strain) const;

  std::vector<double> strain_;
  std::vector<double> stress_;
  std::vector<double> slope_;
  std::optional<double> eps_y_;
  bool mirrored_ = false;
  bool steel_ = false;
};

}  // namespace mphi
