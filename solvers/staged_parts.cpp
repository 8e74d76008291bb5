#include "mphi/solvers/staged_parts.hpp"

#include <algorithm>
#include <utility>

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

std::string region_key(const Body::Part& part) { return "regions." + part.region.name; }

}  // namespace

Schedule schedule_of(const Section& section, const std::vector<Stage>& stages) {
  std::map<std::string, std::size_t> listed;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    for (const std::string& key : stages[i].joining) listed[key] = i;
  }
  Schedule schedule;
  bool any_first = false;
  for (const Body::Part& part : section.body().parts()) {
    const std::string& name = part.region.name;
    const std::size_t stage = schedule.regions[name] = listed[region_key(part)];
    any_first |= stage == 0;
    for (std::size_t i = 0; i < stage; ++i) {
      if (!stages[i].effects.contains(name) && !stages[i].laws.contains(name)) continue;
      throw InvalidParameter("stages." + stages[i].name + "." + region_key(part),
                             "the region does not join until stages." + stages[stage].name);
    }
  }
  if (!any_first) {
    throw InvalidParameter("stages." + stages.front().name, "is the first, but has no region");
  }
  for (const SteelFibre& fibre : section.fibres()) {
    const std::string key = key_of(*fibre.group);
    const Body::Part* host = fibre.area > 0 ? section.host_of(fibre) : nullptr;
    const std::size_t earliest = host != nullptr ? schedule.regions.at(host->region.name) : 0;
    const auto own = listed.find(key);
    if (host != nullptr && own != listed.end() && own->second < earliest) {
      throw InvalidParameter(key + ".stage", "is before the stage of " + region_key(*host) +
                                                 ", in which this steel lies");
    }
    schedule.fibres.push_back(own != listed.end() ? own->second : earliest);
  }
  return schedule;
}

StagedParts::StagedParts(const Section& section, const std::vector<Stage>& stages,
                         std::vector<std::size_t> awaiting_bond)
    : built{section.with_body(section.body().with_laws(for_service))},
      original_(section),
      stages_(&stages),
      schedule_(schedule_of(section, stages)),
      awaiting_bond_(std::move(awaiting_bond)) {}

template <class Change>
void StagedParts::change_parts(Change change) {
  built.section = built.section.with_body(built.section.body().with_parts([&](Body::Part& part) {
    change(part);
    return true;
  }));
}

template <class Visit>
void StagedParts::for_each_joined(Visit visit) {
  for (std::size_t i = 0; i < schedule_.fibres.size(); ++i) {
    if (schedule_.fibres[i] <= stage_) visit(built.section.fibres()[i]);
  }
}

Section StagedParts::acting() const {
  Section section = built.section.with_body(built.section.body().with_parts(
      [&](const Body::Part& part) { return schedule_.regions.at(part.region.name) <= stage_; }));
  for (std::size_t i = 0; i < schedule_.fibres.size(); ++i) {
    if (schedule_.fibres[i] > stage_) hold(section.fibres()[i], 0);
  }
  return section;
}

/// Concrete keeps its stress as it stiffens, so the strain that gives that stress falls.
void StagedParts::set_laws(const std::map<std::string, Law>& younger, const StrainPlane& plane) {
  if (younger.empty() && !is_young_) return;
  is_young_ = !younger.empty();
  auto given = original_.body().parts().begin();
  change_parts([&](Body::Part& part) {
    const std::string& name = part.region.name;
    const auto young = younger.find(name);
    Law law = for_service(young != younger.end() ? young->second : given->region.law);
    ++given;
    if (std::ranges::count(built.cracked, region_key(part)) > 0) {
      built.pasts[name].ft = cracking_stress(law);
      law = cracked(law);
    }
    const double ratio = part.region.law.features().modulus / law.features().modulus;
    part.region.law = std::move(law);
    if (ratio == 1 || schedule_.regions.at(name) > stage_) return;
    const StrainPlane locked = (1 - ratio) * own_plane(part.own, plane);
    part.own.offset = part.own.offset - locked;
    built.pasts[name].creep = built.pasts[name].creep + locked;
  });
}

void StagedParts::join(std::size_t stage, const StrainPlane& plane) {
  set_laws((*stages_)[stage].laws, plane);
  stage_ = stage;
  for (std::size_t i = 0; i < schedule_.fibres.size(); ++i) {
    SteelFibre& fibre = built.section.fibres()[i];
    if (schedule_.fibres[i] == stage_) fibre.prestrain -= dot(fibre.gain, plane);
  }
  change_parts([&](Body::Part& part) {
    if (schedule_.regions.at(part.region.name) == stage_) part.own.offset = -1 * plane;
  });
}

bool StagedParts::mature(const StrainPlane& plane) {
  const bool was_young = is_young_;
  set_laws({}, plane);
  return was_young;
}

bool StagedParts::crack_a_region(const Section& section, const StrainPlane& plane) {
  std::string worst;
  double most = 0;
  for (const Gauge& gauge : gauges_of(section)) {
    if (gauge.kind != Gauge::Kind::cracking) continue;
    const double excess = read(gauge, plane).excess;
    if (excess <= most || std::ranges::count(built.cracked, key_of(gauge)) > 0) continue;
    worst = key_of(gauge);
    most = excess;
  }
  if (worst.empty()) return false;
  built.cracked.push_back(worst);
  change_parts([&](Body::Part& part) {
    if (region_key(part) != worst) return;
    built.pasts[part.region.name].ft = cracking_stress(part.region.law);
    part.region.law = cracked(part.region.law);
  });
  return true;
}

void StagedParts::bond_tendons(const StrainPlane& plane) {
  for (const std::size_t index : awaiting_bond_) {
    if (schedule_.fibres[index] == stage_) built.section.grout(index, plane);
  }
}

void StagedParts::add_to_losses(double sign, const StrainPlane& plane) {
  for_each_joined([&](const SteelFibre& fibre) {
    if (fibre.group->kind != SteelKind::tendon) return;
    built.losses[key_of(*fibre.group)] += sign * fibre.area / total_area(*fibre.group) *
                                          fibre.group->law.at(strain_of(fibre, plane)).stress;
  });
}

void StagedParts::begin_time(const StrainPlane& plane) {
  const Stage& stage = (*stages_)[stage_];
  add_to_losses(1, plane);
  for_each_joined([&](SteelFibre& fibre) {
    const auto relaxed = stage.relaxation.find(key_of(*fibre.group));
    if (relaxed == stage.relaxation.end() || fibre.held_stress) return;
    // Near its end a pretensioned strand has less than that to lose.
    fibre.prestrain -= std::min(relaxed->second / fibre.group->law.features().modulus,
                                std::max(0.0, strain_of(fibre, plane)));
  });
  shrunk_.clear();
  change_parts([&](Body::Part& part) {
    const auto found = stage.effects.find(part.region.name);
    if (found == stage.effects.end()) return;
    const TimeEffect& time = found->second;
    const StrainPlane before = own_plane(part.own, plane);
    const double scale = 1 / (1 + time.aging * time.creep);
    const StrainPlane shrunk = part.own.offset + StrainPlane{time.shrinkage};
    shrunk_[part.region.name] = shrunk;
    part.own = {scale * (shrunk - time.creep * (1 - time.aging) * before), scale};
  });
}

void StagedParts::end_time(const StrainPlane& plane) {
  // What has crept stays, and later loads meet the short-term law.
  change_parts([&](Body::Part& part) {
    part.own = {own_plane(part.own, plane) - plane};
    const auto shrunk = shrunk_.find(part.region.name);
    if (shrunk == shrunk_.end()) return;
    StrainPlane& creep = built.pasts[part.region.name].creep;
    creep = creep + shrunk->second - part.own.offset;
  });
  add_to_losses(-1, plane);
}

}  // namespace mphi
