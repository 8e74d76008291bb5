#include "mphi/solvers/stages.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/solvers/section_states.hpp"
#include "mphi/solvers/staged_parts.hpp"

namespace mphi {
namespace {

using Part = Body::Part;

/// The state that the section would take if no more of it could crack.
std::optional<PathPoint> whole_state(const Section& section, const Bending& bending, double moment,
                                     const StrainPlane& guess) {
  const Section whole = section.with_body(section.body().with_laws(uncracked));
  const auto point = Equilibrium(whole, bending).at_moment(moment, guess);
  return point && point->stable ? point : std::nullopt;
}

/// The state under a stage's load, from the one before it.
SectionState settle(StagedParts& parts, const Stage& stage, const SectionState& before,
                    NeutralAxis axis) {
  const Bending bending{.axial_force = stage.axial_force, .axis = axis};
  for (;;) {
    Section section = parts.acting();
    section.set_rest(before);
    // Shrinkage can give a section a cracked state beside its whole one, and the whole one holds.
    if (const auto trial = whole_state(section, bending, stage.moment, before.plane)) {
      if (parts.crack_a_region(section, trial->plane)) continue;
      section.set_rest(*trial);
    }
    SectionState state;
    try {
      state = state_under(section, bending, stage.moment);
    } catch (const CapacityError& error) {
      throw CapacityError("in stages." + stage.name + ", " + error.what(), error.range());
    }
    if (!parts.crack_a_region(section, state.plane)) return state;
  }
}

}  // namespace

void check_stages(const Section& section, const std::vector<Stage>& stages) {
  schedule_of(section, stages);
  for (const SteelGroup& group : section.steel()) {
    if (group.bonded) continue;
    throw InvalidParameter(key_of(group) + ".bonded",
                           "stages, creep and shrinkage cannot take an unbonded tendon without a "
                           "[beam], since its stress depends on the whole member");
  }
}

void set_resting_state(Section& section, const SectionState& rest, NeutralAxis axis) {
  // A search from no strain could find the cracked state of a section that has shrunk whole.
  const auto unloaded = whole_state(section, {.axis = axis}, 0, rest.plane);
  section.set_first_guess(unloaded ? unloaded->plane : rest.plane);
  section.set_rest(rest);
}

StagedSection build_in_stages(const Section& section, const std::vector<Stage>& stages,
                              NeutralAxis axis) {
  require(!stages.empty(), "stages", "needs at least one stage");
  check_stages(section, stages);
  std::vector<std::size_t> held;
  for (std::size_t i = 0; i < section.fibres().size(); ++i) {
    if (section.fibres()[i].held_stress) held.push_back(i);
  }
  StagedParts parts(section, stages, std::move(held));
  StagedSection& built = parts.built;
  SectionState now;
  const auto record = [&](std::size_t stage, bool long_term) {
    built.history.push_back({stage, long_term, parts.acting(), now});
    built.history.back().section.set_rest(now);
  };
  for (std::size_t k = 0; k < stages.size(); ++k) {
    parts.join(k, now.plane);
    now = settle(parts, stages[k], now, axis);
    parts.bond_tendons(now.plane);
    record(k, false);
    if (!takes_time(stages[k])) continue;
    parts.begin_time(now.plane);
    now = settle(parts, stages[k], now, axis);
    parts.end_time(now.plane);
    record(k, true);
  }
  if (parts.mature(now.plane)) now = settle(parts, stages.back(), now, axis);
  set_resting_state(built.section, now, axis);
  auto given = section.body().parts().begin();
  built.section = built.section.with_body(built.section.body().with_parts([&](Part& part) {
    if (given->region.law.features().ultimate_only) part.region.law = given->region.law;
    ++given;
    return true;
  }));
  return std::move(built);
}

Section measured_from_largest_region(const Section& section) {
  if (!section.body().is_staged()) return section;
  const StrainPlane shift =
      std::ranges::max_element(section.body().parts(), {}, &Part::area)->own.offset;
  Section moved = section;
  for (SteelFibre& fibre : moved.fibres()) fibre.prestrain -= dot(fibre.gain, shift);
  if (const auto& rest = section.rest()) moved.set_rest({rest->plane + shift, rest->forces});
  return moved.with_body(section.body().with_parts([&](Part& part) {
    part.own.offset = part.own.offset - shift;
    return true;
  }));
}

}  // namespace mphi
