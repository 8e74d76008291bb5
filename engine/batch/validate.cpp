#include "mphi/engine/batch/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "mphi/engine/batch/coverage.hpp"
#include "mphi/engine/batch/measurements.hpp"
#include "mphi/engine/batch/other_rows.hpp"
#include "mphi/engine/batch/row_labels.hpp"
#include "mphi/engine/examples.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/system/system.hpp"

namespace mphi {
namespace {

Statistics statistics_of(std::span<const Specimen> specimens, std::string name,
                         const auto& counts) {
  std::vector<double> ratios;
  for (const Specimen& specimen : specimens) {
    if (specimen.status == RowStatus::ok && specimen.applies && counts(specimen))
      ratios.push_back(ratio_of(specimen));
  }
  const auto count = static_cast<double>(ratios.size());
  const double mean = std::accumulate(ratios.begin(), ratios.end(), 0.0) / count;
  double squares = 0;
  for (const double ratio : ratios) squares += (ratio - mean) * (ratio - mean);
  const auto below = std::ranges::count_if(ratios, [](double ratio) { return ratio < 1; });
  return {.group = std::move(name),
          .count = ratios.size(),
          .mean = mean,
          .cov = count > 1 ? std::sqrt(squares / (count - 1)) / std::abs(mean) : kMissing,
          .minimum = ratios.empty() ? kMissing : std::ranges::min(ratios),
          .share_below_one = static_cast<double>(below) / count};
}

void add_statistics(Comparison& comparison) {
  comparison.all = statistics_of(comparison.specimens, "", [](const Specimen&) { return true; });
  std::set<std::string_view> seen;
  for (const Specimen& specimen : comparison.specimens) {
    if (!seen.insert(specimen.group).second) continue;
    const auto is_in_group = [&](const Specimen& other) { return other.group == specimen.group; };
    comparison.groups.push_back(statistics_of(comparison.specimens, specimen.group, is_in_group));
  }
  if (seen.size() == 1 && seen.contains("")) comparison.groups.clear();
}

std::string text_at(const Input& table, std::string_view key) {
  const std::string* text = text_of(table, key);
  return text != nullptr ? *text : "";
}

DisplayUnits display_units_in(const Input& model, UnitSystem system) {
  DisplayUnits units(system);
  const Input* display = child_of(model, "display");
  for (const auto& [key, dimension] : kDisplayed) {
    const std::string* unit = display != nullptr ? text_of(*display, key) : nullptr;
    try {
      if (unit != nullptr) units.choose(dimension, *unit);
    } catch (const BadQuantity&) {
      continue;  // each row reports it
    }
  }
  return units;
}

/// A table that has been run, from which to draw comparisons.
class Tests {
 public:
  Tests(const Source& model, CaseTable table)
      : blank_{.dataset = table.name.empty() ? os::path_of(table.file).stem().string() : table.name,
               .file = table.file,
               .title = text_at(model.root, "title"),
               .units = unit_system_named(text_at(model.root, "units")).value_or(UnitSystem::n_mm)},
        line_(table.header.line),
        mark_(table.mark),
        batch_(model, specimens_in(std::move(table))) {
    blank_.display = display_units_in(model.root, blank_.units);
    if (std::string remark = remark_on_strays(batch_.headers()); !remark.empty())
      blank_.remarks.push_back(std::move(remark));
    const Input* shear = child_of(model.root, "shear");
    for (const std::string key : {"methods", "code"}) {
      const auto sets_it = [&](const Header& header) {
        return header.kind == Header::Kind::key &&
               dotted(header.path).starts_with("shear." + key) && header.path[1].key == key;
      };
      methods_are_chosen_ |= (shear != nullptr && child_of(*shear, key) != nullptr) ||
                             std::ranges::any_of(batch_.headers(), sets_it);
    }
  }
  Tests(const Tests&) = delete;

  std::vector<Comparison> compare() {
    MemorySink sink;
    const BatchSummary summary = batch_.run(std::array<ResultSink*, 1>{&sink});
    if (summary.table_error) std::rethrow_exception(summary.table_error);
    columns_ = std::move(sink.results().columns);
    std::vector<Comparison> comparisons;
    for (const Header& header : batch_.headers()) {
      if (header.kind != Header::Kind::measured) continue;
      for (const Header& single : single_results(header, columns_)) {
        Comparison comparison = compare(single);
        comparison.question = dotted(header.path);
        if (!comparison.specimens.empty()) comparisons.push_back(std::move(comparison));
      }
    }
    if (comparisons.empty()) {
      refuse("",
             "the table has no measured values; head a column such as "
             "\"measured.ultimate.moment [kN*m]\"");
    }
    return comparisons;
  }

 private:
  /// The table without its other rows, noting the rows whose cells do not match the header.
  CaseTable specimens_in(CaseTable whole) {
    CaseTable table = only_cases(
        std::move(whole), [this](Problem row) { blank_.left_out.push_back(std::move(row)); });
    table.next = [this, next = std::move(table.next)](CsvRow& row) {
      while (next(row)) {
        // A footnote or a subheading, typed with no separator.
        if (row.missing > 0 && row.missing + 1 == row.cells.size() && row.fault.empty() &&
            !starts_as_number(row.cells[0])) {
          blank_.left_out.push_back(
              {blank_.file, row.line, "",
               in_quotes(row.cells[0]) + " is left out: the line has no other cell"});
          continue;
        }
        if (row.missing > 0 || !row.fault.empty()) ragged_[row.line] = row;
        return true;
      }
      return false;
    };
    return table;
  }

  [[noreturn]] void refuse(const std::string& key, std::string cause) const {
    throw InputError(Problem{blank_.file, line_, key, std::move(cause)});
  }

  [[nodiscard]] const std::vector<std::string>& cells_of(const Header& header) const {
    const std::string path = header.kind == Header::Kind::group ? "group" : header.text;
    return std::ranges::find(columns_, path, &ResultColumn::path)->texts;
  }

  [[noreturn]] void refuse_result(const Header& header) const {
    // The results that share the most of the path, with its last part if any has that.
    const std::string wanted = folded(dotted(header.path));
    const auto likeness = [&](const ResultColumn& column) {
      const std::string path = folded(column.path);
      const auto score = [&](const Header::Step& step) {
        return ("." + path + ".").find("." + folded(step.key) + ".") != std::string::npos;
      };
      return std::pair(column.is_text ? -1 : std::ranges::count_if(header.path, score),
                       std::ranges::mismatch(path, wanted).in1 - path.begin());
    };
    refuse(header.text,
           fmt::format("no row gives a number at {}; the nearest is {}. Results come from the "
                       "model's analysis tables, and `mphi batch --csv` lists them all",
                       dotted(header.path), std::ranges::max(columns_, {}, likeness).path));
  }

  [[nodiscard]] Comparison compare(const Header& header) const {
    const ResultColumn* result = column_at(columns_, dotted(header.path));
    if (result != nullptr && result->is_text) result = nullptr;
    Comparison comparison = blank_;
    comparison.result = result != nullptr ? result->path : dotted(header.path);
    comparison.dimension =
        result != nullptr ? result->dimension : header.unit.value_or(Unit()).dimension;
    if (header.unit && header.unit->dimension != comparison.dimension) {
      refuse(header.text, wrong_dimension(comparison.dimension, header.unit->dimension));
    }
    const Coverage coverage(columns_, header.path, methods_are_chosen_);
    const std::string& path = comparison.result;
    const ResultColumn* range =
        path.starts_with("checks.")
            ? column_at(columns_, path.substr(0, path.find('.', 7)) + ".in_range")
            : nullptr;
    const std::vector<std::string>& cells = cells_of(header);
    std::vector<Specimen> bare;
    for (std::size_t row = 0; row < cells.size(); ++row) {
      const bool is_misaligned = is_out_of_line(row, cells[row]);
      if (marks_no_value(cells[row]) && !is_misaligned) {
        ++comparison.unmeasured;
        continue;
      }
      Specimen& specimen = comparison.specimens.emplace_back(specimen_at(row));
      specimen.is_in_range = range == nullptr || range->numbers[row] != 0;
      if (is_misaligned) {
        if (specimen.status == RowStatus::ok)
          mark_invalid(specimen, shortfall_of(ragged_.at(specimen.line)));
        specimen.warnings.clear();
        continue;
      }
      if (std::string why = coverage.exclusion_of(row); !why.empty()) {
        specimen.applies = false;
        specimen.message = std::move(why);
        if (result == nullptr && !header.unit) continue;  // nothing tells the cell's dimension
      } else if (result == nullptr && specimen.status == RowStatus::ok) {
        refuse_result(header);
      }
      if (result != nullptr) specimen.calculated = result->numbers[row];
      try {
        const Input measured = read_quantity(cells[row], header, mark_);
        take_measured(quantity_of(measured, comparison.dimension, comparison.units), specimen);
        const bool is_bare = std::holds_alternative<double>(measured.value);
        if (is_bare && std::isfinite(ratio_of(specimen))) bare.push_back(specimen);
      } catch (const BadQuantity& error) {
        if (specimen.status != RowStatus::ok) continue;
        mark_invalid(specimen, fmt::format("measured.{}: {}", comparison.result, error.what()));
      }
    }
    if (const auto slip = lost_unit(comparison, bare)) refuse(header.text, *slip);
    for (Specimen& specimen : comparison.specimens) judge_size(comparison, specimen);
    add_statistics(comparison);
    if (range != nullptr)
      comparison.in_range =
          statistics_of(comparison.specimens, "", std::mem_fn(&Specimen::is_in_range));
    return comparison;
  }

  /// Whether the row has too many cells, or so few that a value is lost or under another header.
  [[nodiscard]] bool is_out_of_line(std::size_t row, const std::string& measured) const {
    const auto found = ragged_.find(static_cast<int>(columns_[kLineColumn].numbers[row]));
    if (found == ragged_.end()) return false;
    const auto is_value = [](const Header& header) {
      return header.kind == Header::Kind::key || header.kind == Header::Kind::measured;
    };
    return !found->second.fault.empty() || measured.empty() ||
           std::ranges::any_of(std::span(batch_.headers()).last(found->second.missing), is_value);
  }

  [[nodiscard]] Specimen specimen_at(std::size_t row) const {
    Specimen specimen{.name = columns_[kNameColumn].texts[row],
                      .line = static_cast<int>(columns_[kLineColumn].numbers[row]),
                      .message = columns_[kMessageColumn].texts[row],
                      .warnings = columns_[kWarningsColumn].texts[row]};
    for (const auto status :
         {RowStatus::invalid_input, RowStatus::overloaded, RowStatus::solver_failed}) {
      if (columns_[kStatusColumn].texts[row] == name_of(status)) specimen.status = status;
    }
    for (const Header& header : batch_.headers()) {
      if (header.kind == Header::Kind::group) specimen.group = cells_of(header)[row];
      if (header.kind == Header::Kind::note) {
        specimen.notes.emplace_back(header.text, cells_of(header)[row]);
      }
    }
    return specimen;
  }

  Comparison blank_;
  int line_;
  DecimalMark mark_;
  std::map<int, CsvRow> ragged_;  ///< by line
  bool methods_are_chosen_ = false;
  Batch batch_;
  std::vector<ResultColumn> columns_;
};

}  // namespace

double ratio_of(const Specimen& specimen) {
  const bool counts = specimen.status == RowStatus::ok && specimen.applies;
  return counts ? specimen.measured / specimen.calculated : kMissing;
}

bool covers_none(const Comparison& comparison) {
  const auto is_excluded = [](const Specimen& each) { return !each.applies && each.is_measured; };
  return std::ranges::none_of(comparison.specimens, &Specimen::applies) &&
         std::ranges::any_of(comparison.specimens, is_excluded);
}

std::vector<Comparison> validate(const Source& model, CaseTable tests) {
  return Tests(model, std::move(tests)).compare();
}

std::vector<Comparison> validate_shipped() {
  std::vector<ExampleFile> tables;
  std::ranges::copy_if(example_files(), std::back_inserter(tables), [](const ExampleFile& file) {
    return file.path.starts_with("validation/") && file.path.ends_with(".csv");
  });
  // By name alone, so that a data set comes before its variants.
  const auto name = [](const ExampleFile& file) {
    return file.path.substr(0, file.path.rfind('.'));
  };
  std::ranges::sort(tables, {}, name);
  std::vector<Comparison> comparisons;
  for (const ExampleFile& table : tables) {
    const std::string path = std::string(name(table)) + ".toml";
    const auto model = std::ranges::find(example_files(), path, &ExampleFile::path);
    if (model == example_files().end()) continue;
    std::ranges::move(validate(parse_source(std::string(model->text), path),
                               csv_cases(std::string(table.path), table.text)),
                      std::back_inserter(comparisons));
  }
  return comparisons;
}

Omissions omissions_of(std::span<const Comparison> comparisons) {
  Omissions omissions;
  std::set<std::string> seen;
  for (const Comparison& comparison : comparisons) {
    for (const Specimen& specimen : comparison.specimens) {
      if (specimen.status == RowStatus::ok) continue;
      omissions.worst = std::max(omissions.worst, specimen.status);
      const Problem problem{comparison.file, specimen.line, "", specimen.message};
      if (seen.insert(describe(problem)).second) omissions.problems.push_back(problem);
    }
  }
  return omissions;
}

}  // namespace mphi
