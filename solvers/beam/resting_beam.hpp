#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "mphi/solvers/beam/member.hpp"

namespace mphi {

/// A member after a stage's load, or after its time.
struct StageRecord {
  std::size_t stage = 0;
  bool long_term = false;
  Member::State state;  ///< its bends count from the unstrained beam
  std::vector<double> support_moments;
  std::vector<Section> sections;  ///< of each station
  std::vector<RegionPasts> pasts;
};

struct RestingBeam {
  std::vector<StageRecord> stages;
  std::vector<double> secondary_moments;
  std::vector<RegionPasts> pasts;  ///< of each station, if there are stages
};

/// Takes a new member to rest under its prestress, weight and axial force, through its stages if it
/// has any. `section` is the one that it was made from. Throws CapacityError if it fails on the
/// way.
RestingBeam bring_to_rest(Member& member, const Section& section);

}  // namespace mphi
