// Results follow a law's features, whatever its class and wherever it is used.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/models.hpp"
#include "support/near.hpp"

namespace mphi::test {
namespace {

/// A 300 by 550 rectangle of `concrete`, and the material `steel`.
std::string rectangle_of(const std::string& concrete, const std::string& steel) {
  return "materials.concrete = { " + concrete + " }\nmaterials.steel = { " + steel +
         " }\nregions.web = { material = 'concrete', shape = 'rectangle', b = 300, h = 550 }\n";
}

/// With E = 33000 MPa, cracking at 3.3 MPa.
std::string concrete_points(double tail) {
  return fmt::format(
      "law = 'points', strain = [-0.0035, -0.001, 0, 1e-4, 0.003, 0.006], "
      "stress = [-33, -33, 0, 3.3, {}, 0]",
      tail);
}

const std::string kPlainSteel = "law = 'bilinear', fy = 500";
const std::string kPlainConcrete = "law = 'parabola-linear', fc = 30";
const std::string kFourBars =
    "bars.bottom = { material = 'steel', diameter = 20, count = 4, depth = 500 }\n";
constexpr double kFourBarArea = 400 * std::numbers::pi;

TEST_CASE("a tension tail changes neither the cracking moment nor the crack width") {
  const double n = 200000.0 / 33000;
  const double steel = n * kFourBarArea;
  const double shift = steel * 225 / (300 * 550 + steel);
  const double inertia =
      300 * std::pow(550, 3) / 12 + 300 * 550 * shift * shift + steel * std::pow(225 - shift, 2);
  // EN 1992-1-1 7.3.4 on the cracked elastic section.
  const double x = steel / 300 * (std::sqrt(1 + 2 * 300 * 500 / steel) - 1);
  const double stress = 140e6 / (kFourBarArea * (500 - x / 3));
  const double ratio = kFourBarArea / (300 * std::min(125.0, (550 - x) / 3));
  const double width =
      (3.4 * 40 + 0.17 * 20 / ratio) * (stress - 0.4 * 3.3 * (1 / ratio + n)) / 200000;
  for (const double tail : {0.0, 3.3, 4.0}) {
    const Tree results =
        run_text(rectangle_of(concrete_points(tail), kPlainSteel) + kFourBars +
                 "state = { moment = 140e6, crack_width = {} }\n[moment_curvature]");
    CHECK(results.number("moment_curvature.events.cracking.moment") ==
          near(3.3 * inertia / (275 - shift), 1e-7));
    CHECK(results.number("state.crack_width.width") == near(width, 1e-6));
  }
}

TEST_CASE("an interaction envelope takes no tension from concrete given as points") {
  const Tree results =
      run_text(rectangle_of(concrete_points(3.3), kPlainSteel) + kFourBars + "[interaction]");
  CHECK(results.number("interaction.max_tension") == near(500 * kFourBarArea));
}

TEST_CASE("a steel region yields and ruptures as steel") {
  for (const std::string& law :
       {kPlainSteel,
        std::string("law = 'points', strain = [0, 0.0025, 0.05], stress = [0, 500, 500]")}) {
    const Tree results =
        run_text(rectangle_of(law, kPlainSteel) + "state.moment = 1e9\n[moment_curvature]");
    CHECK(results.number("moment_curvature.events.first_yield.moment") ==
          near(500.0 * 300 * 550 * 550 / 6, 1e-7));
    CHECK(results.number("moment_curvature.ductility") == near(0.05 / 0.0025, 1e-7));
    CHECK(results.text("moment_curvature.events.ultimate.cause") == "steel-rupture");
    CHECK(results.texts("warnings").empty());
    CHECK(has(summary(results), "Steel stress in regions.web"));
  }
}

TEST_CASE("concrete that spalls away over sound bars fails by crushing") {
  const Tree results = run_text(rectangle_of("law = 'mander-cover', fc = 30", kPlainSteel) +
                                "bars.bottom = { material = 'steel', area = 3000, depth = 500 }\n"
                                "[ultimate]");
  CHECK(results.text("ultimate.cause") == "concrete-crushing");
  CHECK(results.text("ultimate.cause_key") == "regions.web");
}

TEST_CASE("cover and spacing in a ring of bars do not depend on where it starts") {
  const auto cracks = [](const std::string& shape, double start) {
    return run_text(fmt::format(R"(materials.concrete = {{ law = 'parabola-linear', fc = 30 }}
materials.steel = {{ law = 'bilinear', fy = 500 }}
regions.pier = {{ material = 'concrete', {} }}
state = {{ moment = 2e8, crack_width = {{}} }}
[bars.ring]
material = 'steel'
diameter = 30
count = 8
ring = {{ center = [0, 450], diameter = 800, start_angle = {} }})",
                                shape, start))
        .at("state.crack_width");
  };
  const double chord = 800 * std::sin(std::numbers::pi / 8);
  for (const double start : {0.0, 10.0, 22.5}) {
    const Tree circle = cracks("shape = 'circle', diameter = 900", start);
    CHECK(circle.number("cover") == near(450 - 400 - 15));
    CHECK(circle.number("spacing") == near(chord));
  }
  const Tree octagon = cracks(
      "shape = 'polygon', outline = [[-186, 0], [186, 0], [450, 264], [450, 636], [186, 900], "
      "[-186, 900], [-450, 636], [-450, 264]]",
      0);
  CHECK(octagon.number("cover") == near(35, 0.01));
  CHECK(octagon.number("spacing") == near(chord));
}

TEST_CASE("in a rectangle the cover is that of the tension face, not the side") {
  const Tree results = run_text(
      rectangle_of(kPlainConcrete, kPlainSteel) +
      "bars.bottom = { material = 'steel', diameter = 20, at = [[-120, 60], [0, 60], [120, 60]] }\n"
      "state = { moment = 1e8, crack_width = {} }");
  CHECK(results.number("state.crack_width.cover") == near(50));
  CHECK(results.number("state.crack_width.spacing") == near(120));
}

TEST_CASE("an elastic tendon ruptures at fu or eps_u") {
  const std::string tendon =
      "tendons.main = { material = 'steel', area = 100, depth = 400, fpe = 1100 }\n[ultimate]";
  for (const std::string limit : {"fu = 2250", "eps_u = 0.015"}) {
    const Tree results =
        run_text(rectangle_of(kPlainConcrete, "law = 'elastic', E = 150000, " + limit) + tendon);
    CHECK(results.text("ultimate.cause") == "tendon-rupture");
    CHECK(results.number("ultimate.tendons.main.stress") == near(2250));
    CHECK(results.texts("warnings").empty());
  }
  CHECK(
      has(refusal_of(rectangle_of(kPlainConcrete, "law = 'elastic', E = 15e4, fu = 1000") + tendon),
          "fpe: 1100 MPa is not below the tendon's strength"));
  CHECK(has(refusal_of(
                rectangle_of(kPlainConcrete, "law = 'elastic', E = 15e4, fu = 2000, eps_u = 0.01")),
            "only one of fu, eps_u"));
}

TEST_CASE("a partial factor leaves the prestress its true strain") {
  const auto model = [](const std::string& prestress) {
    return rectangle_of("law = 'parabola-linear', fc = 50",
                        "law = 'bilinear', fy = 1600, E = 195000, gamma = 1.15") +
           "tendons.main = { material = 'steel', area = 600, depth = 400, " + prestress +
           " }\n[ultimate]";
  };
  // The parabola and rectangle have a mean stress of 17/21 fc, which acts at 99/238 of their depth.
  const double force = 600 * 1600 / 1.15;
  const double depth = force / (17.0 / 21 * 50 * 300);
  for (const char* prestress : {"fp0 = 1395", "fpe = 1395"}) {
    CHECK(run_text(model(prestress)).number("ultimate.moment") ==
          near(force * (400 - 99.0 / 238 * depth), 1e-7));
  }
  CHECK(run_text(model("fp0 = 1395")).number("ultimate.tendons.main.strain") ==
        near(1395.0 / 195000 + 0.0035 * (400 - depth) / depth, 1e-7));
  CHECK(has(refusal_of(model("fp0 = 1600")), "strength, 1600 MPa"));
}

TEST_CASE("ductility and the idealisation end where the strength is lost") {
  // The steel's stress falls along a line from 500 MPa at 0.0025 to nothing at 0.1025. Concrete
  // this stiff keeps the lever arm at the bars' depth, so the moment follows that stress.
  const std::string model =
      rectangle_of("law = 'elastic', E = 3e8, ft = 0",
                   "law = 'points', strain = [0, 0.0025, 0.1025], stress = [0, 500, 0]") +
      kFourBars + "[moment_curvature]\n";
  for (const double share : {0.2, 0.5}) {
    const Tree curve =
        run_text(model + (share == 0.2 ? "" : "strength_loss = 0.5")).at("moment_curvature");
    const double curvature = curve.number("events.strength_loss.curvature");
    CHECK(curve.number("events.strength_loss.moment") ==
          near((1 - share) * curve.number("events.peak.moment"), 1e-7));
    CHECK(curve.number("ductility") == near((0.0025 + 0.1 * share) / 0.0025, 0.01));
    CHECK(curve.number("bilinear.ultimate_curvature") == curvature);
    CHECK(curve.number("bilinear.yield_moment") ==
          near((1 - share / 2) * 500 * kFourBarArea * 500, 0.01));
    CHECK(std::ranges::count(curve.numbers("curvature"), curvature) == 1);
    CHECK(curve.numbers("curvature").size() == 100);
  }
  CHECK(has(refusal_of(model + "strength_loss = 20"), "strength_loss: is a share"));
}

TEST_CASE("the drop at cracking is no loss of strength") {
  const Tree curve = run_text(rectangle_of(kPlainConcrete + ", ft = 3", kPlainSteel) +
                              "bars.bottom = { material = 'steel', area = 100, depth = 500 }")
                         .at("moment_curvature");
  REQUIRE(curve.number("events.first_yield.moment") < 0.6 * curve.number("events.cracking.moment"));
  CHECK(curve.find("events.strength_loss") == nullptr);
}

TEST_CASE("a group of bars gives both of its extremes") {
  const Tree results =
      run_text(rectangle_of(kPlainConcrete, kPlainSteel) +
               "bars.all = { material = 'steel', area = 500, at = [[0, 50], [0, 275], [0, 500]] }\n"
               "moment_curvature.compression = 2e6");
  const Tree& state = results.at("moment_curvature.events.first_yield");
  const double least = 0.0025 - 450 * state.number("curvature");
  CHECK(state.number("bars.all.max_strain") == near(0.0025));
  CHECK(state.number("bars.all.max_stress") == near(500));
  CHECK(state.number("bars.all.min_strain") == near(least));
  CHECK(state.number("bars.all.min_stress") == near(std::max(-500.0, 200000 * least)));
  CHECK(has(summary(results), "bar stress   least"));
}

TEST_CASE("grades and sizes agree with each other") {
  const auto tendon = [](const std::string& steel, const std::string& size) {
    return run_text(rectangle_of(kPlainConcrete, steel) + "[ultimate]\n[tendons.main]\n" +
                    "material = 'steel'\ndepth = 400\nfpe = 600\n" + size);
  };
  const auto square_inches = [&](const std::string& steel) {
    return tendon(steel, "size = 'A416-1/2'").number("section.tendons.main.area") / (25.4 * 25.4);
  };
  CHECK(square_inches("grade = 'A416-270'") == near(0.153));
  CHECK(square_inches("grade = 'A416-250'") == near(0.144));
  CHECK(square_inches("grade = 'A416-250', fpu = 1860") == near(0.144));
  CHECK(square_inches("law = 'mattock', fpy = 1550, fpu = 1725, E = 195000") == near(0.144));
  CHECK(tendon("grade = 'SWPR7B', law = 'bilinear'", "area = 50")
            .number("ultimate.tendons.main.strain") == near(0.035));
  const auto bar_stress = [&](const std::string& grade) {
    return tendon("law = 'jsce-prestressing', grade = '" + grade + "'", "area = 200")
        .number("ultimate.tendons.main.stress");
  };
  CHECK(bar_stress("SBPR785/1030") == near(0.80 * 1030));
  CHECK(bar_stress("SBPR930/1080") == near(0.93 * 1080));
}

}  // namespace
}  // namespace mphi::test
