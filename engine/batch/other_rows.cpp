#include "mphi/engine/batch/other_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "mphi/engine/batch/row_labels.hpp"
#include "mphi/engine/batch/stray_columns.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

std::optional<double> number_in_cell(std::string_view cell, DecimalMark mark) {
  if (!starts_as_number(cell)) return std::nullopt;
  try {
    return read_cell_number(cell, mark).value;
  } catch (const BadQuantity&) {
    return std::nullopt;  // the row reports it when it runs
  }
}

std::optional<Unit> unit_named(std::string_view text) {
  try {
    return parse_unit(text);
  } catch (const BadQuantity&) {
    return std::nullopt;
  }
}

/// A line of dashes, as under a header, or a row of units that gives none.
bool is_ruling(const CsvRow& row) {
  const auto is_dashes = [](const std::string& cell) {
    return cell.find_first_not_of("-=") == std::string::npos;
  };
  return row.fault.empty() && std::ranges::all_of(row.cells, is_dashes) &&
         !std::ranges::all_of(row.cells, &std::string::empty);
}

/// The numbers that a column has had.
struct Spread {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();
  double sum = 0;
  double count = 0;

  void add(double value) {
    *this = {std::min(least, value), std::max(most, value), sum + value, count + 1};
  }
  [[nodiscard]] bool holds(double value) const { return is_between(value, least, most); }
  [[nodiscard]] bool has_mean(double value) const {
    return is_between(value, sum / count, sum / count);
  }
  [[nodiscard]] bool has_sum(double value) const { return is_between(value, sum, sum); }

  static bool is_between(double value, double from, double to) {
    constexpr double kRounding = 0.005;  // of a number that is shown to three digits
    const double margin = kRounding * std::abs(value);
    return value + margin >= from && value - margin <= to;
  }
};

class RowScreen {
 public:
  RowScreen(CaseTable table, std::function<void(Problem)> leave_out)
      : table_(std::move(table)), leave_out_(std::move(leave_out)), header_(table_.header) {
    for (const std::string& text : header_.cells) {
      Header& header = typed_.emplace_back(split_header(text)).header;
      if (is_stray(header)) header = as_note(header, {});
    }
    spreads_.resize(typed_.size());
    has_tests_ = std::ranges::any_of(
        typed_, [](const TypedHeader& each) { return each.header.kind == Header::Kind::measured; });
    CsvRow row;
    if (!table_.next(row)) {
      is_ended_ = true;
    } else if (is_units(row)) {
      add_units(row);
      units_ = std::move(row.cells);
    } else {
      first_ = std::move(row);
    }
  }

  [[nodiscard]] const CsvRow& header() const { return header_; }

  bool next(CsvRow& row) {
    while (read(row)) {
      if (row.cells == table_.header.cells || row.cells == units_ || is_ruling(row)) continue;
      const std::string* label = label_cell(row);
      follows_statistics_ =
          label != nullptr ? is_statistics(label_of(*label), row) : is_unlabelled_statistics(row);
      if (!follows_statistics_) {
        all_are_labelled_ &= label != nullptr;
        widen_spreads(row);
        return true;
      }
      leave_out_({.file = table_.file,
                  .line = row.line,
                  .cause = (label != nullptr ? in_quotes(*label) : "a row with no name") +
                           " is left out as a row of statistics; if it is a case, rename it"});
    }
    return false;
  }

 private:
  bool read(CsvRow& row) {
    if (!first_) return !is_ended_ && table_.next(row);
    row = *std::exchange(first_, std::nullopt);
    return true;
  }

  [[nodiscard]] bool takes_text(std::size_t column) const {
    return typed_[column].header.takes_text;
  }

  /// It has no number, and either a unit that is known or the label "unit".
  [[nodiscard]] bool is_units(const CsvRow& row) const {
    bool is_marked = false;
    for (std::size_t i = 0; i < typed_.size(); ++i) {
      const std::string unit = unit_in_cell(row.cells[i]);
      if (takes_text(i)) {
        is_marked |= label_of(row.cells[i]) == RowLabel::units;
      } else if (unit_named(unit)) {
        is_marked = true;
      } else if (starts_as_number(unit)) {
        return false;
      } else {
        is_marked |= narrowed(row.cells[i]).starts_with('(');
      }
    }
    return is_marked && row.fault.empty();
  }

  /// A unit that is unknown is refused with its header.
  void add_units(const CsvRow& row) {
    for (std::size_t i = 0; i < typed_.size(); ++i) {
      const std::string unit = unit_in_cell(row.cells[i]);
      // A header that is merged over both rows stands in each.
      if (takes_text(i) || unit.empty() || row.cells[i] == header_.cells[i]) continue;
      const std::string& in_header = typed_[i].unit;
      if (in_header.empty()) {
        header_.cells[i] += " [" + unit + "]";
        continue;
      }
      const std::optional<Unit> above = unit_named(in_header);
      const std::optional<Unit> below = unit_named(unit);
      if (above && below && above->dimension == below->dimension && above->scale == below->scale) {
        continue;
      }
      throw InputError(Problem{table_.file, row.line, header_.cells[i],
                               fmt::format("the row of units says {}, but the header says {}",
                                           in_quotes(unit), in_quotes(in_header))});
    }
  }

  /// The row's name or else its first cell, unless that is a value of the model. Null if it has
  /// none.
  [[nodiscard]] const std::string* label_cell(const CsvRow& row) const {
    const std::string* first = nullptr;
    bool is_label = false;
    for (std::size_t i = 0; i < typed_.size(); ++i) {
      const std::string& cell = row.cells[i];
      const Header::Kind kind = typed_[i].header.kind;
      if (cell.empty()) continue;
      if (kind == Header::Kind::name) return &cell;
      if (first != nullptr) continue;
      first = &cell;
      // A key that has had no number may take a word such as "mean".
      is_label = !starts_as_number(cell) && (kind != Header::Kind::key || spreads_[i].count > 0);
    }
    return is_label ? first : nullptr;
  }

  [[nodiscard]] bool is_statistics(RowLabel label, const CsvRow& row) const {
    switch (label) {
      case RowLabel::statistic:
        return true;
      case RowLabel::typical:
        return has_tests_ || follows_statistics_ || fits_cases_above(row, &Spread::holds);
      case RowLabel::qualified:
        return has_tests_;
      case RowLabel::abbreviation:
        return follows_statistics_;
      default:
        return false;
    }
  }

  [[nodiscard]] bool is_unlabelled_statistics(const CsvRow& row) const {
    return has_tests_ && all_are_labelled_ &&
           (fits_cases_above(row, &Spread::has_mean) || fits_cases_above(row, &Spread::has_sum) ||
            (follows_statistics_ && !fits_cases_above(row, &Spread::holds)));
  }

  /// Whether each of its numbers passes the test, and one is in a column that varies.
  [[nodiscard]] bool fits_cases_above(const CsvRow& row, bool (Spread::*test)(double) const) const {
    bool has_number = false;
    for (std::size_t i = 0; i < typed_.size(); ++i) {
      if (takes_text(i)) continue;
      const std::optional<double> number = number_in_cell(row.cells[i], table_.mark);
      if (number && !(spreads_[i].*test)(*number)) return false;
      has_number |= number && spreads_[i].least < spreads_[i].most;
    }
    return has_number;
  }

  void widen_spreads(const CsvRow& row) {
    for (std::size_t i = 0; i < typed_.size(); ++i) {
      if (takes_text(i)) continue;
      if (const std::optional<double> number = number_in_cell(row.cells[i], table_.mark)) {
        spreads_[i].add(*number);
      }
    }
  }

  CaseTable table_;
  std::function<void(Problem)> leave_out_;
  CsvRow header_;  ///< with the units
  std::vector<TypedHeader> typed_;
  bool has_tests_ = false;  ///< so its rows are specimens, and none is named "mean"
  std::vector<std::string> units_;
  std::optional<CsvRow> first_;
  bool is_ended_ = false;
  std::vector<Spread> spreads_;
  bool follows_statistics_ = false;
  bool all_are_labelled_ = true;
};

}  // namespace

CaseTable only_cases(CaseTable table, std::function<void(Problem)> leave_out) {
  if (table.has_only_cases) return table;
  CaseTable cases{
      .file = table.file, .mark = table.mark, .has_only_cases = true, .name = table.name};
  const auto screen = std::make_shared<RowScreen>(std::move(table), std::move(leave_out));
  cases.header = screen->header();
  cases.next = [screen](CsvRow& row) { return screen->next(row); };
  return cases;
}

}  // namespace mphi
