#include "mphi/solvers/beam/jacking.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

/// Straight lines between so many nodes follow the stress within a part in 100,000.
constexpr int kNodesInArc = 32;
/// Of the tendon's length. A jack that seats draws in over at least this.
constexpr double kLeastSlide = 1e-6;

template <class Function>
double root_within(Function function, double low, double high) {
  constexpr int kBits = 40;
  std::uintmax_t iterations = 200;
  const auto [from, to] = boost::math::tools::toms748_solve(
      function, low, high, boost::math::tools::eps_tolerance<double>(kBits), iterations);
  return (from + to) / 2;
}

}  // namespace

FrictionProfile::FrictionProfile(const Beam& beam, const SteelGroup& group,
                                 const TendonRoute& route)
    : tendon{group.name},
      jacked_{route.jacking->end != JackEnd::right, route.jacking->end != JackEnd::left} {
  const double modulus = group.law.features().modulus;
  lay_out(beam, group, route);
  seat(modulus * route.jacking->anchor_set);
  summarise(modulus);
  if (!(tendon.least_stress > 0)) {
    throw InvalidParameter(key_of(group) + ".anchor_set",
                           "is more than the tendon's whole elongation, so it leaves no stress");
  }
}

void FrictionProfile::lay_out(const Beam& beam, const SteelGroup& group, const TendonRoute& route) {
  const Interval anchors = anchors_of(beam, &route);
  std::vector<double> corners{anchors.from};
  for (const double x : kinks_of(route)) {
    if (x > anchors.from && x < anchors.to) corners.push_back(x);
  }
  corners.push_back(anchors.to);
  const Jacking& jacking = *route.jacking;
  // A stated length beyond the path's runs straight on, equally at each end.
  const double spare = std::max(0.0, route.length.value_or(0) - path_length(beam, group, &route));
  std::vector<double> exponents{0};
  nodes_.push_back({anchors.from - spare / 2, 0});
  const auto add = [&](double x, double length, double turn) {
    nodes_.push_back({x, nodes_.back().length + length});
    exponents.push_back(exponents.back() + jacking.friction * turn + jacking.wobble * length);
  };
  std::optional<double> angle;
  for (std::size_t k = 1; k < corners.size(); ++k) {
    const double middle = (corners[k - 1] + corners[k]) / 2;
    for (int i = 0; i <= kNodesInArc; ++i) {
      const double x = std::lerp(corners[k - 1], corners[k], static_cast<double>(i) / kNodesInArc);
      const double own = std::atan(slope_at(route, x, middle));
      const double run = x - nodes_.back().x;
      add(x, group.external && i > 0 ? run / std::cos(own) : run,
          std::abs(own - angle.value_or(own)));
      angle = own;
    }
  }
  add(anchors.to + spare / 2, spare / 2, 0);
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    nodes_[i].pull = {group.prestress * std::exp(-exponents[i]),
                      group.prestress * std::exp(exponents[i] - exponents.back())};
  }
}

FrictionProfile::Node FrictionProfile::node_at(double Node::*along, double value) const {
  const auto next =
      std::ranges::lower_bound(nodes_.begin() + 1, nodes_.end() - 1, value, {}, along);
  const Node& first = *(next - 1);
  const double run = (*next).*along - first.*along;
  const double share = run > 0 ? std::clamp((value - first.*along) / run, 0.0, 1.0) : 0;
  return {std::lerp(first.x, next->x, share),
          std::lerp(first.length, next->length, share),
          {std::lerp(first.pull[0], next->pull[0], share),
           std::lerp(first.pull[1], next->pull[1], share)}};
}

double FrictionProfile::before(const Node& node) const {
  return std::max(jacked_[0] ? node.pull[0] : 0, jacked_[1] ? node.pull[1] : 0);
}

double FrictionProfile::after(const Node& node, std::size_t end) const {
  return std::min(before(node), seated_.at(end) / node.pull.at(end));
}

double FrictionProfile::stress_at(double x) const {
  const Node node = node_at(&Node::x, x);
  return after(node, jacked_[0] && (!jacked_[1] || node.length < split_) ? 0 : 1);
}

template <class Value>
double FrictionProfile::integral(Interval range, Value value) const {
  double sum = 0;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    const double run = nodes_[i].length - nodes_[i - 1].length;
    if (nodes_[i].length <= range.from || nodes_[i - 1].length >= range.to || run == 0) continue;
    const double from = std::max(0.0, (range.from - nodes_[i - 1].length) / run);
    const double to = std::min(1.0, (range.to - nodes_[i - 1].length) / run);
    const std::array ends{value(nodes_[i - 1]), value(nodes_[i])};
    const auto [low, high] =
        std::minmax({std::lerp(ends[0], ends[1], from), std::lerp(ends[0], ends[1], to)});
    if (high <= 0) continue;
    sum += (to - from) * run * (low >= 0 ? low + high : high * high / (high - low)) / 2;
  }
  return sum;
}

Interval FrictionProfile::share_of(std::size_t end, double split) const {
  return end == 0 ? Interval{0, split} : Interval{split, nodes_.back().length};
}

/// Two jacks seat together, so one point between them stays where it is.
void FrictionProfile::seat(double area) {
  const double whole = nodes_.back().length;
  const double jack = nodes_.front().pull[0];
  const auto seat_around = [&](double split) {
    split_ = split;
    for (const std::size_t end : {0, 1}) {
      if (!jacked_.at(end) || area == 0) continue;
      const Interval range = share_of(end, split);
      const auto missing = [&](double seated) {
        return area - integral(range, [&](const Node& node) {
                 return before(node) - seated / node.pull.at(end);
               });
      };
      seated_.at(end) =
          root_within(missing, -2 * area * jack / (range.to - range.from), 2 * jack * jack);
    }
    const Node node = node_at(&Node::length, split);
    return after(node, 0) - after(node, 1);
  };
  if (jacked_[0] && jacked_[1] && area > 0) {
    seat_around(root_within(seat_around, kLeastSlide * whole, (1 - kLeastSlide) * whole));
  } else {
    seat_around(jacked_[0] ? whole : 0);
  }
}

void FrictionProfile::summarise(double modulus) {
  const double whole = nodes_.back().length;
  // Two jacks pull together, each as far as it gives the greater stress.
  double meeting = split_;
  if (jacked_[0] && jacked_[1]) {
    const auto lead = [&](double length) {
      const Node node = node_at(&Node::length, length);
      constexpr double kTrace = 1e-9;  // which picks the middle where there is no friction
      return node.pull[0] - node.pull[1] + kTrace * node.pull[0] * (0.5 - length / whole);
    };
    meeting = root_within(lead, 0, whole);
  }
  tendon.least_stress = kInfinity;
  for (const std::size_t end : {0, 1}) {
    if (!jacked_.at(end)) continue;
    const Interval range = share_of(end, split_);
    JackValues& jack = tendon.jacks.at(end).emplace();
    jack.elongation =
        integral(share_of(end, meeting), [&](const Node& node) { return before(node); }) / modulus;
    const auto loss = [&](double length) {
      const Node node = node_at(&Node::length, length);
      return before(node) - seated_.at(end) / node.pull.at(end);
    };
    const double anchor = end == 0 ? 0 : whole;
    double reach = loss(anchor) > 0 ? split_ : anchor;
    if (loss(anchor) > 0 && loss(split_) < 0) reach = root_within(loss, range.from, range.to);
    jack.set_length = std::abs(reach - anchor);
    const auto note = [&](const Node& node) {
      if (node.length < range.from || node.length > range.to) return;
      tendon.greatest_stress = std::max(tendon.greatest_stress, after(node, end));
      tendon.least_stress = std::min(tendon.least_stress, after(node, end));
    };
    std::ranges::for_each(nodes_, note);
    note(node_at(&Node::length, reach));
    tendon.mean_stress +=
        integral(range, [&](const Node& node) { return after(node, end); }) / whole;
  }
}

}  // namespace mphi
