#include "mphi/solvers/beam/stations.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/sections/lanes/level_batch.hpp"

namespace mphi {
namespace {

bool is_tendon(const SteelFibre& fibre) { return fibre.group->kind == SteelKind::tendon; }

}  // namespace

Stations::Stations(const Section& section, const Beam& beam, const Statics& statics,
                   const Quadrature& quadrature)
    : sections(section, beam), section_(section) {
  if (beam.second_order && beam.axial_force != 0) chord_ends = statics.span_ends;
  for (const SteelGroup& group : section.steel()) {
    if (group.kind == SteelKind::tendon) add_free_lengths(beam, group);
  }
  all.reserve(quadrature.places.size() + beam.joints.size());
  for (const Quadrature::Place& place : quadrature.places) {
    add_station(sections.at(place.x, place.side), beam, place);
  }
  find_runs(beam);
  for (const double x : beam.joints) {
    const Quadrature::Place& place = quadrature.places[beside.emplace_back(quadrature.place_at(x))];
    Section joint = without_tension(sections.at(place.x, place.side));
    for (SteelFibre& fibre : joint.fibres()) {
      if (!is_tendon(fibre)) remove(fibre);
    }
    add_station(std::move(joint), beam, {place.x, 0, place.side});
  }
}

void Stations::find_runs(const Beam& beam) {
  const auto fits = [](const Station& station) {
    return !station.tilts() && station.section.ducts().empty();
  };
  if (!beam.stages.empty() || section_.displaces_concrete() || section_.body().is_staged() ||
      !std::ranges::all_of(all, fits)) {
    return;
  }
  const auto varies = [&](const SteelFibre& fibre) {
    return is_tendon(fibre) || route_of(beam, *fibre.group) != nullptr;
  };
  for (std::size_t j = 0; j < section_.fibres().size(); ++j) {
    if (varies(section_.fibres()[j])) varying_.push_back(j);
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i == 0 || &all[i].section.body() != &all[i - 1].section.body()) {
      runs_.push_back({i, 0, all[i].section});
      std::erase_if(runs_.back().shared.fibres(), varies);
    }
    ++runs_.back().count;
  }
}

void Stations::add_free_lengths(const Beam& beam, const SteelGroup& group) {
  const TendonRoute* route = route_of(beam, group);
  std::vector<Interval> ranges;
  if (!group.bonded) ranges.push_back(extent_of(beam, route));
  if (route != nullptr) {
    const Interval reach = bonded_reach(beam, *route);
    std::ranges::copy_if(route->sheathed, std::back_inserter(ranges), [&](const Interval& sheath) {
      return sheath.from > reach.from && sheath.to < reach.to;
    });
  }
  const auto is_balanced = [](const auto& length) { return length.section.is_balanced(); };
  const bool level =
      std::ranges::all_of(sections.lengths, is_balanced) || beam.axis == NeutralAxis::level;
  const std::vector<SteelFibre>& fibres = section_.fibres();
  for (const Interval& range : ranges) {
    const auto first = std::ssize(free_lengths);
    for (std::size_t i = 0; i < fibres.size(); ++i) {
      if (fibres[i].group != &group) continue;
      const auto alike =
          std::find_if(free_lengths.begin() + first, free_lengths.end(), [&](const auto& free) {
            return level && fibres[free.fibres.front()].at.y == fibres[i].at.y;
          });
      if (alike != free_lengths.end()) {
        alike->fibres.push_back(i);
        continue;
      }
      double length = range.to - range.from;
      if (!group.bonded) {
        length =
            route != nullptr && route->length ? *route->length : path_length(beam, group, route);
      }
      free_lengths.push_back({&group, {i}, range, length, sections.greatest_strain(fibres[i])});
    }
  }
  first_deviator_.resize(free_lengths.size(), chord_ends.size());
  if (!group.external) return;
  has_external = true;
  for (const Point node : route->path) chord_ends.push_back(node.x);
}

void Stations::add_station(Section section, const Beam& beam, const Quadrature::Place& place) {
  std::vector<SteelFibre>& fibres = section.fibres();
  std::vector<SlidingTendon> sliding;
  for (std::size_t j = 0; j < free_lengths.size(); ++j) {
    const FreeLength& free = free_lengths[j];
    if (!contains(free.range, place.side)) continue;
    SlidingTendon tendon{.free = &free, .index = j};
    tendon.lag = free.resting_strain - fibres[free.fibres.front()].prestrain;
    if (free.group->external) {
      const std::vector<Point>& path = route_of(beam, *free.group)->path;
      const auto next =
          std::ranges::lower_bound(path.begin() + 1, path.end() - 1, place.side, {}, &Point::x);
      const Point run = *next - *(next - 1);
      tendon.cosine = run.x / std::hypot(run.x, run.y);
      tendon.deviator = first_deviator_[j] + static_cast<std::size_t>(next - path.begin()) - 1;
      tendon.share = (place.x - (next - 1)->x) / run.x;
    }
    // Only the force along the beam acts on the section.
    for (const std::size_t index : free.fibres) tendon.area += fibres[index].area *= tendon.cosine;
    tendon.gauge_share = place.weight * tendon.cosine / free.length;
    tendon.lever = lever_of(fibres[free.fibres.front()].at);
    sliding.push_back(tendon);
  }
  std::vector<std::size_t> awaiting_bond;
  for (std::size_t i = 0; i < fibres.size(); ++i) {
    SteelFibre& fibre = fibres[i];
    if (!is_tendon(fibre) || fibre.area == 0) continue;
    const TendonRoute* route = route_of(beam, *fibre.group);
    const auto is_here = [&](const Interval& sheath) { return contains(sheath, place.side); };
    if (!fibre.group->bonded ||
        (route != nullptr && std::ranges::any_of(route->sheathed, is_here))) {
      // It is slack unless a free length gives it a strain.
      hold(fibre, 0);
    } else if (fibre.held_stress) {
      awaiting_bond.push_back(i);
    }
  }
  Station& station = all.emplace_back(std::move(section), place.x, place.weight, beam);
  tilt |= station.tilts();
  station.sliding = std::move(sliding);
  station.awaiting_bond = std::move(awaiting_bond);
}

void Stations::evaluate_in_lanes(const Section& shared, std::span<Station> stations) {
  LevelBatch batch;
  batch.count = stations.size();
  for (std::size_t i = 0; i < batch.count; ++i) {
    batch.strain[i] = stations[i].trial.plane.axial;
    batch.curvature[i] = stations[i].trial.plane.curvature;
  }
  integrate(shared, batch);
  std::array<LevelResultants, LevelBatch::kSize> sums;
  for (std::size_t i = 0; i < batch.count; ++i) {
    sums[i] = {batch.axial[i],
               batch.moment[i],
               batch.axial_by_strain[i],
               batch.axial_by_curvature[i],
               batch.moment_by_strain[i],
               batch.moment_by_curvature[i]};
  }
  for (const std::size_t j : varying_) {
    const SteelGroup& group = *section_.fibres()[j].group;
    LawBatch steel;
    if (group.bonded) {
      steel.count = batch.count;
      for (std::size_t i = 0; i < batch.count; ++i) {
        steel.strain[i] = strain_of(stations[i].section.fibres()[j], stations[i].trial.plane);
      }
      instruction_sets().front().respond(group.law, steel);
    }
    for (std::size_t i = 0; i < batch.count; ++i) {
      const SteelFibre& fibre = stations[i].section.fibres()[j];
      add_layer(sums[i], fibre.at.y,
                fibre.area * (fibre.held_stress ? *fibre.held_stress : steel.stress[i]),
                fibre.held_stress ? 0 : fibre.area * steel.tangent[i]);
    }
  }
  for (std::size_t i = 0; i < batch.count; ++i) {
    Station::State& state = stations[i].trial;
    state.forces = {sums[i].axial, sums[i].moment, 0};
    state.tangent = tangent_of(sums[i]);
    if (state.without_tension) stations[i].evaluate();
  }
}

void Stations::evaluate() {
  std::size_t done = 0;
  for (const Run& run : runs_) {
    while (done < run.first + run.count) {
      const std::size_t count = std::min(LevelBatch::kSize, run.first + run.count - done);
      evaluate_in_lanes(run.shared, std::span(all).subspan(done, count));
      done += count;
    }
  }
  for (Station& station : std::span(all).subspan(done)) station.evaluate();
}

}  // namespace mphi
