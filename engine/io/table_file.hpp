#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "mphi/engine/io/csv.hpp"

// A table from a CSV file or from a sheet of a workbook. The file's content decides which.

namespace mphi {

struct TableQuery {
  CsvReader::CellTest is_header;   ///< as for CsvReader
  CsvReader::CellTest heads_text;  ///< an error in such a column's cell is no fault of its row
  std::string sheet;               ///< if empty, the workbook must have only one with a header
  std::string advice;              ///< for a table in which no header is found
};

struct TableRows {
  std::string file;  ///< for messages, with any sheet: "tests.xlsx[Beams]"
  std::string name;  ///< the file's, without its folder or extension
  CsvRow header;
  DecimalMark mark = DecimalMark::point;
  std::function<bool(CsvRow&)> next;
};

/// These throw FileError or InputError, and so may `next`.
TableRows open_table(const std::filesystem::path& path, const TableQuery& query);
/// `bytes` outlive the rows.
TableRows open_table(const std::string& file, std::string_view bytes, const TableQuery& query);

}  // namespace mphi
