#include "mphi/engine/curves/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/curves/curves.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

using Labelled = std::vector<NamedTree>;

/// Inputs get more digits than results, so that two which differ also look it.
std::string value_text(const Tree& leaf, const DisplayUnits& units, bool is_input) {
  const Tree::Value& value = leaf.value();
  if (const auto* text = std::get_if<std::string>(&value)) return one_line(*text);
  if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) return listed(*texts);
  if (const auto* whole = std::get_if<long long>(&value)) return std::to_string(*whole);
  const auto* single = std::get_if<double>(&value);
  const auto* matrix = std::get_if<Matrix>(&value);
  const double scale = units.of(leaf.dimension()).scale;
  return listed(single != nullptr   ? std::vector{*single}
                : matrix != nullptr ? matrix->values
                                    : leaf.numbers(""),
                [&](double number) {
                  constexpr double kRoundOff = 1e-6;
                  number /= scale;
                  if (is_input) return fmt::format("{:.7g}", number);
                  const bool is_nil = leaf.dimension().force > 0 && std::abs(number) < kRoundOff;
                  return display_number(is_nil ? 0 : number);
                });
}

/// A row for each label that any has. One that is new follows its neighbour in its own list.
TextRows merged_rows(std::span<const NamedResults> all, const std::string& title,
                     const auto& leaves_of, bool are_inputs = false) {
  const DisplayUnits units = display_units_of(all[0].results);
  TextRows rows{{title, ""}};
  for (std::size_t i = 0; i < all.size(); ++i) {
    rows[0].push_back(all[i].name);
    std::ptrdiff_t last = 0;
    for (const auto& [label, leaf] : leaves_of(all[i].results)) {
      auto row = std::find_if(rows.begin() + 1, rows.end(),
                              [&name = label](auto& each) { return each[0] == name; });
      if (row == rows.end()) {
        row = rows.insert(rows.begin() + last + 1, {label, units.of(leaf->dimension()).symbol});
        row->resize(all.size() + 2, "-");
      }
      (*row)[i + 2] = value_text(*leaf, units, are_inputs);
      last = row - rows.begin();
    }
  }
  return rows;
}

TextRows differing_inputs(std::span<const NamedResults> all) {
  constexpr std::size_t kLongestCell = 40;
  const auto inputs_of = [](const Tree& results) {
    Labelled leaves;
    for_each_leaf(results.at("inputs"), [&](const std::string& path, const Tree& leaf) {
      if (path != "title") leaves.push_back({path, &leaf});
    });
    return leaves;
  };
  TextRows rows = merged_rows(all, "Inputs that differ", inputs_of, true);
  const auto is_same = [](const auto& row) {
    return std::adjacent_find(row.begin() + 2, row.end(), std::not_equal_to()) == row.end();
  };
  rows.erase(std::remove_if(rows.begin() + 1, rows.end(), is_same), rows.end());
  for (auto& row : std::span(rows).subspan(1)) {
    for (std::string& cell : std::span(row).subspan(2)) {
      const std::size_t end = cell.rfind(", ", kLongestCell);
      if (cell.size() > kLongestCell && end != std::string::npos)
        cell = cell.substr(0, end) + ", …";
    }
  }
  return rows;
}

Labelled main_results(const Tree& results) {
  Labelled leaves = headlines_of(results);
  for (const auto& [name, check] : children_of(results, "checks"))
    leaves.push_back({"Capacity by " + name, check.find("capacity")});
  return leaves;
}

Labelled events_in(const Tree& results, const std::string& analysis) {
  Labelled leaves;
  const Tree* events = results.find(analysis + ".events");
  if (events == nullptr) return leaves;
  const std::vector<CurveAxes> curves = standard_curves(results);
  const auto own = [&](const std::string& path) { return path.substr(analysis.size() + 1); };
  const auto main =
      std::ranges::find(curves, analysis, [](auto& each) { return analysis_of(each.x); });
  for (const Tree::Entry* event : in_order(*events, own(main->x))) {
    std::vector<std::string> paths{own(main->y), own(main->x)};
    for (const Tree::Entry& tendon : children_of(event->tree, "tendons"))
      paths.push_back("tendons." + tendon.name + ".stress");
    for (const std::string& path : paths)
      leaves.push_back({spaced(event->name) + ": " + path, &event->tree.at(path)});
  }
  return leaves;
}

}  // namespace

std::vector<TextRows> side_by_side(std::span<const NamedResults> all) {
  std::vector<TextRows> tables{merged_rows(all, "Main results", main_results)};
  for (const auto& [analysis, title] :
       {std::pair{"beam", "Beam"}, {"moment_curvature", "Moment–curvature"}}) {
    const auto leaves_of = [name = analysis](const Tree& results) {
      return events_in(results, name);
    };
    tables.push_back(merged_rows(all, fmt::format("{} events", title), leaves_of));
  }
  tables.push_back(differing_inputs(all));
  std::erase_if(tables, [](const TextRows& table) { return table.size() < 2; });
  return tables;
}

std::vector<std::string> warnings_of_all(std::span<const NamedResults> all) {
  std::vector<std::string> warnings;
  for (const auto& [name, results] : all) {
    for (const std::string& warning : results.texts("warnings"))
      warnings.push_back(fmt::format("{}: {}", name, warning));
  }
  return warnings;
}

std::string comparison_text(std::span<const NamedResults> all) {
  std::string text;
  for (const TextRows& table : side_by_side(all)) append_item(text, aligned(table, "", 2), "\n");
  for (const auto& [name, results] : all) {
    if (const TextRows rows = measured_rows(results); !rows.empty())
      text += fmt::format("\nMeasured over {}\n{}", name, aligned(rows, "  ", 2));
  }
  const std::vector<std::string> warnings = warnings_of_all(all);
  if (!warnings.empty()) text += "\nWarnings\n";
  for (const std::string& warning : warnings) text += wrapped(warning, "  ");
  return text;
}

}  // namespace mphi
