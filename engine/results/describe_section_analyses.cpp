
#include "mphi/engine/results/description.hpp"

namespace mphi {
namespace {

/// Energy per length of member: N*mm per mm.
constexpr Dimension kEnergyPerLength = kForce;

/// Of results that the solvers measure in the direction of bending.
double sign_of(const Bending& bending) { return bending.towards_x == -1 ? -1 : 1; }

/// For an analysis with an `angle`: a state's components in that direction.
void describe_components(const SectionState& state, const Bending& bending, const Writer& out) {
  out.number("moment_along", moment_along(state.forces, bending), kMoment);
  out.number("curvature_along", dot(state.plane, {0, bending.towards_x, bending.towards_y}),
             kCurvature);
}

void describe_curve(const Model& model, const CurveResult& result, const Writer& out) {
  const Bending& bending = model.curve->options.bending;
  const MomentCurvature& curve = result.curve;
  const auto view_of = [&](const PathPoint& point) {
    return StateView{result.section, point, bending.axial_force};
  };
  if (model.detail == Detail::full) {
    describe_states(
        curve.points.size(), [&](auto i) { return view_of(curve.points[i]); }, out);
    if (model.curve->angled) {
      out.array("moment_along", curve.points, &PathPoint::moment, kMoment);
      out.array("curvature_along", curve.points, &PathPoint::curvature, kCurvature);
    }
  }
  const Writer events = out.group("events");
  const auto event = [&](std::string_view name, const std::optional<PathPoint>& point) {
    if (!point) return;
    const Writer state = events.group(name);
    describe_state(view_of(*point), model.detail, state);
    if (model.detail == Detail::full && name == "ultimate")
      describe_internal_forces(result.section, point->plane, state);
    if (model.curve->angled) describe_components(*point, bending, state);
  };
  event("initial", curve.initial);
  event("decompression", curve.decompression);
  event("cracking", curve.cracking);
  event("first_yield", curve.first_yield);
  event("peak", curve.peak);
  event("strength_loss", curve.strength_loss);
  event("ultimate", curve.ultimate);
  if (curve.end) describe_cause(*curve.end, events.group("ultimate"));
  out.number("ductility", result.ductility);
  if (!curve.idealisation) return;
  const double sign = sign_of(bending);
  const Writer bilinear = out.group("bilinear");
  bilinear.number("stiffness", curve.idealisation->stiffness, kRigidity);
  bilinear.number("yield_curvature", sign * curve.idealisation->yield_curvature, kCurvature);
  bilinear.number("yield_moment", sign * curve.idealisation->yield_moment, kMoment);
  bilinear.number("ultimate_curvature",
                  sign * curve.strength_loss.value_or(*curve.ultimate).curvature, kCurvature);
}

void describe_ultimate(const Model& model, const UltimateResult& result, const Writer& out) {
  const Bending& bending = model.ultimate->bending;
  describe_state({result.section, result.state, bending.axial_force}, model.detail, out);
  if (model.ultimate->angled) describe_components(result.state, bending, out);
  if (model.detail == Detail::full)
    describe_internal_forces(result.section, result.state.plane, out);
  describe_cause(result.end, out);
  out.number("peak_moment", sign_of(bending) * result.peak_moment, kMoment);
}

void describe_crack(const StatePlan& plan, const CrackResult& crack, const Writer& out) {
  out.number("width", crack.width, kLength);
  out.number("width_if_cracked", crack.width_if_cracked, kLength);
  const bool is_jsce = plan.cracks->code == CrackCode::jsce;
  out.text("code", is_jsce ? "jsce" : "ec2");
  if (is_jsce) {
    out.number("shrinkage", plan.cracks->shrinkage);
  } else {
    out.number("kt", plan.cracks->kt);
    out.number("k3", plan.cracks->k3);
    out.number("k4", plan.cracks->k4);
  }
  if (const std::optional<CrackTerms>& terms = crack.terms) {
    out.number("crack_spacing", terms->crack_spacing, kLength);
    out.number("strain_difference", terms->strain_difference);
    out.number("steel_stress", terms->steel_stress, kStress);
    out.number("steel_modulus", terms->steel_modulus, kStress);
    out.number("neutral_axis_depth", terms->neutral_axis_depth, kLength);
    out.number("cover", terms->cover, kLength);
    out.number("diameter", terms->diameter, kLength);
    out.number("spacing", terms->spacing, kLength);
    out.number("k1", terms->k1);
    out.number("k2", terms->k2);
    if (is_jsce) {
      out.number("k3", terms->k3);
      out.number("fc", terms->fc, kStress);
      out.number("layers", terms->layers);
    } else {
      out.number("effective_height", terms->effective_height, kLength);
      out.number("effective_area", terms->effective_area, kArea);
      out.number("height", terms->height, kLength);
      out.number("steel_area", terms->ratio * terms->effective_area, kArea);
      out.number("ratio", terms->ratio);
      out.number("modular_ratio", terms->modular_ratio);
      out.number("fct", terms->fct, kStress);
      out.text("spacing_rule", terms->widely_spaced ? "wide" : "close");
    }
  }
  if (plan.crack_limit) out.number("utilisation", crack.width / *plan.crack_limit);
}

void describe_given_state(const Model& model, const StateResult& result, const Writer& out) {
  const auto add_loss = [&](const SteelGroup& group, const Writer& steel) {
    if (!result.staged || !result.staged->losses.contains(key_of(group))) return;
    steel.number("loss", result.staged->losses.at(key_of(group)), kStress);
  };
  describe_state({result.section, result.state, model.state->bending.axial_force}, model.detail,
                 out, add_loss);
  describe_regions(result.section.body(), result.state.plane, out);
  if (model.detail == Detail::full)
    describe_internal_forces(result.section, result.state.plane, out);
  const Writer stiffness = out.group("stiffness");
  stiffness.number("uncracked", result.stiffness.uncracked, kRigidity);
  stiffness.number("cracked", result.stiffness.cracked, kRigidity);
  stiffness.number("secant", result.stiffness.secant.value_or(kMissing), kRigidity);
  stiffness.number("tangent", result.stiffness.tangent.value_or(kMissing), kRigidity);
  if (result.crack) describe_crack(*model.state, *result.crack, out.group("crack_width"));
  if (!result.staged) return;
  for (const StageState& step : result.staged->history) {
    const Stage& stage = model.stages[step.stage];
    Writer state = out.group("stages").group(stage.name);
    if (step.long_term) state = state.group("long_term");
    describe_state({step.section, step.state, stage.axial_force}, model.detail, state);
    describe_regions(step.section.body(), step.state.plane, state);
  }
}

std::string cause_of(const Capacity& capacity) {
  return std::string(capacity.cause ? name_of(*capacity.cause) : "peak");
}

void describe_moments(const std::vector<Capacity>& points, const Writer& out) {
  out.array(
      "moment", points, [](const Capacity& at) { return at.forces.moment; }, kMoment);
  out.array(
      "moment_y", points, [](const Capacity& at) { return at.forces.moment_y; }, kMoment);
  out.array("cause", points, cause_of);
}

void describe_forces(const Forces& forces, const Writer& out) {
  out.number("axial_force", forces.axial, kForce);
  out.number("moment", forces.moment, kMoment);
  out.number("moment_y", forces.moment_y, kMoment);
}

void describe_interaction(const Model& model, const InteractionResult& result, const Writer& out) {
  const InteractionPlan& plan = *model.interaction;
  const Envelope& traced = result.envelope;
  const auto along = [&](const Capacity& at) { return moment_along(at.forces, plan.bending); };
  if (model.detail == Detail::full) {
    out.array("axial_force", traced.points, &Capacity::axial_force, kForce);
    describe_moments(traced.points, out);
    out.array("moment_along", traced.points, along, kMoment);
  }
  out.number("max_compression", -traced.tips.compression.axial_force, kForce);
  out.number("max_tension", traced.tips.tension.axial_force, kForce);
  for (const auto& [label, at] : traced.labelled) {
    const Writer state = out.group("points").group(label);
    describe_state({result.section, at, at.axial_force}, Detail::scalars, state);
    state.number("moment_along", along(at), kMoment);
    state.text("cause", cause_of(at));
  }
  if (!result.contour.empty()) {
    const Writer cut = out.group("contour");
    cut.number("axial_force", plan.bending.axial_force, kForce);
    if (model.detail == Detail::full) describe_moments(result.contour, cut);
  }
  for (std::size_t i = 0; i < result.loads.size(); ++i) {
    const Writer load = out.group("loads").group(plan.loads[i].name);
    describe_forces(plan.loads[i].forces, load);
    load.number("utilisation", result.loads[i].ratio);
    load.number("moment_capacity", result.loads[i].moment_capacity.value_or(kMissing), kMoment);
    describe_forces(result.loads[i].limit, load.group("capacity"));
  }
}

void describe_cyclic(const Model& model, const CyclicResult& result, const Writer& out) {
  const double force = model.cyclic->axial_force;
  if (model.detail == Detail::full) {
    const auto view_of = [&](std::size_t i) {
      return StateView{result.section, result.steps[i].state, force, &result.steps[i]};
    };
    describe_states(result.steps.size(), view_of, out);
    out.array("work", result.steps, &CyclicStep::work, kEnergyPerLength);
  }
  const auto each = [&, list = out.group("reversals")](auto name, Dimension unit, auto value_of) {
    list.array(name, result.reversals, value_of, unit);
  };
  const auto unloaded = [](const Reversal& at) {
    return at.unloaded.value_or(Unloaded{kMissing, kMissing});
  };
  each("curvature", kCurvature, [](const Reversal& at) { return at.state.plane.curvature; });
  each("moment", kMoment, [](const Reversal& at) { return at.state.forces.moment; });
  each("residual_curvature", kCurvature, [&](const auto& at) { return unloaded(at).curvature; });
  each("dissipated_energy", kEnergyPerLength, [&](const auto& at) { return unloaded(at).work; });
  if (result.end) {
    const Writer failure = out.group("failure");
    failure.number("curvature", result.last.plane.curvature, kCurvature);
    failure.number("moment", result.last.forces.moment, kMoment);
    failure.number("axial_force", force, kForce);
    describe_cause(*result.end, failure);
  } else if (const auto& last = result.reversals.back().unloaded) {
    out.number("residual_curvature", last->curvature, kCurvature);
    out.number("dissipated_energy", last->work, kEnergyPerLength);
  }
}

}  // namespace

void describe_section_analyses(const Model& model, const Results& results, const Writer& root) {
  const auto add = [&](std::string_view name, const auto& result, auto describe_one) {
    if (result && root.wants(name)) describe_one(model, *result, root.group(name));
  };
  add("moment_curvature", results.curve, describe_curve);
  add("ultimate", results.ultimate, describe_ultimate);
  add("state", results.state, describe_given_state);
  add("interaction", results.interaction, describe_interaction);
  add("cyclic", results.cyclic, describe_cyclic);
  describe_section_rules(results, root);
}

}  // namespace mphi
