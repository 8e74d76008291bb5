#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/solvers/section_states.hpp"

// The stress at ultimate of an unbonded tendon, for a section without its beam. docs/beams.md has
// each rule's formula and source.

namespace mphi {

enum class TendonRule { takemoto, aci318, aashto, ec2, naaman, pannell };
inline constexpr std::array<std::string_view, 6> kTendonRuleNames{"takemoto", "aci318", "aashto",
                                                                  "ec2",      "naaman", "pannell"};

/// In N and mm.
struct RuleInput {
  double fpe = 0;
  double fpy = 0;
  double fpu = 0;
  double modulus = 0;  ///< of the tendon
  double depth = 0;    ///< of the tendon, from the compressed face
  double ratio = 0;    ///< Ap / (b dp)
  double fc = 0;
  double eps_cu = 0;
  double height = 0;
  double span = 0;
  double length = 0;  ///< between anchors
  bool one_point_load = true;
  double neutral_axis_depth = 0;
  int support_hinges = 0;  ///< that the tendon crosses, in the mechanism of failure
};

/// Throws InvalidParameter, with the key "rule", outside the rule's range.
double stress_by(TendonRule rule, const RuleInput& input);

/// An unbonded tendon of a section, and what its stress at ultimate comes from.
struct UnbondedTendon {
  std::string name;
  TendonRule rule = TendonRule::takemoto;
  double span = 0;
  double length = 0;
  bool one_point_load = true;
  std::optional<double> stress;  ///< if known or given, it replaces the rule
  int support_hinges = 0;
};

/// Whether the tendon is within its rule's range by the strength that was stated. A partial factor
/// lowers the strength that `stress_by` sees, but must not widen the range.
bool is_in_range(const UnbondedTendon& tendon, const Section& section);

struct RuledUltimate {
  Section section;  ///< with each tendon held at its stress at ultimate
  UltimateState ultimate;
  std::vector<RuleInput> inputs;  ///< for each tendon, with the neutral axis as it was solved
};

/// Solves the rules together with equilibrium. The section's unbonded tendons are held at fpe.
RuledUltimate ultimate_by_rules(const Section& section, const Bending& bending,
                                const std::vector<UnbondedTendon>& tendons);

/// Makes each tendon's strain grow with curvature, from fpe in the `resting` plane to its stress in
/// the ultimate state, so that a curve ends on that state.
Section follow_curvature(Section section, const StrainPlane& resting, const Bending& bending,
                         const RuledUltimate& ruled);

}  // namespace mphi
