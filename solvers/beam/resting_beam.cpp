#include "mphi/solvers/beam/resting_beam.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "mphi/solvers/beam/secondary_moments.hpp"
#include "mphi/solvers/beam/stability.hpp"
#include "mphi/solvers/errors.hpp"
#include "mphi/solvers/staged_parts.hpp"

namespace mphi {
namespace {

/// The resting state is the datum of all else, so it is solved to rounding.
constexpr double kRestCloseness = 1e-6;

struct Overload {
  double x = 0;
  Failure cause = Failure::concrete_crushing;
};

/// The station that is furthest past a limit or past its peak, if any is.
std::optional<Overload> worst_overload(const std::vector<Station>& stations, double tolerance) {
  std::optional<Overload> worst;
  for (const Station& station : stations) {
    const StrainPlane& plane = station.trial.plane;
    const Point stretched = farthest(station.section.body().extent(), gradient_of(plane));
    const bool snaps = station.trial.held && station.size_of(plane) < kUnitStrain &&
                       dot(plane, lever_of(stretched)) >= 0;
    Failure cause = snaps ? Failure::concrete_rupture : Failure::concrete_crushing;
    // A station that has no equilibrium at all is overcome by the axial force.
    double share = station.trial.strayed ? 1 : station.overload();
    if (station.trial.strayed && station.axial_force > 0) cause = Failure::axial_capacity_lost;
    for (const Gauge& gauge : station.gauges) {
      const double excess = station.reading(gauge, plane).excess;
      if (!is_material_limit(gauge) || excess <= 0) continue;
      share += 1 + excess;
      cause = failure_of(gauge);
    }
    if (share <= tolerance) continue;
    tolerance = share;
    worst = {station.x, cause};
  }
  return worst;
}

/// Solves the member under what now acts on it, and commits that. Gives what stops it, if anything.
std::optional<Overload> settle(Member& member) {
  const Beam& beam = member.beam;
  const std::vector<Station>& stations = member.stations.all;
  const auto rises = [](const Station& station) { return station.trial.tangent.rises(); };
  const auto buckles = [&] {
    if (!member.may_buckle()) return false;
    member.stations.evaluate();
    return std::ranges::all_of(stations, rises) && !is_stable(member);
  };
  const Overload buckling{0, Failure::buckling};
  member.commit();
  member.revert();
  if (buckles()) return buckling;
  const bool solved = member.solve({.unknown = Member::kLoad}, 0, kRestCloseness);
  if (const auto overload = worst_overload(stations, beam.tolerance)) return overload;
  // Deflection and moment then feed each other without end.
  if (!solved && member.may_buckle()) return buckling;
  if (!solved) throw SolverError("the beam's resting state was not found");
  member.commit();
  return buckles() ? std::optional(buckling) : std::nullopt;
}

[[noreturn]] void refuse(const std::string& load, const Overload& overload) {
  if (overload.cause == Failure::buckling) {
    throw CapacityError("the beam fails by buckling under its axial force (beam.compression)" +
                        (load.empty() ? "" : " with " + load));
  }
  throw CapacityError("the beam fails under " + load + ", " +
                      std::to_string(std::lround(overload.x)) + " mm along the span, by " +
                      std::string(name_of(overload.cause)));
}

/// Names the weight if the beam stands without it, and else the prestress and the axial force.
[[noreturn]] void refuse_rest(const Section& section, const Beam& beam, const Overload& overload) {
  if (beam.self_weight > 0) {
    Beam weightless = beam;
    weightless.self_weight = 0;
    Member unloaded(section, weightless);
    if (!settle(unloaded)) refuse("its self-weight (beam.self_weight)", overload);
  }
  std::string load;
  for (const SteelGroup& group : section.steel()) {
    if (group.kind != SteelKind::tendon) continue;
    const TendonRoute* route = route_of(beam, group);
    const bool is_jacked = route != nullptr && route->jacking;
    load += (load.empty() ? "its prestress (" : ", ") + key_of(group) +
            (is_jacked                                  ? ".fpj"
             : group.datum == PrestressDatum::effective ? ".fpe"
                                                        : ".fp0");
  }
  if (!load.empty()) load += ")";
  if (beam.axial_force != 0 && overload.cause != Failure::buckling) {
    load += std::string(load.empty() ? "" : " and ") + "its axial force (beam." +
            (beam.axial_force < 0 ? "compression)" : "tension)");
  }
  refuse(load, overload);
}

/// Takes a member through its stages. The sections are solved as if they could not crack, and then
/// those that would are solved again without tension.
class Construction {
 public:
  Construction(Member& member, RestingBeam& resting)
      : member_(member), stations_(member.stations.all), resting_(resting), secondary_(member) {
    list_tendons();
    for (Station& station : stations_) {
      parts_.emplace_back(station.section, stages_, std::exchange(station.awaiting_bond, {}));
    }
  }

  void build() {
    for (stage_ = 0; stage_ < stages_.size(); ++stage_) {
      member_.take_dead_loads(stage_);
      change_parts(
          [&](StagedParts& parts, const StrainPlane& plane) { parts.join(stage_, plane); });
      stress_sliding_tendons();
      solve();
      change_parts(&StagedParts::bond_tendons);
      record(false);
      if (!takes_time(stages_[stage_])) continue;
      relax_sliding_tendons();
      change_parts(&StagedParts::begin_time);
      solve();
      change_parts(&StagedParts::end_time);
      record(true);
    }
    --stage_;
    change_parts(&StagedParts::mature);
    if (!stages_.back().laws.empty()) solve();
    install(false);
    member_.stations.evaluate();
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      stations_[i].cracked_in_stage = !parts_[i].built.cracked.empty();
      resting_.pasts.push_back(parts_[i].built.pasts);
    }
    resting_.secondary_moments = secondary_.at_supports;
  }

 private:
  /// A tendon is stressed all at once, when the last of the regions that it passes through is
  /// there.
  void list_tendons() {
    for (const Station& station : stations_) {
      const Schedule schedule = schedule_of(station.section, stages_);
      for (std::size_t i = 0; i < schedule.fibres.size(); ++i) {
        std::size_t& stage = stage_of_[station.section.fibres()[i].group];
        stage = std::max(stage, schedule.fibres[i]);
      }
    }
    for (const auto& [group, stage] : stage_of_) {
      if (group->kind == SteelKind::tendon) stages_[stage].joining.push_back(key_of(*group));
    }
  }

  template <class Change>
  void change_parts(Change change) {
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      std::invoke(change, parts_[i], stations_[i].trial.plane);
    }
  }

  void install(bool whole) {
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      const Section acting = parts_[i].acting();
      stations_[i].set_section(whole ? acting.with_body(acting.body().with_laws(uncracked))
                                     : acting);
      member_.stations.tilt |= stations_[i].tilts();
    }
    member_.place();
  }

  void stress_sliding_tendons() {
    for (std::size_t j = 0; j < member_.stations.free_lengths.size(); ++j) {
      const std::size_t own = stage_of_.at(member_.stations.free_lengths[j].group);
      if (own > stage_) member_.leave_slack(j);
      if (own == stage_) member_.stress(j, given_[j].resting_strain);
    }
  }

  void relax_sliding_tendons() {
    const std::map<std::string, double>& relaxation = stages_[stage_].relaxation;
    for (FreeLength& free : member_.stations.free_lengths) {
      const auto loss = relaxation.find(key_of(*free.group));
      if (loss == relaxation.end()) continue;
      free.resting_strain -= loss->second / free.group->law.features().modulus;
    }
  }

  void solve() {
    for (bool cracks = true; cracks;) {
      install(true);
      if (const auto overload = settle(member_)) {
        refuse("the loads of stages." + stages_[stage_].name, *overload);
      }
      cracks = false;
      change_parts([&](StagedParts& parts, const StrainPlane& plane) {
        cracks |= parts.crack_a_region(parts.acting(), plane);
      });
    }
    secondary_.update();
    member_.take_as_datum();
  }

  void record(bool long_term) {
    install(false);
    StageRecord record{stage_, long_term, member_.state(), member_.support_moments()};
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      record.state.stations[i].bend = stations_[i].trial.plane.curvature;
      record.sections.push_back(stations_[i].section);
      record.pasts.push_back(parts_[i].built.pasts);
    }
    resting_.stages.push_back(std::move(record));
  }

  Member& member_;
  std::vector<Station>& stations_;
  RestingBeam& resting_;
  SecondaryMoments secondary_;
  std::vector<Stage> stages_ = member_.beam.stages;
  std::vector<FreeLength> given_ = member_.stations.free_lengths;
  std::map<const SteelGroup*, std::size_t> stage_of_;
  std::vector<StagedParts> parts_;
  std::size_t stage_ = 0;
};

}  // namespace

RestingBeam bring_to_rest(Member& member, const Section& section) {
  RestingBeam resting;
  if (member.beam.stages.empty()) {
    if (const auto overload = settle(member)) refuse_rest(section, member.beam, *overload);
    SecondaryMoments secondary(member);
    secondary.update();
    resting.secondary_moments = secondary.at_supports;
  } else {
    Construction(member, resting).build();
  }
  member.come_to_rest();
  return resting;
}

}  // namespace mphi
