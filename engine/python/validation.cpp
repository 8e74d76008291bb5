#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/string.h>

#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/python/binding.hpp"
#include "mphi/engine/python/cases.hpp"
#include "mphi/engine/report/report.hpp"

namespace mphi::python {
namespace {

struct Validation {
  std::vector<Comparison> comparisons;
};

Validation of_file(const Source& model, const std::filesystem::path& path,
                   const std::string& sheet) {
  return {validate(model, read_cases(path, sheet))};
}

Validation of_columns(const Source& model, const Cases& tests) {
  CaseTable table = tests.table(false);
  table.name = "tests";
  return {validate(model, std::move(table))};
}

/// For each comparison, its short name and its display unit.
nb::list labels_of(const Validation& validation) {
  nb::list labels;
  for (const Comparison& each : validation.comparisons) {
    const DisplayUnit unit = display_unit_of(each);
    labels.append(nb::make_tuple(text_of(short_name_of(each)), unit.scale, unit.symbol));
  }
  return labels;
}

}  // namespace

void bind_validation(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::class_<Validation>(module, "Validation")
      .def_static("of_file", of_file, unlocked)
      .def_static("of_columns", of_columns, unlocked)
      .def_static(
          "shipped", [] { return Validation{validate_shipped()}; }, unlocked)
      .def("labels", labels_of)
      .def("failures",
           [](const Validation& all) {
             return list_of(omissions_of(all.comparisons).problems, &describe);
           })
      .def("json", [](const Validation& all) { return text_of(validation_json(all.comparisons)); })
      .def("html", [](const Validation& all) { return validation_report(all.comparisons); })
      .def("text",
           [](const Validation& all, bool with_specimens) {
             return text_of(validation_text(all.comparisons, with_specimens));
           })
      .def("table_bytes", [](const Validation& all, const std::filesystem::path& path) {
        const std::string bytes = table_bytes(validation_sheets(all.comparisons), path);
        return nb::bytes(bytes.data(), bytes.size());
      });
}

}  // namespace mphi::python
