#pragma once

#include <vector>

#include "mphi/solvers/beam/member.hpp"

namespace mphi {

/// The support moments that the tendons' forces cause in the uncracked, elastic beam. Each change
/// of those forces acts on the concrete and bars that are there at the time.
class SecondaryMoments {
 public:
  explicit SecondaryMoments(const Member& member);

  /// Takes in what the forces have gained since the last call.
  void update();

  std::vector<double> at_supports;  ///< at each end of each span

 private:
  const Member& member_;
  std::vector<ForceVector> tendon_forces_;  ///< at each station, so far
};

}  // namespace mphi
