#pragma once

#include "mphi/engine/model/model.hpp"
#include "mphi/engine/model/steel_sizes.hpp"
#include "mphi/sections/shape.hpp"

// The keys and the reader of each table of a model. The model has no section after a mistake.

namespace mphi {

extern const Keys kPartKeys;
/// Reads the materials, regions, bars, tendons, stages and [section] from the top table. `built`
/// may be null.
void read_section(Fields& top, Model& model, BuiltParts* built);

extern const Keys kShapeKeys;
/// Reads the shape of one [regions.NAME], moved by its offset. Nothing after a mistake.
std::optional<Shape> read_shape(Fields& fields);

extern const Keys kPlaceKeys, kPrestressKeys, kCourseKeys, kTendonPlanKeys;
/// The key that places a group, where the section speaks only of `at` and `depth`.
std::string key_as_given(const Model& model, const std::string& key);
/// Whether a [bars.NAME] or [tendons.NAME] has a `count`, `area` or `diameter` of zero.
bool is_absent_steel(const Input& group);

/// The material that a group names. Both are null if it is in doubt.
struct SteelMaterial {
  const Law* law = nullptr;
  const Input* keys = nullptr;
};

/// Reads the size, place and prestress of one [bars.NAME] or [tendons.NAME]. Nothing comes back for
/// a material in doubt, after a mistake, or for a count of 0. `usual_depth` places a tendon that
/// has a profile and no place of its own. `regions`, which a cover is measured from, are null after
/// a mistake.
std::optional<SteelGroup> read_steel(Fields& fields, SteelKind kind, const SteelMaterial& material,
                                     std::optional<double> usual_depth,
                                     const std::vector<Region>* regions);

extern const Keys kStageKeys, kTimeKeys;
/// Gathers [stages], and the keys of regions and steel that speak of stages and of time.
class StageReader {
 public:
  /// Reads [stages].
  StageReader(Fields& top, const Model& model);

  void read_region(Fields& region);
  void read_steel(Fields& steel, SteelKind kind);
  /// Sets the model's stages, once it has its section or a mistake.
  void finish(Fields& top, Model& model);

 private:
  void read_joining(Fields& part, const std::string& kind);

  void add_younger_laws(Fields& top, const Model& model);

  struct Younger {
    std::string stage;
    std::string region;
    std::string material;
  };

  std::vector<Younger> younger_;
  std::vector<Stage> stages_;
  Stage last_;  ///< what acts after the last stage, or under the dead moment if there are none
};

extern const Keys kAxialForceKeys, kAxisKeys, kBendingKeys;
double read_axial_force(Fields& table);
NeutralAxis read_neutral_axis(Fields& table);
Bending read_bending(Fields& table);

extern const Keys kBeamKeys, kCurveKeys, kAnyBendingKeys, kStateKeys, kInteractionKeys, kCyclicKeys,
    kShearKeys;
extern const Keys kLoadKeys, kLimitKeys, kCrackOptionKeys;
Beam read_beam(Fields& table, Model& model);
/// Gives the beam, if there is one, its loads, limits, stages and steel, and checks it.
void complete_beam(Fields& top, Model& model);
BeamLoad read_load(Fields& table, const Beam& beam);
void read_limits(Fields& table, Model& model);
std::optional<Interval> read_extent(Fields& table);
CrackOptions read_crack_options(Fields& table);
CurveInput read_moment_curvature(Fields& table, const Model& model);
UltimateInput read_ultimate(Fields& table, const Model& model);
StatePlan read_state(Fields& table, const Model& model);
InteractionPlan read_interaction(Fields& table, const Model& model);
CyclicOptions read_cyclic(Fields& table, const Model& model);
ShearPlan read_shear(Fields& table, const Model& model);

}  // namespace mphi
