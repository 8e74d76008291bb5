// A model in a drawing's words, against the same model in numbers or a hand calculation.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "mphi/engine/run.hpp"
#include "support/model_files.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

const std::string kDrawnBeam = R"(
[materials]
concrete = { grade = "Fc36" }
rebar = { grade = "SD345" }
strand = { grade = "SWPR7B" }
[regions]
web = { material = "concrete", shape = "rectangle", b = 400, h = 800 }
[bars]
main = { material = "rebar", size = "5-D25", depth = 740 }
)";
const std::string kDrawnTendon = "[tendons]\npt = { material = 'strand', depth = 600, ";

double moment_of(const std::string& text) {
  return run_text(text + "[ultimate]").number("ultimate.moment");
}

/// Yielded steel at 740 mm against a parabola-rectangle with eps_c0/eps_cu = 4/7.
double hand_moment(double fc, double tension) {
  const double depth = tension / (17.0 / 21 * fc * 400);
  return tension * (740 - 99.0 / 238 * depth);
}

}  // namespace

TEST_CASE("Fc and a count of bars, however they are typed") {
  for (const char* size : {"5-D25", "5D25", "5 x d25", "５－Ｄ２５"}) {
    CAPTURE(size);
    CHECK(moment_of(replaced(kDrawnBeam, "5-D25", size)) ==
          near(hand_moment(36, 5 * 506.7 * 345), 1e-6));
  }
  CHECK(moment_of(replaced(kDrawnBeam, "Fc36", "FC = 22.5")) ==
        near(hand_moment(22.5, 5 * 506.7 * 345), 1e-6));
  CHECK(moment_of(replaced(kDrawnBeam, "SD345", "SD590")) ==
        near(hand_moment(36, 5 * 506.7 * 590), 1e-6));
  CHECK(has(refusal_of(replaced(kDrawnBeam, "depth", "count = 4, depth")), "size says 5"));
  CHECK(has(refusal_of(replaced(kDrawnBeam, "5-D25", "5-D24")), "bars.main.size"));
  CHECK(has(refusal_of(replaced(kDrawnBeam, "Fc36", "Fc36x")), "materials.concrete.grade"));
}

TEST_CASE("an Fc that may be in kgf/cm2 draws a warning") {
  CHECK(has(run_text(replaced(kDrawnBeam, "Fc36", "Fc210")).texts("warnings").at(0), "kgf/cm2"));
}

TEST_CASE("a tendon by its strands and its force") {
  const double in_numbers =
      moment_of(kDrawnBeam + kDrawnTendon + "area = 690.97, count = 2, fpe = 1000 }\n");
  CHECK(moment_of(kDrawnBeam + kDrawnTendon +
                  "size = '7S12.7', count = 2, force = '1381.94 kN' }\n") ==
        near(in_numbers, 1e-9));
  CHECK(moment_of(kDrawnBeam + kDrawnTendon + "size = '2-7S12.7', fpe = 1000 }\n") ==
        near(in_numbers, 1e-9));
  CHECK(has(refusal_of(kDrawnBeam + kDrawnTendon + "size = '7S12.7', force = '1400 kN' }\n"),
            "tendons.pt.force"));
}

TEST_CASE("a layer of bars by its cover") {
  const double radius = std::sqrt(506.7 / std::numbers::pi);
  const auto at_depth = [](double depth) {
    return moment_of(replaced(kDrawnBeam, "740", std::to_string(depth)));
  };
  CHECK(
      moment_of(replaced(kDrawnBeam, "depth = 740", "bottom_cover = 40, stirrup_diameter = 13")) ==
      near(at_depth(800 - 53 - radius), 1e-8));
  CHECK(moment_of(replaced(kDrawnBeam, "depth = 740", "top_cover = 400")) ==
        near(at_depth(400 + radius), 1e-8));
  CHECK(has(refusal_of(replaced(kDrawnBeam, "depth = 740", "bottom_cover = 900")), "bottom_cover"));
}

TEST_CASE("round holes are exact, and must lie inside their shape") {
  const auto holed = [](const std::string& holes) {
    return replaced(kDrawnBeam, "h = 800", "h = 800, holes = [" + holes + "]");
  };
  const std::string round = "{ center = [0, 400], diameter = 200 }";
  const Tree results = run_text(holed(round + ", [[-50, 100], [50, 100], [0, 200]]"));
  CHECK(results.number("section.area") == near(320000 - std::numbers::pi * 1e4 - 5000, 1e-12));
  CHECK(run_text(holed(round)).number("section.inertia_x") ==
        near(400 * 512e6 / 12 - std::numbers::pi * 1e8 / 4, 1e-12));
  CHECK(has(refusal_of(holed("{ center = [150, 400], diameter = 200 }")), "regions.web.holes"));
  CHECK(has(refusal_of(holed(round + ", { center = [0, 500], diameter = 100 }")),
            "regions.web.holes"));
}

TEST_CASE("stirrups by size, legs and grade") {
  const auto strength = [](const std::string& stirrups) {
    return run_text(kDrawnBeam + "[shear]\nshear_span = 2000\nmethods = ['arakawa-mean']\n" +
                    "stirrups = { spacing = 200, " + stirrups + " }")
        .number("checks.arakawa-mean.capacity");
  };
  const double in_numbers = strength("area = 380.1, fy = 785");
  CHECK(strength("size = 'D13', legs = 3, grade = 'KSS785'") == near(in_numbers, 1e-12));
  CHECK(strength("size = '3-D13', fy = 785") == near(in_numbers, 1e-12));
  CHECK(strength("size = 'D13', fy = 785") == near(strength("area = 253.4, fy = 785"), 1e-12));
}

TEST_CASE("the JSCE crack width") {
  const Tree crack =
      run_text(kDrawnBeam + "[state]\nmoment = '400 kNm'\n" +
               "crack_width = { code = 'jsce', cover = 47, spacing = 70, diameter = 25 }")
          .at("state.crack_width");
  // One layer, so k3 = 1.
  const double spacing = 1.1 * (15.0 / 56 + 0.7) * (4 * 47 + 0.7 * 45);
  CHECK(crack.number("width") ==
        near(spacing * (crack.number("steel_stress") / 2e5 + 150e-6), 1e-12));
  // A lever arm of about 0.9 d.
  CHECK(crack.number("steel_stress") == near(400e6 / (2533.5 * 0.9 * 740), 0.01));
}

TEST_CASE("display units change what people read, and no stored result") {
  const Tree results = run_text("display = { force = 'tf' }\n" + kDrawnBeam + "[ultimate]");
  const double moment = hand_moment(36, 5 * 506.7 * 345);
  CHECK(results.number("ultimate.moment") == near(moment, 1e-6));
  const auto shows = [](const Tree& shown, double value, const char* unit) {
    return has(summary(shown), fmt::format(" {:.4g} ", value)) && has(summary(shown), unit);
  };
  CHECK(shows(results, moment / 9.80665e6, "tf·m"));
  CHECK(shows(run_text("display = { moment = 'kip*ft' }\n" + kDrawnBeam + "[ultimate]"),
              moment / 1355817.948, "kip·ft"));
  CHECK(has(refusal_of("display = { force = 'mm' }\n" + kDrawnBeam), "display.force"));
}

TEST_CASE("a beam's weight from a unit weight") {
  const auto camber = [](const std::string& weight) {
    return run_text(kDrawnBeam + "[beam]\nspan = 8000\nuniform = true\n" + weight)
        .number("beam.camber");
  };
  // 1 pcf is 157.0875 N/m3.
  CHECK(camber("unit_weight = '150 pcf'") == near(camber("self_weight = 7.540198"), 1e-6));
}
