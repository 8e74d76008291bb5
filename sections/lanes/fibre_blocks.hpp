#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "mphi/materials/hysteresis.hpp"
#include "mphi/sections/strain_plane.hpp"

// The fibres of one region, laid out so that one strain plane can take them across the lanes.

namespace mphi {

/// Places about the centroid. The last block is filled up with copies that have no area.
struct alignas(64) FibreBlock {
  static constexpr std::size_t kSize = 16;
  using Values = std::array<double, kSize>;

  Values x;
  Values y;
  Values area;
};

/// Concrete under cycles: the members of ConcreteHistory for each fibre of a FibreBlock.
struct alignas(64) HistoryBlock {
  FibreBlock::Values reached;
  FibreBlock::Values plastic;
  FibreBlock::Values slope;
  FibreBlock::Values ft;
};

struct FibreBlocks {
  std::vector<FibreBlock> places;
  std::vector<HistoryBlock> histories;  ///< empty if the fibres follow their law
  ConcreteUnloading unloading;
};

/// Of one instruction set. `add_level` leaves out the lateral terms.
struct FibreKernels {
  void (*add)(const Law&, const FibreBlocks&, const StrainPlane&, Resultants&);
  void (*add_level)(const Law&, const FibreBlocks&, const StrainPlane&, LevelResultants&);
  void (*commit)(const Law&, FibreBlocks&, const StrainPlane&);
};

}  // namespace mphi
