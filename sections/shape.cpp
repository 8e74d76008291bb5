#include "mphi/sections/shape.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/sections/topology.hpp"

namespace mphi {
namespace {

using std::numbers::pi;

/// Completes an anticlockwise loop from its right half, given from the bottom up.
Loop symmetric_loop(Loop half) {
  for (std::size_t i = half.size(); i-- > 0;) half.push_back({-half[i].x, half[i].y});
  half.erase(std::unique(half.begin(), half.end()), half.end());
  return half;
}

void check_flanges(const FlangedSizes& sizes) {
  require_positive(sizes.height, "h");
  require_positive(sizes.web, "bw");
  require_positive(sizes.top.thickness, "tf");
  require(sizes.top.width >= sizes.web, "bw", "is wider than the flange, b");
  require(sizes.top.haunch >= 0, "haunch", "must not be negative");
  double taken = sizes.top.thickness + sizes.top.haunch;
  if (sizes.bottom) {
    require_positive(sizes.bottom->thickness, "tf_bottom");
    require(sizes.bottom->width >= sizes.web, "b_bottom", "is narrower than the web, bw");
    require(sizes.bottom->haunch >= 0, "haunch_bottom", "must not be negative");
    taken += sizes.bottom->thickness + sizes.bottom->haunch;
  }
  require(taken < sizes.height, "tf", "the flanges and haunches leave no web within the height h");
}

void tidy(Loop& loop, bool anticlockwise, const char* key) {
  loop.erase(std::unique(loop.begin(), loop.end()), loop.end());
  if (loop.size() > 1 && loop.front() == loop.back()) loop.pop_back();
  require(loop.size() >= 3, key, "needs at least three different vertices");
  require(is_simple(loop), key, "crosses or touches itself, or encloses no area");
  const Loop local = moved({.loops = {loop}}, -1 * loop.front()).loops.front();
  if ((moments_of(local).area > 0) != anticlockwise) std::ranges::reverse(loop);
}

}  // namespace

AreaMoments moments_of(const Loop& loop) {
  AreaMoments sum;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Point a = loop[i];
    const Point b = loop[(i + 1) % loop.size()];
    const double cross = a.x * b.y - b.x * a.y;
    sum.area += cross / 2;
    sum.x += cross * (a.x + b.x) / 6;
    sum.y += cross * (a.y + b.y) / 6;
    sum.xx += cross * (a.x * a.x + a.x * b.x + b.x * b.x) / 12;
    sum.yy += cross * (a.y * a.y + a.y * b.y + b.y * b.y) / 12;
    sum.xy += cross * (2 * a.x * a.y + a.x * b.y + b.x * a.y + 2 * b.x * b.y) / 24;
  }
  return sum;
}

AreaMoments moments_of(const Shape& shape) {
  AreaMoments sum;
  const auto add = [&sum](const AreaMoments& part) {
    sum = {sum.area + part.area, sum.x + part.x,   sum.y + part.y,
           sum.xx + part.xx,     sum.yy + part.yy, sum.xy + part.xy};
  };
  for (const Loop& loop : shape.loops) add(moments_of(loop));
  for (const Disc& disc : shape.discs) {
    const double area = disc.sign * pi * disc.radius * disc.radius;
    const double own = area * disc.radius * disc.radius / 4;
    const auto [x, y] = disc.centre;
    add({area, area * x, area * y, own + area * x * x, own + area * y * y, area * x * y});
  }
  return sum;
}

Shape moved(Shape shape, Point offset) {
  for (Loop& loop : shape.loops) {
    for (Point& vertex : loop) vertex = vertex + offset;
  }
  for (Disc& disc : shape.discs) disc.centre = disc.centre + offset;
  return shape;
}

void subtract(Shape& shape, const Shape& inner) {
  for (const Loop& loop : inner.loops) shape.loops.emplace_back(loop.rbegin(), loop.rend());
  for (const Disc& disc : inner.discs) {
    const auto same = std::ranges::find_if(shape.discs, [&disc](const Disc& other) {
      const Point apart = other.centre - disc.centre;
      const double difference = std::hypot(apart.x, apart.y, other.radius - disc.radius);
      return other.sign == disc.sign && difference <= 1e-9 * disc.radius;
    });
    if (same == shape.discs.end()) {
      shape.discs.push_back({disc.centre, disc.radius, -disc.sign});
    } else {
      shape.discs.erase(same);
    }
  }
}

std::vector<Loop> as_loops(const Shape& shape, int vertices_per_disc) {
  std::vector<Loop> loops = shape.loops;
  const double step = 2 * pi / vertices_per_disc;
  for (const Disc& disc : shape.discs) {
    const double radius = disc.radius * std::sqrt(step / std::sin(step));
    Loop& loop = loops.emplace_back();
    for (int i = 0; i < vertices_per_disc; ++i) {
      const double angle = disc.sign * step * (i + 0.5);
      loop.push_back(disc.centre + radius * Point{std::cos(angle), std::sin(angle)});
    }
  }
  return loops;
}

double width_at(const Shape& shape, double y) {
  double above = 0;
  double below = 0;
  for (const Loop& loop : shape.loops) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const Point a = loop[i];
      const Point b = loop[(i + 1) % loop.size()];
      const auto [low, high] = std::minmax(a.y, b.y);
      if (low == high || y < low || y > high) continue;
      const double x = (a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)) * (b.y > a.y ? 1 : -1);
      if (y < high) above += x;
      if (y > low) below += x;
    }
  }
  double chords = 0;
  for (const Disc& disc : shape.discs) {
    const double rise = y - disc.centre.y;
    chords += 2 * disc.sign * std::sqrt(std::max(0.0, disc.radius * disc.radius - rise * rise));
  }
  return std::max(above, below) + chords;
}

Shape rectangle(double width, double height) {
  require_positive(width, "b");
  require_positive(height, "h");
  return {.loops = {symmetric_loop({{width / 2, 0}, {width / 2, height}})}};
}

Shape flanged(const FlangedSizes& sizes) {
  check_flanges(sizes);
  const Flange bottom = sizes.bottom.value_or(Flange{.width = sizes.web});
  const double soffit = sizes.height - sizes.top.thickness;
  return {.loops = {symmetric_loop({{bottom.width / 2, 0},
                                    {bottom.width / 2, bottom.thickness},
                                    {sizes.web / 2, bottom.thickness + bottom.haunch},
                                    {sizes.web / 2, soffit - sizes.top.haunch},
                                    {sizes.top.width / 2, soffit},
                                    {sizes.top.width / 2, sizes.height}})}};
}

Shape box(const FlangedSizes& sizes) {
  FlangedSizes whole = sizes;
  whole.bottom = sizes.bottom.value_or(sizes.top);
  check_flanges(whole);
  const Flange& top = whole.top;
  const Flange& bottom = *whole.bottom;
  const double inside = top.width / 2 - sizes.web;
  require(inside > 0, "bw", "two webs of this thickness fill the width b");
  require(std::max(top.haunch, bottom.haunch) < inside, "haunch", "is too large for the void");
  const double soffit = sizes.height - top.thickness;
  Shape shape = rectangle(top.width, sizes.height);
  subtract(shape, {.loops = {symmetric_loop({{inside - bottom.haunch, bottom.thickness},
                                             {inside, bottom.thickness + bottom.haunch},
                                             {inside, soffit - top.haunch},
                                             {inside - top.haunch, soffit}})}});
  return shape;
}

Shape circle(double diameter) {
  require_positive(diameter, "diameter");
  return {.discs = {{{0, diameter / 2}, diameter / 2, 1}}};
}

Shape ring(double diameter, double inner_diameter) {
  Shape shape = circle(diameter);
  require(inner_diameter > 0 && inner_diameter < diameter, "inner_diameter",
          "must lie between zero and the diameter");
  shape.discs.push_back({{0, diameter / 2}, inner_diameter / 2, -1});
  return shape;
}

Shape polygon(Loop outline, std::vector<Loop> holes) {
  tidy(outline, true, "outline");
  return with_holes({.loops = {std::move(outline)}}, std::move(holes));
}

Shape with_holes(Shape shape, std::vector<Loop> holes, const std::vector<Disc>& round_holes) {
  if (holes.empty() && round_holes.empty()) return shape;
  for (Loop& hole : holes) {
    tidy(hole, false, "holes");
    shape.loops.push_back(std::move(hole));
  }
  for (const Disc& hole : round_holes) {
    require_positive(hole.radius, "holes");
    shape.discs.push_back({hole.centre, hole.radius, -1});
  }
  require(is_valid(shape), "holes", "must lie inside the outline and clear of each other");
  return shape;
}

}  // namespace mphi
