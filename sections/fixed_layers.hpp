#pragma once

#include <vector>

#include "mphi/materials/law.hpp"
#include "mphi/sections/lanes/fibre_blocks.hpp"
#include "mphi/sections/shape.hpp"

namespace mphi {

/// Equal layers over a section's bounding box.
struct LayerGrid {
  Point lower_left;
  Point upper_right;
  int layers = 0;
};

/// Fibres about the section's centroid.
struct FibreArrays {
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> area;
};

inline void append(FibreArrays& fibres, Point at, double area) {
  fibres.x.push_back(at.x);
  fibres.y.push_back(at.y);
  fibres.area.push_back(area);
}

/// A fibre for each layer of the shape, or if `split`, for each of a layer's cells.
FibreArrays fixed_fibres(const Shape& shape, const LayerGrid& grid, bool split);

std::vector<FibreBlock> blocks_of(const FibreArrays& fibres);

/// Integrates a law over a shape with one fibre per layer, which has the layer's exact area and
/// sits at its centroid. For a tilted axis each layer is split into cells across its width.
class FixedLayers {
 public:
  /// `shape` and `grid` are given about the section's centroid.
  FixedLayers(const Shape& shape, const LayerGrid& grid);

  void add(const Law& law, const StrainPlane& plane, Resultants& sum) const;
  void add_level(const Law& law, const StrainPlane& plane, LevelResultants& sum) const;
  [[nodiscard]] const FibreArrays& layers() const { return layers_; }

 private:
  FibreArrays layers_;
  FibreBlocks layer_blocks_;
  FibreBlocks cells_;
};

}  // namespace mphi
