// What the codes' rules for unbonded tendons give at a beam's critical section.

#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/prestress.hpp"
#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/solvers/beam/statics.hpp"

namespace mphi {
namespace {

/// Those that the tendon crosses, of the hinges over supports that make the critical span a
/// mechanism.
int support_hinges(const Statics& statics, std::size_t span, Interval tendon) {
  int count = 0;
  for (const Statics::Redundant& redundant : statics.redundants) {
    for (const std::size_t end : {span, span + 1}) {
      count += redundant.give == 0 && redundant.unit.end_moments[end] != 0 &&
               contains(tendon, statics.span_ends[end]);
    }
  }
  return count;
}

bool is_simple_span(const Beam& beam) {
  return beam.support == Support::simple && beam.spans.size() <= 1 &&
         std::ranges::count(beam.ends, BeamEnd::pinned) == 2;
}

}  // namespace

std::vector<UnbondedTendon> sliding_tendons(const Beam& beam, const LoadDeflection& curve) {
  std::vector<UnbondedTendon> tendons;
  if (curve.free_lengths.empty()) return tendons;
  const Section& section = curve.points.front().section;
  const Statics statics(beam);
  const std::vector<BeamLoad>& loads = statics.growing.loads;
  // A critical section over a support belongs to the span beside it that has deflected more.
  const std::size_t span =
      statics.span_at(just_off(beam, curve.critical_position, curve.deflection_at));
  const Interval range{statics.span_ends[span], statics.span_ends[span + 1]};
  const auto acts_here = [&](const BeamLoad& load) {
    return load.extent.to >= range.from && load.extent.from <= range.to;
  };
  const auto load = std::ranges::find_if(loads, acts_here);
  for (const FreeLength& free : curve.free_lengths) {
    const SteelFibre& fibre = section.fibres()[free.fibres.front()];
    const bool passes =
        contains(free.range, curve.critical_position) && fibre.held_stress && fibre.area > 0;
    if (!passes || (!tendons.empty() && tendons.back().name == free.group->name)) continue;
    tendons.push_back({.name = free.group->name,
                       .span = range.to - range.from,
                       .length = free.length,
                       .one_point_load = std::ranges::count_if(loads, acts_here) == 1 &&
                                         load->extent.from == load->extent.to,
                       .support_hinges = support_hinges(statics, span, free.range)});
  }
  return tendons;
}

std::vector<RuleResult> by_rules(const Beam& beam, const BeamResult& result) {
  std::vector<RuleResult> rules;
  std::vector<UnbondedTendon> tendons = result.sliding;
  if (tendons.empty()) return rules;
  const BeamPoint& start = result.start();
  const BeamPoint& rest = result.curve.points.front();
  const Section section = section_by_itself(rest.section, rest.state, beam.axis);
  // In a continuous beam this keeps the redistribution that the beam has at its own peak.
  const double per_load =
      (result.top().state.forces.moment - start.state.forces.moment) / result.top().load;
  const Bending bending{.axial_force = beam.axial_force,
                        .towards_x = result.top().state.forces.moment < 0 ? -1.0 : 1.0,
                        .axis = beam.axis};
  for (std::size_t i = 0; i < kTendonRuleNames.size(); ++i) {
    for (UnbondedTendon& tendon : tendons) tendon.rule = static_cast<TendonRule>(i);
    if (tendons.front().rule == TendonRule::naaman && !is_simple_span(beam)) continue;
    const auto in_range = [&](const UnbondedTendon& tendon) {
      return is_in_range(tendon, section);
    };
    if (!std::ranges::all_of(tendons, in_range)) continue;
    std::optional<RuledUltimate> ruled;
    try {
      ruled = ultimate_by_rules(section, bending, tendons);
    } catch (const InvalidParameter&) {
      continue;  // outside the rule's range
    } catch (const CapacityError&) {
      continue;  // the rule gives a force that the section cannot stand
    }
    const double moment = bending.towards_x * ruled->ultimate.peak_moment;
    rules.push_back({tendons.front().rule, std::move(*ruled), moment,
                     (moment - start.state.forces.moment) / per_load});
  }
  return rules;
}

void warn_of_tendon_stress(const Context& context, const BeamResult& result) {
  const BeamPoint* peak = result.event("peak");
  if (peak == nullptr || result.rules.empty()) return;
  const auto stress_in = [](const Section& section, const std::string& name) {
    double stress = 0;
    for (const SteelFibre& fibre : section.fibres()) {
      if (fibre.group->kind != SteelKind::tendon || fibre.group->name != name) continue;
      stress = std::max(stress, fibre.held_stress.value_or(0));
    }
    return stress;
  };
  for (const UnbondedTendon& tendon : result.sliding) {
    double ruled = 0;
    for (const RuleResult& rule : result.rules) {
      ruled = std::max(ruled, stress_in(rule.ultimate.section, tendon.name));
    }
    const double calculated = stress_in(peak->section, tendon.name);
    if (calculated <= ruled * (1 + context.model.beam->tolerance)) continue;
    context.warn(
        "tendons.{}: its calculated stress of {} at the peak is above every rule that applies, "
        "which give at most {}; for design, take a load from beam.rules",
        tendon.name, context.shown(calculated, kStress), context.shown(ruled, kStress));
  }
}

}  // namespace mphi
