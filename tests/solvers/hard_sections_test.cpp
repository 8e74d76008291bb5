// Sections with more than one equilibrium, or with none. Most are small forms of random sections
// that once went wrong.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/solvers/errors.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

/// Concrete with the keys `law` in the shape `shape`, and steel that yields at 500 MPa.
std::string model(const std::string& law, const std::string& shape, const std::string& rest) {
  return fmt::format(
      "[materials]\nconcrete = {{ {} }}\nsteel = {{ law = 'bilinear', fy = 500, hardening = 0.01 "
      "}}\n"
      "[regions]\nbody = {{ material = 'concrete', {} }}\n{}",
      law, shape, rest);
}

std::string bar(double area, double depth) {
  return fmt::format("[bars.main]\nmaterial = 'steel'\narea = {}\ndepth = {}\n", area, depth);
}

const std::string kRectangle = "shape = 'rectangle', b = 200, h = 400";
const std::string kCracking = "law = 'parabola-linear', fc = 30, ft = 3";
const std::string kBlock =
    "law = 'stress-block', fc = 30, alpha = 0.85, beta = 0.8, eps_cu = 0.003";

}  // namespace

TEST_CASE("a softening column is on its rising branch, though a falling one carries the load too") {
  const std::string law = "law = 'parabola-linear', fc = 30, fcu = 6, eps_cu = 0.006";
  const Tree results = run_text(model(law, kRectangle, "[moment_curvature]\ncompression = 1.8e6"));
  // The parabola has 75 % of its strength at half of the peak strain.
  CHECK(results.number("moment_curvature.events.initial.top_strain") == near(-0.001, 1e-8));
  CHECK(results.text("moment_curvature.events.ultimate.cause") == "axial-capacity-lost");
  CHECK(std::ranges::is_sorted(results.numbers("moment_curvature.top_strain"), std::greater{}));
}

TEST_CASE("a moment below cracking has the uncracked state, and one above it the cracked") {
  const auto bottom_stress = [](double moment) {
    return run_text(model(kCracking, kRectangle,
                          bar(400, 350) + fmt::format("[state]\nmoment = {}", moment)))
        .number("state.bottom_stress");
  };
  CHECK(bottom_stress(15e6) == near(15e6 / (200 * 400 * 400 / 6.0), 0.1));
  CHECK(bottom_stress(20e6) == 0);
}

TEST_CASE("a tie that snaps past a moment as it cracks settles where it carries that moment") {
  // It cracks at 7 kN*m. With the bar alone, the moment is then 150 kN * 100 mm.
  const Tree state = run_text(model(kCracking, kRectangle,
                                    bar(2000, 300) + "[state]\ntension = 150e3\nmoment = 14e6"))
                         .at("state");
  CHECK(state.number("moment") == near(14e6, 1e-7));
  CHECK(state.number("bottom_strain") < 0);
  CHECK(state.number("bars.main.stress") > 150e3 / 2000);
}

TEST_CASE("a tie whose bar cannot take over at cracking has lost its axial capacity there") {
  const Tree results =
      run_text(model(kCracking, kRectangle, bar(100, 350) + "[ultimate]\ntension = 150e3"));
  CHECK(results.text("ultimate.cause") == "axial-capacity-lost");
  CHECK(results.number("ultimate.bottom_strain") == near(1e-4, 0.3));
}

TEST_CASE("a thin web that crushes, and would recover as the flange cracks, has failed") {
  const Tree results = run_text(R"(
    materials.concrete = { law = 'parabola-linear', fc = 18.8431, eps_c0 = 0.0021155, eps_cu = 0.0021155, ft = 1.82493 }
    materials.hard = { law = 'bilinear', fy = 730 }
    materials.mild = { law = 'bilinear', fy = 273.8 }
    regions.body = { material = 'concrete', shape = 'T', b = 284.406, h = 539.582, bw = 8.6627, tf = 111.258, haunch = 14.22 }
    bars.first = { material = 'hard', area = 139.229, depth = 389.83 }
    bars.second = { material = 'hard', area = 32.874, depth = 97.917 }
    bars.third = { material = 'mild', area = 439.437, depth = 456.896 }
    section.displace_concrete = true
    moment_curvature = { compression = 187896, direction = 'hogging', points = 400 })");
  CHECK(std::ranges::min(results.numbers("moment_curvature.bottom_strain")) == near(-0.0021155));
  CHECK(results.number("moment_curvature.events.ultimate.moment") ==
        std::ranges::min(results.numbers("moment_curvature.moment")));
}

TEST_CASE("steel given by depth is warned of where that puts it beside an L") {
  const std::string shape =
      "shape = 'polygon', outline = [[0, 0], [200, 0], [200, 450], [900, 450], [900, 600], [0, "
      "600]]";
  const auto warnings = [&](double depth) {
    return read_model(parse_source(model(kCracking, shape, bar(900, depth)))).warnings;
  };
  CHECK(warnings(550).at(0).key == "bars.main.depth");
  CHECK(warnings(100).empty());
}

TEST_CASE("a section in which nothing takes tension carries no moment") {
  const std::string parabola = "law = 'parabola-linear', fc = 30";
  for (const std::string& text : {model(parabola, kRectangle, "[ultimate]"),
                                  model(parabola, kRectangle, "[section]\nlayers = 25"),
                                  model(kBlock, kRectangle, "[ultimate]")}) {
    CHECK(refusal_of<CapacityError>(text).find("carries no moment") != std::string::npos);
  }
}

TEST_CASE("plain concrete fails at its peak, and not when a corner crushes long after") {
  const Tree ultimate =
      run_text(model("law = 'points', strain = [-0.002, 0, 1e-4, 2e-3], stress = [-30, 0, 3, 0]",
                     "shape = 'polygon', outline = [[-100, 0], [100, 0], [0, 400]]", "[ultimate]"))
          .at("ultimate");
  CHECK(ultimate.text("cause") == "concrete-rupture");
  CHECK(ultimate.number("moment") == near(ultimate.number("peak_moment")));
}

TEST_CASE("a stress block in fixed layers reaches crushing at large strains") {
  for (const double area : {110, 120, 130, 140, 150}) {
    const Tree results =
        run_text(model(kBlock, kRectangle, bar(area, 350) + "[section]\nlayers = 12\n[ultimate]"));
    CHECK(results.text("ultimate.cause") != "axial-capacity-lost");
  }
}

TEST_CASE("a thin compressed zone that softens is followed to crushing") {
  const Tree curve = run_text(model("law = 'parabola-linear', fc = 36, eps_c0 = 0.0025, "
                                    "eps_cu = 0.0049, fcu = 3.8",
                                    "shape = 'rectangle', b = 45, h = 140",
                                    "[moment_curvature]\ncompression = 3500\npoints = 400"))
                         .at("moment_curvature");
  CHECK(std::ranges::min(curve.numbers("top_strain")) == near(-0.0049));
  CHECK(curve.number("events.ultimate.moment") == near(3500 * 70, 0.05));
}

TEST_CASE("the peak before a softening flange snaps is the highest point of the curve") {
  for (const double area : {6000, 7000, 8000, 9000}) {
    const Tree curve = run_text(model("law = 'parabola-linear', fc = 38, eps_cu = 0.008, fcu = 2",
                                      "shape = 'T', b = 1500, h = 1000, bw = 60, tf = 60",
                                      bar(area, 900) + "[moment_curvature]\npoints = 1000"))
                           .at("moment_curvature");
    CHECK(std::ranges::max(curve.numbers("moment")) ==
          near(curve.number("events.peak.moment"), 1e-6));
  }
}

TEST_CASE("a column that stands only when bent is not refused") {
  const Tree state =
      run_text(model("law = 'parabola-linear', fc = 51.6, eps_c0 = 0.00245, eps_cu = 0.0107, "
                     "fcu = 22.9",
                     "shape = 'T', b = 212, h = 54.5, bw = 33.8, tf = 15.5, haunch = 4.2",
                     "[materials.strand]\nlaw = 'mattock'\nfpy = 1506\nfpu = 1604\nE = 196000\n"
                     "[tendons.main]\nmaterial = 'strand'\narea = 122\ndepth = 38.8\nfp0 = 1217\n"
                     "[state]\ncompression = 217e3"))
          .at("state");
  CHECK(std::abs(state.number("moment")) < 0.01);
  CHECK(state.number("bottom_strain") > -0.0107);
}

TEST_CASE("the peak is found where a nearly symmetric section snaps sideways") {
  const Tree curve =
      run_text(
          model(
              "law = 'parabola-linear', fc = 47.83, eps_c0 = 0.00205, eps_cu = 0.00205, ft = 4.845",
              "shape = 'T', b = 226, h = 682, bw = 16, tf = 94.9, haunch = 11.3",
              "[bars]\nlow = { material = 'steel', area = 23, depth = 537 }\n"
              "side = { material = 'steel', area = 7.5, at = [[6.4, 271]] }\n"
              "main = { material = 'steel', area = 729, depth = 297 }\n"
              "[moment_curvature]\ndirection = 'hogging'\ncompression = 390e3\npoints = 500"))
          .at("moment_curvature");
  CHECK(std::ranges::min(curve.numbers("moment")) ==
        near(curve.number("events.peak.moment"), 1e-5));
}
