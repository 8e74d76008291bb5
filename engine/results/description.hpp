#pragma once

#include <functional>

#include "mphi/engine/analyses/analyses.hpp"
#include "mphi/engine/results/writer.hpp"

// The one place that gives each result its path and its unit. The tree and a batch's columns both
// come from it. Each function here takes the root's writer, unless it describes a state.

namespace mphi {

/// The tree that `run` gives, or the selected part of it.
Tree tree_of(const Model& model, const Results& results, const Selection& wanted = {});
/// What a batch's row holds: the same without the versions, the model's text and the warnings.
void describe_results(const Model& model, const Results& results, const Writer& root);
/// What the analyses must do for the selected results.
Request request_for(const Selection& wanted);
/// The groups that a row can have.
inline constexpr std::array<std::string_view, 9> kResultGroups{
    "section",     "beam",   "moment_curvature", "ultimate", "state",
    "interaction", "cyclic", "checks",           "shear"};

/// `section`, and with full detail `materials`, `inputs`, `defaults` and `assumptions`.
void describe_model(const Model& model, const Results& results, const Writer& root);
/// One of a beam's sections, laid out as `section` is.
void describe_placed_section(const Section& section, const Writer& out);
void describe_beam(const Model& model, const Results& results, const Writer& root);
void describe_section_analyses(const Model& model, const Results& results, const Writer& root);
void describe_shear(const Model& model, const ShearResult& shear, const Writer& root);

struct StateView {
  const Section& section;
  const SectionState& state;
  double axial_force = 0;            ///< as applied, from which the residual is measured
  const CyclicStep* step = nullptr;  ///< if set, the stresses are its own
};
/// Adds results of its own to those of a group of steel.
using SteelExtras = std::function<void(const SteelGroup& group, const Writer& out)>;

/// With full detail it includes `profile`: each region's strain and stress over the depth.
void describe_state(const StateView& view, Detail detail, const Writer& out,
                    const SteelExtras& extras = {});
/// States of sections with the same groups of steel, as arrays. There is at least one.
void describe_states(std::size_t count, const std::function<StateView(std::size_t)>& view_of,
                     const Writer& out, const SteelExtras& extras = {});
void describe_steel(const SteelValues& values, const Writer& out);
/// The strain and stress at the top and bottom of each region.
void describe_regions(const Body& body, const StrainPlane& plane, const Writer& out);
void describe_cause(const LoadPath::End& end, const Writer& out);
// For a checker, with full detail.
void describe_internal_forces(const Section& section, const StrainPlane& plane,
                              const Writer& state);
/// The section moduli, gross and transformed.
void describe_moduli(const Section& section, const Writer& out);
void describe_rule_inputs(const RuleInput& input, const Writer& tendon);
/// `tendon_rules`, for the sections that took a rule.
void describe_section_rules(const Results& results, const Writer& root);

/// Opens `bars.NAME` or `tendons.NAME`.
Writer steel_group(const SteelGroup& group, const Writer& out);

}  // namespace mphi
