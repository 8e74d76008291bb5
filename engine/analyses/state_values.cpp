#include "mphi/engine/analyses/state_values.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "mphi/solvers/gauges.hpp"

namespace mphi {
namespace {

/// The unit normal of the neutral axis that points upward.
Point upward(const StrainPlane& plane) {
  if (plane.curvature_y == 0) return {0, 1};
  const Point gradient = gradient_of(plane);
  const bool falls = gradient.y < 0 || (gradient.y == 0 && gradient.x < 0);
  return (falls ? -1 : 1) / std::hypot(gradient.x, gradient.y) * gradient;
}

struct Face {
  double strain = 0;
  double stress = 0;
  StrainPlane plane;  ///< its region's own
};

Face face_of(const Body::Part& part, const StrainPlane& plane, Point point) {
  const StrainPlane own = own_plane(part.own, plane);
  const double strain = strain_at(own, point);
  return {strain, part.region.law.at(strain).stress, own};
}

Face face_towards(const Body& body, const StrainPlane& plane, Point direction,
                  const HystereticSection* history) {
  const Body::Part& part = body.outermost(direction);
  Face face = face_of(part, plane, farthest(part.extent, direction));
  if (history != nullptr) face.stress = history->face_stress(direction);
  return face;
}

/// Where regions have planes of their own: the depth at which the compression ends, or else at
/// which the far face's plane would reach zero. `near` points to the compressed face.
double compressed_depth(const Body& body, const StrainPlane& plane, Point near, const Face& far) {
  const Point face = farthest(body.extent(), near);
  double depth = kInfinity;
  for (const Body::Part& part : body.parts()) {
    const Point first = farthest(part.extent, near);
    const Point last = farthest(part.extent, -1 * near);
    const double from = face_of(part, plane, first).strain;
    const double to = face_of(part, plane, last).strain;
    if (from < 0 && to < 0) continue;
    const double share = from < 0 ? from / (from - to) : 0;
    depth = std::min(depth, dot(face - first, near) + share * dot(first - last, near));
  }
  const double rise = -dot(gradient_of(far.plane), near);
  if (depth < kInfinity || rise <= 0) return depth;
  return dot(face - farthest(body.extent(), -1 * near), near) - far.strain / rise;
}

}  // namespace

FaceValues face_values(const Body& body, const StrainPlane& plane,
                       const HystereticSection* history) {
  const Point up = upward(plane);
  const Face top = face_towards(body, plane, up, history);
  const Face bottom = face_towards(body, plane, -1 * up, history);
  const Face& shortest = top.strain < bottom.strain ? top : bottom;
  const double slope = std::abs(dot(gradient_of(shortest.plane), up));
  const bool flat = slope * body.gross().height < kSameStrain;
  double depth = flat ? kInfinity : -shortest.strain / slope;
  if (!flat && shortest.strain < 0 && body.is_staged()) {
    depth = &shortest == &top ? compressed_depth(body, plane, up, bottom)
                              : compressed_depth(body, plane, -1 * up, top);
  }
  return {depth, top.strain, bottom.strain, top.stress, bottom.stress};
}

FaceValues face_values(const Body::Part& part, const StrainPlane& plane) {
  const Point up = upward(own_plane(part.own, plane));
  const Face top = face_of(part, plane, farthest(part.extent, up));
  const Face bottom = face_of(part, plane, farthest(part.extent, -1 * up));
  return {0, top.strain, bottom.strain, top.stress, bottom.stress};
}

SteelValues steel_values(const Section& section, std::size_t group, const StrainPlane& plane,
                         const HystereticSection* history) {
  const std::vector<SteelFibre>& fibres = section.fibres();
  const SteelGroup* const own = &section.steel()[group];
  const auto first = std::ranges::lower_bound(fibres, own, {}, &SteelFibre::group);
  const auto last = std::ranges::upper_bound(first, fibres.end(), own, {}, &SteelFibre::group);
  SteelValues values;
  for (const SteelFibre& fibre : std::span(first, last)) {
    const double strain = strain_of(fibre, plane);
    const double stress =
        history != nullptr ? history->steel_stress(static_cast<std::size_t>(&fibre - fibres.data()))
                           : fibre.group->law.at(strain).stress;
    if (&fibre == &*first || std::abs(strain) > std::abs(values.strain)) {
      values.strain = strain;
      values.stress = stress;
    }
    values.max_strain = std::max(values.max_strain, strain);
    values.min_strain = std::min(values.min_strain, strain);
    values.max_stress = std::max(values.max_stress, stress);
    values.min_stress = std::min(values.min_stress, stress);
  }
  return values;
}

std::vector<ProfilePoint> profile_of(const Body& body, const Body::Part& part,
                                     const StrainPlane& plane) {
  constexpr int kSteps = 16;
  constexpr double kBeside = 1e-12;
  const Point up = upward(plane);
  const Point first = farthest(part.extent, up);
  const Point last = farthest(part.extent, -1 * up);
  const StrainPlane own = own_plane(part.own, plane);
  const double top_strain = strain_at(own, first);
  const double change = strain_at(own, last) - top_strain;
  std::vector<double> cuts{0, 1};
  for (const Breakpoint& breakpoint : part.region.law.features().breakpoints) {
    const double share = (breakpoint.strain - top_strain) / change;
    if (share > kBeside && share < 1 - kBeside) cuts.push_back(share);
  }
  std::ranges::sort(cuts);
  const int steps = std::max(1, 4 * kSteps / std::max(4, static_cast<int>(cuts.size())));
  const double first_depth = dot(farthest(body.extent(), up) - first, up);
  std::vector<ProfilePoint> points;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    for (int step = 0; step <= steps; ++step) {
      const double within = std::clamp(static_cast<double>(step) / steps, 1e-9, 1 - 1e-9);
      const double share = cuts[i - 1] + within * (cuts[i] - cuts[i - 1]);
      const double strain = top_strain + share * change;
      points.push_back(
          {first_depth + share * dot(first - last, up), strain, part.region.law.at(strain).stress});
    }
  }
  return points;
}

}  // namespace mphi
