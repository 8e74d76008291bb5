#include <algorithm>
#include <cmath>

#include "mphi/engine/batch/validation_tables.hpp"

namespace mphi {
namespace {

/// Fills a sheet row by row. A header that is new adds its column.
class RowWriter {
 public:
  explicit RowWriter(DataSheet& sheet) : sheet_(sheet), row_(sheet.rows()) {}

  void add(const std::string& header, double number) {
    std::vector<double>& numbers = column(header).numbers;
    numbers.resize(row_, kMissing);
    numbers.push_back(number);
  }
  void add(const std::string& header, std::string_view text) {
    std::vector<std::string>& texts = column(header).texts;
    texts.resize(row_);
    texts.emplace_back(text);
  }

 private:
  DataColumn& column(const std::string& header) {
    const auto found = std::ranges::find(sheet_.columns, header, &DataColumn::header);
    return found != sheet_.columns.end() ? *found : sheet_.columns.emplace_back(DataColumn{header});
  }

  DataSheet& sheet_;
  std::size_t row_;
};

constexpr std::size_t kMeasuredColumn = 3;
constexpr std::size_t kCalculatedColumn = 4;

void add_specimen_row(const Comparison& comparison, const Specimen& specimen, DataSheet& sheet) {
  const DisplayUnit unit = display_unit_of(comparison);
  RowWriter row(sheet);
  row.add("dataset", comparison.dataset);
  row.add("result", comparison.result);
  row.add("name", specimen.name);
  row.add("measured", specimen.measured / unit.scale);
  row.add("calculated", specimen.calculated / unit.scale);
  row.add("unit", typed_symbol(unit));
  row.add("ratio", ratio_of(specimen));
  row.add("group", specimen.group);
  row.add("status", outcome_of(specimen));
  const bool has_range = comparison.in_range && std::isfinite(specimen.calculated);
  row.add("in_range", !has_range ? kMissing : specimen.is_in_range ? 1 : 0);
  row.add("message", specimen.message);
  row.add("warnings", specimen.warnings);
  for (const auto& [header, cell] : specimen.notes) row.add(header, cell);
}

void add_statistics_rows(const Comparison& comparison, DataSheet& sheet) {
  const auto add = [&](std::string_view among, const Statistics& of) {
    RowWriter row(sheet);
    row.add("dataset", comparison.dataset);
    row.add("result", comparison.result);
    row.add("among", among);
    row.add("group", of.group);
    row.add("count", static_cast<double>(of.count));
    row.add("mean", of.mean);
    row.add("cov", of.cov);
    row.add("minimum", of.minimum);
    row.add("share_below_one", of.share_below_one);
  };
  add("all", comparison.all);
  if (comparison.in_range) add("in range", *comparison.in_range);
  for (const Statistics& group : comparison.groups) add("group", group);
}

}  // namespace

std::vector<DataSheet> validation_sheets(std::span<const Comparison> comparisons) {
  DataSheet statistics{.name = "statistics", .is_in_csv = false};
  DataSheet specimens{"specimens"};
  constexpr std::size_t kSpecimensSheet = 1;
  constexpr std::size_t kEqualitySheet = 2;
  std::vector<double> ends;
  for (const auto question : runs_of(comparisons, &Comparison::question)) {
    const DisplayUnit unit = display_unit_of(question[0]);
    Chart chart{question[0].dataset + ": " + question[0].question,
                header_with_unit("calculated", unit), header_with_unit("measured", unit)};
    double least = 0;
    double most = 0;
    for (const Comparison& comparison : question) {
      add_statistics_rows(comparison, statistics);
      // Those that count come first, so that the chart's range holds no others.
      std::vector<Specimen> sorted = comparison.specimens;
      std::stable_partition(sorted.begin(), sorted.end(),
                            [](auto& each) { return std::isfinite(ratio_of(each)); });
      if (comparison.all.count > 0) {
        chart.series.push_back({short_name_of(comparison), kSpecimensSheet, kCalculatedColumn,
                                kMeasuredColumn, specimens.rows(), comparison.all.count, false});
      }
      for (const Specimen& specimen : sorted) {
        add_specimen_row(comparison, specimen, specimens);
        if (!std::isfinite(ratio_of(specimen))) continue;
        least = std::min({least, specimen.measured, specimen.calculated});
        most = std::max({most, specimen.measured, specimen.calculated});
      }
    }
    if (chart.series.empty()) continue;
    chart.series.push_back({"line of equality", kEqualitySheet, 0, 0, ends.size(), 2});
    ends.insert(ends.end(), {least / unit.scale, most / unit.scale});
    statistics.charts.push_back(std::move(chart));
  }
  return {
      std::move(statistics),
      std::move(specimens),
      {.name = "equality", .columns = {{"ends of the charts' lines", ends}}, .is_in_csv = false}};
}

}  // namespace mphi
