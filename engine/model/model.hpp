#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mphi/engine/model/analysis_inputs.hpp"
#include "mphi/engine/model/fields.hpp"
#include "mphi/engine/model/tendon_plan.hpp"
#include "mphi/sections/section.hpp"
#include "mphi/solvers/stages.hpp"

namespace mphi {

/// How much of the results is wanted.
enum class Detail {
  full,
  /// Events and other single values, and the warnings. Curves, profiles, geometry, the record of
  /// inputs and the notes on assumptions are left out, which suits large tables of cases.
  scalars,
};

/// A table of the model that asks for an analysis.
struct Analysis {
  std::string_view name;
};

/// A checked model, in N and mm.
struct Model {
  std::shared_ptr<const Source> source;
  Detail detail = Detail::full;
  std::string title;
  UnitSystem units = UnitSystem::n_mm;
  std::map<std::string, Law, std::less<>> materials;
  /// Always present once the model is read. Tendons given by fpe are not yet bonded.
  std::optional<Section> section;
  double dead_moment = 0;
  /// In order. A model with creep or shrinkage has at least one, and any other may have none.
  /// If there is a beam, it has them instead.
  std::vector<Stage> stages;
  std::vector<TendonPlan> tendon_plans;
  std::optional<Beam> beam;
  std::vector<Analysis> analyses;  ///< in the order in which they run

  Tree inputs;                        ///< every value in force, under its key
  std::vector<std::string> defaults;  ///< the keys that were not given
  std::vector<Problem> warnings;
  std::vector<Problem> slips;  ///< the warnings that are of a slip of units

  // With `beam`, the inputs of the analyses that are asked for.
  std::optional<CurveInput> curve;
  std::optional<UltimateInput> ultimate;
  std::optional<StatePlan> state;
  std::optional<InteractionPlan> interaction;
  std::optional<CyclicOptions> cyclic;
  std::optional<ShearPlan> shear;

  std::vector<TendonPlan> bar_plans;  ///< of the bars that are draped or curtailed
  /// Those with an extent. `section` has as many of them as can lie side by side.
  std::vector<LocalRegion> local_regions;
  std::vector<LimitSet> limits;
  bool has_uniform_load = false;  ///< whether [beam] says so
  DisplayUnits display;
};

/// Throws InputError with all of the source's mistakes.
Model read_model(std::shared_ptr<const Source> source, Detail detail = Detail::full);
Model read_model(Source source, Detail detail = Detail::full);

/// The laws and the body that were last built from a series of sources with the same `units`.
struct BuiltParts {
  std::map<std::string, std::pair<Input, Law>, std::less<>> laws;  ///< those that drew no warning
  std::optional<Body> body;
};
/// For single values. A part whose keys are as they were is not built again.
Model read_model(std::shared_ptr<const Source> source, BuiltParts& built);

/// For full detail, but without `inputs` and `defaults`, which are two fifths of the work. Results
/// that need them read the source again.
Model read_unrecorded(std::shared_ptr<const Source> source);

/// The dotted keys of the source that no model has.
std::vector<std::string> unknown_keys_of(std::shared_ptr<const Source> source);

}  // namespace mphi
