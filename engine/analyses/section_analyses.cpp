#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/prestress.hpp"
#include "mphi/engine/analyses/warnings.hpp"

// The analyses of one section. The solvers do the mechanics, and these add the warnings.

namespace mphi {
namespace {

void warn_of_ending(const Context& context, std::string_view analysis, const Bending& bending,
                    const Forces& last, double peak) {
  constexpr double kLeastRestraint = 0.01;  // of the moment, as is the next
  constexpr double kLeastFall = 0.005;
  const double along = moment_along(last, bending);
  const double across = last.moment_y * bending.towards_x - last.moment * bending.towards_y;
  if (bending.axis == NeutralAxis::level && std::abs(across) >= kLeastRestraint * std::abs(along)) {
    context.warn(
        "{}.neutral_axis: a level axis needs a lateral restraint that carries {}; without one the "
        "section is weaker",
        analysis, context.shown(std::abs(across), kMoment));
  }
  if (peak > along + kLeastFall * std::abs(peak)) {
    context.warn("{}: the moment peaks at {} and falls to {} before failure", analysis,
                 context.shown(peak, kMoment), context.shown(along, kMoment));
  }
}

CrackResult crack_of(const Context& context, const StateResult& result) {
  const StatePlan& plan = *context.model.state;
  const auto warn = [&](const std::string& text) { context.warn("state.crack_width: {}", text); };
  CrackWidth crack;
  try {
    crack = crack_width(result.section, plan.bending, plan.moment, result.state, *plan.cracks,
                        result.staged          ? result.staged->pasts
                        : context.results.beam ? context.results.beam->curve.pasts
                                               : RegionPasts());
  } catch (const InvalidParameter& error) {
    throw InvalidParameter("state.crack_width." + error.key(), error.cause());
  }
  const double unchecked = crack.opens ? std::nan("") : 0;
  const double if_cracked = crack.terms ? crack.terms->width : unchecked;
  const double width = crack.cracked ? if_cracked : 0;
  if (crack.opens && !crack.terms) {
    warn("no bonded steel holds a crack under this load, so the formula gives it no width");
  }
  if (crack.terms && crack.terms->yielded) warn("the steel has yielded, so the width is too small");
  for (const auto& [name, law] : context.model.materials) {
    if (law.features().stated.partial_factor == 1) continue;
    warn(fmt::format("materials.{} has a partial factor, which is not meant for service", name));
  }
  if (plan.crack_limit && width > *plan.crack_limit) {
    warn(fmt::format("{} is above the limit, {}", context.shown(width, kLength),
                     context.shown(*plan.crack_limit, kLength)));
  }
  return {crack.terms, width, if_cracked};
}

void note_interaction(const Context& context, const InteractionResult& result) {
  const InteractionPlan& plan = *context.model.interaction;
  if (!result.loads.empty()) {
    context.assume(
        "Utilisation is a load over the multiple of it, axial force and moments alike, that "
        "reaches the section's capacity.");
  }
  context.assume("In [interaction] concrete takes no tension. {}",
                 std::ranges::all_of(result.envelope.points, [](auto& at) { return !!at.cause; })
                     ? "Each point is an ultimate state."
                     : "Where the section softens, a point is the peak of the moment under its "
                       "axial force; the others are ultimate states.");
  if (result.section.is_ultimate_only()) {
    context.assume(
        "Where steel breaks before the concrete crushes, the stress block covers only the "
        "concrete that is past the strain at its edge.");
  }
  if (plan.bending.axis == NeutralAxis::level &&
      (plan.bending.towards_y != 0 || !result.section.is_balanced())) {
    context.warn(
        "interaction.neutral_axis: a level axis needs a lateral restraint that carries the moment "
        "across; without one an unsymmetric section is weaker");
  }
  if (plan.bending.towards_y != 0 || plan.contour_points > 0 ||
      std::ranges::any_of(plan.loads, [](auto& load) { return load.forces.moment_y != 0; })) {
    warn_of_spread_steel(context);
  }
}

}  // namespace

CurveResult analyse_curve(const Context& context) {
  CurveOptions options = context.model.curve->options;
  options.events_only = !context.is_full() && !context.request.bilinear;
  const Bending& bending = options.bending;
  if (bending.towards_y != 0) warn_of_spread_steel(context);
  CurveResult result{prestressed_section(context, bending)};
  const MomentCurvature& curve = result.curve = moment_curvature(result.section, options);
  warn_of_initial_cracks(context, result.section, bending, curve.initial.plane);
  if (!curve.end) return result;
  warn_of_ending(context, "moment_curvature", bending, curve.ultimate->forces, curve.peak->moment);
  if (curve.first_yield && curve.first_yield->curvature > 0) {
    result.ductility =
        curve.strength_loss.value_or(*curve.ultimate).curvature / curve.first_yield->curvature;
  }
  return result;
}

UltimateResult analyse_ultimate(const Context& context) {
  const Bending& bending = context.model.ultimate->bending;
  if (bending.towards_y != 0) warn_of_spread_steel(context);
  Section section = prestressed_section(context, bending);
  const UltimateState ultimate = ultimate_state(section, bending);
  warn_of_ending(context, "ultimate", bending, ultimate.state.forces, ultimate.peak_moment);
  if (section.is_ultimate_only() && ultimate.end.cause != Failure::concrete_crushing) {
    context.warn(
        "ultimate: the steel breaks before the concrete crushes, where a stress block does not "
        "hold; use a law such as parabola-linear");
  }
  return {ultimate, std::move(section)};
}

StateResult analyse_state(const Context& context) {
  const StatePlan& plan = *context.model.state;
  if (plan.bending.towards_y != 0) warn_of_spread_steel(context);
  std::optional<StagedSection> staged;
  if (!context.model.stages.empty()) staged = staged_section(context, plan.bending.axis);
  StateResult result{staged ? staged->section : prestressed_section(context, plan.bending)};
  result.staged = std::move(staged);
  result.state = state_under(result.section, plan.bending, plan.moment);
  result.stiffness = stiffness_at(result.section, plan.bending, plan.moment, result.state);
  if (plan.cracks) result.crack = crack_of(context, result);
  return result;
}

InteractionResult analyse_interaction(const Context& context) {
  const InteractionPlan& plan = *context.model.interaction;
  InteractionResult result{without_concrete_tension(
      measured_from_largest_region(resting_section(context, plan.bending.axis)))};
  const CapacityFinder finder(result.section);
  result.envelope = envelope(finder, plan.bending, plan.points);
  if (plan.contour_points > 0 && context.request.contour) {
    result.contour = contour(finder, plan.bending.axial_force, plan.contour_points);
  }
  for (const LoadCase& load : plan.loads) {
    if (!context.request.load_cases) break;
    if (result.loads.emplace_back(utilisation(finder, load.forces, plan.bending.axis)).ratio > 1) {
      context.warn("interaction.loads.{}: the section cannot carry this load", load.name);
    }
  }
  note_interaction(context, result);
  return result;
}

CyclicResult analyse_cyclic(const Context& context) {
  const CyclicOptions& options = *context.model.cyclic;
  require_unloading_rules(*context.model.section);
  const Section section =
      prestressed_section(context, {.axial_force = options.axial_force, .axis = options.axis});
  std::vector<CyclicStep> steps;
  const CyclicObserver record = [&](const SectionState& state, const HystereticSection& history,
                                    double work) {
    steps.push_back({state, work, face_values(section.body(), state.plane, &history)});
    for (std::size_t group = 0; group < section.steel().size(); ++group) {
      steps.back().steel.push_back(steel_values(section, group, state.plane, &history));
    }
  };
  CyclicResult result{cyclic(section, options, context.is_full() ? record : nullptr), section,
                      std::move(steps)};
  if (const std::size_t reached = result.reversals.size(); result.end) {
    context.warn(
        "cyclic.curvatures: the section fails ({}) at {}, before reversal {} of {} at {}; the "
        "results end there",
        name_of(result.end->cause), context.shown(result.last.plane.curvature, kCurvature),
        reached + 1, options.curvatures.size(),
        context.shown(options.curvatures[reached], kCurvature));
  }
  warn_of_coarse_cycles(context, result);
  if (options.axis == NeutralAxis::level && !section.is_balanced()) {
    context.warn(
        "cyclic.neutral_axis: this section is unsymmetric, so a level axis needs a lateral "
        "restraint that carries moment_y; without one the section is weaker");
  }
  context.assume("Cycles run on {} fixed layers. Bars have no slip, buckling or fatigue.",
                 options.layers);
  return result;
}

}  // namespace mphi
