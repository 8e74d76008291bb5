#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mphi/solvers/equilibrium.hpp"

// A section that is built and loaded in stages, and that creeps and shrinks between them.

namespace mphi {

/// What time does to a region under a stage's load. With e the strain that gives stress, creep
/// adds creep * (e_before + aging * (e_after - e_before)): the age-adjusted effective modulus.
struct TimeEffect {
  double creep = 0;
  double shrinkage = 0;  ///< the free shortening
  double aging = 0.8;
};

/// Its parts join, then its load acts, then tendons given by fpe are bonded, and then time passes.
struct Stage {
  std::string name;
  double axial_force = 0;  ///< the total, as is the moment
  double moment = 0;
  /// Keys such as "regions.deck" and "bars.top". A region that no stage lists is in the first, and
  /// such steel joins with the region around it.
  std::vector<std::string> joining;
  std::map<std::string, TimeEffect> effects;  ///< by the region's name
  std::map<std::string, double> relaxation;   ///< MPa at constant length, by the tendon's key
  /// By the region's name, a younger concrete that it has during this stage.
  std::map<std::string, Law> laws;
};

/// Whether time passes in the stage.
inline bool takes_time(const Stage& stage) {
  return !stage.effects.empty() || !stage.relaxation.empty();
}

struct StageState {
  std::size_t stage = 0;
  bool long_term = false;  ///< after the stage's time has passed
  Section section;         ///< what acts then
  SectionState state;
};

/// What a region's present law and strain do not tell of it.
struct RegionPast {
  StrainPlane creep;         ///< the strain that it has gained by creep
  std::optional<double> ft;  ///< the tensile strength that it had, if it has cracked
};
using RegionPasts = std::map<std::string, RegionPast>;  ///< by the region's name

struct StagedSection {
  Section section;  ///< whole, at the end of the last stage
  std::vector<StageState> history;
  /// By the tendon's key, the mean stress that it has lost while time passed, MPa.
  std::map<std::string, double> losses;
  RegionPasts pasts;
  /// The keys of the regions that cracked on the way. They take no tension from then on.
  std::vector<std::string> cracked;
};

/// Throws InvalidParameter for stages that cannot exist.
void check_stages(const Section& section, const std::vector<Stage>& stages);

/// Takes the place of `bond_tendons`. A stress block is elastic during the stages. Throws
/// CapacityError, naming the stage, for a load that its section cannot carry.
StagedSection build_in_stages(const Section& section, const std::vector<Stage>& stages,
                              NeutralAxis axis);

/// Readies a section that `rest` left under the last stage's load for the section's solvers.
void set_resting_state(Section& section, const SectionState& rest, NeutralAxis axis);

/// The same section, with its planes measured from the one that leaves its largest region without
/// strain.
Section measured_from_largest_region(const Section& section);

}  // namespace mphi
