#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/batch/row_labels.hpp"
#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/suggestions.hpp"

namespace mphi {
namespace {

constexpr std::size_t kMostReadings = 5'000'000;
constexpr std::size_t kMostSpecimens = 100;
constexpr std::string_view kLoadedAnalyses = "beam moment_curvature cyclic";

/// The arrays that a test can measure. Those of the analysis that comes first take a bare name.
std::vector<std::string> measurable_in(const Tree& results) {
  std::vector<std::string> paths;
  for (const std::string_view analysis : split(kLoadedAnalyses, " ")) {
    const Tree* group = results.find(analysis);
    if (group == nullptr) continue;
    for (const std::string& path : curve_columns(*group))
      paths.push_back(fmt::format("{}.{}", analysis, path));
  }
  return paths;
}

/// "" if the header names none.
std::string array_named(std::string_view header, std::span<const std::string> paths) {
  const std::string typed = folded(dotted(split_header(header).header.path));
  for (const std::string& path : paths) {
    const std::string known = folded(path);
    if (known == typed || known.substr(known.find('.') + 1) == typed) return path;
  }
  return "";
}

/// Whether the header was meant for an array, whether or not there is one.
bool starts_with_analysis(std::string_view header) {
  const std::vector<Header::Step> path = split_header(header).header.path;
  return path.size() > 1 && has_word(kLoadedAnalyses, folded(path[0].key));
}

bool names_specimen(std::string_view header) {
  return has_word("name specimen 試験体", folded(header));
}

class CurveReader {
 public:
  CurveReader(const TableRows& table, const Tree& results)
      : table_(table),
        results_(results),
        system_(unit_system_named(results.text("inputs.units")).value()) {
    const std::vector<std::string> paths = measurable_in(results);
    std::string ignored;
    for (std::size_t cell = 0; cell < table.header.cells.size(); ++cell) {
      const std::string& text = table.header.cells[cell];
      if (const std::string path = array_named(text, paths); !path.empty()) {
        add_channel(cell, path);
      } else if (starts_with_analysis(text)) {
        refuse_header(text, "the results have no such curve" + nearest_to(text, paths));
      } else if (names_specimen(text)) {
        names_ = cell;
      } else {
        append_item(ignored, in_quotes(text), ", ");
      }
    }
    if (channels_.size() < 2) {
      refuse_header(
          "", fmt::format("a curve needs two columns, such as \"{} [unit]\" and \"{} [unit]\"",
                          paths.at(0), paths.at(1)));
    }
    if (!ignored.empty()) blank_.warnings.push_back("these columns are ignored: " + ignored);
  }

  std::vector<MeasuredCurve> curves() {
    std::size_t readings = 0;
    for (CsvRow row; table_.next(row);) {
      if ((readings += channels_.size()) > kMostReadings)
        refuse(row.line, "", fmt::format("a file may have {} readings", kMostReadings));
      if (row.cells != table_.header.cells && !is_statistics(row)) add_row(row);
    }
    if (curves_.empty()) refuse_header("", "no readings follow the header");
    for (MeasuredCurve& curve : curves_) {
      curve.name = table_.name + (curves_.size() > 1 ? "-" + curve.name : "");
      check_columns(curve);
    }
    return std::move(curves_);
  }

 private:
  struct Channel {
    Header header;
    Dimension dimension;
  };

  [[noreturn]] void refuse(int line, const std::string& key, const std::string& cause) const {
    throw InputError(Problem{table_.file, line, key, cause});
  }
  [[noreturn]] void refuse_header(const std::string& key, const std::string& cause) const {
    refuse(table_.header.line, key, cause);
  }

  static std::string nearest_to(const std::string& header, const std::vector<std::string>& paths) {
    const std::string typed = dotted(split_header(header).header.path);
    const auto distance = [&](const std::string& path) { return edit_distance(typed, path); };
    return "; the nearest is " + std::ranges::min(paths, {}, distance);
  }

  void add_channel(std::size_t cell, const std::string& path) {
    TypedHeader typed = split_header(table_.header.cells[cell]);
    typed.header.cell = cell;
    for (const MeasuredCurve::Column& earlier : blank_.columns) {
      if (earlier.path == path) refuse_header(typed.header.text, "repeats an earlier header");
      if (analysis_of(earlier.path) == analysis_of(path)) continue;
      refuse_header(
          typed.header.text,
          fmt::format("is of another analysis than {}; give each its own file", earlier.path));
    }
    blank_.columns.push_back({path});
    channels_.push_back({typed.header, results_.at(path).dimension()});
    take_unit(unit_in_cell(typed.unit), table_.header.line, channels_.back());
  }

  void take_unit(const std::string& text, int line, Channel& channel) const {
    if (text.empty()) return;
    try {
      const Unit unit{scale_of(text, channel.dimension), channel.dimension};
      if (channel.header.unit && channel.header.unit->scale != unit.scale)
        throw BadQuantity(in_quotes(text) + " contradicts the unit above it");
      channel.header.unit = unit;
    } catch (const BadQuantity& error) {
      refuse(line, channel.header.text, error.what());
    }
  }

  /// A logger ends its file with rows such as "Max" and "Mean".
  static bool is_statistics(const CsvRow& row) {
    const RowLabel label = starts_as_number(row.cells[0]) ? RowLabel::none : label_of(row.cells[0]);
    return label == RowLabel::statistic || label == RowLabel::typical;
  }

  void add_row(const CsvRow& row) {
    const auto is_reading = [&](const Channel& channel) {
      const std::string unit = unit_in_cell(row.cells[channel.header.cell]);
      return starts_as_number(row.cells[channel.header.cell]) && !unit.starts_with("1/") &&
             !marks_no_value(row.cells[channel.header.cell]);
    };
    if (!row.fault.empty()) refuse(row.line, "", row.fault);
    if (std::ranges::none_of(channels_, is_reading)) {
      if (std::exchange(may_have_units_, false)) {
        for (Channel& channel : channels_)
          take_unit(unit_in_cell(row.cells[channel.header.cell]), row.line, channel);
      }
      return;  // a subheading or a footnote
    }
    may_have_units_ = false;
    if (channels_.back().header.cell + row.missing >= row.cells.size())
      refuse(row.line, "", shortfall_of(row));
    MeasuredCurve& curve = curve_of(row);
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      const auto& [header, dimension] = channels_[i];
      const std::string& cell = row.cells[header.cell];
      try {
        curve.columns[i].values.push_back(
            marks_no_value(cell)
                ? std::nan("")
                : quantity_of(read_quantity(cell, header, table_.mark), dimension, system_));
      } catch (const BadQuantity& error) {
        refuse(row.line, header.text, error.what());
      }
    }
  }

  /// A row with no name goes on with the specimen above it.
  MeasuredCurve& curve_of(const CsvRow& row) {
    if (names_ && !row.cells[*names_].empty()) blank_.name = row.cells[*names_];
    const auto found = std::ranges::find(curves_, blank_.name, &MeasuredCurve::name);
    if (found != curves_.end()) return *found;
    if (curves_.size() == kMostSpecimens)
      refuse(row.line, "", fmt::format("a file may hold {} specimens", kMostSpecimens));
    return curves_.emplace_back(blank_);
  }

  /// A gauge that never moves is left out.
  void check_columns(MeasuredCurve& curve) const {
    std::vector<MeasuredCurve::Column> moving;
    std::string still;
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      const auto& [header, dimension] = channels_[i];
      std::vector<double> values = curve.columns[i].values;
      std::erase_if(values, [](double value) { return std::isnan(value); });
      if (std::ranges::adjacent_find(values, std::not_equal_to()) == values.end()) {
        append_item(still, header.text, ", ");
        continue;
      }
      moving.push_back(std::move(curve.columns[i]));
      if (header.unit || dimension == kRatio) continue;
      curve.warnings.push_back(fmt::format("{} has no unit, so its bare numbers are in {}",
                                           in_quotes(header.text), name_of(system_)));
    }
    if (moving.size() < 2)
      refuse_header(still, "needs at least two different readings for " + in_quotes(curve.name));
    if (!still.empty()) curve.warnings.push_back("these never change, and are ignored: " + still);
    curve.columns = std::move(moving);
  }

  const TableRows& table_;
  const Tree& results_;
  UnitSystem system_;
  std::vector<Channel> channels_;
  std::optional<std::size_t> names_;  ///< the column of specimens
  bool may_have_units_ = true;
  MeasuredCurve blank_{.file = table_.file};
  std::vector<MeasuredCurve> curves_;
};

}  // namespace

TableQuery measured_query(const Tree& results, std::string sheet) {
  const std::vector<std::string> paths = measurable_in(results);
  if (paths.empty()) {
    throw InputError(Problem{
        .cause = "a measured curve needs a model with [beam], [moment_curvature] or [cyclic]"});
  }
  const auto is_header = [paths](std::string_view cell) {
    return !array_named(cell, paths).empty() || starts_with_analysis(cell);
  };
  return {is_header, std::not_fn(is_header), std::move(sheet),
          fmt::format("head two columns with results and their units, such as \"{} [{}]\"",
                      paths[0], symbol_of(results.at(paths[0]).dimension()))};
}

std::vector<MeasuredCurve> read_measured(const TableRows& table, const Tree& results) {
  return CurveReader(table, results).curves();
}

}  // namespace mphi
