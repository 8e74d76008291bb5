#pragma once

namespace mphi::checks {

/// A depth summed from bars, or a value converted from other units, is off in its last bits. This
/// share of a limit covers that, and is far below what anyone would type.
inline constexpr double kRounding = 1e-9;

/// Every test of a range uses these, so that a value on its limit counts as on it.
constexpr bool exceeds(double value, double limit) {
  return value > limit * (limit < 0 ? 1 - kRounding : 1 + kRounding);
}
constexpr bool falls_below(double value, double limit) { return exceeds(-value, -limit); }
constexpr bool differs(double value, double other) {
  return exceeds(value, other) || falls_below(value, other);
}

}  // namespace mphi::checks
