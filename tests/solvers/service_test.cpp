#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/solvers/errors.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

const std::string kMaterials = R"([materials]
whole = { law = 'elastic', E = 30000 }
soft = { law = 'elastic', E = 20000 }
open = { law = 'elastic', E = 30000, ft = 0 }
brittle = { law = 'elastic', E = 30000, ft = 3 }
real = { law = 'parabola-linear', fc = 30 }
block = { law = 'stress-block', fc = 30, alpha = 0.85, beta = 0.8, eps_cu = 0.003 }
steel = { law = 'bilinear', fy = 500 }
strand = { law = 'bilinear', fy = 1600, eps_u = 0.035 }
)";

std::string web(const std::string& material, const std::string& keys = "") {
  return kMaterials + "[regions.web]\nmaterial = '" + material +
         "'\nshape = 'rectangle'\nb = 300\nh = 600\n" + keys + "\n";
}

std::string deck(const std::string& material, const std::string& keys = "") {
  return "[regions.deck]\nmaterial = '" + material +
         "'\nshape = 'rectangle'\nb = 900\nh = 100\noffset = [0, 600]\nstage = 'b'\n" + keys + "\n";
}

std::string tendon(double depth, const std::string& keys) {
  return fmt::format("[tendons.p]\nmaterial = 'strand'\narea = 800\ndepth = {}\n{}\n", depth, keys);
}

const std::string kStages = "[stages]\na = { order = 1, moment = 1e8 }\nb = { order = 2 }\n";
const std::string kBars = "[bars.s]\nmaterial = 'steel'\ndiameter = 20\ncount = 4\ndepth = 550\n";
constexpr double kBarArea = 400 * std::numbers::pi;

/// The web and kBars, cracked and linear.
struct Cracked {
  double depth = 0;
  double stiffness = 0;
};

Cracked cracked_web(double modulus) {
  const double steel = 2e5 / modulus * kBarArea;
  const double x = (std::sqrt(steel * steel + 2 * 300 * steel * 550) - steel) / 300;
  return {x, modulus * (100 * x * x * x + steel * (550 - x) * (550 - x))};
}

}  // namespace

TEST_CASE("staged elastic stresses are those of the girder plus those of the composite") {
  const Tree state = run_text(web("whole") + deck("soft") + tendon(600, "fpe = 1000") + kStages +
                              "[state]\nmoment = 3e8")
                         .at("state");
  // The girder alone: 800 kN at 200 mm below its centroid, and 100 kN*m.
  const auto early = [](double y) { return -8e5 / 180000 - (1e8 - 1.6e8) * (y - 300) / 5.4e9; };
  // Then 200 kN*m on the transformed section.
  const double strand = 800 * 2e5 / 30000;
  const double centre = (180000 * 300 + 60000 * 650 + strand * 100) / (240000 + strand);
  const double inertia = 5.4e9 + 180000 * std::pow(300 - centre, 2) + 5e7 +
                         60000 * std::pow(650 - centre, 2) + strand * std::pow(100 - centre, 2);
  const auto late = [&](double y) { return -2e8 * (y - centre) / inertia; };
  CHECK(state.number("stages.a.regions.web.top_stress") == near(early(600), 1e-7));
  CHECK(state.find("stages.a.regions.deck") == nullptr);
  CHECK(state.number("bottom_stress") == near(early(0) + late(0), 1e-6));
  CHECK(state.number("regions.web.top_stress") == near(early(600) + late(600), 1e-7));
  CHECK(state.number("regions.deck.bottom_stress") == near(late(600) * 2 / 3, 1e-7));
  CHECK(state.number("top_stress") == near(late(700) * 2 / 3, 1e-7));
  CHECK(state.numbers("profile.deck.stress").front() == near(late(700) * 2 / 3, 1e-7));
  CHECK(state.number("tendons.p.stress") == near(1000 + late(100) * 2e5 / 30000, 1e-7));
  CHECK(state.number("stiffness.uncracked") == near(30000 * inertia, 1e-7));
}

TEST_CASE("a bar joins with its region, and displaces that region's own stress") {
  const Tree state = run_text(web("whole") + deck("soft") + kStages +
                              "[bars.s]\nmaterial = 'steel'\narea = 900\ndepth = 50\n"
                              "[section]\ndisplace_concrete = true\n[state]")
                         .at("state");
  CHECK(state.number("moment") == near(1e8, 1e-7));
  CHECK(state.number("bottom_stress") == near(1e8 / 1.8e7, 1e-7));
  CHECK(std::abs(state.number("bars.s.stress")) < 1e-6);
}

TEST_CASE("a tendon's loss is that of the age-adjusted closed form") {
  // EN 1992-1-1 (5.46) is exact for one tendon in linear concrete. Its relaxation is 0.8 * 50.
  const Tree state =
      run_text(web("whole", "creep = 2\nshrinkage = 4e-4") +
               tendon(500, "fpe = 1000\nrelaxation = 40") + "[section]\ndead_moment = 1e8\n[state]")
          .at("state");
  const double ratio = 2e5 / 30000;
  const double beside = 8e5 / 180000 + (1.6e8 - 1e8) * 200 / 5.4e9;
  const double loss = (4e-4 * 2e5 + 40 + ratio * 2 * beside) /
                      (1 + ratio * 800 * (1 / 180000.0 + 200 * 200 / 5.4e9) * (1 + 0.8 * 2));
  CHECK(state.number("tendons.p.loss") == near(loss, 1e-7));
  CHECK(state.number("tendons.p.stress") == near(1000 - loss, 1e-7));
  CHECK(state.number("stages.sustained.tendons.p.stress") == near(1000));
}

TEST_CASE("a cracked beam creeps as with an effective modulus, and creep does not heal it") {
  for (const char* material : {"open", "brittle"}) {
    const Tree state = run_text(web(material, "creep = 2\naging = 1") + kBars +
                                "[section]\ndead_moment = 8e7\n[state]")
                           .at("state");
    CHECK(state.number("curvature") == near(8e7 / cracked_web(10000).stiffness, 1e-6));
    CHECK(state.number("neutral_axis_depth") == near(cracked_web(10000).depth, 1e-6));
  }
}

TEST_CASE("restrained shrinkage compresses the bars and brings cracking nearer") {
  const std::string model = web("brittle", "shrinkage = 5e-4") +
                            "[bars.s]\nmaterial = 'steel'\narea = 2000\ndepth = 300\n";
  const double steel = -5e-4 * 2e5 / (1 + 2e5 * 2000 / (30000 * 180000.0));
  const double concrete = -steel * 2000 / 180000;
  const Tree results = run_text(model + "[state]\n[moment_curvature]");
  CHECK(results.number("state.bars.s.stress") == near(steel, 1e-7));
  CHECK(results.number("state.top_stress") == near(concrete, 1e-6));
  CHECK(results.number("moment_curvature.events.cracking.moment") ==
        near((3 - concrete) * 1.8e7, 1e-6));
}

TEST_CASE("shrinkage cracks a section only where the whole one passes its strength") {
  // The bars put a tension of 1.034 MPa on the concrete for each 5e-4 of shrinkage, and ft is 3.
  const auto cracks = [](double shrinkage) {
    const Tree results =
        run_text(web("brittle", fmt::format("shrinkage = {}", shrinkage)) +
                 "[bars.s]\nmaterial = 'steel'\narea = 2000\ndepth = 300\n[state]");
    return !results.texts("warnings").empty();
  };
  CHECK_FALSE(cracks(1.44e-3));
  CHECK(cracks(1.46e-3));
}

TEST_CASE("every section analysis crushes a deck at its own strain") {
  for (const char* shift : {"[0, 600]", "[200, 600]"}) {
    const std::string model = replaced(web("real", "creep = 2") + deck("real", "shrinkage = 3e-4") +
                                           tendon(500, "fp0 = 1200") + kStages,
                                       "[0, 600]", shift);
    const Tree results = run_text(model + "[ultimate]\n[moment_curvature]\n[interaction]");
    const double moment = results.number("ultimate.moment");
    CHECK(results.number("ultimate.top_strain") == near(-0.0035));
    CHECK(results.number("moment_curvature.events.ultimate.moment") == near(moment, 1e-7));
    CHECK(results.number("interaction.points.pure_bending.moment") == near(moment, 1e-7));
    const Tree& open = results.at("moment_curvature.events.decompression");
    // Under a tilted axis, `bottom` may be a corner of the deck.
    if (open.number("curvature_y") == 0) CHECK(std::abs(open.number("bottom_strain")) < 1e-12);
    const Tree cycle = run_text(
        model + fmt::format("[cyclic]\ncurvatures = [{0}]\n[moment_curvature]\ncurvatures = [{0}]",
                            results.number("ultimate.curvature") / 10));
    CHECK(cycle.numbers("cyclic.reversals.moment")[0] ==
          near(cycle.numbers("moment_curvature.moment")[0], 0.01));
  }
  // The tendon yields, so the moment is that of its force and a block in the deck.
  const Tree block =
      run_text(web("block") + deck("block") + tendon(600, "fpe = 1000") + kStages + "[ultimate]");
  CHECK(block.number("ultimate.moment") == near(1.28e6 * (600 - 1.28e6 / (2 * 25.5 * 900)), 1e-6));
}

TEST_CASE("stages that cannot exist are refused by name") {
  const std::string staged = web("real") + deck("real") + tendon(600, "fpe = 1000") + kStages;
  const auto refused = [](const std::string& text, const std::string& words) {
    CHECK_MESSAGE(refusal_of(text).find(words) != std::string::npos, words);
  };
  refused(replaced(staged, "stage = 'b'", "stage = 'c'"), "regions.deck.stage: there is no");
  refused(replaced(staged, "order = 2", "order = 1"), "stages.b.order: is also");
  refused(replaced(staged, "h = 600", "h = 600\nstage = 'b'"), "stages.a: is the first");
  refused(replaced(staged, "depth = 600", "depth = 50\nstage = 'a'"), "tendons.p.stage: is before");
  refused(replaced(staged, "1e8", "1e8, regions.deck.creep = 1"), "stages.a.regions.deck: the");
  refused(replaced(staged, "1e8", "1e8, regions.slab.creep = 1"), "no [regions.slab]");
  refused(replaced(staged, "fpe", "bonded = false\nrule = 'ec2'\nfpe"), "tendons.p.bonded");
  refused(replaced(staged, "fpe", "relaxation = 1001\nfpe"), "tendons.p.relaxation");
  refused(staged + "[section]\ndead_moment = 1", "section.dead_moment");
  refused(web("real", "shrinkage = 400"), "regions.web.shrinkage");
  CHECK(refusal_of<CapacityError>(replaced(staged, "1e8", "1e9")).find("in stages.a") !=
        std::string::npos);
}

TEST_CASE("stiffness and crack width of a reinforced beam are those found by hand") {
  const std::string model =
      web("brittle") + kBars + "[state]\nmoment = 1.5e8\n[state.crack_width]\n";
  const Tree state = run_text(model).at("state");
  const Cracked beam = cracked_web(30000);
  CHECK(state.number("stiffness.cracked") == near(beam.stiffness, 1e-6));
  CHECK(state.number("stiffness.secant") == near(1.5e8 / state.number("curvature")));
  const double stress = 1.5e8 / (kBarArea * (550 - beam.depth / 3));
  const double ratio = kBarArea / (300 * 125);
  const auto strain = [&](double kt) { return (stress - kt * 3 * (1 / ratio + 20 / 3.0)) / 2e5; };
  const double spacing = 3.4 * 40 + 0.425 * 0.8 * 0.5 * 20 / ratio;
  CHECK(state.number("crack_width.steel_stress") == near(stress, 1e-7));
  CHECK(state.number("crack_width.width") == near(spacing * strain(0.4), 1e-7));
  CHECK(run_text(model + "duration = 'short'\nspacing = 300").number("state.crack_width.width") ==
        near(1.3 * (600 - beam.depth) * strain(0.6), 1e-7));

  const Tree hogging =
      run_text(replaced(replaced(model, "depth = 550", "depth = 50"), "1.5e8", "-1.5e8"))
          .at("state");
  CHECK(hogging.number("crack_width.width") == near(spacing * strain(0.4), 1e-7));
  CHECK(hogging.number("stiffness.cracked") == near(beam.stiffness, 1e-6));

  const Tree whole = run_text(replaced(model, "1.5e8", "3e7")).at("state.crack_width");
  CHECK(whole.number("width") == 0);
  CHECK(whole.number("width_if_cracked") == near(spacing * 0.6 * stress / 5 / 2e5, 1e-6));
}

TEST_CASE("prestress enters the crack width, with bars or without") {
  // Choose the cracked state, and work out the loads that give it.
  const double depth = 250;
  const double slope = 2e-6;
  const double concrete = 30000 * slope * depth * depth / 2 * 300;
  const double rise = 2e5 * slope * (520 - depth);
  for (const bool bars : {true, false}) {
    const double bar_stress = 2e5 * slope * (550 - depth);
    const double in_bars = bars ? bar_stress * kBarArea : 0;
    const double in_tendon = concrete - in_bars;
    const Tree crack =
        run_text(
            web("open") + (bars ? kBars : "") +
            tendon(520, fmt::format("fp0 = {}", in_tendon / 800 - rise)) +
            fmt::format("[state]\nmoment = {}\ncrack_width = {{ fct = 3, tendon_diameter = 40 }}",
                        in_bars * (550 - depth / 3) + in_tendon * (520 - depth / 3)))
            .at("state.crack_width");
    const double ratio = (bars ? kBarArea + 0.5 * 20 / 40 * 800 : 0.5 * 800) / (100 * 350);
    const double stress = bars ? bar_stress : rise;
    const double spacing = bars ? 3.4 * 40 + 0.17 * 20 / ratio : 3.4 * 60 + 0.34 * 40 / ratio;
    const double relieved = std::max(stress - 1.2 * (1 / ratio + 20 / 3.0), 0.6 * stress);
    CHECK(crack.number("ratio") == near(ratio, 1e-7));
    CHECK(crack.number("width") == near(spacing * relieved / 2e5, 1e-6));
  }
}

TEST_CASE("shrinkage and creep that precompress the bars widen a crack") {
  // A cracked tie's bars carry all of its force, whatever their past. The crack opens by their
  // strain, and by what the concrete beside them has shortened.
  const std::string bars = kBars + replaced(replaced(kBars, ".s]", ".t]"), "550", "50");
  const auto rise = [&](const std::string& time, const std::string& sustained) {
    return run_text(web("brittle", time) + bars + "[stages.a]\norder = 1\n" + sustained +
                    "\n[state]\ntension = 8e5\ncrack_width = {}")
        .number("state.crack_width.steel_stress");
  };
  const double bare = 4e5 / kBarArea;
  CHECK(rise("shrinkage = 3e-4", "") == near(bare + 2e5 * 3e-4, 1e-6));
  // With an effective modulus of E / 3, two thirds of the sustained shortening is creep.
  const double shortening = 1e6 / (10000 * 300 * 600 + 2e5 * 2 * kBarArea);
  CHECK(rise("creep = 2\naging = 1", "compression = 1e6") ==
        near(bare + 2e5 * shortening * 2 / 3, 1e-6));
  CHECK(rise("creep = 2", "tension = 7e5") == near(bare, 1e-6));
}

TEST_CASE("a crack width with partial factors draws a warning") {
  const std::string model = web("real") + kBars + "[state]\nmoment = 1e8\ncrack_width = {}";
  CHECK(run_text(model).texts("warnings").empty());
  const Tree factored = run_text(replaced(model, "fc = 30 }", "fc = 30, gamma = 1.5 }"));
  REQUIRE(factored.texts("warnings").size() == 2);  // the first is of its modulus
  CHECK(factored.texts("warnings").back().find("materials.real has a partial") !=
        std::string::npos);
}

TEST_CASE("a staged section's neutral axis is where its compression ends") {
  // The web alone carries 1e8, and then the composite the rest. The deck is 100 deep.
  const double area = 300 * 600 + 900 * 100;
  const double centroid = (300 * 600 * 400 + 900 * 100 * 50) / area;
  const double inertia = 5.4e9 + 300 * 600 * std::pow(400 - centroid, 2) + 7.5e7 +
                         900 * 100 * std::pow(centroid - 50, 2);
  const double first = 1e8 / 5.4e9;
  const double second = 2e8 / inertia;
  CHECK(run_text(web("whole") + deck("whole") + kStages + "[state]\nmoment = 3e8")
            .number("state.neutral_axis_depth") ==
        near((first * 400 + second * centroid) / (first + second), 1e-7));
}

TEST_CASE("a tie has k2 = 1, and a crack that no steel crosses has no width") {
  const Tree tie =
      run_text(web("open") + kBars + replaced(replaced(kBars, ".s]", ".t]"), "550", "50") +
               "[state]\ntension = 6e5\ncrack_width.fct = 3")
          .at("state.crack_width");
  CHECK(tie.number("k2") == near(1));
  CHECK(tie.number("steel_stress") == near(3e5 / kBarArea, 1e-7));
  CHECK(tie.number("ratio") == near(kBarArea / (300 * 125), 1e-7));
  const Tree bare =
      run_text(web("open") + "[state]\ncompression = 1e6\nmoment = 2e8\ncrack_width = {}");
  CHECK(std::isnan(bare.number("state.crack_width.width")));
  CHECK(bare.number("state.stiffness.cracked") == 0);
  CHECK(bare.texts("warnings").size() == 1);
  CHECK(refusal_of(web("open") + kBars + "[state]\nmoment = 1e8\ncrack_width = {}")
            .find("state.crack_width.fct") != std::string::npos);
}
