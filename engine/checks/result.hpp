#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mphi/engine/model/units.hpp"
#include "mphi/materials/invalid_parameter.hpp"

namespace mphi::checks {

/// Capacities of different limit states must not be compared with one another.
enum class LimitState { cracking, long_term, ultimate };

inline constexpr Dimension kFirstMoment{0, 3};

/// In N, mm and degrees.
struct NamedValue {
  std::string name;
  double value = 0;
  Dimension dimension;
};

/// What every closed-form method returns.
struct Result {
  double capacity = 0;
  Dimension dimension = kForce;  ///< a shear force, or kMoment for a flexural strength
  LimitState limit_state = LimitState::ultimate;
  std::vector<NamedValue> inputs;     ///< each number that was used, defaults included, by its key
  std::vector<NamedValue> terms;      ///< the steps to the capacity, after any bound
  std::vector<std::string> warnings;  ///< one for each limit passed and each bound that took effect
  bool is_in_range = true;  ///< whether the beam is of a kind that the formula was made for

  /// These throw std::out_of_range for a name that is not listed.
  [[nodiscard]] double input(std::string_view key) const;
  [[nodiscard]] double term(std::string_view name) const;
};

/// The method needs a value that was not given. Catch this to skip methods that do not apply; any
/// other InvalidParameter is a value that no beam can have.
class MissingInput : public InvalidParameter {
 public:
  explicit MissingInput(std::string key)
      : InvalidParameter(std::move(key), "is missing, and this method needs it") {}
};

}  // namespace mphi::checks
