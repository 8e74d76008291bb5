// Where a step of a MemberPath must end: at events, and at the peaks of the stations' own curves.

#include <algorithm>
#include <cmath>

#include "mphi/solvers/beam/member_path.hpp"

namespace mphi {
namespace {

using Kind = Gauge::Kind;

/// Events are solved this share past their strain, so that the tangent is that of what follows.
constexpr double kPastEvent = 1e-6;
/// An event counts as passed beyond this share, so that a state solved for it has not passed it.
constexpr double kEventSlack = 3 * kPastEvent;
/// Stations that reach an event within this share of a step of one another do so together.
constexpr double kTogether = 1e-7;
/// With no bonded steel, a hinge that has sunk past its tendons ends when they keep only this
/// share.
constexpr double kSunkTendonShare = 0.5;

double past_of(const Gauge& gauge) {
  return is_limit(gauge) ? 0 : kPastEvent * std::abs(gauge.strain);
}

bool has_bonded_steel(const Station& station) {
  const auto is_steel = [](const Body::Part& part) { return part.region.law.features().steel; };
  const auto is_bonded = [](const SteelFibre& fibre) { return !fibre.held_stress; };
  return std::ranges::any_of(station.section.fibres(), is_bonded) ||
         std::ranges::any_of(station.section.body().parts(), is_steel);
}

}  // namespace

/// An event that has happened before the load grows is not one of the curve.
void MemberPath::choose_watches() {
  watches(Kind::limit) = true;
  for (const Kind kind : {Kind::decompression, Kind::cracking, Kind::yield}) {
    const auto is_past = [&](const Station& station) {
      if (station.cracked_in_stage && kind != Kind::yield) return true;
      return std::ranges::any_of(station.gauges, [&](const Gauge& gauge) {
        return gauge.kind == kind &&
               station.reading(gauge, station.trial.plane).excess > -kSameStrain;
      });
    };
    // Some faces near the supports may never have been compressed, so ask where the moment is high.
    double greatest = 0;
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      greatest = std::max(greatest, std::abs(member_.first_moment_per_load(i)));
    }
    bool happened = false;
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      happened |=
          std::abs(member_.first_moment_per_load(i)) > greatest / 2 && is_past(stations_[i]);
    }
    watches(kind) = !happened;
  }
}

void MemberPath::find_quiet_sizes() {
  quiet_sizes_.assign(stations_.size(), kInfinity);
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    for (const Gauge& gauge : stations_[i].gauges) {
      if (watches(gauge.kind))
        quiet_sizes_[i] = std::min(quiet_sizes_[i], stations_[i].least_size(gauge));
    }
  }
}

Control MemberPath::control_at(std::size_t index, const Gauge& gauge,
                               const StrainPlane& near) const {
  const Reading reading = stations_[index].reading(gauge, near);
  return {index, reading.gradient, std::nullopt,
          dot(reading.gradient, near) - reading.excess + past_of(gauge)};
}

/// The peak of its own curve, if the station that led to a goal went over it unreleased.
std::optional<MemberPath::Goal> MemberPath::passed_peak(const Goal& goal) const {
  const std::size_t index = *goal.control.leader;
  const Station& station = stations_[index];
  if (station.committed.released || station.trial.tangent.rises()) return std::nullopt;
  const double from = station.committed.plane.curvature;
  const double to = station.trial.plane.curvature;
  const auto peak = station.peak_before(to);
  if (!peak || std::abs(peak->curvature - to) <= kAtPeak * std::abs(to)) return std::nullopt;
  return Goal{{index, {0, 1, 0}, std::nullopt, peak->curvature},
              (peak->curvature - from) / (to - from),
              std::nullopt,
              true};
}

/// The load at which to stop on the way to `load`, if there is one.
std::optional<MemberPath::Goal> MemberPath::load_goal(double load) const {
  const double before = nodes.back().load();
  const double buckled = kBuckledShare * greatest_load_;
  std::optional<double> target;
  if (wanted_load_ && load > *wanted_load_ * (1 + kEventSlack)) target = wanted_load_;
  if (member_.may_buckle() && before > buckled * (1 + kEventSlack) &&
      load < buckled * (1 - kEventSlack) && !stations_[*control_.leader].committed.released) {
    target = buckled;
  }
  if (!target) return std::nullopt;
  return Goal{{control_.leader, {}, Member::kLoad, *target}, (*target - before) / (load - before)};
}

/// The first event on the straight line from the committed state to another.
std::optional<MemberPath::Goal> MemberPath::first_event(const std::vector<StrainPlane>& to,
                                                        const std::vector<double>& unknowns) const {
  std::vector<Goal> first;
  const auto consider = [&](const Goal& goal) {
    if (!first.empty() && goal.share < first.front().share - kTogether) first.clear();
    if (first.empty() || goal.share < first.front().share + kTogether) first.push_back(goal);
  };
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    const Station& station = stations_[i];
    const double size = station.size_of(to[i]);
    for (std::size_t g = 0; size >= quiet_sizes_[i] && g < station.gauges.size(); ++g) {
      const Gauge& gauge = station.gauges[g];
      if (size < station.least_size(gauge) || !watched_[static_cast<std::size_t>(gauge.kind)])
        continue;
      const Reading after = station.reading(gauge, to[i]);
      if (after.excess <= kEventSlack * std::abs(gauge.strain) + kSameStrain) continue;
      const double before = station.reading(gauge, station.committed.plane).excess;
      if (before > -kSameStrain && !is_limit(gauge)) continue;
      // A first guess that lay on the corner itself would leave its tangent to rounding.
      const double share = (before - past_of(gauge)) / (before - after.excess);
      consider({control_at(i, gauge, to[i]), share, g});
    }
  }
  const std::vector<FreeLength>& free_lengths = member_.stations.free_lengths;
  std::optional<Goal> sunk;
  bool sinks = member_.stations.has_external && control_.leader &&
               !has_bonded_steel(stations_[*control_.leader]);
  for (std::size_t j = 0; j < free_lengths.size(); ++j) {
    const std::size_t index = member_.strain_index(j);
    const double before = nodes.back().unknowns[index];
    const auto goal_at = [&](double strain) {
      return Goal{{control_.leader, {}, index, strain},
                  (strain - before) / (unknowns[index] - before)};
    };
    const double limit = free_lengths[j].group->law.features().tension_limit;
    if (unknowns[index] > limit * (1 + kEventSlack)) consider(goal_at(limit));
    const double least = kSunkTendonShare * free_lengths[j].resting_strain;
    sinks &= unknowns[index] < least * (1 - kEventSlack) || before <= least;
    if (sinks && before > least && (!sunk || goal_at(least).share > sunk->share))
      sunk = goal_at(least);
  }
  if (sinks && sunk) consider(*sunk);
  if (const auto goal = load_goal(unknowns[Member::kLoad])) consider(*goal);
  if (first.empty()) return std::nullopt;
  // Of a level stretch, the middle.
  std::size_t run = 1;
  while (run < first.size() && *first[run].control.leader <= *first[run - 1].control.leader + 1)
    ++run;
  const double middle =
      (stations_[*first.front().control.leader].x + stations_[*first[run - 1].control.leader].x) /
      2;
  return *std::ranges::min_element(std::span(first).first(run), {}, [&](const Goal& goal) {
    return std::abs(stations_[*goal.control.leader].x - middle);
  });
}

/// What the rates foretell within the next step.
std::optional<MemberPath::Goal> MemberPath::predicted_goal() {
  // The rates at a peak hold over no distance.
  if (nodes.back().corner && stations_[*control_.leader].committed.released) return std::nullopt;
  std::vector<StrainPlane> planes(stations_.size());
  for (std::size_t i = 0; i < planes.size(); ++i) {
    planes[i] = stations_[i].committed.plane + step_ * member_.rates.planes[i];
  }
  std::vector<double> unknowns = nodes.back().unknowns;
  for (std::size_t k = 0; k < unknowns.size(); ++k)
    unknowns[k] += step_ * member_.rates.unknowns[k];
  std::optional<Goal> goal = first_event(planes, unknowns);
  const std::size_t index = *control_.leader;
  const Station& leader = stations_[index];
  const bool cracks = goal && goal->gauge &&
                      stations_[*goal->control.leader].gauges[*goal->gauge].kind == Kind::cracking;
  if (leader.committed.released || cracks) return goal;
  const double from = leader.committed.plane.curvature;
  const double run = planes[index].curvature - from;
  // An event may itself be a peak, which the step after it then finds.
  const auto peak = leader.peak_before(from + (goal ? 0.9 * goal->share : 1) * run);
  if (!peak) return goal;
  return Goal{{index, {0, 1, 0}, std::nullopt, peak->curvature},
              (peak->curvature - from) / run,
              std::nullopt,
              true};
}

/// What the trial state has passed without stopping.
std::optional<MemberPath::Goal> MemberPath::passed_goal() const {
  std::vector<StrainPlane> planes(stations_.size());
  std::optional<Goal> goal;
  double worst = member_.beam.tolerance;
  for (std::size_t i = 0; i < planes.size(); ++i) {
    const Station& station = stations_[i];
    planes[i] = station.trial.plane;
    if (const double overload = station.overload(); overload > worst) {
      worst = overload;
      const double before = station.committed.forces.curvature;
      const double share = (station.trial.forces.curvature - before) / (station.moment - before);
      goal = {{i, {0, 1, 0}, std::nullopt, planes[i].curvature},
              std::clamp(share, 0.0, 1.0),
              std::nullopt,
              true};
      // Unlike the curvature at which it cracks, that strain does not depend on the tendons' force.
      const Gauge* cracking = station.gauge_at_peak();
      if (cracking != nullptr) goal->control = control_at(i, *cracking, planes[i]);
    }
  }
  const std::optional<Goal> event = first_event(planes, member_.unknowns);
  const bool is_first = event && (!goal || event->share <= goal->share ||
                                  event->control.leader == goal->control.leader);
  return is_first ? event : goal;
}

}  // namespace mphi
