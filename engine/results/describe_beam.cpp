#include <algorithm>
#include <cmath>
#include <map>

#include "mphi/engine/results/description.hpp"

namespace mphi {
namespace {

/// A sheathed tendon's greatest stress within its sheaths, which may be far from the critical
/// section.
void describe_sheathed(const LoadDeflection& curve, const SteelGroup& group, const Writer& out) {
  if (!group.bonded || std::ranges::count(curve.free_lengths, &group, &FreeLength::group) == 0) {
    return;
  }
  const auto stress_of = [&](const BeamPoint& point) {
    double strain = -kInfinity;
    for (std::size_t j = 0; j < curve.free_lengths.size(); ++j) {
      if (curve.free_lengths[j].group == &group) strain = std::max(strain, point.free_strains[j]);
    }
    return group.law.at(strain).stress;
  };
  out.array("sheathed_stress", curve.points, stress_of, kStress);
}

/// Of each region, or not a number where it is absent.
void describe_region_stresses(const SpanDiagram& diagram, const Writer& out) {
  std::map<std::string_view, std::vector<FaceValues>> regions;
  const double absent = std::nan("");
  for (std::size_t i = 0; i < diagram.states.size(); ++i) {
    const PlacedState& at = diagram.states[i];
    for (const Body::Part& part : at.section.body().parts()) {
      std::vector<FaceValues>& faces = regions[part.region.name];
      faces.resize(diagram.states.size(), {.top_stress = absent, .bottom_stress = absent});
      faces[i] = face_values(part, at.state.plane);
    }
  }
  for (const auto& [name, faces] : regions) {
    const Writer region = out.group("regions").group(name);
    region.array("top_stress", faces, &FaceValues::top_stress, kStress);
    region.array("bottom_stress", faces, &FaceValues::bottom_stress, kStress);
  }
}

void describe_diagram(const SpanDiagram& diagram, bool by_region, const Writer& out) {
  if (!out) return;
  out.value("position", diagram.position, kLength);
  out.value("moment", diagram.moment, kMoment);
  out.value("curvature", diagram.curvature, kCurvature);
  out.value("deflection", diagram.deflection, kLength);
  out.value("shear", diagram.shear, kForce);
  std::vector<FaceValues> faces;
  faces.reserve(diagram.states.size());
  for (const PlacedState& at : diagram.states) {
    faces.push_back(face_values(at.section.body(), at.state.plane));
  }
  out.array("top_stress", faces, &FaceValues::top_stress, kStress);
  out.array("bottom_stress", faces, &FaceValues::bottom_stress, kStress);
  const Section& first = diagram.states.front().section;
  for (const SteelGroup& group : first.steel()) {
    const auto stress_of = [i = index_of(group, first)](const PlacedState& at) {
      return steel_values(at.section, i, at.state.plane).stress;
    };
    steel_group(group, out).array("stress", diagram.states, stress_of, kStress);
  }
  if (by_region) describe_region_stresses(diagram, out);
}

void describe_event(const Model& model, const LoadDeflection& curve, const BeamEvent& event,
                    const BeamPoint& point, const Writer& out) {
  if (!out) return;
  const Beam& beam = *model.beam;
  const bool by_region =
      !is_plain(beam) && (model.section->body().parts().size() > 1 || !beam.regions.empty());
  describe_state({point.section, point.state, beam.axial_force}, model.detail, out);
  if (by_region) describe_regions(point.section.body(), point.state.plane, out);
  out.number("load", point.load, kForce);
  if (curve.service_load > 0) out.number("load_factor", point.load / curve.service_load);
  out.number("deflection", point.deflection, kLength);
  out.number("position", event.position, kLength);
  if (model.detail == Detail::full || !is_plain(beam)) {
    out.value("support_moments", event.support_moments, kMoment);
    out.value("reactions", event.reactions, kForce);
  }
  for (std::size_t i = 0; i < point.probes.size(); ++i) {
    const PlacedState& at = point.probes[i];
    const Writer probe = out.group("probes").group(beam.probes[i].name);
    describe_state({at.section, at.state, beam.axial_force}, Detail::scalars, probe);
    if (by_region) describe_regions(at.section.body(), at.state.plane, probe);
    probe.number("deflection", at.deflection, kLength);
  }
  if (model.detail == Detail::full) describe_diagram(event.diagram, by_region, out.group("span"));
}

void describe_curves(const Beam& beam, const LoadDeflection& curve, const Writer& out) {
  const std::vector<BeamPoint>& points = curve.points;
  describe_states(
      points.size(),
      [&](std::size_t i) {
        return StateView{points[i].section, points[i].state, beam.axial_force};
      },
      out, std::bind_front(describe_sheathed, std::cref(curve)));
  out.array("load", points, &BeamPoint::load, kForce);
  if (curve.service_load > 0) {
    out.array("load_factor", points,
              [&](const BeamPoint& point) { return point.load / curve.service_load; });
  }
  out.array("deflection", points, &BeamPoint::deflection, kLength);
  for (std::size_t k = 0; k < beam.probes.size(); ++k) {
    const Writer probe = out.group("probes").group(beam.probes[k].name);
    const auto view_of = [&](std::size_t i) {
      return StateView{points[i].probes[k].section, points[i].probes[k].state, beam.axial_force};
    };
    describe_states(points.size(), view_of, probe);
    probe.array(
        "deflection", points, [&](const BeamPoint& point) { return point.probes[k].deflection; },
        kLength);
    probe.number("position", beam.probes[k].position, kLength);
  }
}

/// Each region's box in the elevation, with depths from the top of the section.
void describe_elevation(const Model& model, const Writer& out) {
  const double top = model.section->body().gross().upper_right.y;
  const auto add = [&](const Region& region, Interval extent) {
    const GrossProperties gross = Body({region}).gross();
    const Writer box = out.group(region.name);
    box.value("extent", std::vector{extent.from, extent.to}, kLength);
    box.value("depths", std::vector{top - gross.upper_right.y, top - gross.lower_left.y}, kLength);
  };
  for (const Body::Part& part : model.section->body().parts())
    add(part.region, {0, model.beam->span});
  for (const LocalRegion& local : model.beam->regions) add(local.region, local.extent);
}

void describe_jacking(const JackedTendon& tendon, const Writer& out) {
  double elongation = 0;
  for (const std::size_t end : {0, 1}) {
    const std::optional<JackValues>& jack = tendon.jacks.at(end);
    if (!jack) continue;
    const Writer own = out.group(end == 0 ? "left" : "right");
    own.number("elongation", jack->elongation, kLength);
    own.number("set_length", jack->set_length, kLength);
    elongation += jack->elongation;
  }
  out.number("elongation", elongation, kLength);
  out.number("max_stress", tendon.greatest_stress, kStress);
  out.number("min_stress", tendon.least_stress, kStress);
  out.number("mean_stress", tendon.mean_stress, kStress);
}

void describe_limits(const std::vector<LimitCheck>& checks, const Writer& beam) {
  const auto verdict = [](bool passes) { return passes ? "pass" : "fail"; };
  for (const LimitCheck& check : checks) {
    Writer out = beam.group("limits").group(check.set->name);
    if (check.set->long_term) out = out.group("long_term");
    if (!check.region.empty()) out = out.group("regions").group(check.region);
    out = out.group(check.quantity);
    out.number("value", check.value, check.dimension);
    out.number("limit", check.limit, check.dimension);
    out.number("margin", check.limit - check.value, check.dimension);
    if (check.limit > 0) out.number("utilisation", check.value / check.limit);
    out.number("position", check.position, kLength);
    out.text("verdict", verdict(check.passes()));
  }
  if (!checks.empty())
    beam.text("limits_verdict", verdict(std::ranges::all_of(checks, &LimitCheck::passes)));
}

void describe_rule(const BeamResult& beam, const RuleResult& rule, Detail detail,
                   const Writer& out) {
  out.number("load", rule.load, kForce);
  out.number("moment", rule.moment, kMoment);
  const auto& [section, ultimate, inputs] = rule.ultimate;
  for (const SteelGroup& group : section.steel()) {
    const auto sliding = std::ranges::find(beam.sliding, group.name, &UnbondedTendon::name);
    if (group.kind != SteelKind::tendon || sliding == beam.sliding.end()) continue;
    const Writer own = steel_group(group, out);
    describe_steel(steel_values(section, index_of(group, section), ultimate.state.plane), own);
    if (detail == Detail::full)
      describe_rule_inputs(inputs.begin()[sliding - beam.sliding.begin()], own);
  }
}

}  // namespace

void describe_beam(const Model& model, const Results& results, const Writer& root) {
  const Writer out = root.group("beam");
  if (!out) return;
  const LoadDeflection& curve = results.beam->curve;
  const Beam& beam = *model.beam;
  if (model.detail == Detail::full) describe_curves(beam, curve, out);
  if (model.detail == Detail::full && !is_plain(beam)) {
    describe_placed_section(curve.points.front().section, out.group("section"));
    describe_elevation(model, out.group("elevation"));
  }
  if (!is_plain(beam) || beam.deflection_at)
    out.number("deflection_at", curve.deflection_at, kLength);
  if (!beam.spans.empty()) out.value("secondary_moments", curve.secondary_moments, kMoment);
  for (const JackedTendon& tendon : curve.jacked) {
    describe_jacking(tendon, out.group("jacking").group(tendon.name));
  }
  out.number("camber", curve.camber, kLength);
  out.number("critical_position", curve.critical_position, kLength);
  out.number("hinge_length", curve.hinge_length, kLength);
  const Writer solver = out.group("solver");
  solver.number("stations", static_cast<double>(curve.summary.stations));
  solver.number("steps", static_cast<double>(curve.summary.steps));
  solver.number("iterations", static_cast<double>(curve.summary.iterations));
  solver.text("stop", name_of(curve.summary.stop));
  for (const BeamStage& stage : curve.stages) {
    const Writer own = out.group("stages").group(stage.event.name);
    describe_event(model, curve, stage.event, stage.point,
                   stage.long_term ? own.group("long_term") : own);
  }
  for (const BeamEvent& event : curve.events) {
    const Writer own = out.group("events").group(event.name);
    describe_event(model, curve, event, curve.points[event.point], own);
    if (model.detail == Detail::full && (event.name == "ultimate" || event.name == "service")) {
      const BeamPoint& point = curve.points[event.point];
      describe_internal_forces(point.section, point.state.plane, own);
    }
    if (event.name == "ultimate") describe_cause(*curve.end, own);
  }
  describe_limits(results.beam->limits, out);
  for (const RuleResult& rule : results.beam->rules) {
    const std::string_view name = kTendonRuleNames.at(static_cast<std::size_t>(rule.rule));
    describe_rule(*results.beam, rule, model.detail, out.group("rules").group(name));
  }
  if (!results.shear || !results.shear->deflection) return;
  const Writer failure = out.group("shear_failure");
  failure.text("mode", name_of(results.shear->first->mode));
  failure.text("method", results.shear->first->method->name);
  failure.number("load", results.shear->first->load, kForce);
  failure.number("deflection", results.shear->deflection, kLength);
}

}  // namespace mphi
