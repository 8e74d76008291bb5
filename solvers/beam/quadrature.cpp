#include "mphi/solvers/beam/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/solvers/beam/sections_along.hpp"

namespace mphi {
namespace {

// The four-point Gauss-Lobatto rule on [0, 1].
constexpr double kInnerPoint = 0.27639320225002103;
constexpr std::array kLobattoPoints{0.0, kInnerPoint, 1 - kInnerPoint, 1.0};
constexpr std::array kLobattoWeights{1. / 12, 5. / 12, 5. / 12, 1. / 12};

// The panels at this tolerance are the largest for which twice as many move the last deflection of
// random beams by under 2 %.
constexpr double kUsualTolerance = 1e-4;
constexpr double kLongestPanel = 1. / 9;      ///< of a span
constexpr double kShortestPanel = 1. / 1500;  ///< of a span, at a peak
constexpr double kShortestPiece = 1. / 4;     ///< of a span, that counts in the above
/// Of the hinge's length. A hinge hides the peak's own curvature, so panels need be no shorter.
constexpr double kPanelInHinge = 0.3;

struct Cut {
  double x = 0;
  bool peak = false;
  bool changes_section = false;
  bool corner = false;
};

void cut_for_loads(const Beam& beam, const Statics& statics, std::vector<Cut>& cuts) {
  const std::array loadings{&statics.growing, &statics.permanent, &statics.dead.back()};
  for (std::size_t k = 0; k < statics.span_ends.size(); ++k) {
    const double x = statics.span_ends[k];
    const auto bends = [&](const Statics::Loading* loading) {
      return std::abs(loading->end_moments[k]) > kSamePlace * beam.span;
    };
    const auto restrains = [&](const Statics::Redundant& redundant) {
      return redundant.unit.end_moments[k] != 0;
    };
    cuts.push_back(
        {x,
         std::ranges::any_of(loadings, bends) || std::ranges::any_of(statics.redundants, restrains),
         false, true});
    if (k == 0) continue;
    const double middle = statics.middle_of(k - 1);
    const auto is_spread_here = [&](const BeamLoad& load) {
      return load.extent.from < middle && middle < load.extent.to;
    };
    cuts.push_back({middle, std::ranges::any_of(statics.growing.loads, is_spread_here)});
  }
  for (const Statics::Loading* loading : loadings) {
    for (const BeamLoad& load : loading->loads) {
      const auto [from, to] = load.extent;
      const bool point = from == to && from > 0 && to < beam.span;
      cuts.insert(cuts.end(), {{from, point, false, point}, {to}});
    }
  }
}

void cut_for_steel(const Beam& beam, const SteelGroup& group, std::vector<Cut>& cuts) {
  const TendonRoute* route = route_of(beam, group);
  if (route == nullptr) return;
  const Interval extent = extent_of(beam, route);
  const bool has_friction = route->jacking && route->jacking->friction > 0;
  for (const double x : kinks_of(*route)) {
    if (x > extent.from && x < extent.to) {
      cuts.push_back({x, group.external, group.external || has_friction});
    }
  }
  for (const Interval& sheath : route->sheathed) {
    cuts.insert(cuts.end(), {{sheath.from, true, true}, {sheath.to, true, true}});
  }
  for (const double x : {extent.from, extent.to}) {
    if (x > 0 && x < beam.span) cuts.push_back({x, true, true});
  }
  if (route->transfer_length == 0) return;
  const Interval reach = bonded_reach(beam, *route);
  for (const double x : {reach.from + route->transfer_length, reach.to - route->transfer_length}) {
    cuts.push_back({.x = x, .corner = true});
  }
}

std::vector<Cut> cuts_of(const Section& section, const Beam& beam, const Statics& statics,
                         std::span<const double> peaks) {
  std::vector<Cut> cuts{{beam.deflection_at.value_or(0)}};
  for (const double x : peaks) cuts.push_back({x, true});
  for (const double x : beam.joints) cuts.push_back({x});
  for (const Probe& probe : beam.probes) cuts.push_back({probe.position});
  for (const LocalRegion& local : beam.regions) {
    for (const double x : {local.extent.from, local.extent.to}) {
      if (x > 0 && x < beam.span * (1 - kSamePlace)) cuts.push_back({x, true, true});
    }
  }
  cut_for_loads(beam, statics, cuts);
  for (const SteelGroup& group : section.steel()) cut_for_steel(beam, group, cuts);
  std::ranges::sort(cuts, {}, &Cut::x);
  std::vector<Cut> merged{cuts.front()};
  for (const Cut& cut : cuts) {
    if (cut.x - merged.back().x > kSamePlace * beam.span) merged.push_back(cut);
    merged.back().peak |= cut.peak;
    merged.back().corner |= cut.corner || cut.changes_section;
    merged.back().changes_section |= cut.changes_section;
  }
  merged.back().x = beam.span;
  return merged;
}

/// A panel's length is `shortest` plus its distance from a peak, up to `longest`.
struct Grading {
  double shortest = 0;
  double longest = 0;

  [[nodiscard]] double panels_within(double distance) const {
    const double graded = std::min(distance, longest - shortest);
    return std::log1p(graded / shortest) + (distance - graded) / longest;
  }
  [[nodiscard]] double distance_of(double panels) const {
    const double graded = std::min(panels, std::log(longest / shortest));
    return shortest * std::expm1(graded) + (panels - graded) * longest;
  }
};

}  // namespace

Quadrature::Quadrature(const Section& section, const Beam& beam, const Statics& statics,
                       std::span<const double> peaks) {
  const std::vector<Cut> cuts = cuts_of(section, beam, statics, peaks);
  // A length that cracks in a stage ends at a station, where other cracks end between them.
  const double fineness =
      std::cbrt(kUsualTolerance / beam.tolerance) * (beam.stages.empty() ? 1 : 2);
  const double hinge = beam.hinge_length.value_or(section.body().gross().height / 2);
  for (auto end = cuts.begin() + 1; end != cuts.end(); ++end) {
    const double from = (end - 1)->x;
    const double middle = (from + end->x) / 2;
    const auto span_end = std::ranges::lower_bound(statics.span_ends, middle);
    const double span = *span_end - *(span_end - 1);
    // Each half of the piece is graded from the nearest peak on its own side.
    double left = -beam.span;
    double right = 2 * beam.span;
    for (const Cut& cut : cuts) {
      if (cut.peak && cut.x < middle) left = cut.x;
      if (cut.peak && cut.x > middle) right = std::min(right, cut.x);
    }
    // Between peaks that are close together the moment changes as it would in a shorter span.
    const double apart = std::min(right, *span_end) - std::max(left, *(span_end - 1));
    const double sharp = std::clamp(2 * apart, kShortestPiece * span, span);
    const double longest = kLongestPanel * span;
    const Grading grading{std::min(longest, kShortestPanel * sharp + kPanelInHinge * hinge),
                          longest};
    const double before = grading.panels_within(from - left);
    const double after = grading.panels_within(right - end->x);
    const double on_left = grading.panels_within(middle - left) - before;
    const double total = on_left + grading.panels_within(right - middle) - after;
    // The offset is irrational so that no round figure in a model sits where the count changes.
    const double count = std::max(1.0, std::floor(fineness * total + std::numbers::ln2));
    double start = from;
    for (int i = 1; i <= count; ++i) {
      const double reached = total * i / count;
      const double x = i == count           ? end->x
                       : reached <= on_left ? left + grading.distance_of(before + reached)
                                            : right - grading.distance_of(after + total - reached);
      add_panel({start, x}, middle, !places.empty() && (i > 1 || !(end - 1)->changes_section));
      start = x;
    }
    places[places.size() - 1 - (kPerPanel - 1) * static_cast<std::size_t>(count)].at_corner =
        (end - 1)->corner;
    places.back().at_corner = end->corner;
  }
}

void Quadrature::add_panel(Interval range, double side, bool shares_start) {
  if (!shares_start) places.push_back({range.from, 0, side});
  panels.push_back({range, places.size() - 1});
  const double length = range.to - range.from;
  places.back().weight += kLobattoWeights[0] * length;
  for (std::size_t i = 1; i < kPerPanel; ++i) {
    const double at = kLobattoPoints.at(i);
    double error = at * at / 2;
    for (std::size_t j = 0; j < i; ++j)
      error -= kLobattoWeights.at(j) * (at - kLobattoPoints.at(j));
    places.push_back({std::lerp(range.from, range.to, at), kLobattoWeights.at(i) * length, side,
                      error * length * length});
  }
}

std::array<double, Quadrature::kPerPanel> Quadrature::shares_at(const Panel& panel, double x) {
  const double a = (x - panel.range.from) / (panel.range.to - panel.range.from);
  const double b = a - kLobattoPoints[1];
  const double c = a - kLobattoPoints[2];
  const double d = a - 1;
  // Lagrange's denominators are 1/5 at the ends and 1/(5 sqrt 5) inside.
  constexpr double kInner = 5 / (1 - 2 * kInnerPoint);
  return {-5 * b * c * d, kInner * a * c * d, -kInner * a * b * d, 5 * a * b * c};
}

std::size_t Quadrature::weights_over(Interval range, std::vector<double>& weights) const {
  auto panel = std::ranges::upper_bound(panels.begin(), panels.end() - 1, range.from, {},
                                        [](const Panel& one) { return one.range.to; });
  const std::size_t first = panel->first;
  weights.clear();
  for (; panel != panels.end() && panel->range.from < range.to; ++panel) {
    const double from = std::max(range.from, panel->range.from);
    const double half = (std::min(range.to, panel->range.to) - from) / 2;
    if (half <= 0) continue;
    weights.resize(panel->first + kPerPanel - first);
    for (const double gauss : {-std::numbers::inv_sqrt3, std::numbers::inv_sqrt3}) {
      const auto shares = shares_at(*panel, from + half * (1 + gauss));
      for (std::size_t i = 0; i < kPerPanel; ++i) {
        weights[panel->first - first + i] += half * shares.at(i);
      }
    }
  }
  return first;
}

std::size_t Quadrature::place_at(double x) const {
  const auto next =
      std::ranges::upper_bound(places, x + kSamePlace * places.back().x, {}, &Place::x);
  return static_cast<std::size_t>(next - places.begin()) - 1;
}

}  // namespace mphi
