#include "mphi/sections/topology.hpp"

#include <algorithm>
#include <boost/geometry/algorithms/area.hpp>
#include <boost/geometry/algorithms/correct.hpp>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/algorithms/difference.hpp>
#include <boost/geometry/algorithms/is_valid.hpp>
#include <boost/geometry/geometries/multi_polygon.hpp>
#include <boost/geometry/geometries/polygon.hpp>
#include <boost/geometry/geometries/register/point.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <cmath>
#include <numbers>

BOOST_GEOMETRY_REGISTER_POINT_2D(mphi::Point, double, boost::geometry::cs::cartesian, x, y)

namespace mphi {
namespace {

namespace bg = boost::geometry;
using Polygon = bg::model::polygon<Point, false>;
using Polygons = bg::model::multi_polygon<Polygon>;

bool is_round(const Shape& shape) { return !shape.discs.empty() && shape.discs.front().sign > 0; }

/// Discs become inscribed polygons, whose sides stray from the circle by 4e-5 of its radius.
Polygon to_polygon(const Shape& shape) {
  constexpr int kDiscVertices = 360;
  std::vector<Loop> loops = shape.loops;
  for (const Disc& disc : shape.discs) {
    Loop& loop = loops.emplace_back();
    for (int i = 0; i < kDiscVertices; ++i) {
      const double angle = 2 * std::numbers::pi * i / kDiscVertices;
      loop.push_back(disc.centre + disc.radius * Point{std::cos(angle), std::sin(angle)});
    }
  }
  if (is_round(shape)) std::swap(loops.front(), loops[shape.loops.size()]);
  Polygon result;
  result.outer().assign(loops.front().begin(), loops.front().end());
  for (std::size_t i = 1; i < loops.size(); ++i) {
    result.inners().emplace_back(loops[i].begin(), loops[i].end());
  }
  bg::correct(result);
  return result;
}

Polygons without(const Polygons& whole, const Shape& part) {
  Polygons rest;
  bg::difference(whole, to_polygon(part), rest);
  return rest;
}

// Overlaps below this share of a region's area come from rounded coordinates.
constexpr double kSliver = 1e-6;

}  // namespace

bool is_simple(const Loop& loop) { return is_valid({.loops = {loop}}); }

bool is_valid(const Shape& shape) { return bg::is_valid(to_polygon(shape)); }

bool covers(const Shape& shape, Point point) {
  const bool suits_discs = std::ranges::all_of(shape.discs, [point](const Disc& disc) {
    const Point apart = point - disc.centre;
    return disc.sign * (std::hypot(apart.x, apart.y) - disc.radius) <= 0;
  });
  if (!suits_discs || shape.loops.empty()) return suits_discs;
  // The discs have been judged exactly, so a round outline gives way to a square that holds it.
  Shape straight{.loops = shape.loops};
  if (is_round(shape)) {
    const auto [centre, radius, sign] = shape.discs.front();
    const Shape square = moved(rectangle(4 * radius, 4 * radius), centre - Point{0, 2 * radius});
    straight.loops.insert(straight.loops.begin(), square.loops.front());
  }
  return bg::covered_by(point, to_polygon(straight));
}

Overlap overlap_of(const Shape& first, const Shape& second) {
  const Polygon whole = to_polygon(first);
  const double first_area = bg::area(whole);
  const double second_area = bg::area(to_polygon(second));
  const double shared = first_area - bg::area(without({whole}, second));
  const double sliver = kSliver * std::min(first_area, second_area);
  if (shared <= sliver) return Overlap::none;
  const bool first_inside = first_area - shared <= sliver;
  const bool second_inside = second_area - shared <= sliver;
  if (first_inside) return second_inside ? Overlap::same : Overlap::first_inside;
  return second_inside ? Overlap::second_inside : Overlap::partial;
}

std::vector<Point> remaining_vertices(const Shape& shape, const std::vector<const Shape*>& inner) {
  if (is_round(shape)) return {};
  if (inner.empty()) return shape.loops.front();
  Polygons rest{to_polygon(shape)};
  const double sliver = kSliver * bg::area(rest);
  for (const Shape* part : inner) rest = without(rest, *part);
  std::vector<Point> vertices;
  for (const Polygon& piece : rest) {
    if (bg::area(piece) <= sliver) continue;
    vertices.insert(vertices.end(), piece.outer().begin(), piece.outer().end());
  }
  return vertices;
}

}  // namespace mphi
