// Results that let a checker follow the others. Only full detail has them.

#include "mphi/engine/analyses/internal_forces.hpp"
#include "mphi/engine/results/description.hpp"

namespace mphi {

void describe_internal_forces(const Section& section, const StrainPlane& plane,
                              const Writer& state) {
  const Writer out = state.group("forces");
  if (!out) return;
  const std::vector<InternalForce> forces = internal_forces(section, plane);
  out.array("part", forces, &InternalForce::part);
  const auto add = [&](std::string_view name, double Forces::*member, Dimension dimension) {
    out.array(
        name, forces, [&](const InternalForce& each) { return each.forces.*member; }, dimension);
  };
  add("force", &Forces::axial, kForce);
  add("moment", &Forces::moment, kMoment);
  add("moment_y", &Forces::moment_y, kMoment);
  out.number("centroid_depth", section.body().level_of(0), kLength);
  out.number("lever_arm", lever_arm(section, forces), kLength);
}

void describe_moduli(const Section& section, const Writer& out) {
  constexpr Dimension kSectionModulus{0, 3};
  const GrossProperties& gross = section.body().gross();
  const auto add = [&](const Writer& to, double inertia, double rise) {
    const double depth = section.body().level_of(rise);
    to.number("centroid_depth", depth, kLength);
    to.number("section_modulus_top", inertia / depth, kSectionModulus);
    to.number("section_modulus_bottom", inertia / (gross.height - depth), kSectionModulus);
  };
  add(out, gross.inertia_x, 0);
  const Writer own = out.group("transformed");
  if (!own) return;
  const TransformedSection whole = transformed(section);
  own.number("modulus", whole.modulus, kStress);
  own.number("area", whole.area, kArea);
  own.number("inertia_x", whole.inertia, kInertia);
  add(own, whole.inertia, whole.rise);
}

void describe_rule_inputs(const RuleInput& input, const Writer& tendon) {
  const Writer out = tendon.group("inputs");
  out.number("fpe", input.fpe, kStress);
  out.number("fpy", input.fpy, kStress);
  out.number("fpu", input.fpu, kStress);
  out.number("E", input.modulus, kStress);
  out.number("depth", input.depth, kLength);
  out.number("ratio", input.ratio);
  out.number("fc", input.fc, kStress);
  out.number("eps_cu", input.eps_cu);
  out.number("height", input.height, kLength);
  out.number("span", input.span, kLength);
  out.number("length", input.length, kLength);
  out.number("one_point_load", input.one_point_load ? 1 : 0);
  out.number("neutral_axis_depth", input.neutral_axis_depth, kLength);
  out.number("support_hinges", input.support_hinges);
}

void describe_section_rules(const Results& results, const Writer& root) {
  for (std::size_t i = 0; i < results.section_rules.size(); ++i) {
    const auto& [bending, tendons, ruled] = results.section_rules[i];
    const Writer out = root.group("tendon_rules").group(std::to_string(i));
    out.text("direction", bending.towards_x < 0 ? "hogging" : "sagging");
    out.number("axial_force", bending.axial_force, kForce);
    for (std::size_t k = 0; k < tendons.size(); ++k) {
      for (const SteelGroup& group : ruled.section.steel()) {
        if (tendons[k].stress || group.kind != SteelKind::tendon || group.name != tendons[k].name)
          continue;
        const Writer own = steel_group(group, out);
        own.text("rule", kTendonRuleNames.at(static_cast<std::size_t>(tendons[k].rule)));
        const std::size_t index = index_of(group, ruled.section);
        own.number("stress", steel_values(ruled.section, index, ruled.ultimate.state.plane).stress,
                   kStress);
        describe_rule_inputs(ruled.inputs[k], own);
      }
    }
  }
}

}  // namespace mphi
