// Whole models against answers from elsewhere. Where no source is named, a value comes from a
// separate program that sums thousands of thin layers.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/solvers/errors.hpp"
#include "support/model_files.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

Tree curve_of(const std::string& text) { return run_text(text).at("moment_curvature"); }
Tree events_of(const std::string& text) { return curve_of(text).at("events"); }
std::string with_curve(const std::string& name, const std::string& keys) {
  return model_text(name) + "[moment_curvature]\n" + keys;
}

}  // namespace

TEST_CASE("a partially prestressed beam, in SI and in gravitational units") {
  for (const auto* name : {"prc-a20", "toyofuku-a20"}) {
    const double tolerance = name == std::string("prc-a20") ? 1e-4 : 5e-4;
    const Tree events = events_of(model_text(name));
    CHECK(events.number("initial.curvature") == near(-2.2731e-7, tolerance));
    CHECK(events.number("initial.tendons.main.stress") == near(676.7, tolerance));
    CHECK(events.number("first_yield.moment") == near(1.323159e7, tolerance));
    CHECK(events.number("ultimate.moment") == near(1.651589e7, tolerance));
    CHECK(events.number("ultimate.curvature") == near(1.327567e-4, tolerance));
    CHECK(events.number("ultimate.tendons.main.stress") == near(1466.182, tolerance));
    CHECK(events.number("ultimate.neutral_axis_depth") == near(26.364, tolerance));
    CHECK(events.text("ultimate.cause") == "concrete-crushing");
  }
}

TEST_CASE("Toyofuku's ten calculated moments Mu1") {
  struct Beam {
    double fc, area, fpy, fpu, fpe;
    int bars;
    const char* size;
    double depth, fy, mu1;
  };
  // fc is in kgf/cm2, steel stresses in kgf/mm2 and Mu1 in tf*m. fpe and the depths are inferred.
  for (const Beam& beam :
       std::initializer_list<Beam>{{552, 40, 144, 150, 69.0, 2, "D10", 175.2, 40.66, 1.68},
                                   {527, 40, 144, 150, 65.9, 1, "D16", 172.1, 41.20, 2.02},
                                   {533, 40, 144, 150, 66.6, 3, "D10", 175.2, 40.66, 2.11},
                                   {583, 40, 144, 150, 72.9, 2, "D13", 173.7, 42.23, 2.41},
                                   {531, 64, 137, 150, 83.0, 2, "D10", 175.2, 40.66, 2.03},
                                   {583, 64, 137, 150, 91.1, 2, "D13", 173.7, 42.23, 2.73},
                                   {527, 90, 140, 149, 87.8, 2, "D10", 175.2, 40.66, 2.38},
                                   {527, 90, 140, 149, 87.8, 2, "D13", 173.7, 42.23, 3.00},
                                   {527, 90, 140, 149, 117.1, 0, "D10", 175.2, 40.66, 1.58},
                                   {527, 125, 143, 150, 105.4, 0, "D10", 175.2, 40.66, 2.10}}) {
    std::string text = model_text("toyofuku-a20") + "[ultimate]\n";
    text = replaced(text, "fc = 552", fmt::format("fc = {}", beam.fc));
    text = replaced(text, "40.66", fmt::format("{}", beam.fy));
    text = replaced(text, "144 kgf", fmt::format("{} kgf", beam.fpy));
    text = replaced(text, "150 kgf", fmt::format("{} kgf", beam.fpu));
    text = replaced(text, "69.0", fmt::format("{}", beam.fpe));
    text = replaced(text, "40 mm2", fmt::format("{} mm2", beam.area));
    text = replaced(
        text, "D10\", count = 2, depth = 17.52",
        fmt::format("{}\", count = {}, depth = {}", beam.size, beam.bars, beam.depth / 10));
    CHECK(run_text(text).number("ultimate.moment") == near(beam.mu1 * 9.80665e6, 0.015));
  }
}

TEST_CASE("events are points of the curve, whatever the number of points") {
  for (const std::size_t points : {10U, 1000U}) {
    const Tree curve = curve_of(with_curve("rc-beam", fmt::format("points = {}", points)));
    CHECK(curve.number("events.cracking.moment") == near(5.169519e7, 5e-4));
    CHECK(curve.number("events.first_yield.moment") == near(3.111192e8, 1e-4));
    CHECK(curve.number("events.first_yield.curvature") == near(8.773342e-6, 1e-4));
    CHECK(curve.number("events.ultimate.moment") == near(3.217406e8, 1e-4));
    CHECK(curve.number("events.ultimate.curvature") == near(2.449216e-5, 5e-4));
    CHECK(curve.number("ductility") == near(2.449216e-5 / 8.773342e-6, 5e-4));
    const auto& curvatures = curve.numbers("curvature");
    CHECK(curvatures.size() == points);
    CHECK(curve.numbers("top_strain").back() == near(-0.0035));
    for (const auto& event : curve.at("events").children()) {
      CHECK(std::ranges::count(curvatures, event.tree.number("curvature")) == 1);
    }
  }
}

TEST_CASE("moments are about the centroid, wherever and however the outline is drawn") {
  const Tree results = run_text(model_text("rc-column"));
  CHECK(results.number("section.area") == near(175000));
  CHECK(results.number("moment_curvature.events.ultimate.moment") == near(3.2777e8, 1e-4));
  CHECK(results.number("moment_curvature.events.ultimate.curvature") == near(1.134328e-5, 1e-4));
}

TEST_CASE("an impossible load gets the possible range and no capacity") {
  const double steel = std::numbers::pi * (6 * 100 + 3 * 36) * 434.8;
  for (const auto* analysis : {"moment_curvature", "ultimate", "state"}) {
    for (const auto* load : {"compression = 4.5e6", "tension = 1e6"}) {
      try {
        run_text(model_text("rc-beam") + fmt::format("[{}]\n{}", analysis, load));
        FAIL("a result came back for ", load);
      } catch (const CapacityError& error) {
        CHECK(error.range().lowest == near(-175000 * 16.67 - steel));
        CHECK(error.range().highest == near(steel));
      }
    }
  }
  try {
    run_text(model_text("rc-beam") + "[state]\nmoment = 4e8");
    FAIL("a state came back above the ultimate moment");
  } catch (const CapacityError& error) {
    CHECK(error.range().highest == near(3.217406e8, 1e-4));
  }
}

TEST_CASE("fpe holds after the concrete has shortened, and fp0 before") {
  const double area = 120000;
  const double inertia = 3.6e9;
  const double eccentricity = 260;
  const Tree effective = run_text(model_text("pc-elastic")).at("state");
  CHECK(effective.number("tendons.main.stress") == near(1200));
  CHECK(effective.number("bottom_stress") == near(-7.2));
  CHECK(effective.number("curvature") == near(-240000 * eccentricity / (30000 * inertia)));

  const Tree bed = run_text(replaced(model_text("pc-elastic"), "fpe", "fp0")).at("state");
  const double stress =
      1200 / (1 + 200000.0 / 30000 * 200 * (1 / area + eccentricity * eccentricity / inertia));
  CHECK(bed.number("tendons.main.stress") == near(stress));
  CHECK(bed.number("top_stress") == near(200 * stress * (eccentricity * 300 / inertia - 1 / area)));

  const Tree loaded = run_text(replaced(model_text("pc-elastic"), "moment = 0", "moment = 5e7") +
                               "[section]\ndead_moment = 5e7");
  CHECK(loaded.number("state.tendons.main.stress") == near(1200));
}

TEST_CASE("a prestressed girder starts bent upward and ends when a strand breaks") {
  const Tree results = run_text(model_text("prc-girder"));
  const Tree& events = results.at("moment_curvature.events");
  CHECK(results.number("section.area") == near(432750));
  CHECK(events.number("initial.curvature") == near(-3.862274e-7, 2e-4));
  CHECK(events.number("decompression.moment") == near(1.798231e9, 2e-4));
  CHECK(events.number("cracking.moment") == near(2.336815e9, 2e-4));
  CHECK(events.number("first_yield.moment") == near(3.27493e9, 2e-4));
  CHECK(events.number("ultimate.moment") == near(4.189701e9, 2e-4));
  CHECK(events.number("ultimate.curvature") == near(2.954786e-5, 2e-4));
  CHECK(events.text("ultimate.cause") == "tendon-rupture");
  CHECK(events.text("ultimate.cause_key") == "tendons.lower");
  CHECK(std::ranges::max(results.numbers("moment_curvature.residual")) <=
        1e-9 * results.number("section.squash_load"));
}

TEST_CASE("a lone strand breaks before the slab crushes") {
  const Tree ultimate = events_of(model_text("pc-slab")).at("ultimate");
  CHECK(ultimate.number("moment") == near(9.222336e7, 1e-4));
  CHECK(ultimate.number("curvature") == near(6.021911e-5, 1e-4));
  CHECK(ultimate.number("tendons.main.strain") == near(0.035));
  CHECK(ultimate.text("cause") == "tendon-rupture");
}

TEST_CASE("prestress alone can crack the top") {
  // P e / Z - P / A is 3.2 MPa.
  const auto results = [](double ft) {
    const std::string text = replaced(model_text("pc-elastic"), "[state]\nmoment = 0", "");
    return run_text(replaced(text, "E = 30000", fmt::format("E = 30000, ft = {}", ft)) +
                    "[bars.top]\nmaterial = 'strand'\narea = 300\ndepth = 40\n"
                    "[moment_curvature]\ncurvatures = [0]");
  };
  const Tree cracked = results(2);
  CHECK(cracked.number("moment_curvature.events.initial.top_stress") == 0);
  CHECK(cracked.texts("warnings").at(0).find("cracks it at the top") != std::string::npos);
  CHECK(results(4).number("moment_curvature.events.initial.top_stress") == near(3.2, 0.1));
  CHECK(results(4).texts("warnings").empty());
}

TEST_CASE("an L-beam is weaker with a free axis, and a level one shows its restraint") {
  const Tree free = run_text(model_text("rc-l-beam"));
  CHECK(free.number("ultimate.moment") == near(4.11502e8, 2e-4));
  CHECK(std::abs(free.number("ultimate.moment_y")) < 1);
  const Tree level = run_text(model_text("rc-l-beam") + "neutral_axis = 'level'");
  CHECK(level.number("ultimate.moment") == near(4.487668e8, 1e-4));
  // The bars pull 300 mm to the left of the middle of the compressed flange.
  CHECK(level.number("ultimate.moment_y") == near(4 * 490.9 * 434.8 * 300));
  CHECK(level.texts("warnings").at(0).find("lateral restraint") != std::string::npos);
}

TEST_CASE("Gilbert, Mickleborough and Ranzi, examples 5.7 and 6.1") {
  const Tree state = run_text(model_text("gilbert-5-7")).at("state");
  CHECK(state.number("top_stress") == near(-18, 0.002));
  CHECK(state.number("bars.bottom.stress") == near(45.6, 0.002));
  CHECK(state.number("tendons.main.stress") == near(1216, 0.002));
  CHECK(state.number("neutral_axis_depth") == near(508.1, 0.005));
  const double strength = run_text(model_text("gilbert-6-1")).number("ultimate.moment");
  CHECK(strength == near(1.036e9, 0.01));   // the book, with its curved strand
  CHECK(strength == near(1.0298e9, 2e-4));  // closed form, with the two lines
}

TEST_CASE("the order of tables and of earlier runs changes no digit") {
  const std::string upper =
      "upper = { material = \"strand\", area = 138.7, count = 4, depth = 950, fpe = 1100 }\n";
  const Tree first = curve_of(model_text("prc-girder"));
  run_text(model_text("rc-l-beam"));
  const Tree second =
      curve_of(replaced(model_text("prc-girder"), upper, "") + upper +
               "[ultimate]\ndirection = 'hogging'\n[state]\nmoment = 3e9\n[moment_curvature]");
  CHECK(first.numbers("moment") == second.numbers("moment"));
  CHECK(first.numbers("tendons.upper.stress") == second.numbers("tendons.upper.stress"));
}

TEST_CASE("hogging is sagging upside down, with negative results") {
  std::string inverted = replaced(model_text("rc-beam"), "6, depth = 450", "6, depth = 50");
  inverted = replaced(inverted, "3, depth = 50", "3, depth = 450");
  const Tree results = run_text(inverted +
                                "[moment_curvature]\ndirection = 'hogging'\n"
                                "[ultimate]\ndirection = 'hogging'\n"
                                "[state]\ndirection = 'hogging'\nmoment = 3.111192e8");
  const Tree& ultimate = results.at("moment_curvature.events.ultimate");
  CHECK(ultimate.number("moment") == near(-3.217406e8, 1e-4));
  CHECK(ultimate.number("bottom_strain") == near(-0.0035));
  CHECK(ultimate.number("neutral_axis_depth") == near(0.0035 / 2.449216e-5, 5e-4));
  CHECK(results.number("moment_curvature.bilinear.yield_moment") < -3e8);
  CHECK(results.number("ultimate.moment") == near(-3.217406e8, 1e-4));
  CHECK(results.number("state.curvature") == near(-8.773342e-6, 1e-3));
}

TEST_CASE("given curvatures come back exactly, in their order") {
  const Tree curve = curve_of(with_curve("rc-beam", "curvatures = [8.773342e-6, 0, -1e-7]"));
  CHECK(curve.numbers("curvature") == std::vector{8.773342e-6, 0.0, -1e-7});
  CHECK(curve.numbers("moment")[0] == near(3.111192e8, 1e-4));
  CHECK(std::abs(curve.numbers("moment")[1]) < 1);
  CHECK(curve.numbers("moment")[2] < 0);
  CHECK(refusal_of<CapacityError>(with_curve("rc-beam", "curvatures = [2.5e-5]"))
            .find("fails before this curvature") != std::string::npos);
}

TEST_CASE("the bilinear idealisation passes through first yield and keeps the area beyond it") {
  const Tree curve = curve_of(with_curve("prc-girder", "points = 2000"));
  const double origin = curve.number("events.initial.curvature");
  const double start = curve.number("events.first_yield.curvature");
  const double first_yield = curve.number("events.first_yield.moment");
  const double corner = curve.number("bilinear.yield_curvature");
  const double plateau = curve.number("bilinear.yield_moment");
  CHECK(curve.number("bilinear.stiffness") == near(first_yield / (start - origin)));
  CHECK(plateau / (corner - origin) == near(first_yield / (start - origin)));
  const auto& curvature = curve.numbers("curvature");
  const auto& moment = curve.numbers("moment");
  double area = 0;
  for (std::size_t i = 1; i < moment.size(); ++i) {
    if (curvature[i] <= start) continue;
    area += (moment[i] + moment[i - 1]) / 2 * (curvature[i] - curvature[i - 1]);
  }
  CHECK((first_yield + plateau) / 2 * (corner - start) + plateau * (curvature.back() - corner) ==
        near(area, 1e-6));
  CHECK(curve_of(with_curve("prc-girder", "points = 8")).number("bilinear.yield_moment") ==
        near(plateau, 1e-3));
}

TEST_CASE("bar and strand sizes have their nominal areas") {
  const auto area_of = [](const std::string& size) {
    return run_text(replaced(model_text("prc-a20"), "area = 71.33, count = 2", size))
        .number("section.bars.bottom.area");
  };
  // A JIS or ASTM bar weighs as much as a plain one of its nominal diameter.
  for (const auto& [size, diameter] : std::initializer_list<std::pair<const char*, double>>{
           {"D6", 6.35},  {"D8", 7.94},   {"D10", 9.53},  {"D13", 12.7},  {"D16", 15.9},
           {"D19", 19.1}, {"D22", 22.2},  {"D25", 25.4},  {"D29", 28.6},  {"D32", 31.8},
           {"D35", 34.9}, {"D38", 38.1},  {"D41", 41.3},  {"D51", 50.8},  {"#3", 9.525},
           {"#4", 12.7},  {"#5", 15.88},  {"#6", 19.05},  {"#7", 22.225}, {"#8", 25.4},
           {"#9", 28.65}, {"#10", 32.26}, {"#11", 35.81}, {"#14", 43.0},  {"#18", 57.33}}) {
    CHECK(area_of(fmt::format("size = '{}'", size)) ==
          near(std::numbers::pi / 4 * diameter * diameter, size[0] == 'D' ? 5e-4 : 0.02));
  }
  CHECK(area_of("size = 'swpr7b 12.7', count = 2") == near(2 * 98.71));
  CHECK(area_of("size = 'A416-1/2'") == near(98.71, 1e-4));
}
