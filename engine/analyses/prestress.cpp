#include "mphi/engine/analyses/prestress.hpp"

#include <algorithm>

#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/solvers/prestress.hpp"

namespace mphi {
namespace {

std::vector<UnbondedTendon> tendons_by_rule(const Context& context) {
  std::vector<UnbondedTendon> tendons;
  for (const TendonPlan& plan : context.model.tendon_plans) {
    if (!plan.rule) continue;
    tendons.push_back(*plan.rule);
    if (plan.rule->stress) {
      context.assume(
          "tendons.{} is unbonded: its stress grows with curvature up to fps at ultimate.",
          plan.route.name);
      continue;
    }
    if (!is_in_range(*plan.rule, *context.model.section)) {
      context.warn(
          "tendons.{}.rule: aci318 holds only for fpe of 0.5 fpu or more, and fpu here is the "
          "strength before its partial factor.",
          plan.route.name);
    }
    context.assume(
        "tendons.{} is unbonded: its stress grows with curvature up to that of "
        "the {} rule at ultimate.",
        plan.route.name, kTendonRuleNames.at(static_cast<std::size_t>(plan.rule->rule)));
  }
  return tendons;
}

/// Also holds each unbonded tendon at its stress in the resting beam.
std::vector<UnbondedTendon> tendons_by_beam(const Context& context, const Bending& bending,
                                            Section& section) {
  const Model& model = context.model;
  std::vector<UnbondedTendon> tendons;
  const std::optional<BeamResult>& beam = context.results.beam;  // there if a tendon is unbonded
  const BeamPoint* ultimate = beam ? beam->event("ultimate") : nullptr;
  const bool alike = ultimate != nullptr && bending.axial_force == model.beam->axial_force &&
                     ultimate->state.forces.moment * bending.towards_x > 0;
  const bool plain = is_plain(*model.beam);
  for (SteelFibre& fibre : section.fibres()) {
    if (plain ? fibre.group->bonded : fibre.held_stress.value_or(0) == 0) continue;
    const std::string& name = fibre.group->name;
    if (plain) hold(fibre, steel_in_beam(model, *beam->event("initial"), *fibre.group).strain);
    const auto plan = std::ranges::find(model.tendon_plans, name,
                                        [](const TendonPlan& one) { return one.route.name; });
    const bool is_given = plan->rule && plan->rule->stress && bending.towards_x != 0;
    if ((alike || is_given) && (tendons.empty() || tendons.back().name != name)) {
      tendons.push_back({.name = name,
                         .stress = is_given
                                       ? *plan->rule->stress
                                       : steel_in_beam(model, *ultimate, *fibre.group).stress});
    }
    if (is_given) {
      context.assume("In section analyses, tendons.{} gains stress with curvature up to its fps.",
                     name);
      continue;
    }
    context.assume("{}",
                   alike ? "In section analyses, unbonded tendons gain stress with curvature up to "
                           "their stress in the failing beam."
                         : "In section analyses that are not loaded as the beam is, unbonded "
                           "tendons keep their resting stress.");
  }
  for (const TendonRoute& route : model.beam->routes) {
    if (route.sheathed.empty() || !plain) continue;
    context.warn(
        "tendons.{}.sheathed: section analyses take it as bonded; for the sheathed length, "
        "use the results of [beam]",
        route.name);
  }
  return tendons;
}

void note_prestress(const Context& context) {
  const Model& model = context.model;
  const auto by_fpe = [](const SteelGroup& group) {
    return group.kind == SteelKind::tendon && group.datum == PrestressDatum::effective;
  };
  if (context.is_full() && std::ranges::any_of(model.section->steel(), by_fpe)) {
    context.assume("Prestress is internal. {}fpe holds under it and a dead moment of {}.",
                   model.beam ? "In section analyses, " : "",
                   context.shown(model.dead_moment, kMoment));
  }
}

bool follows_member(const Model& model) { return model.beam && !is_plain(*model.beam); }

Section critical_section(const Context& context, NeutralAxis axis) {
  const LoadDeflection& curve = context.results.beam->curve;
  const BeamPoint& rest = curve.points.front();
  context.assume(
      "Section analyses take the beam's critical section, at {}, with the prestress that it has at "
      "rest. Their loads are totals{}.",
      context.shown(curve.critical_position, kLength),
      context.model.local_regions.empty() ? "" : ", about the beam's axis");
  if (!rest.section.ducts().empty()) {
    context.warn(
        "duct_diameter: section analyses take the concrete as solid; only the beam deducts ducts");
  }
  return section_by_itself(rest.section, rest.state, axis);
}

}  // namespace

Section section_by_itself(Section section, const SectionState& state, NeutralAxis axis) {
  section.ducts().clear();
  for (SteelFibre& fibre : section.fibres()) fibre.displaced_cracks_slowly = false;
  section.set_first_guess(state.plane);
  if (section.body().is_staged()) set_resting_state(section, state, axis);
  return section;
}

StagedSection staged_section(const Context& context, NeutralAxis axis) {
  const Model& model = context.model;
  StagedSection staged = build_in_stages(*model.section, model.stages, axis);
  context.assume(
      "Loads are totals, which include the sustained moment of {}. Prestress is internal, and "
      "fpe holds in a tendon's own stage, before creep and shrinkage. A region's strains are "
      "those that give it stress; curvature counts from the first stage.",
      context.shown(model.stages.back().moment, kMoment));
  warn_of_staged_cracks(context, staged);
  return staged;
}

Section resting_section(const Context& context, NeutralAxis axis) {
  const Model& model = context.model;
  if (!model.stages.empty()) return staged_section(context, axis).section;
  if (!std::ranges::all_of(model.section->steel(), &SteelGroup::bonded)) {
    context.assume("In [interaction], unbonded tendons keep their resting stress.");
  }
  if (follows_member(model)) return critical_section(context, axis);
  note_prestress(context);
  Section held = *model.section;
  if (model.beam) tendons_by_beam(context, {.towards_x = 0}, held);
  warn_of_resting_cracks(context, held, axis);
  return bond_tendons(std::move(held), model.dead_moment, axis);
}

Section prestressed_section(const Context& context, const Bending& bending) {
  const Model& model = context.model;
  if (!model.stages.empty()) return staged_section(context, bending.axis).section;
  if (follows_member(model)) {
    Section section = critical_section(context, bending.axis);
    const std::vector<UnbondedTendon> sliding = tendons_by_beam(context, bending, section);
    if (sliding.empty()) return section;
    return follow_curvature(section, context.results.beam->curve.points.front().state.plane,
                            bending, ultimate_by_rules(section, bending, sliding));
  }
  note_prestress(context);
  Section held = *model.section;
  const std::vector<UnbondedTendon> unbonded =
      model.beam ? tendons_by_beam(context, bending, held) : tendons_by_rule(context);
  warn_of_resting_cracks(context, held, bending.axis);
  if (unbonded.empty()) return bond_tendons(std::move(held), model.dead_moment, bending.axis);
  const StrainPlane resting = resting_state(held, model.dead_moment, bending.axis).plane;
  const Section section = bond_tendons(std::move(held), model.dead_moment, bending.axis);
  const RuledUltimate ruled = ultimate_by_rules(section, bending, unbonded);
  std::vector<SectionRules>& kept = context.results.section_rules;
  const auto is_alike = [&](const SectionRules& other) {
    return other.bending.axial_force == bending.axial_force &&
           other.bending.towards_x == bending.towards_x &&
           other.bending.towards_y == bending.towards_y && other.bending.axis == bending.axis;
  };
  const auto takes_rule = [](const UnbondedTendon& tendon) { return !tendon.stress; };
  if (context.is_full() && std::ranges::any_of(unbonded, takes_rule) &&
      std::ranges::none_of(kept, is_alike))
    kept.push_back({bending, unbonded, ruled});
  return follow_curvature(section, resting, bending, ruled);
}

SteelValues steel_in_beam(const Model& model, const BeamPoint& point, const SteelGroup& group) {
  return steel_values(point.section, index_of(group, *model.section), point.state.plane);
}

}  // namespace mphi
