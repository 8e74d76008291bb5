#include <fmt/format.h>

#include <utility>

#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

std::string indented(const std::vector<std::string>& remarks, const std::string& indent = "  ") {
  return listed(
      remarks, [&](const std::string& remark) { return wrapped(remark, indent); }, "");
}

std::string statistics_text(std::span<const Comparison> comparisons) {
  TextRows rows{statistics_titles({"measured / calculated", ""})};
  for (const auto dataset : runs_of(comparisons, &Comparison::file)) {
    rows.push_back({one_line(dataset.front().dataset)});
    for (const Comparison& comparison : dataset) {
      std::string result = "  " + comparison.result;
      for (auto& row : statistics_rows(comparison)) {
        row.insert(row.begin(), std::exchange(result, ""));
        rows.push_back(std::move(row));
      }
    }
  }
  return aligned(rows, "", 2);
}

std::string specimens_text(const Comparison& comparison) {
  TextRows rows = specimen_rows(comparison);
  if (comparison.dimension == kRatio) rows.erase(rows.begin() + 1);
  return fmt::format("\n{}: {}\n", comparison.dataset, comparison.result) +
         aligned(rows, "  ", comparison.groups.empty() ? 1 : 2);
}

std::string dataset_text(std::span<const Comparison> dataset, bool with_specimens) {
  const std::size_t most_names = with_specimens ? std::string::npos : kFewNames;
  const Comparison& first = dataset.front();
  std::string text = indented(first.remarks, "");
  for (const Problem& row : first.left_out) text += describe(row) + "\n";
  for (const Comparison& comparison : dataset) {
    const std::string account = account_of(comparison);
    if (account.empty()) continue;
    text += fmt::format("{}: {}\n", comparison.result, account) +
            indented(why_left_out(comparison, most_names));
  }
  const std::string warnings = indented(warnings_of(dataset, most_names));
  if (!warnings.empty()) text += "Warnings\n" + warnings;
  if (with_specimens) text += listed(dataset, specimens_text, "");
  if (text.empty()) return "";
  return fmt::format("\n== {} ==\n{}", one_line(first.title.empty() ? first.dataset : first.title),
                     text);
}

}  // namespace

std::string validation_text(std::span<const Comparison> comparisons, bool with_specimens) {
  if (comparisons.empty()) return "";
  std::string text = statistics_text(comparisons);
  for (const auto dataset : runs_of(comparisons, &Comparison::file))
    text += dataset_text(dataset, with_specimens);
  return text;
}

}  // namespace mphi
