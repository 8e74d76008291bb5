#pragma once

#include "mphi/engine/analyses/context.hpp"

namespace mphi {

// doubtful_parts.cpp: materials and steel that are legal, but probably not what was meant.

void warn_of_doubtful_parts(const Context& context);
/// For bending about the vertical axis, which steel that is placed by `depth` cannot resist.
void warn_of_spread_steel(const Context& context);

// resting_cracks.cpp: concrete that has cracked before any load, with the crack's place.

/// The law as whole concrete follows it in tension.
Law never_cracking(const Law& law);
/// Under the prestress and `dead_moment`. `section` has its tendons bonded or held.
void warn_of_resting_cracks(const Context& context, const Section& section, NeutralAxis axis);
/// At the start of a curve, where that is not the resting state.
void warn_of_initial_cracks(const Context& context, const Section& section, const Bending& bending,
                            const StrainPlane& initial);
void warn_of_staged_cracks(const Context& context, const StagedSection& staged);
/// The place is known only if the curve has diagrams.
void warn_of_cracked_beam(const Context& context, const LoadDeflection& curve);

// beam_rules.cpp

/// If it is above every rule.
void warn_of_tendon_stress(const Context& context, const BeamResult& result);

// coarse_layers.cpp: fixed layers that move a main result by 1 %.

/// Runs the analyses again with adaptive layers.
void warn_of_coarse_layers(const Context& context);
/// By the moment that first loading gives at the largest curvature reached.
void warn_of_coarse_cycles(const Context& context, const CyclicResult& cycles);

}  // namespace mphi
