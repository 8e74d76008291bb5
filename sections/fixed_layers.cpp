#include "mphi/sections/fixed_layers.hpp"

#include <algorithm>
#include <utility>

#include "mphi/sections/lanes/level_batch.hpp"

namespace mphi {
namespace {

/// The part of each loop where dot(point, normal) <= limit. Concave loops come out with
/// overlapping edges along the cut, which enclose no area.
std::vector<Loop> clipped(const std::vector<Loop>& loops, Point normal, double limit) {
  std::vector<Loop> result;
  for (const Loop& loop : loops) {
    Loop kept;
    kept.reserve(8);
    Point end = loop.back();
    for (const Point vertex : loop) {
      const Point start = std::exchange(end, vertex);
      const double before = dot(start, normal) - limit;
      const double after = dot(end, normal) - limit;
      if ((before <= 0) != (after <= 0)) {
        kept.push_back(start + before / (before - after) * (end - start));
      }
      if (after <= 0) kept.push_back(end);
    }
    if (!kept.empty()) result.push_back(std::move(kept));
  }
  return result;
}

/// Strip `index` of `count` equal strips across the grid, along the unit vector `axis`.
Shape strip(const std::vector<Loop>& loops, const LayerGrid& grid, Point axis, int index,
            int count) {
  const double start = dot(grid.lower_left, axis);
  const double step = dot(grid.upper_right - grid.lower_left, axis) / count;
  return {.loops = clipped(clipped(loops, axis, start + step * (index + 1)), -1 * axis,
                           -(start + step * index))};
}

}  // namespace

FibreArrays fixed_fibres(const Shape& shape, const LayerGrid& grid, bool split) {
  constexpr int kDiscVertices = 720;
  constexpr int kMostColumns = 64;
  const int columns = split ? std::clamp(grid.layers, 2, kMostColumns) : 0;
  const std::vector<Loop> loops = as_loops(shape, kDiscVertices);
  const double area = moments_of(shape).area;
  const double negligible = 1e-13 * area;
  FibreArrays fibres;
  // The cells that the area fills, and one at each end of a layer.
  const Point size = grid.upper_right - grid.lower_left;
  const double per_layer = split ? columns * area / (size.x * size.y) + 2 : 1;
  for (std::vector<double>* values : {&fibres.x, &fibres.y, &fibres.area}) {
    values->reserve(static_cast<std::size_t>(grid.layers * per_layer));
  }
  for (int row = 0; row < grid.layers; ++row) {
    const Shape layer = strip(loops, grid, {0, 1}, row, grid.layers);
    const AreaMoments whole = moments_of(layer);
    if (whole.area <= negligible) continue;
    const double y = whole.y / whole.area;
    if (!split) append(fibres, {whole.x / whole.area, y}, whole.area);
    for (int column = 0; column < columns; ++column) {
      // Cells keep their layer's height, so both sets agree under a level plane.
      const AreaMoments cell = moments_of(strip(layer.loops, grid, {1, 0}, column, columns));
      if (cell.area > negligible) append(fibres, {cell.x / cell.area, y}, cell.area);
    }
  }
  return fibres;
}

std::vector<FibreBlock> blocks_of(const FibreArrays& fibres) {
  constexpr std::size_t kSize = FibreBlock::kSize;
  const std::size_t count = fibres.area.size();
  std::vector<FibreBlock> blocks((count + kSize - 1) / kSize);
  for (std::size_t i = 0; i < blocks.size() * kSize; ++i) {
    FibreBlock& block = blocks[i / kSize];
    block.x[i % kSize] = fibres.x[std::min(i, count - 1)];
    block.y[i % kSize] = fibres.y[std::min(i, count - 1)];
    block.area[i % kSize] = i < count ? fibres.area[i] : 0;
  }
  return blocks;
}

FixedLayers::FixedLayers(const Shape& shape, const LayerGrid& grid)
    : layers_(fixed_fibres(shape, grid, false)),
      layer_blocks_{blocks_of(layers_)},
      cells_{blocks_of(fixed_fibres(shape, grid, true))} {}

// A stress block's jump must be spread, or a fibre's force could step over equilibrium. Cracking
// only lowers a force, which cannot.

void FixedLayers::add(const Law& law, const StrainPlane& plane, Resultants& sum) const {
  if (!law.features().ultimate_only) {
    return instruction_sets().front().fibres.add(law, cells_, plane, sum);
  }
  for (const FibreBlock& block : cells_.places) {
    for (std::size_t i = 0; i < FibreBlock::kSize; ++i) {
      const Point at{block.x[i], block.y[i]};
      const Response response = law.at_lumped(strain_at(plane, at));
      add_fibre(sum, at, block.area[i] * response.stress,
                block.area[i] * response.tangent * lever_of(at));
    }
  }
}

void FixedLayers::add_level(const Law& law, const StrainPlane& plane, LevelResultants& sum) const {
  if (!law.features().ultimate_only) {
    return instruction_sets().front().fibres.add_level(law, layer_blocks_,
                                                       {plane.axial, plane.curvature}, sum);
  }
  for (std::size_t i = 0; i < layers_.area.size(); ++i) {
    const Response response = law.at_lumped(plane.axial - plane.curvature * layers_.y[i]);
    add_layer(sum, layers_.y[i], layers_.area[i] * response.stress,
              layers_.area[i] * response.tangent);
  }
}

}  // namespace mphi
