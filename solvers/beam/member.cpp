#include "mphi/solvers/beam/member.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

/// Newton's method takes three or four iterations, and a few more across kinks. A step that takes
/// many more may be wandering to another branch, and can be shortened. A snap cannot.
constexpr int kMostStepIterations = 14;
constexpr int kMostSnapIterations = 60;
// Hinges' zones and cracks' fronts are not in the Jacobian. After these iterations they stand
// still, so that they cannot keep Newton's method from converging. The zones then move once more,
// since the iterate at which they stopped may have been far from the answer.
constexpr int kZoneIterations = 3;
constexpr int kFrontIterations = 6;
constexpr int kSnapIterations = 8;
/// Over the height, about the curvature at which bars yield.
constexpr double kYieldStrain = 3e-3;
/// Of the leader's curvature. Its equals in a level stretch of moment must be free to join it.
constexpr double kPastLeader = 1.1;
/// A moment below this share of the greatest is none.
constexpr double kNoMomentShare = 1e-9;

}  // namespace

Member::Member(const Section& section, const Beam& given, std::span<const double> peaks)
    : beam(given),
      statics(beam),
      quadrature(section, beam, statics, peaks),
      stations(section, beam, statics, quadrature),
      hinges(beam, quadrature, stations.all, stations.beside),
      unknowns(chord_index(stations.chord_ends.size())),
      diagrams_(stations.all.size()),
      resting_(stations.all.size()),
      datum_(unknowns),
      anchorages_(stations.free_lengths.size()),
      sway_force_(beam.second_order ? beam.axial_force : 0),
      tendon_responses_(stations.free_lengths.size()),
      height_(section.body().gross().height),
      rigidity_(section.squash_load() * height_ / kUnitStrain) {
  for (std::size_t i = 0; i < diagrams_.size(); ++i) {
    Diagrams& own = diagrams_[i];
    const double x = stations.all[i].x;
    own.permanent = statics.moment(statics.permanent, x);
    own.span = statics.span_at(x);
    own.share = (x - statics.span_ends[own.span]) /
                (statics.span_ends[own.span + 1] - statics.span_ends[own.span]);
    for (Eigen::Index k = 0; k < std::ssize(statics.redundants); ++k) {
      const std::vector<double>& ends = statics.redundants[k].unit.end_moments;
      const double moment = std::lerp(ends[own.span], ends[own.span + 1], own.share);
      if (moment != 0) own.redundants.at(own.redundant_count++) = {k, moment};
    }
  }
  for (std::size_t j = 0; j < stations.free_lengths.size(); ++j) {
    stress(j, stations.free_lengths[j].resting_strain);
  }
  take_dead_loads(0);
  grow(statics.growing);
  list_columns();
}

void Member::take_dead_loads(std::size_t stage) {
  stage_ = stage;
  for (std::size_t i = 0; i < diagrams_.size(); ++i) {
    diagrams_[i].dead = statics.moment(statics.dead[stage], stations.all[i].x);
  }
}

void Member::leave_slack(std::size_t free_length) {
  unknowns[strain_index(free_length)] = 0;
  anchorages_[free_length] = Anchorage::slack;
}

void Member::stress(std::size_t free_length, double strain) {
  FreeLength& free = stations.free_lengths[free_length];
  unknowns[strain_index(free_length)] = free.resting_strain = strain;
  anchorages_[free_length] =
      free.group->datum == PrestressDatum::effective ? Anchorage::jacked : Anchorage::anchored;
}

void Member::take_as_datum() {
  for (std::size_t i = 0; i < diagrams_.size(); ++i) {
    Diagrams& own = diagrams_[i];
    if (sway_force_ != 0) own.resting_bow += below_chord(i, own.span, own.share);
    stations.all[i].trial.sag = 0;
    resting_[i] = hinges.parts[i].mean;
  }
  std::ranges::fill(std::span(unknowns).subspan(chord_index(0)), 0);
  for (std::size_t j = 0; j < anchorages_.size(); ++j) {
    stations.free_lengths[j].resting_strain = unknowns[strain_index(j)];
    if (anchorages_[j] == Anchorage::jacked) anchorages_[j] = Anchorage::anchored;
  }
  datum_ = unknowns;
  assembled_ = false;
  commit();
}

bool Member::grow(const Statics::Loading& loading) {
  // The deflection on which the loads do work is never at a place that stands still.
  const Statics::Loading shape = is_plain_ ? statics.probe_at(statics.middle_of(0)) : loading;
  double greatest = 0;
  double size = 0;
  for (std::size_t i = 0; i < diagrams_.size(); ++i) {
    Station& station = stations.all[i];
    diagrams_[i].growing = statics.moment(loading, station.x);
    diagrams_[i].influence = station.weight * statics.moment(shape, station.x);
    greatest = std::max(greatest, std::abs(diagrams_[i].growing));
    station.origin = station.committed.plane;
  }
  for (const BeamLoad& load : loading.loads) size += std::abs(load.force);
  assembled_ = false;
  return greatest > kNoMomentShare * size * beam.span;
}

/// Each station's direction is that of the growing load's moment in the resting beam.
void Member::find_directions() {
  if (!grow(statics.growing)) throw CapacityError("the beam's loads all stand on its supports");
  std::vector<double> moments(stations.all.size());
  if (!statics.redundants.empty()) find_rates({.unknown = kLoad});
  double greatest = 0;
  for (std::size_t i = 0; i < moments.size(); ++i) {
    moments[i] = diagrams_[i].growing;
    for (const auto& [k, moment] : redundants_at(i)) moments[i] += moment * rates.unknowns[1 + k];
    diagrams_[i].first = moments[i];
    greatest = std::max(greatest, std::abs(moments[i]));
  }
  const auto bends = [&](double moment) { return std::abs(moment) > kNoMomentShare * greatest; };
  const auto first = std::ranges::find_if(moments, bends);
  double direction = std::copysign(1.0, *first);
  for (std::size_t i = 0; i < moments.size(); ++i) {
    Station& station = stations.all[i];
    if (i >= quadrature.places.size()) {
      direction = stations.all[stations.beside[i - quadrature.places.size()]].direction;
    } else if (!bends(moments[i])) {
      hinges.moment_zeros.push_back(station.x);
    } else if (direction * moments[i] < 0) {
      const double share = moments[i] / (moments[i] - moments[i - 1]);
      hinges.moment_zeros.push_back(std::lerp(station.x, stations.all[i - 1].x, share));
      direction = -direction;
    }
    station.direction = direction;
  }
}

void Member::come_to_rest() {
  take_as_datum();
  find_directions();
  for (Station& station : stations.all) {
    station.come_to_rest(beam.hinge_length != 0.0);
    cracked_at_rest |= station.is_cracked() || station.cracked_in_stage;
  }
  at_rest_ = true;
  hinges.update(true, true);
  take_as_datum();
}

std::vector<double> Member::support_moments() const {
  std::vector<double> moments = statics.dead[stage_].end_moments;
  const auto add = [&](const Statics::Loading& loading, double factor) {
    for (std::size_t i = 0; i < moments.size(); ++i) moments[i] += factor * loading.end_moments[i];
  };
  add(statics.permanent, permanent_share);
  add(statics.growing, unknowns[kLoad]);
  for (std::size_t k = 0; k < statics.redundants.size(); ++k) {
    add(statics.redundants[k].unit, unknowns[1 + k]);
  }
  return moments;
}

double Member::below_chord(std::size_t index, std::size_t chord_end, double share) const {
  const std::size_t before = chord_index(chord_end);
  return stations.all[index].trial.sag - std::lerp(unknowns[before], unknowns[before + 1], share);
}

void Member::place(std::size_t index) {
  Station& station = stations.all[index];
  const Diagrams& own = diagrams_[index];
  station.moment = own.dead + permanent_share * own.permanent + unknowns[kLoad] * own.growing;
  for (const auto& [k, moment] : redundants_at(index)) station.moment += unknowns[1 + k] * moment;
  if (sway_force_ != 0) {
    station.moment -= sway_force_ * (own.resting_bow + below_chord(index, own.span, own.share));
  }
  for (SlidingTendon& tendon : station.sliding) {
    // An external tendon has its drawn course in the resting beam.
    const double lift =
        tendon.deviator && at_rest_ ? below_chord(index, *tendon.deviator, tendon.share) : 0;
    const double strain = std::max(0.0, unknowns[strain_index(tendon.index)] - tendon.lag);
    const bool lags = tendon.lag != 0 && strain > 0;
    station.place(tendon, strain,
                  lags         ? tendon.free->group->law.at(strain)
                  : strain > 0 ? tendon_responses_[tendon.index]
                               : Response{},
                  lift);
  }
}

void Member::stress_tendons() {
  for (std::size_t j = 0; j < tendon_responses_.size(); ++j) {
    tendon_responses_[j] = stations.free_lengths[j].group->law.at(unknowns[strain_index(j)]);
  }
}

void Member::place() {
  stress_tendons();
  for (std::size_t i = 0; i < stations.all.size(); ++i) place(i);
}

double Member::value_of(const Control& control) const {
  return control.unknown ? unknowns[*control.unknown]
                         : dot(control.lever, stations.all[*control.leader].trial.plane);
}

double Member::rate_of(const Control& control) const {
  return control.unknown ? rates.unknowns[*control.unknown]
                         : dot(control.lever, rates.planes[*control.leader]);
}

bool Member::find_rates(const Control& control) {
  // A yielded station that turns out to unload does so with another stiffness.
  for (bool unloads = true; unloads;) {
    if (!assembled_ || columns_.leading != control.leader) assemble(control.leader);
    if (!solve_linear(control, 0, rates)) return false;
    unloads = false;
    for (std::size_t i = 0; i < stations.all.size(); ++i) {
      if (i != control.leader) unloads |= stations.all[i].starts_to_unload(rates.planes[i]);
    }
    assembled_ = !unloads;
  }
  return true;
}

void Member::scale_rates(double factor) {
  rates.deflection *= factor;
  for (double& rate : rates.unknowns) rate *= factor;
  for (double& rate : rates.sags) rate *= factor;
  for (StrainPlane& rate : rates.planes) rate = factor * rate;
}

/// Returns the greatest change of a station's strains, as a share of their size.
double Member::apply(const Change& change, double factor, const Control& control) {
  for (std::size_t k = 0; k < unknowns.size(); ++k) unknowns[k] += factor * change.unknowns[k];
  double greatest_change = 0;
  for (std::size_t i = 0; i < stations.all.size(); ++i) {
    Station& station = stations.all[i];
    const StrainPlane step = factor * change.planes[i];
    station.trial.sag += factor * change.sags[i];
    // However small, such a change leaves the station out of balance.
    if (station.false_gain(step) > beam.tolerance) greatest_change = kInfinity;
    station.move(step, i == control.leader);
    greatest_change =
        std::max(greatest_change,
                 station.size_of(step) / (station.size_of(station.trial.plane) + kSmallStrain));
  }
  place();
  return greatest_change;
}

bool Member::solve(const Control& control, double advance, double closeness) {
  if (moved_) revert();
  moved_ = true;
  if (advance != 0) apply(rates, advance, control);
  int last_zoning = -1;
  for (int iteration = 0; iteration < (is_patient ? kMostSnapIterations : kMostStepIterations);
       ++iteration) {
    ++iterations;
    stations.evaluate();
    const double led = control.leader ? stations.all[*control.leader].trial.plane.curvature : 0;
    const double farthest_snap = std::max(reach, kPastLeader * std::abs(led));
    bool cracks_changed = false;
    for (std::size_t i = 0; i < stations.all.size(); ++i) {
      Station& station = stations.all[i];
      const bool cracked = station.is_cracked();
      double limit =
          snaps_open(i) ? std::max(farthest_snap, kYieldStrain / height_) : farthest_snap;
      // One that snaps to and fro across a later dip belongs in it, so it is held at that peak.
      if (cracked && iteration >= kSnapIterations && station.committed.cracked) limit = 0;
      if (!station.settle(limit, i == control.leader)) return false;
      // A crack that the others' cracking closes again has still formed.
      if (cracked && !station.is_cracked() && iteration >= kFrontIterations &&
          !station.stay_open(farthest_snap))
        return false;
      cracks_changed |= station.is_cracked() != cracked;
    }
    hinges.update(iteration < kFrontIterations || cracks_changed,
                  iteration < kZoneIterations || iteration == last_zoning);
    assemble(control.leader);
    if (!solve_linear(control, 1, correction_)) return false;
    double factor = 1;
    if (control.leader) {
      const Station& leader = stations.all[*control.leader];
      factor = std::min(
          1.0, leader.trusted_change() / leader.size_of(correction_.planes[*control.leader]));
    }
    const double change = apply(correction_, factor, control);
    // A station that is held has no give, so its redundants may find no rest until it is let go.
    if (change > closeness && at_rest_ && iteration >= kSnapIterations && is_overloaded()) break;
    if (change > closeness) continue;
    if (iteration >= kZoneIterations && last_zoning < 0 && !hinges.hinges.empty()) {
      last_zoning = iteration + 1;
      continue;
    }
    for (Station& station : stations.all) {
      if (!station.trial.held) station.trial.forces = station.demand();
    }
    hinges.update(false);
    assembled_ = true;
    return true;
  }
  return false;
}

bool Member::is_overloaded() const {
  return std::ranges::any_of(
      stations.all, [&](const Station& station) { return station.overload() > beam.tolerance; });
}

void Member::commit() {
  for (Station& station : stations.all) station.commit();
  committed_ = unknowns;
  hinges.commit();
  moved_ = false;
}

Member::State Member::state() const {
  State state{permanent_share, unknowns};
  state.stations.reserve(stations.all.size());
  for (std::size_t i = 0; i < stations.all.size(); ++i) {
    const Station& station = stations.all[i];
    state.stations.push_back({station.trial.plane, station.moment, station.trial.sag, bend(i),
                              i < quadrature.places.size() ? hinges.plain_curvature(i) : 0,
                              station.trial.without_tension});
  }
  return state;
}

void Member::restore(const State& state) {
  unknowns = state.unknowns;
  permanent_share = state.permanent_share;
  for (std::size_t i = 0; i < stations.all.size(); ++i) {
    stations.all[i].trial.sag = state.stations[i].sag;
  }
  place();
}

void Member::revert() {
  for (Station& station : stations.all) station.trial = station.committed;
  unknowns = committed_;
  assembled_ = moved_ = false;
  place();
}

}  // namespace mphi
