#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/report/plot.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/run.hpp"

namespace mphi {
namespace {

using namespace report;

Figure equality_figure(const Comparison& comparison) {
  constexpr std::array kMarkers{Marker::dot, Marker::square, Marker::triangle, Marker::diamond,
                                Marker::ring};
  const DisplayUnit unit = display_unit(comparison.dimension, comparison.units);
  Plot plot{{.title = "Calculated", .unit = unit, .is_tight = true}, {"Measured", unit}, 380};
  plot.same_scales = true;
  double least = 0;
  double most = 0;
  for (const Specimen& specimen : comparison.specimens) {
    if (specimen.status != RowStatus::ok || !specimen.applies) continue;
    const auto group = std::ranges::find(comparison.groups, specimen.group, &Statistics::group);
    const auto index = static_cast<std::size_t>(group - comparison.groups.begin());
    plot.marks.push_back(
        {{specimen.calculated, specimen.measured},
         "",
         kMarkers.at(index % kMarkers.size()),
         nth_pen(index).colour,
         specimen.group.empty() && !comparison.groups.empty() ? "(no group)" : specimen.group});
    least = std::fmin(least, std::fmin(specimen.calculated, specimen.measured));
    most = std::fmax(most, std::fmax(specimen.calculated, specimen.measured));
  }
  constexpr double kBeyond = 1.1;
  plot.series.push_back(
      {"line of equality", {kBeyond * Point{least, least}, kBeyond * Point{most, most}}, {kInk}});
  return draw(plot, "Measured against calculated: " + comparison.result);
}

void add_comparison(const Comparison& comparison, Page& page) {
  page.chapter(comparison.dataset + ": " + comparison.result);
  if (!comparison.title.empty()) page.paragraph(comparison.title);
  for (const std::string& remark : why_inapplicable(comparison)) page.paragraph(remark);
  if (std::ranges::none_of(comparison.specimens, &Specimen::applies)) return;
  page.figures({equality_figure(comparison)});
  page.table({statistics_titles({"measured ÷ calculated"}), {}, statistics_rows(comparison)});

  const TextRows rows = specimen_rows(comparison);
  Table table{
      rows[0], rows[1], {rows.begin() + 2, rows.end()}, comparison.groups.empty() ? 1U : 2U};
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const Specimen& specimen = comparison.specimens[i];
    std::string& ratio = table.rows[i][table.text_columns + 2];
    if (specimen.status != RowStatus::ok) ratio = "left out";
    if (!specimen.applies) ratio = specimen.is_measured ? "does not apply" : "not measured";
  }
  page.table(table);
}

}  // namespace

std::string validation_report(std::span<const Comparison> comparisons) {
  Page page("Tests against calculation", "Validation by mphi " + version(), UnitSystem::n_mm, {});
  Table table{.titles = statistics_titles({"data set", "result"}), .text_columns = 2};
  std::vector<std::string> omissions;
  for (const Comparison& comparison : comparisons) {
    const std::string remark = covers_none(comparison) ? " (does not apply)" : "";
    auto& all = table.rows.emplace_back(statistics_rows(comparison).back());
    all[0] = comparison.result + remark;
    all.insert(all.begin(), comparison.dataset);
    for (const Problem& row : comparison.left_out) {
      if (std::ranges::count(omissions, describe(row)) == 0) omissions.push_back(describe(row));
    }
    for (const Specimen& specimen : comparison.specimens) {
      if (specimen.status == RowStatus::ok && specimen.is_measured) continue;
      omissions.push_back(fmt::format("{}, {}, {}: {}", comparison.dataset, comparison.result,
                                      specimen.name, specimen.message));
    }
  }
  page.alert("Specimens left out of the statistics", omissions);
  page.table(table);
  page.note(
      "The figures are of measured ÷ calculated, so a strength below 1 is overestimated. CoV is "
      "the sample's standard deviation over its mean.");
  for (const auto dataset : datasets_of(comparisons)) {
    for (const Comparison& comparison : dataset) add_comparison(comparison, page);
    page.alert("Warnings for " + dataset.front().dataset, warnings_of(dataset));
  }
  return page.html();
}

}  // namespace mphi
