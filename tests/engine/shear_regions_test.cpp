#include <doctest/doctest.h>

#include <algorithm>

#include "support/models.hpp"

namespace mphi::test {
namespace {

const std::string kCompositeMaterials = R"(
materials.concrete = { law = "parabola-linear", fc = 30 }
materials.steel = { law = "bilinear", fy = 235 }
)";

bool warns_of_steel_web(const Tree& results) {
  return std::ranges::any_of(results.texts("warnings"), [](const std::string& warning) {
    return has(warning, "the formulas are for concrete webs");
  });
}

}  // namespace

TEST_CASE("an encased steel plate is tension steel, and no part of the web") {
  // The plate is wider than the concrete beside it, and lies between depths of 200 and 450.
  const Tree results = run_text(kCompositeMaterials + R"(
regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 500 }
regions.plate = { material = "steel", shape = "rectangle", b = 160, h = 250, offset = [0, 50] }
shear = { shear_span = 1500, methods = ["arakawa-mean"] })");
  const Tree& inputs = results.at("checks.arakawa-mean.inputs");
  CHECK(inputs.number("b") == doctest::Approx(300 - 160));
  CHECK(inputs.number("fc") == 30);
  CHECK(inputs.number("bar_area") == doctest::Approx(160 * (450 - 250)));
  CHECK(inputs.number("d") == doctest::Approx((250 + 450) / 2.0));
  CHECK(warns_of_steel_web(results));
}

TEST_CASE("a plate under the soffit serves as bars do at the concrete's edge") {
  const Tree results = run_text(kCompositeMaterials + R"(
regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 500, offset = [0, 6] }
regions.plate = { material = "steel", shape = "rectangle", b = 200, h = 6 }
shear.shear_span = 1500)");
  CHECK(results.number("shear.b") == doctest::Approx(300));
  CHECK(results.number("shear.d") == doctest::Approx(500));
  CHECK(results.number("checks.arakawa-mean.inputs.bar_area") == doctest::Approx(200 * 6));
  CHECK(results.number("checks.simple-flexure.inputs.fy") == doctest::Approx(235));
}

TEST_CASE("a steel girder under a slab gets a warning and no verdict on shear") {
  const std::string girder = kCompositeMaterials + R"(
regions.slab = { material = "concrete", shape = "rectangle", b = 1500, h = 150, offset = [0, 500] }
regions.girder = { material = "steel", shape = "rectangle", b = 16, h = 500 }
)";
  for (const char* tables : {"shear.shear_span = 2000", "shear = { shear_span = 2000, fc = 30 }",
                             "shear = {}\nbeam = { span = 8000, uniform = true }"}) {
    CAPTURE(tables);
    const Tree results = run_text(girder + tables);
    CHECK(results.find("shear.b") == nullptr);
    CHECK(results.find("shear.verdict") == nullptr);
    CHECK(warns_of_steel_web(results));
    CHECK(has(summary(results), "No verdict"));
  }
}

}  // namespace mphi::test

TEST_CASE("a result says whether its inputs are in the method's range") {
  const auto in_range = [](const std::string& fc) {
    return run_text("materials.concrete = { law = 'parabola-linear', fc = " + fc + R"( }
materials.rebar.grade = "B500B"
regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
bars.main = { material = "rebar", size = "4-D25", depth = 540 }
shear = { shear_span = 2000, methods = ["ec2"] })")
        .number("checks.ec2.in_range");
  };
  CHECK(in_range("90") == 1);
  CHECK(in_range("95") == 0);
}
