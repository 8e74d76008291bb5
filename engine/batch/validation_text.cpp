#include <fmt/core.h>

#include <utility>

#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

std::string indented(const std::vector<std::string>& remarks) {
  return listed(
      remarks, [](const std::string& remark) { return wrapped(remark, "  "); }, "");
}

std::string specimens_text(const Comparison& comparison) {
  TextRows rows = specimen_rows(comparison);
  if (comparison.dimension == kRatio) rows.erase(rows.begin() + 1);
  std::string text = aligned(rows, "  ", comparison.groups.empty() ? 1 : 2);
  for (const Specimen& specimen : comparison.specimens) {
    if (!specimen.applies || specimen.message.empty()) continue;
    text += fmt::format("  {} is left out: {}\n", one_line(specimen.name), specimen.message);
  }
  return text + indented(why_inapplicable(comparison));
}

std::string statistics_text(const Comparison& comparison) {
  TextRows rows = statistics_rows(comparison);
  rows.insert(rows.begin(), statistics_titles({"measured / calculated"}));
  return aligned(rows);
}

std::string summary_text(std::span<const Comparison> comparisons) {
  TextRows rows{statistics_titles({"data set and result", "group"})};
  for (const auto dataset : datasets_of(comparisons)) {
    rows.push_back({dataset.front().dataset});
    for (const Comparison& comparison : dataset) {
      std::string result = "  " + comparison.result;
      for (auto& row : statistics_rows(comparison)) {
        row.insert(row.begin(), std::exchange(result, ""));
        rows.push_back(std::move(row));
      }
    }
  }
  return "Summary of measured / calculated\n\n" + aligned(rows, "  ", 2);
}

std::string dataset_text(std::span<const Comparison> dataset, bool has_summary) {
  const Comparison& first = dataset.front();
  std::string text = fmt::format("== {} ==\n", first.title.empty() ? first.dataset : first.title);
  for (const Problem& row : first.left_out) text += describe(row) + "\n";
  for (const Comparison& comparison : dataset) {
    text += fmt::format("\n{}: {}\n", first.dataset, comparison.result);
    text += specimens_text(comparison);
    if (!has_summary) text += "\n" + statistics_text(comparison);
  }
  const std::string warnings = indented(warnings_of(dataset));
  return warnings.empty() ? text : text + "\n" + first.dataset + ": warnings\n" + warnings;
}

}  // namespace

std::string validation_text(std::span<const Comparison> comparisons) {
  if (comparisons.size() == 1) return dataset_text(comparisons, false);
  std::string text;
  for (const auto dataset : datasets_of(comparisons)) text += dataset_text(dataset, true) + "\n";
  return comparisons.empty() ? text : text + summary_text(comparisons);
}

}  // namespace mphi
