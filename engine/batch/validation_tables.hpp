#pragma once

#include "mphi/engine/batch/validate.hpp"
#include "mphi/engine/results/summary_text.hpp"

// What the terminal and the report both show of a validation.

namespace mphi {

/// The titles, the units, and a row for each specimen. The second column is the group, if the
/// table has any.
TextRows specimen_rows(const Comparison& comparison);

/// `titles`, and then those of the statistics.
std::vector<std::string> statistics_titles(std::vector<std::string> titles);
/// The name and the statistics of each group, and last of all specimens.
TextRows statistics_rows(const Comparison& comparison);

// Each remark once, after its specimens. Those that differ only in their numbers become one.
std::vector<std::string> why_inapplicable(const Comparison& comparison);
std::vector<std::string> warnings_of(std::span<const Comparison> dataset);

/// The runs of comparisons that come from one table.
std::vector<std::span<const Comparison>> datasets_of(std::span<const Comparison> comparisons);

}  // namespace mphi
