#pragma once

// Sections whose answers have closed forms. Each is 300 mm wide and 600 mm deep.

#include <mphi/sections/section.hpp>

namespace pin {

inline constexpr double kArea = 300 * 600;
inline constexpr double kInertia = 300 * 600.0 * 600 * 600 / 12;
inline constexpr double kModulus = 30000;

inline mphi::Body web_of(const mphi::Law& law) {
  return mphi::Body({{"web", law, mphi::rectangle(300, 600)}});
}

/// Its strength is pin::strength().
inline mphi::Section reinforced(double ft = 0) {
  return {web_of(mphi::ParabolaLinear({.fc = 30, .ft = ft})),
          {{"bottom", mphi::SteelKind::bar, mphi::Bilinear({.fy = 400}), 500, {}, 540, 3}}};
}

inline mphi::Section elastic() { return {web_of(mphi::Elastic({kModulus})), {}}; }

/// 400 kN, 150 mm below the centroid.
inline mphi::SteelGroup tendon(bool bonded) {
  return {.name = "main",
          .kind = mphi::SteelKind::tendon,
          .law = mphi::Mattock({.fpy = 1600, .fpu = 1880, .modulus = 195000}),
          .area = 400,
          .depth = 450,
          .prestress = 1000,
          .bonded = bonded};
}

inline mphi::Section prestressed(bool bonded) {
  return {web_of(mphi::ParabolaLinear({.fc = 30, .ft = 2})), {tendon(bonded)}};
}

}  // namespace pin
