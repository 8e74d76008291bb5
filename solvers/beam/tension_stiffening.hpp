#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "mphi/solvers/beam/member.hpp"

namespace mphi {

/// How far the concrete between cracks lessens each station's curvature. It is for deflections
/// alone, since strength and the tendons' elongation belong to the section at a crack.
class TensionStiffening {
 public:
  /// `member` is at rest, and must outlive it.
  explicit TensionStiffening(const Member& member);

  /// In the member's present state, since rest. Zero unless the beam asks for it.
  double relief_at(std::size_t index);

 private:
  struct Memory {
    std::optional<StrainPlane> stiffened;  ///< the last answer, as a guess
    StrainPlane bare;                      ///< and the state at a crack then
    double relief = 0;
    double at_rest = 0;
    bool yielded = false;
  };

  const Section& stiffened_at(const Station& station);

  const Member& member_;
  std::map<const Body*, Section> stiffened_;  ///< by the body at a crack
  std::vector<Memory> memories_;
};

}  // namespace mphi
