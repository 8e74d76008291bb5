#pragma once

#include <span>
#include <string>
#include <vector>

#include "mphi/engine/report/report.hpp"
#include "mphi/engine/results/summary_text.hpp"

// Several results side by side, in the display units of the first.

namespace mphi {

/// The main results, each analysis's events, and the inputs that differ. Each table starts
/// with its title and the results' names, and has units in its second column.
std::vector<TextRows> side_by_side(std::span<const NamedResults> all);

/// The warnings of each, after its name.
std::vector<std::string> warnings_of_all(std::span<const NamedResults> all);

std::string comparison_text(std::span<const NamedResults> all);

}  // namespace mphi
