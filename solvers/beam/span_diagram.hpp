#pragma once

#include <span>

#include "mphi/solvers/beam/member.hpp"

namespace mphi {

/// What a state of a member is along its length. `loading` is all that then acts. With no
/// `sections`, the member is in that state and its stations have them.
SpanDiagram diagram_of(const Member& member, const Member::State& state,
                       const Statics::Loading& loading, std::span<const Section> sections,
                       std::span<const RegionPasts> pasts);

}  // namespace mphi
