#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/report/plot.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/run.hpp"

namespace mphi {
namespace {

using namespace report;

using Comparisons = std::span<const Comparison>;

/// With one result, the markers tell the groups apart, and with several the results.
Figure equality_figure(Comparisons question) {
  constexpr std::array kMarkers{Marker::dot, Marker::square, Marker::triangle, Marker::diamond,
                                Marker::ring};
  const DisplayUnit unit = display_unit_of(question[0]);
  Plot plot{{.title = "Calculated", .unit = unit, .is_tight = true}, {"Measured", unit}, 380};
  plot.same_scales = true;
  double least = 0;
  double most = 0;
  std::vector<std::string> names;
  for (const Comparison& comparison : question) {
    for (const Specimen& specimen : comparison.specimens) {
      if (!std::isfinite(ratio_of(specimen))) continue;
      const bool lacks_group = specimen.group.empty() && !comparison.groups.empty();
      const std::string name = question.size() > 1 ? short_name_of(comparison)
                               : lacks_group       ? "(no group)"
                                                   : specimen.group;
      const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
      if (index == names.size()) names.push_back(name);
      plot.marks.push_back({{specimen.calculated, specimen.measured},
                            "",
                            kMarkers.at(index % kMarkers.size()),
                            nth_pen(index).colour,
                            name});
      least = std::fmin(least, std::fmin(specimen.calculated, specimen.measured));
      most = std::fmax(most, std::fmax(specimen.calculated, specimen.measured));
    }
  }
  constexpr double kBeyond = 1.1;
  plot.series.push_back(
      {"line of equality", {kBeyond * Point{least, least}, kBeyond * Point{most, most}}, {kInk}});
  return draw(plot, "Measured against calculated: " + question[0].question);
}

void add_question(Comparisons question, Page& page) {
  const Comparison& first = question.front();
  page.heading(question.size() == 1 ? first.result : first.question);
  const auto has_ratio = [](const Comparison& each) {
    return std::ranges::any_of(each.specimens,
                               [](auto& own) { return std::isfinite(ratio_of(own)); });
  };
  if (std::ranges::any_of(question, has_ratio)) page.figures({equality_figure(question)});
  Table table{.titles = statistics_titles({"measured ÷ calculated", ""}), .text_columns = 2};
  for (const Comparison& comparison : question) {
    std::string name = short_name_of(comparison);
    for (auto& row : statistics_rows(comparison, question.size() == 1)) {
      row.insert(row.begin(), std::exchange(name, ""));
      table.rows.push_back(std::move(row));
    }
  }
  page.table(table);
  for (const Comparison& comparison : question) {
    const std::string account = account_of(comparison);
    if (!account.empty()) page.note(short_name_of(comparison) + ": " + account);
  }
}

void add_specimens(const Comparison& comparison, Page& page) {
  page.heading(comparison.result);
  for (const std::string& remark : why_left_out(comparison, std::string::npos))
    page.paragraph(remark);
  if (std::ranges::none_of(comparison.specimens, &Specimen::applies)) return;
  if (!comparison.groups.empty())
    page.table({statistics_titles({"group"}), {}, statistics_rows(comparison)});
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

std::string validation_report(Comparisons comparisons) {
  Page page("Tests against calculation", "Validation by mphi " + version(), UnitSystem::n_mm, {});
  page.note(
      "The figures are of measured ÷ calculated, so a strength below 1 is overestimated. CoV is "
      "the sample's standard deviation over its mean. “In range” counts only the specimens within "
      "a method's stated range, where some lie outside it.");
  const auto datasets = runs_of(comparisons, &Comparison::file);
  for (const Comparisons dataset : datasets) {
    const Comparison& first = dataset.front();
    page.chapter(first.title.empty() ? first.dataset : first.title);
    if (const std::size_t failures = omissions_of(dataset).problems.size(); failures > 0) {
      page.finding(fmt::format("Specimens are left out of the statistics for {} fault{}; see the "
                               "list of specimens.",
                               failures, failures == 1 ? "" : "s"),
                   true);
    }
    for (const Comparisons question : runs_of(dataset, &Comparison::question))
      add_question(question, page);
  }
  for (const Comparisons dataset : datasets) {
    const Comparison& first = dataset.front();
    page.chapter("Specimens of " + first.dataset);
    for (const std::string& remark : first.remarks) page.paragraph(remark);
    for (const Problem& row : first.left_out) page.paragraph(describe(row));
    page.alert("Warnings for " + first.dataset, warnings_of(dataset, std::string::npos));
    for (const Comparison& comparison : dataset) add_specimens(comparison, page);
  }
  return page.html();
}

}  // namespace mphi
