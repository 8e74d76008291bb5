#pragma once

#include <optional>
#include <vector>

#include "mphi/sections/strain_plane.hpp"

namespace mphi {

/// A closed chain of vertices. The last joins the first.
using Loop = std::vector<Point>;

struct Disc {
  Point centre;
  double radius = 0;
  double sign = 1;  ///< -1 for a void
};

/// An area as a signed sum: anticlockwise loops add, clockwise loops subtract. Circles stay
/// circles, so they lose no area.
struct Shape {
  std::vector<Loop> loops;
  std::vector<Disc> discs;
};

/// Integrals of 1, x, y, x^2, y^2 and xy over an area.
struct AreaMoments {
  double area = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double yy = 0;
  double xy = 0;
};

AreaMoments moments_of(const Loop& loop);
AreaMoments moments_of(const Shape& shape);
Shape moved(Shape shape, Point offset);
/// Removes `inner`, which must lie inside `shape`.
void subtract(Shape& shape, const Shape& inner);
/// The shape's loops, and each disc as a regular polygon of the same area.
std::vector<Loop> as_loops(const Shape& shape, int vertices_per_disc);
/// The total width that a level line cuts, taken just above or just below `y`, whichever is more.
double width_at(const Shape& shape, double y);

// Named shapes stand on y = 0, centred on x = 0. Each throws InvalidParameter for sizes that
// cannot exist.

struct Flange {
  double width = 0;
  double thickness = 0;
  double haunch = 0;  ///< the depth over which the flange tapers into the web
};

struct FlangedSizes {
  double height = 0;
  double web = 0;  ///< for a box, the thickness of each of its two webs
  Flange top;
  std::optional<Flange> bottom;  ///< absent in a T
};

Shape rectangle(double width, double height);
Shape flanged(const FlangedSizes& sizes);
/// A box as wide as its top flange. Haunches are chamfers at 45 degrees.
Shape box(const FlangedSizes& sizes);
Shape circle(double diameter);
Shape ring(double diameter, double inner_diameter);
/// Takes either winding, and refuses loops that cross and holes that leave the outline.
Shape polygon(Loop outline, std::vector<Loop> holes = {});
/// Refuses holes that leave the shape, or meet each other or its own.
Shape with_holes(Shape shape, std::vector<Loop> holes, const std::vector<Disc>& round_holes = {});

}  // namespace mphi
