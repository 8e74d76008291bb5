#include "mphi/engine/batch/coverage.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/engine/checks/methods.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/solvers/unbonded_rules.hpp"

namespace mphi {
namespace {

bool has_value(const ResultColumn* column, std::size_t row) {
  if (column == nullptr) return false;
  return column->is_text ? !column->texts[row].empty() : !std::isnan(column->numbers[row]);
}

bool is_shear_mode(std::string_view name) {
  return std::ranges::any_of(checks::kMethods, [&](const checks::Method& method) {
    return method.mode != checks::Mode::flexure && name_of(method.mode) == name;
  });
}

bool fits_pattern(std::string_view path, std::string_view pattern) {
  return std::ranges::equal(split(path, "."), split(pattern, "."), [](auto step, auto wanted) {
    return wanted == "*" || folded(step) == folded(wanted);
  });
}

}  // namespace

const ResultColumn* column_at(std::span<const ResultColumn> columns, const std::string& path) {
  const std::string wanted = folded(path);
  const ResultColumn* found = nullptr;
  for (const ResultColumn& column : columns.subspan(kWarningsColumn + 1)) {
    if (column.is_carried || folded(column.path) != wanted) continue;
    if (found == nullptr || column.path == path) found = &column;
  }
  return found;
}

std::vector<Header> single_results(const Header& header, std::span<const ResultColumn> columns) {
  std::vector<Header> singles;
  const auto add = [&](std::string_view path) {
    Header single = header;
    single.path.clear();
    for (const auto step : split(path, ".")) single.path.push_back({.key = std::string(step)});
    if (std::ranges::count(singles, single.path, &Header::path) == 0) singles.push_back(single);
  };
  const std::string patterns = dotted(header.path);
  for (std::string_view pattern : split(patterns, "|")) {
    pattern = trimmed(pattern);
    if (folded(pattern).starts_with("measured.")) pattern.remove_prefix(pattern.find('.') + 1);
    std::vector<const ResultColumn*> found;
    for (const ResultColumn& column : columns) {
      if (pattern.find('*') != std::string_view::npos && !column.is_text &&
          fits_pattern(column.path, pattern))
        found.push_back(&column);
    }
    const auto support = [&](const ResultColumn* column) {
      return std::pair(header.unit && header.unit->dimension == column->dimension,
                       std::ranges::count(found, column->dimension, &ResultColumn::dimension));
    };
    if (found.empty()) {
      add(pattern);
      continue;
    }
    const Dimension dimension = std::ranges::max(found, {}, support)->dimension;
    for (const ResultColumn* column : found) {
      if (column->dimension == dimension) add(column->path);
    }
  }
  return singles;
}

Coverage::Coverage(std::span<const ResultColumn> columns, std::span<const Header::Step> result,
                   bool methods_are_chosen) {
  const std::string path = folded(dotted(result));
  // The name that follows `group` in the path, if a result follows that.
  const auto name_under = [&](std::string_view group) -> std::string {
    const std::size_t end = path.find('.', group.size());
    if (!path.starts_with(group) || end == std::string::npos) return "";
    return path.substr(group.size(), end - group.size());
  };
  if (const std::string rule = name_under("beam.rules.");
      std::ranges::count(kTendonRuleNames, rule) > 0) {
    subject_ = "the rule " + rule;
    analysis_ = column_at(columns, "beam.camber");
    outcome_ = column_at(columns, "beam.rules." + rule + ".load");
    return;
  }
  if (const std::string method = name_under("checks.");
      std::ranges::count(checks::kMethods, method, &checks::Method::name) > 0) {
    subject_ = "the method " + method;
    outcome_ = column_at(columns, "checks." + method + ".capacity");
    cause_ = column_at(columns, "shear.skipped." + method);
  } else if (const std::string mode = name_under("shear.modes."); is_shear_mode(mode)) {
    subject_ = "the mode " + mode;
    outcome_ = column_at(columns, "shear.modes." + mode + ".capacity");
  } else if (const std::string state = name_under("shear.");
             state == "cracking" || state == "long_term") {
    subject_ = "the " + state + " check";
    outcome_ = column_at(columns, "shear." + state + ".capacity");
  }
  // A method that no row tried may simply be missing from the user's list.
  const bool is_forgotten = methods_are_chosen && outcome_ == nullptr && cause_ == nullptr;
  if (!subject_.empty() && !is_forgotten) analysis_ = column_at(columns, "shear.direction");
}

std::string Coverage::exclusion_of(std::size_t row) const {
  if (!has_value(analysis_, row) || has_value(outcome_, row)) return "";
  return subject_ + " does not apply" + (has_value(cause_, row) ? ": " + cause_->texts[row] : "");
}

}  // namespace mphi
