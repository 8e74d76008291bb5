#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/io/data_sheets.hpp"
#include "mphi/engine/tree.hpp"

// The curves in a tree of results, for plots, spreadsheets and comparison.

namespace mphi {

/// Two arrays that are drawn against each other, by their paths from the root.
struct CurveAxes {
  std::string x;
  std::string y;
  bool operator==(const CurveAxes&) const = default;
};

/// The usual plots of the analyses that the results have. Each analysis has its main one first.
std::vector<CurveAxes> standard_curves(const Tree& results);

/// "beam.probes.a.deflection" gives "beam".
inline std::string analysis_of(std::string_view path) {
  return std::string(path.substr(0, path.find('.')));
}
/// "beam.load" gives "Load", and "beam.tendons.main.stress" gives "tendons.main stress".
std::string axis_title(std::string_view path);

/// The paths within a group of the arrays that run along its curve. None if it is not a curve.
std::vector<std::string> curve_columns(const Tree& group);

/// Calls `visit` with the dotted path of each leaf, and the leaf.
void for_each_leaf(const Tree& tree, const auto& visit, const std::string& path = "") {
  if (!std::holds_alternative<Tree::Group>(tree.value())) visit(path, tree);
  for (const auto& [name, child] : tree.children())
    for_each_leaf(child, visit, path.empty() ? name : path + "." + name);
}

/// In display units: a sheet for each analysis and each measured curve, with charts. An analysis
/// with no curve has its single values, which CSV takes only if there is no curve at all.
std::vector<DataSheet> result_sheets(const Tree& results);

}  // namespace mphi
