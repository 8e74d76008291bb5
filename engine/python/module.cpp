#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <array>
#include <limits>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/checks/methods.hpp"
#include "mphi/engine/model/read_law.hpp"
#include "mphi/engine/python/binding.hpp"
#include "mphi/engine/run.hpp"
#include "mphi/solvers/errors.hpp"
#include "mphi/solvers/prestress.hpp"

namespace mphi::python {
namespace {

using Planes = nb::ndarray<const double, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;

template <class... Details>
void raise_as(const char* name, const std::exception& error, const Details&... details) {
  const nb::object type = nb::module_::import_("mphi.errors").attr(name);
  PyErr_SetObject(type.ptr(), type(text_of(error.what()), details...).ptr());
}

nb::list problem_list(const std::vector<Problem>& problems) {
  nb::list list;
  for (const Problem& problem : problems) {
    list.append(nb::make_tuple(text_of(problem.file), problem.line, text_of(problem.key),
                               text_of(problem.cause)));
  }
  return list;
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_as("InputError", error, problem_list(error.problems()));
  } catch (const InvalidParameter& error) {
    raise_as("InputError", error, problem_list({{.key = error.key(), .cause = error.cause()}}));
  } catch (const FileError& error) {
    raise_as("FileError", error);
  } catch (const CapacityError& error) {
    constexpr std::array kQuantities{"", "axial_force", "moment", "curvature"};
    const CapacityError::Range& range = error.range();
    if (range.quantity == CapacityError::Quantity::none) return raise_as("CapacityError", error);
    raise_as("CapacityError", error, kQuantities.at(static_cast<std::size_t>(range.quantity)),
             range.demand, range.lowest, range.highest);
  } catch (const SolverError& error) {
    raise_as("SolverError", error);
  }
}

/// A law read from the keys of one [materials.NAME].
struct Material {
  Law law;
  Node inputs;
  std::vector<Problem> warnings;
};

Material material_of(const Source& source, const std::string& units) {
  const std::optional<UnitSystem> system = unit_system_named(units);
  if (!system) throw InvalidParameter("units", "must be N-mm, kN-m, kgf-cm or kip-in");
  Findings findings{.source = &source, .units = *system};
  Fields fields(source.root, kMaterialKeys, findings);
  std::optional<Law> law = read_law(fields);
  Node inputs(fields.finish());
  if (!findings.problems.empty()) throw InputError(std::move(findings.problems));
  return {std::move(law).value(), std::move(inputs), std::move(findings.warnings)};
}

/// Rows of stress and tangent, which are NaN past the law's limits.
nb::object law_response(const Material& material, const Numbers& strains) {
  const std::size_t count = strains.size();
  std::vector<double> values(2 * count, std::numeric_limits<double>::quiet_NaN());
  {
    const nb::gil_scoped_release unlocked;
    const LawFeatures& features = material.law.features();
    for (std::size_t i = 0; i < count; ++i) {
      const double strain = strains(i);
      if (!(strain >= features.compression_limit && strain <= features.tension_limit)) continue;
      const Response response = material.law.at(strain);
      values[i] = response.stress;
      values[count + i] = response.tangent;
    }
  }
  return array_of(std::move(values), {2, count});
}

/// Forces, tangents, and 1 for each plane that keeps every fibre within its limits, else 0.
nb::tuple section_response(const Section& section, const Planes& planes) {
  const std::size_t count = planes.shape(0);
  std::vector<double> forces;
  std::vector<double> tangents;
  std::vector<double> within(count);
  {
    const nb::gil_scoped_release unlocked;
    const std::vector<Gauge> gauges = gauges_of(section);
    forces.reserve(3 * count);
    tangents.reserve(9 * count);
    for (std::size_t i = 0; i < count; ++i) {
      const StrainPlane plane{planes(i, 0), planes(i, 1), planes(i, 2)};
      const Resultants sum = section.resultants(plane);
      forces.insert(forces.end(), {sum.forces.axial, sum.forces.moment, sum.forces.moment_y});
      for (const StrainPlane& row : sum.tangent) {
        tangents.insert(tangents.end(), {row.axial, row.curvature, row.curvature_y});
      }
      within[i] = is_within_limits(gauges, plane) ? 1 : 0;
    }
  }
  return nb::make_tuple(array_of(std::move(forces), {count, 3}),
                        array_of(std::move(tangents), {count, 3, 3}),
                        array_of(std::move(within), {count}));
}

void bind_models(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::class_<Source>(module, "Source")
      .def_static("of_mapping", source_of)
      .def_static("parse", parse_source, unlocked)
      .def_static("read", read_source, unlocked)
      .def_prop_ro("file", [](const Source& source) { return text_of(source.file); })
      .def_prop_ro("text", toml_text)
      .def("with_settings",
           [](const Source& source, const std::vector<std::string>& settings) {
             return with_settings(source, settings, "overrides");
           })
      .def("to_dict", [](const Source& source) { return object_of(source.root); })
      .def(
          "check", [](const Source& source) { read_model(source, Detail::scalars); }, unlocked)
      .def(
          "run",
          [](std::shared_ptr<Source> source) { return Node(read_unrecorded(std::move(source))); },
          unlocked)
      .def(
          "section",
          [](const Source& source) {
            const Model model = read_model(source, Detail::scalars);
            return bond_tendons(*model.section, model.dead_moment);
          },
          unlocked)
      .def("material", material_of);
  nb::class_<Section>(module, "Section").def("response", section_response);
  nb::class_<Material>(module, "Material")
      .def_ro("inputs", &Material::inputs)
      .def("warnings", [](const Material& material) { return problem_list(material.warnings); })
      .def("limits",
           [](const Material& material) {
             const LawFeatures& features = material.law.features();
             return nb::make_tuple(features.compression_limit, features.tension_limit);
           })
      .def("response", law_response);
}

}  // namespace
}  // namespace mphi::python

NB_MODULE(_core, module) {
  using namespace mphi::python;
  nb::set_leak_warnings(false);  // a notebook's or a worker's threads may hold results at exit
  nb::register_exception_translator(translate);
  bind_results(module);
  bind_models(module);
  bind_batch(module);
  bind_curves(module);
  bind_validation(module);
  module.def("toml_of", toml_of);
  module.attr("version") = mphi::version();
  module.attr("format_version") = mphi::kFormatVersion;
  module.attr("shear_methods") =
      nb::tuple(list_of(mphi::checks::kMethods, &mphi::checks::Method::name));
}
