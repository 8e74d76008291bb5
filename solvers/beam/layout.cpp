#include "mphi/solvers/beam/layout.hpp"

#include <algorithm>
#include <cmath>

namespace mphi {
namespace {

/// Of a unit force at `at`.
double point_moment(const Beam& beam, double at, double x) {
  if (beam.support == Support::cantilever) return -std::max(0.0, at - x);
  return std::min(x, at) * (beam.span - std::max(x, at)) / beam.span;
}

double point_shear(const Beam& beam, double at, double x) {
  return (x < at ? 1 : 0) - (beam.support == Support::cantilever ? 0 : at / beam.span);
}

/// Of a unit force per length.
double spread_moment(const Beam& beam, double x) {
  const double span = beam.span;
  if (beam.support == Support::cantilever) return -(span - x) * (span - x) / 2;
  return x * (span - x) / 2 - (beam.support == Support::antisymmetric ? span * span / 12 : 0);
}

double spread_shear(const Beam& beam, double x) {
  return (beam.support == Support::cantilever ? beam.span : beam.span / 2) - x;
}

template <class Effect>
double mean_over_loads(const Beam& beam, double x, Effect effect) {
  double sum = 0;
  for (const double at : beam.point_loads) sum += effect(beam, at, x);
  return sum / static_cast<double>(beam.point_loads.size());
}

double slope_between(Point first, Point second) {
  return (second.y - first.y) / (second.x - first.x);
}

/// The first of the three points of the parabola that holds x.
const Point* arc_at(const std::vector<Point>& path, double x) {
  auto arc = path.begin();
  while (path.end() - arc > 3 && x > arc[2].x) arc += 2;
  return &*arc;
}

/// Half of the second derivative.
double bend_of(const Point* arc) {
  return (slope_between(arc[1], arc[2]) - slope_between(arc[0], arc[1])) / (arc[2].x - arc[0].x);
}

}  // namespace

bool is_plain(const Beam& beam) {
  const auto varies = [](const TendonRoute& route) {
    return route.kind == SteelKind::bar || route.extent || route.jacking ||
           route.transfer_length > 0 || route.duct_diameter > 0;
  };
  return beam.spans.empty() && beam.loads.empty() && beam.axial_force == 0 &&
         beam.regions.empty() && beam.stages.empty() && std::ranges::none_of(beam.routes, varies);
}

double unit_moment(const Beam& beam, double x) {
  if (beam.support == Support::antisymmetric) return x - beam.span / 2;
  if (beam.point_loads.empty()) return spread_moment(beam, x) / beam.span;
  return mean_over_loads(beam, x, point_moment);
}

double unit_shear(const Beam& beam, double x) {
  if (beam.support == Support::antisymmetric) return 1;
  if (beam.point_loads.empty()) return spread_shear(beam, x) / beam.span;
  return mean_over_loads(beam, x, point_shear);
}

double dead_moment(const Beam& beam, double x) { return beam.self_weight * spread_moment(beam, x); }
double dead_shear(const Beam& beam, double x) { return beam.self_weight * spread_shear(beam, x); }

const TendonRoute* route_of(const Beam& beam, const SteelGroup& group) {
  for (const TendonRoute& route : beam.routes) {
    if (route.kind == group.kind && route.name == group.name) return &route;
  }
  return nullptr;
}

double polyline_at(const std::vector<Point>& points, double x) {
  const auto end = std::ranges::lower_bound(points.begin() + 1, points.end() - 1, x, {}, &Point::x);
  return end->y + (x - end->x) * slope_between(*(end - 1), *end);
}

double depth_at(const TendonRoute& route, double x) {
  if (!route.parabolic) return polyline_at(route.path, x);
  const Point* arc = arc_at(route.path, x);
  return arc[0].y +
         (x - arc[0].x) * (slope_between(arc[0], arc[1]) + (x - arc[1].x) * bend_of(arc));
}

double slope_at(const TendonRoute& route, double x, double side) {
  const std::vector<Point>& path = route.path;
  if (path.empty()) return 0;
  if (!route.parabolic) {
    const auto end =
        std::ranges::lower_bound(path.begin() + 1, path.end() - 1, side, {}, &Point::x);
    return slope_between(*(end - 1), *end);
  }
  const Point* arc = arc_at(path, side);
  return slope_between(arc[0], arc[1]) + (2 * x - arc[0].x - arc[1].x) * bend_of(arc);
}

std::vector<double> kinks_of(const TendonRoute& route) {
  std::vector<double> kinks;
  for (std::size_t i = 0; i < route.path.size(); i += route.parabolic ? 2 : 1) {
    kinks.push_back(route.path[i].x);
  }
  return kinks;
}

Interval extent_of(const Beam& beam, const TendonRoute* route) {
  if (route == nullptr || !route->extent) return {0, beam.span};
  const auto [from, to] = *route->extent;
  return {from, to < beam.span * (1 - kSamePlace) ? to : beam.span};
}

Interval anchors_of(const Beam& beam, const TendonRoute* route) {
  const Interval extent = extent_of(beam, route);
  if (route == nullptr || route->path.empty()) return extent;
  return {extent.from > 0 ? extent.from : route->path.front().x,
          extent.to < beam.span ? extent.to : route->path.back().x};
}

double length_of(const Beam& beam, const TendonRoute* route) {
  const Interval anchors = anchors_of(beam, route);
  return route != nullptr && route->length ? *route->length : anchors.to - anchors.from;
}

double path_length(const Beam& beam, const SteelGroup& group, const TendonRoute* route) {
  const Interval anchors = anchors_of(beam, route);
  if (!group.external) return anchors.to - anchors.from;
  double length = 0;
  for (std::size_t i = 1; i < route->path.size(); ++i) {
    const Point run = route->path[i] - route->path[i - 1];
    length += std::hypot(run.x, run.y);
  }
  return length;
}

double rise_at(const Section& section, const SteelGroup& group, const TendonRoute* route,
               double x) {
  if (route == nullptr || route->path.empty()) return 0;
  return depth_of(group, section.body().gross().upper_right.y) - depth_at(*route, x);
}

bool is_symmetric(const Beam& beam) {
  const double rounding = 1e-12 * beam.span;
  const auto mirrors = [&](double first, double second) {
    return std::abs(first + second - beam.span) <= rounding;
  };
  const auto is_mirrored = [&](std::vector<double> positions) {
    std::ranges::sort(positions);
    return std::equal(positions.begin(), positions.end(), positions.rbegin(), mirrors);
  };
  const auto is_even = [&](const TendonRoute& route) {
    const auto same = [&](Point a, Point b) { return mirrors(a.x, b.x) && a.y == b.y; };
    const auto centred = [&](const Interval& sheath) { return mirrors(sheath.from, sheath.to); };
    return std::equal(route.path.begin(), route.path.end(), route.path.rbegin(), same) &&
           std::ranges::all_of(route.sheathed, centred);
  };
  return is_plain(beam) && beam.support == Support::simple && is_mirrored(beam.point_loads) &&
         is_mirrored(beam.joints) && std::ranges::all_of(beam.routes, is_even);
}

}  // namespace mphi
