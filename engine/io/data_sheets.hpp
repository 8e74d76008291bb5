#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

// Columns of results for a spreadsheet, as CSV or as a workbook with charts. No text can become a
// formula in either.

namespace mphi {

struct DataColumn {
  std::string header;
  std::vector<double> numbers;     ///< one that is not finite leaves its cell to `texts`
  std::vector<std::string> texts;  ///< either may be short

  [[nodiscard]] std::size_t rows() const { return std::max(numbers.size(), texts.size()); }
};

struct ChartSeries {
  std::string name;
  std::size_t sheet = 0;
  std::size_t x = 0;  ///< columns of that sheet
  std::size_t y = 0;
  std::size_t first = 0;  ///< rows, from 0 under the header
  std::size_t count = 0;
  bool is_line = true;  ///< or else markers
};

/// A scatter chart.
struct Chart {
  std::string title;
  std::string x_title;
  std::string y_title;
  std::vector<ChartSeries> series;
};

struct DataSheet {
  std::string name;
  std::vector<DataColumn> columns;
  std::vector<Chart> charts;
  bool is_in_csv = true;

  [[nodiscard]] std::size_t rows() const;
};

/// The sheets side by side. The headers of all but the first start with their sheet's name.
std::string csv_text(std::span<const DataSheet> sheets);
/// An .xlsx file. Throws InputError for a sheet that no spreadsheet can hold.
std::string workbook_bytes(std::span<const DataSheet> sheets);

bool names_workbook(const std::filesystem::path& path);
/// A workbook for a name that ends in .xlsx, and else CSV.
inline std::string table_bytes(std::span<const DataSheet> sheets,
                               const std::filesystem::path& path) {
  return names_workbook(path) ? workbook_bytes(sheets) : csv_text(sheets);
}

}  // namespace mphi
