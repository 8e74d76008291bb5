#include <doctest/doctest.h>
#include <fmt/format.h>

#include "support/models.hpp"

namespace mphi::test {
namespace {

/// A strand of 1860 MPa, which a factor of 1.15 lowers to 1617. `rest` ends the tendon's table.
Tree with_factored_strand(double fpe, const std::string& rest) {
  return run_text(fmt::format(R"(
    materials.concrete = {{ law = 'parabola-linear', fc = 40 }}
    materials.rebar = {{ law = 'bilinear', fy = 400 }}
    materials.strand = {{ law = 'mattock', fpy = 1674, fpu = 1860, E = 196500, gamma = 1.15 }}
    regions.web = {{ material = 'concrete', shape = 'rectangle', b = 300, h = 600 }}
    bars.bottom = {{ material = 'rebar', area = 800, depth = 550 }}
    [tendons.main]
    material = 'strand'
    area = 500
    depth = 450
    bonded = false
    fpe = {}
    {})",
                              fpe, rest));
}

TEST_CASE("the aci318 tendon rule takes its range from the stated fpu, not the factored") {
  const auto warns = [](double fpe) {
    const Tree results = with_factored_strand(fpe, "rule = 'aci318'\nlength = 9000\n[ultimate]");
    std::string all;
    for (const std::string& warning : results.texts("warnings")) all += warning;
    return has(all, "0.5 fpu");
  };
  CHECK(warns(900));
  CHECK(!warns(930));
  const auto is_listed = [](double fpe) {
    const Tree results = with_factored_strand(fpe, "[beam]\nspan = 9000\npoint_loads = [4500]");
    return results.find("beam.rules.aci318") != nullptr;
  };
  CHECK(!is_listed(900));
  CHECK(is_listed(930));
}

}  // namespace
}  // namespace mphi::test
