#pragma once

#include <array>
#include <string>
#include <vector>

#include "mphi/engine/results/summary_text.hpp"
#include "mphi/solvers/beam/layout.hpp"

// What the summary and the report both read from a beam's results.

namespace mphi {

/// The supports and the growing load, whichever keys gave them.
struct BeamOutline {
  explicit BeamOutline(const Tree& results);

  [[nodiscard]] double length() const { return span_ends.back(); }
  /// What `load` is.
  [[nodiscard]] std::string loading_sentence(const DisplayUnits& units) const;

  std::vector<double> span_ends{0};
  std::array<std::string, 2> ends{"pinned", "pinned"};
  bool is_antisymmetric = false;
  double axial_force = 0;
  // One of these three grows, unless the beam is antisymmetric.
  std::vector<std::string> growing;  ///< the names of [loads]
  std::vector<double> point_loads;
  bool has_uniform_load = false;
};

/// Of a [loads.NAME] among the inputs.
bool is_permanent(const Tree& load);

/// Each of `beam.stages`, followed by its long term.
std::vector<NamedTree> stages_of(const Tree& beam);
/// Each check under `beam.limits`, named by its path.
std::vector<NamedTree> limits_of(const Tree& beam);

}  // namespace mphi
