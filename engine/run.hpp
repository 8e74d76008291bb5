#pragma once

#include <string>

#include "mphi/engine/model/model.hpp"

namespace mphi {

/// The release, such as "0.2.0".
std::string version();

/// Runs every analysis of a model. Throws InputError for what only an analysis can find wrong,
/// CapacityError with a message in the model's units, and SolverError.
Tree run(const Model& model);

/// Results of full detail as text for a terminal.
std::string summary(const Tree& results);

}  // namespace mphi
