#pragma once

#include "mphi/engine/analyses/context.hpp"

namespace mphi {

/// The model's section with its prestress in place, ready to be bent. Each unbonded tendon gains
/// stress with curvature up to its stress at ultimate, which comes from the beam or else from its
/// rule. A beam that is not plain gives its critical section, as that rests.
Section prestressed_section(const Context& context, const Bending& bending);

/// The same, with each unbonded tendon held at its resting stress.
Section resting_section(const Context& context, NeutralAxis axis);

/// For a model with stages. The two functions above give its section.
StagedSection staged_section(const Context& context, NeutralAxis axis);

/// One of a beam's sections, with its tendons as they are, for the solvers of single sections.
/// Those know no ducts.
Section section_by_itself(Section section, const SectionState& state, NeutralAxis axis);

/// A group of the model's steel, at the beam's critical section.
SteelValues steel_in_beam(const Model& model, const BeamPoint& point, const SteelGroup& group);

}  // namespace mphi
