#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mphi/engine/analyses/shear_result.hpp"
#include "mphi/engine/analyses/state_values.hpp"
#include "mphi/engine/model/analysis_inputs.hpp"
#include "mphi/engine/model/units.hpp"
#include "mphi/solvers/beam/load_deflection.hpp"
#include "mphi/solvers/cyclic.hpp"
#include "mphi/solvers/interaction.hpp"
#include "mphi/solvers/moment_curvature.hpp"
#include "mphi/solvers/service.hpp"
#include "mphi/solvers/stages.hpp"
#include "mphi/solvers/unbonded_rules.hpp"

// What the analyses give, in N and mm. Each `section` is the one that was solved, with its
// prestress in place.

namespace mphi {

/// What a rule for unbonded tendons gives at a beam's critical section.
struct RuleResult {
  TendonRule rule;
  RuledUltimate ultimate;
  double moment = 0;
  double load = 0;
};

/// One limit, and the place that comes nearest to it.
struct LimitCheck {
  const LimitSet* set = nullptr;
  std::string region;  ///< if the limit is that region's own
  std::string_view quantity;
  Dimension dimension;
  double limit = 0;
  double value = 0;  ///< NaN if the beam fails first, or if a crack has no width
  double position = 0;

  [[nodiscard]] bool passes() const { return value <= limit; }
  /// Under [limits].
  [[nodiscard]] std::string path() const {
    return set->name + (set->long_term ? ".long_term." : ".") +
           (region.empty() ? "" : "regions." + region + ".") + std::string(quantity);
  }
};

struct BeamResult {
  LoadDeflection curve;
  std::vector<UnbondedTendon> sliding;  ///< at the critical section
  std::vector<RuleResult> rules;
  std::vector<LimitCheck> limits;

  /// Null if it does not occur.
  [[nodiscard]] const BeamPoint* event(std::string_view name) const;
  /// The point from which the load grows, and that of the greatest load.
  [[nodiscard]] const BeamPoint& start() const;
  [[nodiscard]] const BeamPoint& top() const;
};

struct CurveResult {
  Section section;
  MomentCurvature curve;
  std::optional<double> ductility;
};

struct UltimateResult : UltimateState {
  Section section;
};

struct CrackResult {
  std::optional<CrackTerms> terms;
  double width = 0;  ///< NaN, as is the next, if a crack opens that no steel holds
  double width_if_cracked = 0;
};

struct StateResult {
  Section section;
  SectionState state;
  Stiffness stiffness;
  std::optional<CrackResult> crack;
  std::optional<StagedSection> staged;
};

struct InteractionResult {
  Section section;
  Envelope envelope;
  std::vector<Capacity> contour;
  std::vector<Utilisation> loads;  ///< in the order of the model's
};

/// Its stresses depend on the steps before it, so they are kept.
struct CyclicStep {
  SectionState state;
  double work = 0;
  FaceValues faces;
  std::vector<SteelValues> steel;
};

struct CyclicResult : CyclicRun {
  Section section;
  std::vector<CyclicStep> steps;  ///< with full detail
};

/// The rules of a section with no beam, under one axial force and direction.
struct SectionRules {
  Bending bending;
  std::vector<UnbondedTendon> tendons;
  RuledUltimate ruled;
};

struct Results {
  std::vector<std::string> warnings;
  std::vector<std::string> assumptions;  ///< of the analyses, with full detail
  std::optional<BeamResult> beam;
  std::optional<CurveResult> curve;
  std::optional<UltimateResult> ultimate;
  std::optional<StateResult> state;
  std::optional<InteractionResult> interaction;
  std::optional<CyclicResult> cyclic;
  std::optional<ShearResult> shear;
  std::vector<SectionRules> section_rules;  ///< with full detail
};

}  // namespace mphi
