#include "mphi/sections/cover.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

namespace mphi {
namespace {

double distance_between(Point first, Point second) {
  return std::hypot(first.x - second.x, first.y - second.y);
}

double radius_of(const SteelFibre& member) { return std::sqrt(member.area / std::numbers::pi); }

/// The circle that bounds a round shape, or null.
const Disc* round_outline(const Shape& shape) {
  const auto found = std::ranges::find(shape.discs, 1.0, &Disc::sign);
  return found != shape.discs.end() ? &*found : nullptr;
}

/// The centre of points that follow each other evenly round a circle.
std::optional<Point> centre_of_ring(const std::vector<Point>& points) {
  constexpr double kRounding = 0.02;  // of the radius, for coordinates typed from a drawing
  if (points.size() < 3) return std::nullopt;
  Point centre;
  for (const Point at : points) centre = centre + 1 / static_cast<double>(points.size()) * at;
  const double radius = distance_between(points.front(), centre);
  const double gap = distance_between(points.front(), points.back());
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (std::abs(distance_between(points[i], centre) - radius) > kRounding * radius ||
        std::abs(distance_between(points[i], points[i - 1]) - gap) > kRounding * radius) {
      return std::nullopt;
    }
  }
  return centre;
}

}  // namespace

double distance_to_face(const Body& body, const Body::Part& part, Point at, Point outward) {
  const Shape& shape = part.region.shape;
  const Point drawn = at + body.gross().centroid;
  if (const Disc* disc = round_outline(shape)) {
    const double inset = disc->radius - distance_between(drawn, disc->centre);
    if (inset >= 0) return inset;
    return kInfinity;
  }
  struct Face {
    double facing;  ///< the cosine of its turn from `outward`
    double distance;
  };
  std::vector<Face> faces;
  const Loop& outline = shape.loops.front();
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Point start = outline[i];
    const Point along = outline[(i + 1) % outline.size()] - start;
    const double length = std::hypot(along.x, along.y);
    if (length == 0) continue;
    const double share = std::clamp(dot(drawn - start, along) / (length * length), 0.0, 1.0);
    faces.push_back({dot({along.y, -along.x}, outward) / length,
                     distance_between(drawn, start + share * along)});
  }
  constexpr double kSlack = 0.01;  // keeps both faces of a corner, and a chamfer drawn by eye
  const double least =
      std::min(std::numbers::sqrt2 / 2, std::ranges::max(faces, {}, &Face::facing).facing) - kSlack;
  std::erase_if(faces, [&](const Face& face) { return face.facing < least; });
  return std::ranges::min(faces, {}, &Face::distance).distance;
}

std::optional<double> spacing_round(const Section& section, const Body::Part& part,
                                    const SteelFibre& member) {
  if (member.group->at.empty()) return std::nullopt;
  const Disc* disc = round_outline(part.region.shape);
  const std::optional<Point> drawn =
      disc != nullptr ? disc->centre : centre_of_ring(member.group->at);
  if (!drawn) return std::nullopt;
  const Point centre = *drawn - section.body().gross().centroid;
  const Point spoke = member.at - centre;
  const double radius = distance_between(member.at, centre);
  std::vector<double> angles;
  for (const SteelFibre& other : section.fibres()) {
    const Point to = other.at - centre;
    const bool alike = other.group->kind == member.group->kind && other.group->bonded;
    const bool in_ring =
        std::abs(distance_between(other.at, centre) - radius) < 2 * radius_of(member);
    if (&other == &member || !alike || !in_ring || other.group->at.empty()) continue;
    const double angle = std::atan2(spoke.x * to.y - spoke.y * to.x, dot(spoke, to));
    angles.push_back(angle < 0 ? angle + 2 * std::numbers::pi : angle);
  }
  if (angles.empty()) return std::nullopt;
  // A gap of more than half a turn is the open side of an arc of bars.
  const auto [first, last] = std::ranges::minmax(angles);
  const auto [narrow, wide] = std::minmax({first, 2 * std::numbers::pi - last});
  return 2 * radius * std::sin((wide > std::numbers::pi ? narrow : wide) / 2);
}

std::vector<std::pair<const SteelGroup*, const SteelGroup*>> overlapping_steel(
    const Section& section) {
  // Bundled bars touch, and their coordinates are rounded.
  constexpr double kSolidShare = 0.9;
  // Rows of bars are seldom square to this direction, so few members share a stretch of it.
  constexpr Point kSweep{0.8, 0.6};
  struct Member {
    double start;
    double radius;
    const SteelFibre* fibre;
  };
  std::vector<Member> members;
  for (const SteelFibre& fibre : section.fibres()) {
    if (fibre.group->at.empty()) continue;
    const double radius = kSolidShare * radius_of(fibre);
    members.push_back({dot(fibre.at, kSweep) - radius, radius, &fibre});
  }
  std::ranges::stable_sort(members, {}, &Member::start);
  std::vector<std::pair<const SteelGroup*, const SteelGroup*>> pairs;
  std::set<const SteelGroup*> reported;
  for (auto one = members.begin(); one != members.end(); ++one) {
    const double end = one->start + 2 * one->radius;
    const SteelGroup* group = one->fibre->group;
    for (auto other = one + 1;
         other != members.end() && other->start < end && !reported.contains(group); ++other) {
      if (distance_between(one->fibre->at, other->fibre->at) >= one->radius + other->radius)
        continue;
      if (std::ranges::count(pairs, std::pair(other->fibre->group, group)) > 0) continue;
      pairs.emplace_back(group, other->fibre->group);
      reported.insert(group);
    }
  }
  return pairs;
}

}  // namespace mphi
