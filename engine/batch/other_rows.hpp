#pragma once

#include <functional>

#include "mphi/engine/batch/cases.hpp"

// The rows of a spreadsheet that are not cases. docs/tables.md has the rules.

namespace mphi {

/// The table with its cases alone. A row of units under the header joins the header, a repeated
/// header is skipped, and each row of statistics goes to `leave_out` as it is met. A table that
/// `has_only_cases` comes back as it is. Throws InputError if the header and the row of units
/// disagree, and what reading the table throws.
CaseTable only_cases(CaseTable table, std::function<void(Problem)> leave_out);

}  // namespace mphi
