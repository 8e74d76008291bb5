#include "mphi/engine/analyses/shear_steel.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/prestress.hpp"
#include "mphi/engine/checks/rounding.hpp"
#include "mphi/solvers/beam/sections_along.hpp"
#include "mphi/solvers/prestress.hpp"

namespace mphi {
namespace {

/// How a group passes a place.
struct Passage {
  double sine = 0;  ///< of its slope, downward to the right
  bool bonded = true;
  bool slack = false;
};

Passage passage_of(const Model& model, const SteelGroup& group, const Place* place) {
  Passage passage{.bonded = group.bonded};
  const TendonRoute* route = place != nullptr ? route_of(*model.beam, group) : nullptr;
  if (route == nullptr) return passage;
  const double slope = slope_at(*route, place->position, place->beside);
  passage.sine = slope / std::hypot(1, slope);
  for (const Interval& sheath : route->sheathed) {
    if (!contains(sheath, place->beside)) continue;
    passage.bonded = false;
    passage.slack = !contains(bonded_reach(*model.beam, *route), place->beside);
  }
  return passage;
}

/// A tendon given by fp0 has shortened with the concrete beside it.
bool shortens(const SteelGroup& group) {
  return group.kind == SteelKind::tendon && group.datum == PrestressDatum::zero_strain;
}

double stress_of(const Section& section, std::size_t fibre, const StrainPlane& plane) {
  const SteelFibre& own = section.fibres()[fibre];
  return own.group->law.at(strain_of(own, plane)).stress;
}

/// The stress of each fibre at rest. Empty if each tendon keeps that with which it is made.
std::vector<double> resting_stresses(const Context& context, const Place* place) {
  const Model& model = context.model;
  const bool is_staged = !(model.beam ? model.beam->stages : model.stages).empty();
  if (!is_staged && std::ranges::none_of(model.section->steel(), shortens)) return {};
  std::vector<double> stresses(model.section->fibres().size());
  const auto add = [&](const Section& section, const StrainPlane& plane, double share) {
    for (std::size_t i = 0; i < stresses.size(); ++i)
      stresses[i] += share * stress_of(section, i, plane);
  };
  const NeutralAxis axis = model.shear->bending.axis;
  if (place != nullptr) {
    const SpanDiagram& rest = context.results.beam->curve.events.front().diagram;
    const auto next =
        std::upper_bound(rest.position.begin() + 1, rest.position.end() - 1, place->beside);
    const double share = (place->position - next[-1]) / (*next - next[-1]);
    const auto state = rest.states.begin() + (next - rest.position.begin());
    add(state[-1].section, state[-1].state.plane, 1 - share);
    add(state->section, state->state.plane, share);
  } else if (is_staged) {
    const Section section = staged_section(context, axis).section;
    add(section, section.rest()->plane, 1);
  } else {
    add(*model.section, resting_state(*model.section, model.dead_moment, axis).plane, 1);
  }
  return stresses;
}

/// A law has zero for a strength that it does not state.
std::optional<double> if_stated(double strength) {
  return strength > 0 ? std::optional(strength) : std::nullopt;
}

double duct_diameter_of(const Model& model, const SteelGroup& group) {
  const auto plan = std::ranges::find(model.tendon_plans, group.name,
                                      [](const TendonPlan& one) { return one.route.name; });
  return plan->route.duct_diameter;
}

}  // namespace

SteelAtRest steel_at_rest(const Context& context, const Section& section, const Outline& outline,
                          const Place* place) {
  const Model& model = context.model;
  const std::vector<SteelFibre>& fibres = section.fibres();
  const std::vector<double> stresses = resting_stresses(context, place);
  SteelAtRest steel{.bars = outline.tension_steel()};
  double prestress = 0;
  for (const SteelGroup& group : section.steel()) {
    const std::span own(std::ranges::lower_bound(fibres, &group, {}, &SteelFibre::group),
                        std::ranges::upper_bound(fibres, &group, {}, &SteelFibre::group));
    if (own.front().area == 0) continue;
    const Passage passage = passage_of(model, group, place);
    const StatedStrengths& stated = group.law.features().stated;
    const bool is_tendon = group.kind == SteelKind::tendon;
    TensionSteel& tension = !is_tendon       ? steel.bars
                            : passage.bonded ? steel.bonded_tendons
                                             : steel.unbonded_tendons;
    const double area = total_area(group);
    const double duct = is_tendon ? duct_diameter_of(model, group) : 0;
    double centroid = 0;
    double stress = 0;
    for (const SteelFibre& fibre : own) {
      const double depth = outline.depth_of(fibre.at.y);
      centroid += fibre.area / area * depth;
      if (!stresses.empty()) stress += fibre.area / area * stresses[&fibre - fibres.data()];
      if (duct > 0) steel.ducts.push_back({depth, duct, duct * fibre.area / group.area});
      if (passage.slack || !checks::exceeds(depth, outline.height() / 2)) continue;
      tension.area += fibre.area;
      tension.first_moment += fibre.area * depth;
      tension.yield_force += fibre.area * stated.yield;
      tension.yields &= stated.yield > 0;
    }
    steel.deepest = std::max(steel.deepest.value_or(centroid), centroid);
    if (!is_tendon) continue;
    const bool is_as_given =
        own.front().prestrain == model.section->fibres()[own.data() - fibres.data()].prestrain;
    const double made = is_as_given ? group.prestress : group.law.at(own.front().prestrain).stress;
    const double fpe =
        stresses.empty() || (passage.slack && !shortens(group)) ? made : std::max(0.0, stress);
    (passage.slack ? steel.slack : steel.tendons)
        .push_back({.area = area,
                    .depth = centroid,
                    .fpe = fpe,
                    .fpy = if_stated(stated.yield),
                    .fpu = if_stated(stated.tensile),
                    .bonded = passage.bonded});
    if (passage.slack) continue;
    prestress += area * fpe;
    steel.slope += area * fpe * passage.sine;
  }
  if (prestress > 0) steel.slope /= prestress;
  return steel;
}

}  // namespace mphi
