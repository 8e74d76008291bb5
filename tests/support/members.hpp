#pragma once

#include <algorithm>
#include <string>

#include "support/models.hpp"
#include "support/near.hpp"

// An elastic 300 x 600 section, for which members have closed forms.

namespace mphi::test {

inline constexpr const char* kElasticMember = R"(
  materials.concrete = { law = "elastic", E = 30000 }
  materials.strand = { law = "bilinear", fy = 1670, fu = 1860, eps_u = 0.035, E = 200000 }
  regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
  )";
inline constexpr double kMemberArea = 300 * 600;
inline constexpr double kMemberModulus = kMemberArea * 600 / 6;
inline constexpr double kMemberRigidity = 30000 * kMemberModulus * 300;

/// The results under `beam`.
inline Tree elastic_member(const std::string& text) {
  return run_text(kElasticMember + text).at("beam");
}

inline bool warns_of(const Tree& results, const std::string& part) {
  return std::ranges::any_of(results.texts("warnings"),
                             [&](const std::string& text) { return has(text, part); });
}

}  // namespace mphi::test
