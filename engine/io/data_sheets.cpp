#include "mphi/engine/io/data_sheets.hpp"

#include <cmath>

#include "mphi/engine/io/csv.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {

std::size_t DataSheet::rows() const {
  std::size_t most = 0;
  for (const DataColumn& column : columns) most = std::max(most, column.rows());
  return most;
}

std::string csv_text(std::span<const DataSheet> sheets) {
  std::string text(kCsvByteOrderMark);
  std::vector<const DataColumn*> columns;
  std::size_t rows = 0;
  for (const DataSheet& sheet : sheets) {
    if (!sheet.is_in_csv) continue;
    const std::string prefix = columns.empty() ? "" : sheet.name + ".";
    for (const DataColumn& column : sheet.columns) {
      if (!columns.empty()) text += ',';
      append_cell(text, prefix + column.header);
      columns.push_back(&column);
    }
    rows = std::max(rows, sheet.rows());
  }
  for (std::size_t row = 0; row < rows; ++row) {
    for (const DataColumn* column : columns) {
      text += column == columns.front() ? '\n' : ',';
      if (row < column->numbers.size() && std::isfinite(column->numbers[row])) {
        append_cell(text, column->numbers[row]);
      } else if (row < column->texts.size()) {
        append_cell(text, column->texts[row]);
      }
    }
  }
  return text + "\n";
}

bool names_workbook(const std::filesystem::path& path) {
  return folded(path.extension().string()) == ".xlsx";
}

}  // namespace mphi
