#pragma once

#include "mphi/solvers/beam/member.hpp"

namespace mphi {

/// Whether the member resists every small deflection under its axial compression, with its
/// stations' present tangents. Each of those must rise. Sliding tendons are taken to add nothing.
bool is_stable(const Member& member);

}  // namespace mphi
