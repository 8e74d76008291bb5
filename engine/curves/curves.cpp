#include "mphi/engine/curves/curves.hpp"

#include <algorithm>
#include <cctype>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/results/summary_text.hpp"

namespace mphi {

std::vector<CurveAxes> standard_curves(const Tree& results) {
  std::vector<CurveAxes> curves;
  // Under an `angle`, the components that count are those in its direction.
  const auto add = [&](const std::string& x, const std::string& y) {
    const auto along = [&](const std::string& path) {
      return results.find(path + "_along") != nullptr ? path + "_along" : path;
    };
    if (results.find(x) != nullptr) curves.push_back({along(x), along(y)});
  };
  add("beam.deflection", "beam.load");
  for (const Tree::Entry& tendon : children_of(results, "beam.tendons"))
    add("beam.deflection", "beam.tendons." + tendon.name + ".stress");
  add("moment_curvature.curvature", "moment_curvature.moment");
  add("cyclic.curvature", "cyclic.moment");
  add("interaction.moment", "interaction.axial_force");
  add("interaction.contour.moment", "interaction.contour.moment_y");
  return curves;
}

std::string axis_title(std::string_view path) {
  path.remove_prefix(path.find('.') + 1);
  const std::size_t dot = path.rfind('.');
  std::string name = spaced(path.substr(dot + 1));
  if (dot != std::string_view::npos) return std::string(path.substr(0, dot)) + " " + name;
  if (!name.empty()) name[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[0])));
  return name;
}

std::vector<std::string> curve_columns(const Tree& group) {
  std::vector<std::string> paths;
  const auto add = [&](const std::string& path, const Tree& leaf) {
    if (std::holds_alternative<std::vector<double>>(leaf.value())) paths.push_back(path);
  };
  for (const auto& [name, child] : group.children()) {
    // These have a value for each support.
    if (!has_word("secondary_moments support_moments reactions", name)) add(name, child);
  }
  if (paths.empty()) return paths;
  // What is plotted comes first.
  for (const char* lead : {"moment", "curvature", "load", "deflection", "position"})
    std::stable_partition(paths.begin(), paths.end(),
                          [&](const std::string& path) { return path == lead; });
  for (const char* name : {"tendons", "bars", "regions", "probes"}) {
    if (const Tree* part = group.find(name)) for_each_leaf(*part, add, name);
  }
  const std::size_t length = group.numbers(paths[0]).size();
  std::erase_if(paths, [&](auto& path) { return group.numbers(path).size() != length; });
  return paths;
}

}  // namespace mphi
