#include "mphi/engine/io/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <utility>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/io/workbook.hpp"
#include "mphi/engine/system/system.hpp"

namespace mphi {
namespace {

std::string stem_of(const std::string& file) { return os::path_of(file).stem().string(); }

bool has_number(const SheetRow& row) {
  return std::ranges::any_of(row, [](const auto& cell) {
    return cell.second.kind == SheetCell::Kind::number && !cell.second.is_copy;
  });
}

/// The table on one sheet.
class SheetTable {
 public:
  /// The header is found as in a CSV file.
  SheetTable(std::string place, SheetCells cells, const TableQuery& query)
      : place_(std::move(place)), cells_(std::move(cells)) {
    std::size_t seen = 0;
    for (const auto& [number, row] : cells_) {
      if (++seen > kCsvHeaderRows || (matches_ > 0 && has_number(row))) break;
      const auto matches = std::ranges::count_if(row, [&](const auto& cell) {
        return cell.second.kind == SheetCell::Kind::text && !cell.second.is_copy &&
               query.is_header(cell.second.text);
      });
      if (matches <= matches_) continue;
      matches_ = matches;
      header_.line = number;
    }
    if (matches_ > 0) take_header(query);
  }

  [[nodiscard]] const std::string& place() const { return place_; }
  [[nodiscard]] const CsvRow& header() const { return header_; }
  [[nodiscard]] std::ptrdiff_t matches() const { return matches_; }

  bool next(CsvRow& row) {
    while (!cells_.empty()) {
      const auto node = cells_.extract(cells_.begin());
      if (fill(node.key(), node.mapped(), row)) return true;
    }
    return false;
  }

 private:
  struct Column {
    std::size_t cell = 0;
    bool is_text = false;
  };

  void take_header(const TableQuery& query) {
    const SheetRow& row = cells_.at(header_.line);
    for (const auto& [column, cell] : row) {
      const auto left = row.find(column - 1);
      if (cell.is_copy && left != row.end() && left->second.text == cell.text) continue;
      if (cell.kind == SheetCell::Kind::fault) {
        throw InputError(Problem{place_, header_.line, "", fault_of(header_.line, column, cell)});
      }
      columns_[column] = {header_.cells.size(), query.heads_text && query.heads_text(cell.text)};
      header_.cells.push_back(cell.text);
    }
    cells_.erase(cells_.begin(), cells_.upper_bound(header_.line));
  }

  static std::string fault_of(int row, int column, const SheetCell& cell) {
    return fmt::format("cell {} {}", cell_name(row, column), cell.text);
  }

  /// False for a row that is no part of the table.
  bool fill(int number, const SheetRow& cells, CsvRow& row) const {
    row = {number, std::vector<std::string>(header_.cells.size())};
    std::set<std::string_view> texts;
    std::size_t filled = 0;
    bool has_own = false;
    for (const auto& [place, cell] : cells) {
      const auto column = columns_.find(place);
      const bool is_fault = cell.kind == SheetCell::Kind::fault;
      if (column == columns_.end()) {
        if (cell.is_copy || !row.fault.empty()) continue;
        row.fault = fmt::format("cell {} has a value but no header", cell_name(number, place));
        continue;
      }
      if (!is_fault) row.cells[column->second.cell] = cell.text;
      if (is_fault && !column->second.is_text) row.fault = fault_of(number, place, cell);
      has_own |= !cell.is_copy;
      texts.insert(cell.text);
      ++filled;
    }
    const bool is_heading = filled > 1 && texts.size() == 1 && !has_number(cells) &&
                            std::next(cells.begin())->second.is_copy;
    return has_own && !is_heading;
  }

  std::string place_;
  SheetCells cells_;
  CsvRow header_;
  std::map<int, Column> columns_;
  std::ptrdiff_t matches_ = 0;
};

SheetTable chosen_table(const std::string& file, std::string_view bytes, const TableQuery& query) {
  Workbook book(file, bytes);
  const auto refusal = [&](const std::string& cause) {
    return InputError(Problem{
        .file = file,
        .cause = cause + "; its sheets are " +
                 listed(book.sheets(), [](const auto& sheet) { return in_quotes(sheet.name); })});
  };
  std::optional<SheetTable> best;
  bool is_named = false;
  int tables = 0;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    if (query.sheet.empty() ? sheet.is_hidden : folded(sheet.name) != folded(query.sheet)) continue;
    is_named = true;
    SheetTable table(book.place_of(sheet), book.cells_of(sheet), query);
    // A lone "Notes" or "Name" on a cover sheet is no rival.
    tables += table.matches() > 1 ? 1 : 0;
    if (table.matches() > (best ? best->matches() : 0)) best = std::move(table);
  }
  if (tables > 1) throw refusal("several sheets hold a table, so choose one with --sheet");
  if (best) return std::move(*best);
  if (!is_named && !query.sheet.empty()) throw refusal("it has no sheet " + in_quotes(query.sheet));
  throw refusal(
      fmt::format("{} a known header in its first {} rows{}",
                  query.sheet.empty() ? "no sheet has" : in_quotes(query.sheet) + " lacks",
                  kCsvHeaderRows, query.advice.empty() ? "" : "; " + query.advice));
}

/// `start` is what has been read already.
TableRows table_from(const std::string& file, std::string start, const CsvReader::Read& read,
                     const TableQuery& query) {
  if (starts_as_workbook(start)) {
    for (auto piece = read(); !piece.empty() && start.size() <= kMostWorkbookBytes; piece = read())
      start += piece;
    if (start.size() > kMostWorkbookBytes) {
      throw InputError(
          Problem{file, 0, "",
                  fmt::format("a workbook may have {} bytes; save it as CSV", kMostWorkbookBytes)});
    }
    const auto table = std::make_shared<SheetTable>(chosen_table(file, start, query));
    return {table->place(), stem_of(file), table->header(), DecimalMark::assumed_point,
            [table](CsvRow& row) { return table->next(row); }};
  }
  if (!query.sheet.empty()) {
    throw InputError(Problem{file, 0, "", "is not a workbook, so it has no sheet to choose"});
  }
  const auto whole = [start = std::move(start), is_first = true, read]() mutable {
    return std::exchange(is_first, false) ? std::string_view(start) : read();
  };
  const auto reader =
      std::make_shared<CsvReader>(file, whole, query.is_header, query.heads_text, query.advice);
  return {file, stem_of(file), reader->header(), reader->decimal_mark(),
          [reader](CsvRow& row) { return reader->next(row); }};
}

}  // namespace

TableRows open_table(const std::filesystem::path& path, const TableQuery& query) {
  const CsvReader::Read read = [file = std::make_shared<InputFile>(path)] { return file->read(); };
  return table_from(path.string(), std::string(read()), read, query);
}

TableRows open_table(const std::string& file, std::string_view bytes, const TableQuery& query) {
  const std::string_view start = bytes.substr(0, 4);
  return table_from(
      file, std::string(start),
      [rest = bytes.substr(start.size())]() mutable { return std::exchange(rest, {}); }, query);
}

}  // namespace mphi
