#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mphi/materials/law.hpp"
#include "mphi/sections/adaptive_layers.hpp"
#include "mphi/sections/extent.hpp"
#include "mphi/sections/fixed_layers.hpp"

namespace mphi {

/// An area of one material, in the coordinates of the drawing.
struct Region {
  std::string name;
  Law law;
  Shape shape;
};

/// Of the regions' gross area. Points are in the coordinates of the drawing; inertias are about the
/// centroid.
struct GrossProperties {
  double area = 0;
  Point centroid;
  double inertia_x = 0;
  double inertia_y = 0;
  double inertia_xy = 0;
  Point lower_left;
  Point upper_right;
  double height = 0;
  double width = 0;
};

/// The regions of a section, without its bars and tendons. Regions may touch, and one wholly inside
/// another replaces it there. The constructor throws InvalidParameter for a partial overlap.
class Body {
 public:
  /// A region less the regions inside it, about the centroid.
  struct Part {
    Region region;
    Shape net;
    double area = 0;
    Extent extent;
    AdaptiveLayers adaptive;
    std::optional<FixedLayers> fixed;
    OwnStrain own;
  };

  /// `layers` fixed layers over the height, or adaptive layers for 0. An `axis` takes the place of
  /// the centroid in all but the inertias, so that sections along a beam can share it.
  explicit Body(std::vector<Region> regions, int layers = 0, std::optional<Point> axis = {});

  void add(const StrainPlane& plane, Resultants& sum) const;
  void add_level(const StrainPlane& plane, LevelResultants& sum) const;

  /// The part at a point about the centroid, or null in a void. On a boundary between parts, the
  /// smallest.
  [[nodiscard]] const Part* part_at(Point point) const;
  /// The widest part at a height above the centroid, or null if no part reaches it.
  [[nodiscard]] const Part* part_at_level(double y) const;

  /// The part that reaches farthest along `direction`.
  [[nodiscard]] const Part& outermost(Point direction) const;
  /// Whether any part's own strain differs from the section's.
  [[nodiscard]] bool is_staged() const { return staged_; }

  /// In the order of their names.
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  [[nodiscard]] const GrossProperties& gross() const { return gross_; }
  [[nodiscard]] const Extent& extent() const { return extent_; }
  [[nodiscard]] int layers() const { return layers_; }
  /// The height above the centroid of a depth below the top.
  [[nodiscard]] double level_of(double depth) const {
    return gross_.upper_right.y - gross_.centroid.y - depth;
  }

  /// The same regions with each law replaced by change(law).
  template <class Change>
  [[nodiscard]] Body with_laws(Change change) const {
    Body changed = *this;
    for (Part& part : changed.parts_) part.region.law = change(part.region.law);
    return changed;
  }

  /// The parts for which change(part) is true, with the laws and own strains that it gave them. The
  /// gross properties, and so the centroid, stay those of the whole.
  template <class Change>
  [[nodiscard]] Body with_parts(Change change) const {
    Body changed = *this;
    auto kept = changed.parts_.begin();
    for (Part& part : changed.parts_) {
      if (!change(part)) continue;
      if (&part != &*kept) *kept = std::move(part);
      ++kept;
    }
    changed.parts_.erase(kept, changed.parts_.end());
    changed.summarise();
    return changed;
  }

 private:
  void summarise();
  void add_staged(const StrainPlane& plane, Resultants& sum) const;
  void add_staged(const StrainPlane& plane, LevelResultants& sum) const;

  std::vector<Part> parts_;
  GrossProperties gross_;
  Extent extent_;
  int layers_;
  bool staged_ = false;
};

}  // namespace mphi
