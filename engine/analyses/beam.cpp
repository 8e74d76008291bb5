#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/solvers/beam/sections_along.hpp"

namespace mphi {
namespace {

/// Bond beyond the transfer length builds up stress a third as fast, as in ACI 318's development
/// length.
constexpr double kFlexuralBondShare = 1. / 3;
/// Of the prestress. The concrete's own strain adds about this, with no demand on bond.
constexpr double kBondAllowance = 0.05;

void warn_of_development(const Context& context, const LoadDeflection& curve) {
  const Beam& beam = *context.model.beam;
  const auto peak = std::ranges::find(curve.events, "peak", &BeamEvent::name);
  if (peak == curve.events.end()) return;
  const SpanDiagram& diagram = peak->diagram;
  for (const SteelGroup& group : context.model.section->steel()) {
    const TendonRoute* route = route_of(beam, group);
    if (route == nullptr || route->transfer_length == 0) continue;
    const Interval reach = bonded_reach(beam, *route);
    for (std::size_t i = 0; i < diagram.position.size(); ++i) {
      const double x = diagram.position[i];
      const double lengths = std::min(x - reach.from, reach.to - x) / route->transfer_length;
      const double share = std::min(lengths, 1 + kFlexuralBondShare * (lengths - 1));
      const PlacedState& at = diagram.states[i];
      const double stress =
          steel_values(at.section, index_of(group, at.section), at.state.plane).max_stress;
      if (lengths < 0 || stress <= (share + kBondAllowance) * group.prestress) continue;
      context.warn(
          "{}: at the peak it needs {} at {}, where bond develops only about {}. It would slip "
          "first, and the calculation takes no slip",
          key_of(group), context.shown(stress, kStress), context.shown(x, kLength),
          context.shown(share * group.prestress, kStress));
      break;
    }
  }
}

void note_prestress_along(const Context& context, const LoadDeflection& curve) {
  const Beam& beam = *context.model.beam;
  const char* const datum = beam.stages.empty() ? "at rest" : "in a tendon's own stage";
  if (!curve.jacked.empty()) {
    context.assume(
        "What friction and seating leave of fpj holds {}, with no further elastic shortening. An "
        "unbonded tendon then gains one strain all along. Elongations are of the steel alone.",
        datum);
  }
  if (beam.stages.empty()) return;
  context.assume(
      "The self-weight acts from the first stage, and the beam rests after the last. A stage's "
      "deflection counts from the unstrained beam, with no tension stiffening. fpe holds {}, "
      "before "
      "its losses.",
      datum);
  const auto creeps = [](const Stage& stage) {
    return std::ranges::any_of(stage.effects, [](const auto& one) { return one.second.creep > 0; });
  };
  for (const BeamLoad& load : beam.loads) {
    if (!load.permanent || load.stage || std::ranges::none_of(beam.stages, creeps)) continue;
    context.warn(
        "loads.{}: has no stage, so it comes after all creep and causes none; give stage = \"{}\"",
        load.name, beam.stages.back().name);
  }
}

void note_loads(const Context& context, const BeamResult& result) {
  const Beam& beam = *context.model.beam;
  const LoadDeflection& curve = result.curve;
  if (!beam.loads.empty() && curve.service_load == 0 && beam.point_loads.empty() &&
      !context.model.has_uniform_load) {
    context.assume("No load of [loads] grows, so a uniform load is added until the beam fails.");
  }
  if (curve.service_load > result.top().load) {
    context.warn("beam: {} at {:.3g} times the loads that grow, so it {}",
                 curve.end ? "its peak is" : "its curve stops",
                 result.top().load / curve.service_load,
                 result.event("service") != nullptr ? "reaches service only after it has dropped"
                                                    : "has no service state");
  }
  if (curve.cracked_by_permanent_loads) {
    context.warn("beam: the permanent loads crack it, before the others grow");
  }
  if (curve.load_before_drop) {
    context.warn(
        "beam: after {} the load falls below zero, so the beam drops under its own weight. That "
        "load is its peak; the rest of the curve assumes that it is let down slowly",
        context.shown(*curve.load_before_drop, kForce));
  }
  if (beam.axial_force != 0) {
    context.assume("The axial force acts {}, in the plane of bending only.",
                   beam.second_order ? "on the deflected beam" : "to first order");
  }
  if (curve.unstable_load) {
    context.warn(
        "beam.compression: from a load of about {} it may buckle the beam in another shape than "
        "the loads give; add a small load in that shape to find out",
        context.shown(*curve.unstable_load, kForce));
  }
}

void note_beam(const Context& context, const BeamResult& result) {
  const Model& model = context.model;
  const LoadDeflection& curve = result.curve;
  const Beam& beam = *model.beam;
  const bool has_even_prestress =
      !model.tendon_plans.empty() && curve.jacked.empty() && beam.stages.empty();
  context.assume("Beam: bending only, {} tension stiffening; {}. Deflection is from rest{}.",
                 beam.tension_stiffening ? "with" : "no",
                 curve.hinge_length > 0
                     ? "a hinge reaches " + context.shown(curve.hinge_length, kLength) + " each way"
                     : "no hinge",
                 has_even_prestress ? ", where fpe holds; no friction" : "");
  note_prestress_along(context, curve);
  if (!curve.end) {
    context.warn(
        "beam: no law reaches a limit, so the curve stops at a strain "
        "of {} and has no ultimate state",
        kStrainWithoutLimit);
  }
  if (beam.support == Support::antisymmetric && !result.rules.empty()) {
    context.warn(
        "beam.rules: each looks at one end alone. In antisymmetric bending the other end "
        "shortens the same tendon, so aashto and pannell can overstate its stress");
  }
  if (!result.rules.empty() && (!beam.spans.empty() || beam.axial_force != 0)) {
    context.assume(
        "A rule's load is that at which the critical section has its moment, in proportion to the "
        "beam's own peak.");
  }
  warn_of_tendon_stress(context, result);
  warn_of_development(context, curve);
  note_loads(context, result);
  const double longest = beam.spans.empty() ? beam.span : std::ranges::max(beam.spans);
  if (const double share = std::abs(curve.points.back().deflection) / longest; share > 0.1) {
    context.warn(
        "beam: the deflection reaches {:.0f} % of the span, and the "
        "method takes slopes as small",
        100 * share);
  }
  warn_of_cracked_beam(context, curve);
  if (!beam.joints.empty() && curve.hinge_length == 0) {
    context.warn("beam.hinge_length: with 0 the joints add no rotation as they open");
  }
  const bool has_section_analysis =
      model.curve || model.ultimate || model.state || model.interaction || model.cyclic;
  if (model.dead_moment != 0 && (!is_plain(beam) || !(has_section_analysis || model.shear))) {
    context.warn("section.dead_moment: a beam does not use it; give beam.self_weight");
  }
}

BeamOutput output_for(const Context& context) {
  const Model& model = context.model;
  const Beam& beam = *model.beam;
  const bool shears = model.shear && context.request.shear;
  const auto shortens = [](const SteelGroup& group) {
    return group.datum == PrestressDatum::zero_strain;
  };
  const auto transfers = [](const TendonRoute& route) { return route.transfer_length > 0; };
  if (context.is_full() || !model.limits.empty() || std::ranges::any_of(beam.routes, transfers) ||
      (shears && (!beam.stages.empty() || std::ranges::any_of(model.section->steel(), shortens)))) {
    return BeamOutput::curve_and_diagrams;
  }
  // Shear marks its failure on the curve.
  return shears ? BeamOutput::curve : BeamOutput::events;
}

}  // namespace

const BeamPoint* BeamResult::event(std::string_view name) const {
  const auto found = std::ranges::find(curve.events, name, &BeamEvent::name);
  return found != curve.events.end() ? &curve.points[found->point] : nullptr;
}

const BeamPoint& BeamResult::start() const {
  const BeamPoint* loaded = event("permanent");
  return loaded != nullptr ? *loaded : curve.points.front();
}

const BeamPoint& BeamResult::top() const {
  const BeamPoint* peak = event("peak");
  return peak != nullptr ? *peak : *std::ranges::max_element(curve.points, {}, &BeamPoint::load);
}

BeamResult analyse_beam(const Context& context) {
  const Model& model = context.model;
  BeamResult result{load_deflection(*model.section, *model.beam, output_for(context))};
  result.sliding = sliding_tendons(*model.beam, result.curve);
  if (context.request.beam_rules) result.rules = by_rules(*model.beam, result);
  note_beam(context, result);
  result.limits = check_limits(context, result.curve);
  return result;
}

}  // namespace mphi
