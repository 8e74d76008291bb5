#pragma once

#include <cstdint>
#include <string>

namespace mphi::test {

/// Of the span and of a usual self-weight: 0.01 mm in 5 m.
inline constexpr double kNudge = 2e-6;

/// Changes that should leave a beam's results as they are.
struct BeamVariant {
  double scale = 1;       ///< of every length
  bool mirrored = false;  ///< positions count from the far end
  bool nudged = false;    ///< one load moves, and the weight grows, by less than can be measured
};

/// A model across what is built: every support, load, profile and kind of bond, and joints.
std::string random_beam(std::uint64_t seed, const BeamVariant& layout = {});
/// The same for continuous members, with real loads, jacking, extents, stages and an axial force.
std::string random_member(std::uint64_t seed, const BeamVariant& layout = {});

}  // namespace mphi::test
