#pragma once

#include <map>

#include "mphi/engine/batch/validate.hpp"
#include "mphi/engine/io/data_sheets.hpp"
#include "mphi/engine/results/summary_text.hpp"

// What the terminal, the report and a spreadsheet show of a validation.

namespace mphi {

/// The titles, the units, and a row for each specimen. The second column is the group, if the
/// table has any.
TextRows specimen_rows(const Comparison& comparison);

/// `titles`, and then those of the statistics.
std::vector<std::string> statistics_titles(std::vector<std::string> titles);
/// The name and the statistics of each group, of all specimens, and of those within the method's
/// range if they are fewer.
TextRows statistics_rows(const Comparison& comparison, bool by_group = true);

/// The row's status, "not-applicable" or "not-measured".
std::string_view outcome_of(const Specimen& specimen);
/// How many cases have each outcome but "ok". Those with no measured value are "empty".
std::map<std::string_view, std::size_t> left_out_of(const Comparison& comparison);
/// The same in words, or "" if every case was compared.
std::string account_of(const Comparison& comparison);
/// "checks.ec2.capacity" gives "ec2".
std::string short_name_of(const Comparison& comparison);

// Each remark once, after its specimens, or their number if that is over `most_names`. Those that
// differ only in their numbers become one.
inline constexpr std::size_t kFewNames = 8;
std::vector<std::string> why_left_out(const Comparison& comparison, std::size_t most_names);
std::vector<std::string> warnings_of(std::span<const Comparison> dataset, std::size_t most_names);

/// The runs of comparisons that come from one table, and agree in a member.
std::vector<std::span<const Comparison>> runs_of(std::span<const Comparison> comparisons,
                                                 std::string Comparison::*shared);

/// The specimens, with a chart for each question, and the statistics.
std::vector<DataSheet> validation_sheets(std::span<const Comparison> comparisons);

}  // namespace mphi
