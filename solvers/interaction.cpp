#include "mphi/solvers/interaction.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <queue>
#include <utility>

#include "mphi/materials/bracketed_root.hpp"
#include "mphi/solvers/interaction_limits.hpp"

namespace mphi {
namespace {

/// A point of a closed curve.
struct Node {
  Capacity capacity;
  double parameter = 0;  ///< what the curve is solved at; it grows along the curve
  Point plotted;
  std::size_t next = 0;
  /// Along a plastic plateau many planes give one point. These are the last and the first known.
  StrainPlane leaving = capacity.plane;
  StrainPlane arriving = capacity.plane;
};

double squared_distance(const Node& first, const Node& second) {
  const Point chord = second.plotted - first.plotted;
  return dot(chord, chord);
}

double distance(const Node& first, const Node& second) {
  return std::sqrt(squared_distance(first, second));
}

/// Splits the longest chord of an open chain, again and again, until it has `count` nodes or none
/// can be split. The nodes come in order and leave in order.
template <class Split>
void refine(std::vector<Node>& nodes, std::size_t count, Split split) {
  if (nodes.size() >= count) return;
  nodes.reserve(count);
  std::priority_queue<std::pair<double, std::size_t>> chords;
  for (std::size_t i = 0; i + 1 < nodes.size(); ++i) {
    nodes[i].next = i + 1;
    chords.emplace(distance(nodes[i], nodes[i + 1]), i);
  }
  while (nodes.size() < count && !chords.empty()) {
    const std::size_t first = chords.top().second;
    chords.pop();
    std::optional<Node> middle = split(nodes[first], nodes[nodes[first].next]);
    if (!middle) continue;
    middle->next = std::exchange(nodes[first].next, nodes.size());
    chords.emplace(distance(nodes[first], *middle), first);
    chords.emplace(distance(*middle, nodes[middle->next]), nodes.size());
    nodes.push_back(*middle);
  }
  std::vector<Node> ordered;
  ordered.reserve(nodes.size());
  for (std::size_t i = 0; ordered.size() < nodes.size(); i = nodes[i].next) {
    ordered.push_back(nodes[i]);
  }
  nodes = std::move(ordered);
}

/// How many of `count` new points each chord gets. They go by what a chord has over the final
/// `spacing`, so one that has resisted splitting keeps its claim.
std::vector<std::size_t> apportion(std::size_t count, double spacing,
                                   const std::vector<double>& lengths) {
  double excess = 0;
  for (const double length : lengths) excess += std::max(0.0, length - spacing);
  const double per_excess = static_cast<double>(count) / excess;
  std::vector<std::size_t> shares(lengths.size());
  std::vector<std::pair<double, std::size_t>> pieces;  // the longest get what is left over
  pieces.reserve(lengths.size());
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    if (lengths[i] <= spacing) continue;
    shares[i] = std::min(count, static_cast<std::size_t>((lengths[i] - spacing) * per_excess));
    count -= shares[i];
    pieces.emplace_back(-lengths[i] / static_cast<double>(shares[i] + 1), i);
  }
  const auto rest = pieces.begin() + static_cast<std::ptrdiff_t>(std::min(count, pieces.size()));
  std::nth_element(pieces.begin(), rest, pieces.end());
  for (auto piece = pieces.begin(); piece != rest; ++piece) ++shares[piece->second];
  return shares;
}

std::vector<Capacity> capacities_of(const std::vector<Node>& nodes) {
  std::vector<Capacity> points(nodes.size());
  std::ranges::transform(nodes, points.begin(), &Node::capacity);
  return points;
}

/// A plane between two ultimate planes, on any limit that they share. Weighting each against its
/// size spaces the neutral axes about evenly.
StrainPlane blend(const StrainPlane& first, const StrainPlane& second, double share, double depth) {
  const auto size = [&](const StrainPlane& plane) {
    return std::abs(plane.axial) / 2 +
           (std::abs(plane.curvature) + std::abs(plane.curvature_y)) * depth;
  };
  const double weight = share * size(first);
  const double total = weight + (1 - share) * size(second);
  return total > 0 ? first + weight / total * (second - first) : first;
}

/// Traces an N-M envelope. Its parameter runs from 0 at pure tension through 1 at the squash load
/// to 2, in proportion to the axial force.
class Tracer {
 public:
  Tracer(const CapacityFinder& finder, const Bending& bending)
      : finder_(finder),
        bending_(bending),
        tips_(finder.tips(bending)),
        span_(tips_.tension.axial_force - tips_.compression.axial_force),
        depth_(Equilibrium(finder.section(), bending).depth()),
        polygon_(LimitPolygon::of(finder.section(), bending)),
        yields_(gauges_of(polygon_ ? polygon_->section() : finder.section())),
        far_face_(*std::ranges::find(yields_, Gauge::Kind::decompression, &Gauge::kind)) {
    std::erase_if(yields_, [](const Gauge& gauge) { return gauge.kind != Gauge::Kind::yield; });
  }

  Envelope trace(std::size_t count) {
    nodes_ = {node_of(tips_.tension, false), node_of(tips_.compression, false),
              node_of(tips_.tension, true)};
    marks_ = {{"tension", nodes_[0]}, {"squash", nodes_[1]}};
    if (const double unloaded = tips_.tension.axial_force / span_;
        unloaded > kFinest && unloaded < 1 - kFinest) {
      mark("pure_bending", node_of(finder_.at(side(0, false), unloaded_guess(false)), false));
      mark("pure_bending", node_of(finder_.at(side(0, true), unloaded_guess(true)), true));
    }
    const std::size_t coarse = std::min(count, kCoarse + 1) - std::min<std::size_t>(count, 4);
    polygon_ ? add_in_lanes(coarse - std::min(coarse, nodes_.size()), count) : fill(coarse);
    for (const bool back : {false, true}) {
      mark_root("balanced", back, [&](const StrainPlane& plane) {
        double most = -1;
        for (const Gauge& gauge : yields_) most = std::max(most, read(gauge, plane).excess);
        return most;
      });
      mark_root("decompression", back,
                [&](const StrainPlane& plane) { return read(far_face_, plane).excess; });
    }
    fill(count);
    Envelope traced{.points = capacities_of(nodes_), .tips = tips_};
    std::ranges::stable_sort(marks_, {}, [](const Mark& at) { return at.node.parameter; });
    for (const Mark& at : marks_) traced.labelled.push_back({at.label, at.node.capacity});
    return traced;
  }

 private:
  using Probe = LimitPolygon::Probe;
  struct Mark {
    std::string label;
    Node node;
  };

  static constexpr double kFinest = 1e-6;     ///< in the parameter
  static constexpr std::size_t kCoarse = 16;  ///< points among which labels are sought

  [[nodiscard]] Bending side(double axial_force, bool back) const {
    Bending bending = back ? reversed(bending_) : bending_;
    bending.axial_force = axial_force;
    return bending;
  }

  [[nodiscard]] Node node_of(const Capacity& capacity, bool back) const {
    const double down = (tips_.tension.axial_force - capacity.axial_force) / span_;
    // An envelope is about a quarter of its height times the section's depth wide.
    return {capacity,
            back ? 2 - down : down,
            {4 * moment_along(capacity.forces, bending_) / (span_ * depth_), down}};
  }

  [[nodiscard]] Node between(const Node& first, const Node& second, double share) const {
    const bool back = first.parameter + second.parameter > 2;
    const double force = std::lerp(first.capacity.axial_force, second.capacity.axial_force, share);
    return node_of(finder_.at(side(force, back),
                              blend(first.capacity.plane, second.capacity.plane, share, depth_)),
                   back);
  }

  [[nodiscard]] std::optional<Node> split(const Node& first, const Node& second) const {
    const double width = second.parameter - first.parameter;
    if (width < kFinest) return std::nullopt;
    // Any axial force near the middle will do, so a plane on the limit needs no iteration.
    if (const auto free = finder_.on_limit(
            blend(first.capacity.plane, second.capacity.plane, 0.5, depth_), bending_)) {
      const Node node = node_of(*free, first.parameter + second.parameter > 2);
      if (std::abs((node.parameter - first.parameter) / width - 0.5) < 0.25) return node;
    }
    // Beside a blunt tip the moment changes within a very small force.
    const auto is_tip = [](const Node& node) {
      return node.parameter == std::round(node.parameter);
    };
    const bool blunt = width < distance(first, second) / 8 && is_tip(first) != is_tip(second);
    return between(first, second, !blunt ? 0.5 : is_tip(first) ? 0.1 : 0.9);
  }

  /// Of a fan of neutral axes, the ultimate plane that is nearest to pure bending.
  [[nodiscard]] std::optional<StrainPlane> unloaded_guess(bool back) const {
    constexpr std::array kDepths{0.03, 0.06, 0.1, 0.15, 0.22, 0.32, 0.45, 0.7};  // of the height
    if (!polygon_) return std::nullopt;
    const double curvature = side(0, back).towards_x;
    std::array<Probe, kDepths.size()> fan;
    for (std::size_t i = 0; i < fan.size(); ++i) {
      const double from_top = depth_ * (curvature > 0 ? kDepths[i] : 1 - kDepths[i]);
      fan[i].plane = {curvature * finder_.section().body().level_of(from_top), curvature};
    }
    polygon_->solve(fan);
    const auto miss = [](const Probe& probe) { return std::abs(probe.capacity.axial_force); };
    return std::ranges::min(fan, {}, miss).capacity.plane;
  }

  /// Whether a probe, which gave `node`, is an ultimate state between two others.
  [[nodiscard]] bool lies_between(const Probe& probe, const Node& node, const Node& first,
                                  const Node& second) const {
    return probe.is_ultimate && first.parameter < node.parameter &&
           node.parameter < second.parameter &&
           probe.capacity.plane.curvature * side(0, node.parameter > 1).towards_x > 0;
  }

  /// On the way to `total` points, tries `count` planes along the polygon's edge, more of them
  /// where its chords are longer. One that falls beside a known point adds none, but narrows the
  /// search of the next pass.
  void add_in_lanes(std::size_t count, std::size_t total) {
    constexpr double kNearest = 0.4;  // of the final spacing
    std::vector<double> lengths(nodes_.size() - 1);
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      const bool can_split = nodes_[i + 1].parameter - nodes_[i].parameter >= kFinest;
      lengths[i] = can_split ? distance(nodes_[i], nodes_[i + 1]) : 0;
    }
    const double spacing =
        std::accumulate(lengths.begin(), lengths.end(), 0.0) / static_cast<double>(total);
    const std::vector<std::size_t> shares = apportion(count, spacing, lengths);
    std::vector<Probe> probes;
    probes.reserve(count);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      for (std::size_t j = 1; j <= shares[i]; ++j) {
        const double share = static_cast<double>(j) / static_cast<double>(shares[i] + 1);
        probes.push_back({blend(nodes_[i].leaving, nodes_[i + 1].arriving, share, depth_)});
      }
    }
    polygon_->solve(probes);

    const double nearest = kNearest * spacing;
    std::vector<Node> merged;
    merged.reserve(nodes_.size() + count);
    merged.push_back(nodes_.front());
    const Probe* own = probes.data();
    for (std::size_t i = 0; i < shares.size(); own += shares[i++]) {
      Node& end = nodes_[i + 1];
      for (const Probe& probe : std::span(own, shares[i])) {
        const Node node = node_of(probe.capacity, nodes_[i].parameter + end.parameter > 2);
        if (squared_distance(merged.back(), node) < nearest * nearest) {
          merged.back().leaving = node.capacity.plane;
        } else if (squared_distance(node, end) < nearest * nearest) {
          end.arriving = node.capacity.plane;
          break;
        } else if (lies_between(probe, node, merged.back(), end)) {
          merged.push_back(node);
        } else {
          if (const auto middle = split(merged.back(), end)) merged.push_back(*middle);
          break;
        }
      }
      merged.push_back(end);
    }
    nodes_ = std::move(merged);
  }

  void fill(std::size_t count) {
    constexpr int kMostPasses = 40;  // a jump in the edge's forces would take any number
    constexpr std::size_t kGrowth = 2;
    for (int pass = 0; polygon_ && pass < kMostPasses && nodes_.size() < count; ++pass) {
      // A quarter is kept back, to split the chords that a large pass leaves too long.
      const std::size_t left = count - nodes_.size();
      add_in_lanes(left <= kCoarse ? left : std::min(kGrowth * nodes_.size(), left - left / 4),
                   count);
    }
    refine(nodes_, count, [&](const Node& first, const Node& next) { return split(first, next); });
  }

  /// Where `excess` is zero on the polygon's edge between two nodes, which takes no forces to find.
  template <class Excess>
  [[nodiscard]] std::optional<Node> root_on_edge(const Node& first, const Node& second,
                                                 Excess excess) const {
    constexpr unsigned kBits = 42;
    const auto plane_at = [&](double share) {
      return polygon_->on_edge(first.capacity.plane +
                               share * (second.capacity.plane - first.capacity.plane));
    };
    const auto miss = [&](double share) { return excess(plane_at(share)); };
    if (miss(0) * miss(1) >= 0) return std::nullopt;
    std::array<Probe, 1> probe{{{plane_at(bracketed_root(miss, 0, 1, kBits))}}};
    polygon_->solve(probe);
    const Node node = node_of(probe[0].capacity, first.parameter + second.parameter > 2);
    return lies_between(probe[0], node, first, second) ? std::optional(node) : std::nullopt;
  }

  void mark(const std::string& label, const Node& node) {
    marks_.push_back({node.parameter > 1 ? label + "_reverse" : label, node});
    nodes_.insert(std::ranges::upper_bound(nodes_, node.parameter, {}, &Node::parameter), node);
  }

  /// Marks the point of one side, nearest the squash load, at which a strain passes zero.
  template <class Excess>
  void mark_root(const std::string& label, bool back, Excess excess) {
    const auto of = [&](const Node& node) { return excess(node.capacity.plane); };
    auto inner = std::ranges::lower_bound(nodes_, 1.0, {}, &Node::parameter);
    const auto end = back ? nodes_.end() - 1 : nodes_.begin();
    const int step = back ? 1 : -1;
    while (inner != end && !(of(*inner) < 0 && of(inner[step]) > 0)) inner += step;
    if (inner == end) return;
    if (const auto root = polygon_ ? root_on_edge(inner[back ? 0 : -1], inner[back ? 1 : 0], excess)
                                   : std::nullopt) {
      return mark(label, *root);
    }
    std::array<Node, 2> ends{*inner, inner[step]};
    Node best = ends[0];
    constexpr double kNear = 1e-11;
    const auto miss = [&](double parameter) {
      for (const Node& known : ends) {
        if (parameter == known.parameter + 1) return of(known);
      }
      const Node node =
          between(ends[0], ends[1],
                  (parameter - 1 - ends[0].parameter) / (ends[1].parameter - ends[0].parameter));
      ends.at(of(node) < 0 ? 0 : 1) = node;
      if (std::abs(of(node)) < std::abs(of(best))) best = node;
      return std::abs(of(node)) < kNear ? 0 : of(node);
    };
    // The search is shifted by 1, as its tolerance is relative.
    bracketed_root(miss, std::min(ends[0].parameter, ends[1].parameter) + 1,
                   std::max(ends[0].parameter, ends[1].parameter) + 1, 26);
    // Where peaks jump from one branch to another, there may be no such point.
    if (std::abs(of(best)) < 1e-6 && best.parameter != std::round(best.parameter)) {
      mark(label, best);
    }
  }

  const CapacityFinder& finder_;
  Bending bending_;
  AxialTips tips_;
  double span_;
  double depth_;
  std::optional<LimitPolygon> polygon_;
  std::vector<Gauge> yields_;
  Gauge far_face_;
  std::vector<Node> nodes_;
  std::vector<Mark> marks_;
};

}  // namespace

Envelope envelope(const CapacityFinder& finder, const Bending& bending, std::size_t count) {
  return Tracer(finder, bending).trace(count);
}

// The parameter is the angle of the curvature, not of the moment: near the tips the contour of an
// unsymmetric section does not surround the origin.
std::vector<Capacity> contour(const CapacityFinder& finder, double axial_force, std::size_t count) {
  const GrossProperties& gross = finder.section().body().gross();
  const Bending held{.axial_force = axial_force, .axis = NeutralAxis::level};
  const auto node_at = [&](double angle, const std::optional<StrainPlane>& guess) {
    const AxialRange& range = finder.range();
    const bool possible = axial_force >= range.compression && axial_force <= range.tension;
    const auto capacity = possible ? finder.find(towards(held, angle), guess) : std::nullopt;
    if (!capacity) {
      throw CapacityError(
          "the section cannot carry this axial force",
          {CapacityError::Quantity::axial_force, axial_force, range.compression, range.tension});
    }
    return Node{*capacity,
                angle,
                {capacity->forces.moment / gross.height, capacity->forces.moment_y / gross.width}};
  };
  std::vector<Node> nodes;
  for (const double angle : {0, 90, 180, 270}) nodes.push_back(node_at(angle, {}));
  nodes.push_back(nodes.front());
  nodes.back().parameter = 360;
  refine(nodes, count, [&](const Node& first, const Node& second) -> std::optional<Node> {
    if (second.parameter - first.parameter < 1e-4) return std::nullopt;
    const double angle = (first.parameter + second.parameter) / 2;
    const StrainPlane mean = 0.5 * (first.capacity.plane + second.capacity.plane);
    const Bending way = towards(held, angle);
    const double size = std::hypot(mean.curvature, mean.curvature_y);
    return node_at(angle, StrainPlane{mean.axial, size * way.towards_x, size * way.towards_y});
  });
  return capacities_of(nodes);
}

}  // namespace mphi
