#pragma once

#include <string>
#include <vector>

#include "mphi/engine/batch/cases.hpp"

namespace mphi::python {

/// The cases of a table in memory, or consecutive ones of them.
struct Cases {
  std::string file;
  CsvRow header;
  DecimalMark mark = DecimalMark::assumed_point;
  std::vector<CsvRow> rows;
  std::size_t first = 0;              ///< the rows before these
  std::vector<std::string> left_out;  ///< why, for each row of statistics

  /// This outlives the table.
  [[nodiscard]] CaseTable table(bool has_only_cases = true) const {
    return {file, header, mark,
            [this, next = std::size_t{0}](CsvRow& row) mutable {
              if (next == rows.size()) return false;
              row = rows[next++];
              return true;
            },
            has_only_cases};
  }
};

}  // namespace mphi::python
