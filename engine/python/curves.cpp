#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/python/binding.hpp"
#include "mphi/engine/python/cases.hpp"
#include "mphi/engine/results/summary_text.hpp"

namespace mphi::python {
namespace {

Node with_measured_file(const Node& root, const std::filesystem::path& path,
                        const std::string& sheet) {
  Tree results = root.tree();
  add_measured(path, sheet, results);
  return Node(std::move(results));
}

Node with_measured_columns(const Node& root, const Cases& readings, const std::string& name) {
  Tree results = root.tree();
  const TableRows rows{name, name, readings.header, readings.mark, readings.table().next};
  for (MeasuredCurve& curve : read_measured(rows, results)) add_measured(std::move(curve), results);
  return Node(std::move(results));
}

nb::list curve_axes(const Node& root) {
  nb::list curves;
  for (const CurveAxes& axes : curves_with_measured(root.tree()))
    curves.append(nb::make_tuple(axes.x, axes.y));
  return curves;
}

/// Of a leaf in `group`. Without a root they are the usual SI units.
std::pair<double, std::string> display_of(const Node* root, const Node& group,
                                          std::string_view path) {
  const DisplayUnits units = root != nullptr ? display_units_of(root->tree()) : DisplayUnits();
  const DisplayUnit unit = units.of(group.tree().at(path).dimension());
  return {unit.scale, unit.symbol};
}

}  // namespace

void bind_curves(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  module.def("with_measured_file", with_measured_file, unlocked);
  module.def("with_measured_columns", with_measured_columns, unlocked);
  module.def("curve_axes", curve_axes);
  module.def("curve_columns",
             [](const Node& group) { return list_of(curve_columns(group.tree())); });
  module.def("display_unit", display_of, nb::arg().none(), nb::arg(), nb::arg());
  module.def("table_bytes", [](const Node& root, const std::filesystem::path& path) {
    const std::string bytes = table_bytes(result_sheets(root.tree()), path);
    return nb::bytes(bytes.data(), bytes.size());
  });
}

}  // namespace mphi::python
