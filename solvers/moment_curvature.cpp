#include "mphi/solvers/moment_curvature.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/materials/bracketed_root.hpp"
#include "mphi/solvers/curve_points.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

/// The idealisation's area comes from at least this many points.
constexpr std::size_t kAreaPoints = 100;
/// The points of the first pass, which fill the lanes. With no drop to find, each pass can be so
/// many times the last, and otherwise twice.
constexpr std::size_t kFirstPass = 16;
constexpr std::size_t kSmoothGrowth = 5;
/// A section that never yields is idealised through this share of its peak.
constexpr double kAnchorShare = 0.75;

/// The node from which a fall of the moment is a loss of strength: first yield, or where nothing
/// yields, the first softening in compression. It lies past the drop at cracking.
std::optional<std::size_t> start_of_damage(const LoadPath& path) {
  const std::vector<PathPoint>& nodes = path.nodes();
  std::optional<std::size_t> start = path.events().first_yield;
  if (!start) {
    std::vector<Gauge> gauges = gauges_of(path.equilibrium().section());
    std::erase_if(gauges, [](const Gauge& gauge) { return gauge.kind != Gauge::Kind::softening; });
    const auto softened = std::ranges::find_if(
        nodes, [&](const PathPoint& node) { return !is_intact(gauges, node.plane); });
    if (softened == nodes.end()) return std::nullopt;
    start = static_cast<std::size_t>(softened - nodes.begin());
  }
  const std::optional<std::size_t> cracking = path.events().cracking;
  if (!cracking || *cracking < *start) return start;
  // The moment may still creep up just past cracking, so look for a rise that follows a fall.
  for (std::size_t i = *cracking + 1; i + 1 < nodes.size(); ++i) {
    if (nodes[i].moment < nodes[i - 1].moment && nodes[i + 1].moment > nodes[i].moment) return i;
  }
  return start;
}

/// The state between two nodes of a complete path at which the moment has fallen to `moment`.
PathPoint fallen_to(LoadPath& path, const PathPoint& above, const PathPoint& below, double moment) {
  constexpr unsigned kBits = 36;
  const auto point_at = [&](double share) {
    if (share == 0 || share == 1) return share == 0 ? above : below;
    return path.at_curvature(std::lerp(above.curvature, below.curvature, share)).value();
  };
  const auto surplus = [&](double share) { return point_at(share).moment - moment; };
  return point_at(bracketed_root(surplus, 0, 1, kBits));
}

std::optional<PathPoint> find_strength_loss(LoadPath& path, double share) {
  if (path.equilibrium().section().is_monotonic()) return std::nullopt;
  const std::optional<std::size_t> start = start_of_damage(path);
  if (!start) return std::nullopt;
  const std::vector<PathPoint>& nodes = path.nodes();
  double greatest = 0;
  for (std::size_t i = *start; i < nodes.size(); ++i) {
    greatest = std::max(greatest, nodes[i].moment);
    const double left = (1 - share) * greatest;
    if (greatest > 0 && nodes[i].moment < left)
      return fallen_to(path, nodes[i - 1], nodes[i], left);
  }
  return std::nullopt;
}

/// The start, the events, the peak and the end, in order.
std::vector<PathPoint> event_points(const LoadPath& path, std::size_t room,
                                    const std::optional<PathPoint>& strength_loss) {
  const std::vector<PathPoint>& nodes = path.nodes();
  const LoadPath::Events& events = path.events();
  std::vector<PathPoint> points;
  points.reserve(room);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i == 0 || i == path.peak() || i + 1 == nodes.size() || i == events.decompression ||
        i == events.cracking || i == events.first_yield) {
      points.push_back(nodes[i]);
    }
  }
  if (strength_loss) {
    const double curvature = strength_loss->curvature;
    const auto next = std::ranges::lower_bound(points, curvature, {}, &PathPoint::curvature);
    if (next != points.end() && next->curvature > curvature) points.insert(next, *strength_loss);
  }
  return points;
}

/// Points are added in passes. Each is spent where the curve so far bends, and starts from the
/// cubics through it.
std::vector<PathPoint> spread_points(LoadPath& path, std::size_t count,
                                     const std::optional<PathPoint>& strength_loss) {
  std::vector<PathPoint> points = event_points(path, count, strength_loss);
  const double per_curvature = 1 / (points.back().curvature - points.front().curvature);
  const double per_moment =
      1 / std::max(path.nodes()[path.peak()].moment, path.equilibrium().moment_tolerance());
  const double per_stiffness = per_moment / per_curvature;
  const auto plot = [&](const PathPoint& point) {
    return PlotPoint{point.curvature * per_curvature, point.moment * per_moment,
                     point.stiffness * per_stiffness};
  };
  const std::size_t growth = path.equilibrium().section().is_monotonic() ? kSmoothGrowth : 2;
  std::vector<double> weight_up_to;
  std::vector<PathPoint*> added;
  weight_up_to.reserve(count);
  for (std::size_t pass = kFirstPass; points.size() < count && points.size() > 1; pass *= growth) {
    const std::size_t known = points.size();
    weight_up_to.assign(1, 0);
    for (std::size_t i = 1; i < known; ++i) {
      weight_up_to.push_back(weight_up_to.back() +
                             plot_weight(plot(points[i - 1]), plot(points[i])));
    }
    std::size_t left = std::min(pass, count - known);
    const double per_weight = static_cast<double>(left) / weight_up_to.back();
    if (!std::isfinite(per_weight)) break;
    added.reserve(count);
    added.resize(left);
    while (points.size() < known + left) points.push_back(points.front());
    // From the far end, each known point moves up to make room for the new ones before it.
    for (std::size_t i = known - 1; left > 0; --i) {
      const PathPoint& first = points[i - 1];
      const PathPoint& second = points[i + left] = points[i];
      const auto before = static_cast<std::size_t>(2 * per_weight * weight_up_to[i - 1] + 1) / 2;
      const double spacing =
          (second.curvature - first.curvature) / static_cast<double>(left - before + 1);
      const PlaneCubic cubic(first, second);
      for (; left > before; --left) {
        PathPoint& point = points[i + left - 1];
        point.curvature = first.curvature + static_cast<double>(left - before) * spacing;
        point.plane = cubic.at(point.curvature);
        point.stable = false;
        added[left - 1] = &point;
      }
    }
    path.at_curvatures(added);
  }
  return points;
}

std::vector<PathPoint> given_points(LoadPath& path, const std::vector<double>& curvatures) {
  const Equilibrium& equilibrium = path.equilibrium();
  const PathPoint start = path.nodes().front();
  LoadPath backward(Equilibrium(equilibrium.section(), reversed(equilibrium.bending())),
                    turned(start));
  std::vector<PathPoint> points;
  for (const double curvature : curvatures) {
    const bool ahead = curvature >= start.curvature;
    const auto point = ahead ? path.at_curvature(curvature) : backward.at_curvature(-curvature);
    if (point) {
      points.push_back(ahead ? *point : turned(*point));
      continue;
    }
    backward.complete();
    throw CapacityError(
        "the section fails before this curvature",
        signed_range({CapacityError::Quantity::curvature, curvature,
                      -backward.nodes().back().curvature, path.nodes().back().curvature},
                     equilibrium.bending()));
  }
  return points;
}

std::optional<Idealisation> idealise(LoadPath& path, const std::vector<PathPoint>& points,
                                     double last_curvature) {
  const std::vector<PathPoint>& nodes = path.nodes();
  const auto first_yield = path.events().first_yield;
  const std::optional<PathPoint> found =
      first_yield ? nodes[*first_yield] : path.at_moment(kAnchorShare * nodes[path.peak()].moment);
  if (!found) return std::nullopt;
  const PathPoint& anchor = *found;
  const double origin = nodes.front().curvature;
  const double stiffness = anchor.moment / (anchor.curvature - origin);
  if (!(stiffness > 0 && stiffness < kInfinity)) return std::nullopt;
  double area_above = 0;
  const PathPoint* previous = &anchor;
  for (const PathPoint& point : points) {
    if (point.curvature <= anchor.curvature || point.curvature > last_curvature) continue;
    area_above += ((previous->moment + point.moment) / 2 - anchor.moment) *
                  (point.curvature - previous->curvature);
    previous = &point;
  }
  const double length = last_curvature - anchor.curvature;
  const double flat_length = std::sqrt(std::max(0.0, length * length - 2 * area_above / stiffness));
  const double moment =
      anchor.moment + (area_above < 0 ? area_above / length : stiffness * (length - flat_length));
  return Idealisation{stiffness, origin + moment / stiffness, moment};
}

}  // namespace

MomentCurvature moment_curvature(const Section& section, const CurveOptions& options) {
  require_full_laws(section);
  const Equilibrium equilibrium(section, options.bending);
  LoadPath path(equilibrium, initial_state(equilibrium));
  path.complete();
  const std::vector<PathPoint>& nodes = path.nodes();
  const auto node = [&](std::optional<std::size_t> index) {
    return index ? std::optional(nodes[*index]) : std::nullopt;
  };
  MomentCurvature curve{.initial = nodes.front(),
                        .decompression = node(path.events().decompression),
                        .cracking = node(path.events().cracking),
                        .first_yield = node(path.events().first_yield)};
  const bool given = !options.curvatures.empty();
  if (given) curve.points = given_points(path, options.curvatures);
  if (given && !path.end()) return curve;

  curve.end = ultimate_of(path).end;
  curve.peak = nodes[path.peak()];
  curve.ultimate = nodes.back();
  curve.strength_loss = find_strength_loss(path, options.strength_loss);
  if (options.events_only) return curve;
  if (!given) curve.points = spread_points(path, options.points, curve.strength_loss);
  const double last = curve.strength_loss.value_or(nodes.back()).curvature;
  curve.idealisation =
      !given && options.points >= kAreaPoints
          ? idealise(path, curve.points, last)
          : idealise(path, spread_points(path, kAreaPoints, curve.strength_loss), last);
  return curve;
}

}  // namespace mphi
