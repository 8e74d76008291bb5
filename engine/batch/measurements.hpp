#pragma once

#include <optional>
#include <span>
#include <string>

#include "mphi/engine/batch/validate.hpp"

// Whether a measured value can be set against its calculation.

namespace mphi {

/// Leaves the specimen out of the statistics, as a failure.
void mark_invalid(Specimen& specimen, std::string cause);

/// Gives the specimen its measured value, where 0 means none. Throws BadQuantity if the value makes
/// no ratio with the calculated one.
void take_measured(double value, Specimen& specimen);

/// Why a column seems to lack its unit, if it does. `bare` are those of its specimens whose values
/// took the model's units; each has a ratio.
std::optional<std::string> lost_unit(const Comparison& comparison, std::span<const Specimen> bare);

/// Warns of a ratio that is far from 1, and leaves out one that no test can have.
void judge_size(const Comparison& comparison, Specimen& specimen);

}  // namespace mphi
