#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mphi/engine/checks/methods.hpp"
#include "mphi/solvers/cyclic.hpp"
#include "mphi/solvers/moment_curvature.hpp"
#include "mphi/solvers/service.hpp"

// What each analysis is asked for, in N and mm.

namespace mphi {

struct CurveInput {
  CurveOptions options;
  bool angled = false;  ///< whether `angle` gave the direction
};

struct UltimateInput {
  Bending bending;
  bool angled = false;
};

struct StatePlan {
  Bending bending;
  double moment = 0;  ///< in the direction of bending
  std::optional<CrackOptions> cracks;
  std::optional<double> crack_limit;
};

struct LoadCase {
  std::string name;
  Forces forces;
};

struct InteractionPlan {
  Bending bending;
  std::size_t points = 0;
  std::size_t contour_points = 0;  ///< none asks for no contour
  std::vector<LoadCase> loads;
};

/// Magnitudes.
struct ConcreteLimits {
  std::optional<double> compression;
  std::optional<double> tension;
};

/// What a beam may not exceed in a stage, or at the event of that name.
struct LimitSet {
  std::string name;
  std::optional<std::size_t> stage;
  bool long_term = false;
  ConcreteLimits concrete;
  std::map<std::string, ConcreteLimits> regions;  ///< in place of those
  std::optional<double> tendon_stress;
  std::optional<double> deflection;
  std::optional<double> span_over_deflection;
  std::optional<double> crack_width;
  CrackOptions cracks;
};

struct ShearPlan {
  checks::Input given;
  // Absent where the section or the beam is to supply them.
  std::optional<double> dead_shear;
  std::optional<double> dead_moment;
  std::optional<double> vertical_prestress;
  Bending bending;
  bool follows_beam = false;  ///< whether the beam sets the direction of bending
  /// The keys of the parts that were given a size of 0, such as "stirrups".
  std::vector<std::string> absent;

  std::optional<checks::Code> code;                    ///< limits the methods that apply
  std::vector<const checks::Method*> methods;          ///< none for those that apply
  std::vector<const checks::Method*> verdict_methods;  ///< each puts its rivals out of the verdict
  /// Along the beam. Where one is absent, the whole member is checked.
  std::optional<double> position;
  std::optional<double> opening_position;
  std::optional<double> design_shear;
  std::optional<double> service_shear;
};

}  // namespace mphi
