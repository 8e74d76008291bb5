#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "mphi/materials/law_features.hpp"

namespace mphi {

struct Sample {
  double value = 0;
  double slope = 0;
};

struct RootSearch {
  double start = 0;
  double first_step = 0;  ///< the longest step before there is a bracket; it grows when used
  double reach = 0;       ///< the search gives up this far from the start
  double tolerance = 0;   ///< a root has |value| <= tolerance
  double growth = 2;
};

/// Looks between a rising point and a falling one, whose values are both `negative` or both not,
/// for a point of the other sign.
template <class Function>
std::optional<double> find_hump(Function& function, double rising, double falling, bool negative) {
  constexpr int kHalvings = 40;  // to 1e-12 of the distance
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = (rising + falling) / 2;
    const std::optional<Sample> sample = function(middle);
    if (!sample) break;
    if ((sample->value < 0) != negative) return middle;
    (sample->slope > 0 ? rising : falling) = middle;
  }
  return std::nullopt;
}

/// Newton's method inside a bracket, for the nearest root at which `function` rises: a stable
/// equilibrium. `function` returns a Sample, or nothing where it is undefined. On success its last
/// call was at the root.
template <class Function>
std::optional<double> find_rising_root(Function function, const RootSearch& search) {
  constexpr int kMostIterations = 300;  // enough to grow a step over any reach, and then bisect it
  double x = search.start;
  double below = -kInfinity;
  double above = kInfinity;
  double longest = search.first_step;
  double last_step = kInfinity;
  double step_before = kInfinity;
  double last_rising = kInfinity;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const std::optional<Sample> sample = function(x);
    if (!sample || std::isnan(sample->value)) break;
    if (std::abs(sample->value) <= search.tolerance) return x;
    const bool negative = sample->value < 0;
    (negative ? below : above) = x;
    double step = sample->slope > 0 ? std::abs(sample->value) / sample->slope : kInfinity;
    if (const double width = above - below; width < kInfinity) {
      if (step >= width || step > step_before / 2) step = width / 2;
    } else if (sample->slope < 0 && last_rising < kInfinity) {
      const std::optional<double> hump = find_hump(function, last_rising, x, negative);
      if (hump) (negative ? below : above) = last_rising;
      x = hump.value_or(x);
      last_rising = kInfinity;
      continue;
    } else {
      if (sample->slope > 0) last_rising = x;
      if (step > longest) {
        step = longest;
        longest *= search.growth;
      }
    }
    const double next = negative ? x + step : x - step;
    if (next == x || std::abs(next - search.start) > search.reach) break;
    step_before = last_step;
    last_step = step;
    x = next;
  }
  return std::nullopt;
}

}  // namespace mphi
