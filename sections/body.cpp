#include "mphi/sections/body.hpp"

#include <algorithm>
#include <utility>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/sections/topology.hpp"

namespace mphi {
namespace {

GrossProperties gross_properties(const std::vector<Shape>& shapes) {
  Shape whole;
  Extent extent;
  for (const Shape& shape : shapes) {
    whole.loops.insert(whole.loops.end(), shape.loops.begin(), shape.loops.end());
    whole.discs.insert(whole.discs.end(), shape.discs.begin(), shape.discs.end());
    include(extent, shape.loops.empty() ? Loop{} : shape.loops.front(), shape.discs);
  }
  GrossProperties gross;
  gross.lower_left = {farthest(extent, {-1, 0}).x, farthest(extent, {0, -1}).y};
  gross.upper_right = {farthest(extent, {1, 0}).x, farthest(extent, {0, 1}).y};
  gross.width = gross.upper_right.x - gross.lower_left.x;
  gross.height = gross.upper_right.y - gross.lower_left.y;
  // Integrating about the middle keeps the digits of a section drawn far from the origin.
  const Point middle = 0.5 * (gross.lower_left + gross.upper_right);
  const AreaMoments moments = moments_of(moved(std::move(whole), -1 * middle));
  const Point offset{moments.x / moments.area, moments.y / moments.area};
  gross.area = moments.area;
  gross.centroid = middle + offset;
  gross.inertia_x = moments.yy - moments.y * offset.y;
  gross.inertia_y = moments.xx - moments.x * offset.x;
  gross.inertia_xy = moments.xy - moments.x * offset.y;
  return gross;
}

bool ends_before(const GrossProperties& first, const GrossProperties& second) {
  return first.upper_right.x <= second.lower_left.x || first.upper_right.y <= second.lower_left.y;
}

/// For each region, the shapes of the regions directly inside it.
std::vector<std::vector<const Shape*>> nested_shapes(const std::vector<Region>& regions) {
  const std::size_t count = regions.size();
  std::vector<std::optional<std::size_t>> parent(count);
  const auto nest = [&](std::size_t inner, std::size_t outer) {
    if (!parent[inner] ||
        moments_of(regions[outer].shape).area < moments_of(regions[*parent[inner]].shape).area) {
      parent[inner] = outer;
    }
  };
  std::vector<GrossProperties> boxes;
  for (std::size_t i = 0; i < count && count > 1; ++i) {
    boxes.push_back(gross_properties({regions[i].shape}));
    for (std::size_t j = 0; j < i; ++j) {
      if (ends_before(boxes[i], boxes[j]) || ends_before(boxes[j], boxes[i])) continue;
      const Overlap overlap = overlap_of(regions[i].shape, regions[j].shape);
      if (overlap == Overlap::first_inside) nest(i, j);
      if (overlap == Overlap::second_inside) nest(j, i);
      if (overlap == Overlap::same || overlap == Overlap::partial) {
        throw InvalidParameter(
            "regions." + regions[i].name,
            (overlap == Overlap::same ? "coincides with regions." : "partly overlaps regions.") +
                regions[j].name + "; regions may touch, or one may lie wholly inside another");
      }
    }
  }
  std::vector<std::vector<const Shape*>> nested(count);
  for (std::size_t i = 0; i < count; ++i) {
    if (parent[i]) nested[*parent[i]].push_back(&regions[i].shape);
  }
  return nested;
}

void integrate(const Body::Part& part, const StrainPlane& plane, Resultants& sum) {
  part.fixed ? part.fixed->add(part.region.law, plane, sum)
             : part.adaptive.add(part.region.law, plane, sum);
}

void integrate(const Body::Part& part, const StrainPlane& plane, LevelResultants& sum) {
  part.fixed ? part.fixed->add_level(part.region.law, plane, sum)
             : part.adaptive.add_level(part.region.law, plane, sum);
}

}  // namespace

Body::Body(std::vector<Region> regions, int layers, std::optional<Point> axis) : layers_(layers) {
  require(!regions.empty(), "regions", "a section needs at least one region");
  require(layers == 0 || layers >= 2, "section.layers", "must be at least 2");
  std::ranges::stable_sort(regions, {}, &Region::name);
  const auto nested = nested_shapes(regions);
  std::vector<Shape> nets;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    nets.push_back(regions[i].shape);
    for (const Shape* inner : nested[i]) subtract(nets.back(), *inner);
  }
  gross_ = gross_properties(nets);
  if (axis) gross_.centroid = *axis;
  const Point shift = -1 * gross_.centroid;
  const LayerGrid grid{gross_.lower_left + shift, gross_.upper_right + shift, layers};
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const Shape net = moved(nets[i], shift);
    const double area = moments_of(net).area;
    if (area <= 1e-9 * gross_.area) {
      throw InvalidParameter("regions." + regions[i].name,
                             "has no area of its own: other regions replace all of it");
    }
    std::vector<Point> vertices = remaining_vertices(regions[i].shape, nested[i]);
    for (Point& vertex : vertices) vertex = vertex + shift;
    Extent extent;
    include(extent, vertices, net.discs);
    parts_.push_back({regions[i], net, area, std::move(extent), AdaptiveLayers(net),
                      layers > 0 ? std::optional(FixedLayers(net, grid)) : std::nullopt});
  }
  summarise();
}

void Body::summarise() {
  extent_ = {};
  staged_ = false;
  for (const Part& part : parts_) {
    include(extent_, part.extent.vertices, part.extent.discs);
    staged_ |= part.own != OwnStrain{};
  }
}

void Body::add(const StrainPlane& plane, Resultants& sum) const {
  if (staged_) {
    add_staged(plane, sum);
    return;
  }
  for (const Part& part : parts_) integrate(part, plane, sum);
}

void Body::add_level(const StrainPlane& plane, LevelResultants& sum) const {
  if (staged_) {
    add_staged(plane, sum);
    return;
  }
  for (const Part& part : parts_) integrate(part, plane, sum);
}

void Body::add_staged(const StrainPlane& plane, Resultants& sum) const {
  for (const Part& part : parts_) {
    Resultants own{.forces = sum.forces};
    integrate(part, own_plane(part.own, plane), own);
    sum.forces = own.forces;
    for (std::size_t i = 0; i < own.tangent.size(); ++i) {
      sum.tangent.at(i) = sum.tangent.at(i) + part.own.scale * own.tangent.at(i);
    }
  }
}

[[gnu::noinline]] void Body::add_staged(const StrainPlane& plane, LevelResultants& sum) const {
  for (const Part& part : parts_) {
    LevelResultants own;
    if (part.own.offset.curvature_y == 0) {
      integrate(part, own_plane(part.own, plane), own);
    } else {
      Resultants tilted;
      integrate(part, own_plane(part.own, plane), tilted);
      own = {.axial = tilted.forces.axial,
             .moment = tilted.forces.moment,
             .axial_by_strain = tilted.tangent[0].axial,
             .axial_by_curvature = tilted.tangent[0].curvature,
             .moment_by_strain = tilted.tangent[1].axial,
             .moment_by_curvature = tilted.tangent[1].curvature};
    }
    sum.axial += own.axial;
    sum.moment += own.moment;
    sum.axial_by_strain += part.own.scale * own.axial_by_strain;
    sum.axial_by_curvature += part.own.scale * own.axial_by_curvature;
    sum.moment_by_strain += part.own.scale * own.moment_by_strain;
    sum.moment_by_curvature += part.own.scale * own.moment_by_curvature;
  }
}

const Body::Part& Body::outermost(Point direction) const {
  return *std::ranges::max_element(parts_, {}, [&](const Part& part) {
    return dot(farthest(part.extent, direction), direction);
  });
}

const Body::Part* Body::part_at(Point point) const {
  const Part* found = nullptr;
  double smallest = kInfinity;
  for (const Part& part : parts_) {
    const double area = moments_of(part.region.shape).area;
    if (area < smallest && covers(part.region.shape, point + gross_.centroid)) {
      smallest = area;
      found = &part;
    }
  }
  return found;
}

const Body::Part* Body::part_at_level(double y) const {
  const Part* found = nullptr;
  double widest = 1e-9 * gross_.width;
  // Rounding must not put steel that lies on a face outside it.
  const double margin = 1e-12 * gross_.height;
  for (const Part& part : parts_) {
    const double width = std::max(width_at(part.net, y - margin), width_at(part.net, y + margin));
    if (width > widest) {
      widest = width;
      found = &part;
    }
  }
  return found;
}

}  // namespace mphi
