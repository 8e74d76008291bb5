#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "mphi/engine/analyses/shear_places.hpp"
#include "mphi/engine/checks/methods.hpp"

// shear_member finds what the section and the beam say at a place, shear_check runs one method
// wherever it applies, and shear_verdict compares the methods.

namespace mphi {

struct FlexuralStrength {
  std::string source;          ///< "beam", "section" or "given"
  double moment = 0;           ///< a magnitude
  std::optional<double> load;  ///< the beam's peak
};

/// A plan's input at one place, with all that it left out filled in where the model has it.
struct ShearSection {
  checks::Input input;                   ///< d is that of the bars, which cross any joint
  std::optional<double> d_with_tendons;  ///< absent where it is no different
  bool hogging = false;
  bool at_joint = false;
  bool lacks_tension_steel = false;  ///< so that d is that of the deepest steel
  std::optional<double> face_fc;     ///< of the concrete at the compressed face
};

/// A method that has run. In a beam its figures are those of the place that is reached first.
struct ShearCheck {
  struct Station {
    double position = 0;
    double capacity = 0;
    double demand = 0;
  };

  const checks::Method* method = nullptr;
  checks::Mode mode = checks::Mode::shear;
  checks::Result result;
  double relief = 0;  ///< the tendons' vertical force, where it comes off the demand
  bool in_short_span = false;
  std::optional<double> demand;       ///< what acts when the member reaches its flexural strength
  std::optional<double> given_ratio;  ///< the strength over the design or service shear
  std::optional<Place> place;
  std::optional<double> load;  ///< at which the beam reaches the capacity; it may be infinite
  std::vector<Station> span;   ///< only along the member, and with full detail

  /// The shear from outside that it resists.
  [[nodiscard]] double strength() const { return result.capacity + relief; }
  [[nodiscard]] bool is_ultimate() const {
    return result.limit_state == checks::LimitState::ultimate;
  }
};

struct ShearResult {
  /// The least of the shear capacities and the shear at the flexural strength.
  struct Design {
    const ShearCheck* check = nullptr;  ///< null if flexure governs
    double capacity = 0;
  };

  ShearSection section;  ///< at the plan's position, or else the critical one
  std::optional<FlexuralStrength> flexure;
  std::optional<double> flexural_shear;
  std::vector<ShearCheck> checks;  ///< the members below point into it, so this is never copied
  std::vector<std::pair<std::string_view, std::string>> skipped;  ///< methods, and why
  std::vector<const ShearCheck*> deciding;  ///< one for each mode of ultimate failure
  const ShearCheck* cracking = nullptr;
  const ShearCheck* long_term = nullptr;
  const ShearCheck* first = nullptr;  ///< of `deciding`; null if there is no verdict
  bool fails = false;                 ///< by `first`, before the flexural strength
  std::string no_verdict;             ///< why
  std::optional<double> deflection;   ///< of a beam, as it fails so
  std::optional<Design> design;
};

/// "bars[0].fy" becomes "bars.0.fy".
inline std::string dotted_key(std::string key) {
  std::erase(key, ']');
  std::ranges::replace(key, '[', '.');
  return key;
}

}  // namespace mphi
