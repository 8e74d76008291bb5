#pragma once

#include <string>

#include "mphi/engine/model/model.hpp"
#include "mphi/solvers/equilibrium.hpp"
#include "support/random_sections.hpp"

namespace mphi::test {

/// What is asked of a model. The first line of a stored one holds it.
struct Demand {
  Bending bending;
  double share = 0;  ///< of the peak moment, for a [state]
  Drawing twin;
};

std::string line_of(const Demand& demand);
Demand demand_in(const std::string& text);

/// The model's section, scaled and mirrored.
Section twin_of(const Model& model, const Drawing& drawing);

}  // namespace mphi::test
