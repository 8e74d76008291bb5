#pragma once

#include <optional>
#include <vector>

#include "mphi/engine/model/fields.hpp"
#include "mphi/solvers/beam/layout.hpp"
#include "mphi/solvers/unbonded_rules.hpp"

namespace mphi {

/// What a [tendons.NAME] or [bars.NAME] says of the steel's length, before the span is known.
struct TendonPlan {
  enum class Profile { straight, harped, parabolic };

  TendonRoute route;
  Profile profile = Profile::straight;
  std::optional<double> end_depth;
  std::vector<double> deviators;
  std::optional<UnbondedTendon> rule;
};

/// The keys that bars have too.
TendonPlan read_course(Fields& fields, SteelKind kind);
TendonPlan read_tendon_plan(Fields& fields);
/// The greatest depth of a path, which stands for a tendon that has no depth of its own.
std::optional<double> deepest_of(const TendonPlan& plan);
/// Checks the plan against the tendon, and against whether the model has a [beam].
void complete_tendon(Fields& fields, bool in_beam, TendonPlan& plan, const SteelGroup& group);
/// The same for bars. False if they are straight and run through, and so need no plan.
bool complete_bars(Fields& fields, bool in_beam, const TendonPlan& plan);

/// Lays the plan along a beam. Throws InvalidParameter for a deviator off the span.
TendonRoute route_along(const Beam& beam, const TendonPlan& plan, const Section& section);

}  // namespace mphi
