#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/solvers/beam/jacking.hpp"
#include "mphi/solvers/load_path.hpp"

namespace mphi {

/// Where the compressed face ends a beam whose laws have no limit.
inline constexpr double kStrainWithoutLimit = 0.003;

struct BeamPoint {
  double load = 0;        ///< in all; for antisymmetric bending, the shear force
  double deflection = 0;  ///< from rest, at the curve's `deflection_at`
  SectionState state;     ///< of the critical section
  Section section;        ///< the critical section, with its tendons as they then are
  /// The strain of each of the curve's `free_lengths`.
  std::vector<double> free_strains;
  /// At each end of each span, from the left. Empty for a beam that `is_plain`.
  std::vector<double> support_moments;
  std::vector<PlacedState> probes;
};

struct BeamEvent {
  /// "initial", "permanent", "service", "decompression", "cracking", "first_yield", "peak" or
  /// "ultimate".
  std::string name;
  std::size_t point = 0;
  double position = 0;  ///< where it happens, which need not be the critical section
  SpanDiagram diagram;  ///< empty unless asked for
  // At each end of each span, from the left. Sagging and upward are positive.
  std::vector<double> support_moments;
  std::vector<double> reactions;
};

/// The beam after a stage's load, or after its time. Deflections count from the unstrained beam.
struct BeamStage {
  std::size_t stage = 0;
  bool long_term = false;
  BeamPoint point;
  BeamEvent event;
};

enum class BeamStop {
  limit,            ///< a material reached its limit
  tendons_slacken,  ///< a hinge with no bonded steel sank past its external tendons
  endless_hinge,    ///< a hinge turned on with no limit in reach
  no_limit,         ///< no law has a limit, so the curve stops at a usual crushing strain
};

/// As results spell it: "tendons-slacken".
std::string_view name_of(BeamStop stop);

/// What the solver did.
struct BeamSummary {
  std::size_t stations = 0;
  std::size_t steps = 0;
  std::size_t iterations = 0;  ///< of Newton's method, each over all stations
  BeamStop stop = BeamStop::limit;
};

struct LoadDeflection {
  std::vector<BeamPoint> points;
  std::vector<BeamEvent> events;
  /// Absent where no law has a limit. The curve then has no peak or ultimate event.
  std::optional<LoadPath::End> end;
  std::vector<FreeLength> free_lengths;  ///< they point into the points' sections
  double camber = 0;                     ///< upward, under prestress and self-weight
  double critical_position = 0;
  double hinge_length = 0;
  bool cracked_at_rest = false;
  bool ended_early = false;              ///< never set
  std::optional<double> rival_position;  ///< never set
  /// Set if the load falls below zero, where the beam cannot carry itself: the greatest load before
  /// that, which is the "peak". The curve goes on as if the beam were held up.
  std::optional<double> load_before_drop;
  BeamSummary summary;
  double deflection_at = 0;
  double service_load = 0;  ///< the total of the real loads that grow
  /// At each end of each span, the part of the resting moment that the prestress causes.
  std::vector<double> secondary_moments;
  std::vector<BeamStage> stages;
  std::vector<JackedTendon> jacked;
  RegionPasts pasts;  ///< of the critical section, after the stages
  bool cracked_by_permanent_loads = false;
  /// A load below the peak at which the axial force could buckle the beam in another shape.
  std::optional<double> unstable_load;
};

enum class BeamOutput { curve_and_diagrams, curve, events };

/// Loads a beam to failure. `section` is as constructed, without `bond_tendons`. Throws
/// InvalidParameter for a beam that cannot be built, and CapacityError for one that fails at rest
/// or under its permanent loads.
LoadDeflection load_deflection(const Section& section, const Beam& beam,
                               BeamOutput output = BeamOutput::curve_and_diagrams);

}  // namespace mphi
