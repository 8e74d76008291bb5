#include "mphi/solvers/interaction.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "mphi/solvers/prestress.hpp"
#include "support/model_files.hpp"
#include "support/near.hpp"
#include "support/random_sections.hpp"
#include "support/settings.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

const std::string kStrongBlock =
    "law = 'stress-block', fc = 40, alpha = 0.85, beta = 0.75, eps_cu = 0.003";
const std::string kParabola = "law = 'parabola-linear', fc = 30";

std::string materials(const std::string& concrete) {
  return "[materials]\nconcrete = { " + concrete +
         " }\nsteel = { law = 'bilinear', fy = 500 }\n"
         "strand = { law = 'mattock', fpy = 1600, fpu = 1860, E = 195000 }\n";
}

std::string plain(const std::string& concrete) {
  return materials(concrete) +
         "[regions]\nweb = { material = 'concrete', shape = 'rectangle', b = 400, h = 600 }\n";
}

std::string column(const std::string& concrete) {
  return plain(concrete) +
         "[bars]\nall = { material = 'steel', area = 600, "
         "at = [[-140, 60], [140, 60], [-140, 540], [140, 540]] }\n";
}

/// A prestressed L, turned anticlockwise.
std::string turned_angle(double degrees) {
  const double turn = degrees * std::numbers::pi / 180;
  const auto list = [&](std::initializer_list<Point> points) {
    std::string text;
    for (const Point at : points) {
      text += fmt::format("[{}, {}],", at.x * std::cos(turn) - at.y * std::sin(turn),
                          at.x * std::sin(turn) + at.y * std::cos(turn));
    }
    return "[" + text + "]";
  };
  return materials(kParabola) +
         fmt::format(
             "[regions]\nweb = {{ material = 'concrete', shape = 'polygon', outline = {} }}\n"
             "[bars]\nall = {{ material = 'steel', area = 400, at = {} }}\n"
             "[tendons]\nmain = {{ material = 'strand', area = 300, fpe = 1000, at = {} }}\n",
             list({{0, 0}, {250, 0}, {250, 400}, {600, 400}, {600, 550}, {0, 550}}),
             list({{50, 50}, {200, 50}, {50, 500}, {550, 500}}), list({{125, 150}}));
}

std::string load_case(const std::string& name, const Forces& load) {
  return fmt::format("[interaction.loads.{}]\n{} = {}\nmoment = {}\nmoment_y = {}\n", name,
                     load.axial < 0 ? "compression" : "tension", std::abs(load.axial), load.moment,
                     load.moment_y);
}

void check_envelope(const Section& section, const Bending& bending) {
  const CapacityFinder finder(section);
  const Envelope traced = envelope(finder, bending, 30);
  const std::vector<Gauge> gauges = gauges_of(section);
  const double force = 1e-9 * section.squash_load();
  const double size = section.body().gross().height + section.body().gross().width;
  REQUIRE(traced.points.size() == 30);
  CHECK(traced.points.front().plane == traced.points.back().plane);
  bool back = false;
  for (const Capacity& point : traced.points) {
    const Forces own = section.resultants(point.plane).forces;
    CHECK(std::abs(own.axial - point.axial_force) <= force);
    CHECK(is_within_limits(gauges, point.plane));
    if (bending.axis == NeutralAxis::free) {
      CHECK(std::abs(own.moment * bending.towards_y - own.moment_y * bending.towards_x) <=
            force * size);
    }
    const bool squashed = point.plane == traced.tips.compression.plane;
    back |= squashed;
    if (squashed || point.plane == traced.tips.tension.plane || !section.is_monotonic()) continue;
    // The direct solution must be the state in which the load path ends.
    Bending side = back ? reversed(bending) : bending;
    side.axial_force = point.axial_force;
    CHECK(std::abs(moment_along(finder.at(side).forces, side) - moment_along(own, side)) <=
          1e3 * force * size);
  }
}

}  // namespace

TEST_CASE("the labelled points of a column with a stress block are those found by hand") {
  const Tree tree = run_text(column(kStrongBlock) + "[interaction]").at("interaction");
  CHECK(tree.number("max_compression") == near(34 * 240000 + 2400 * 500));
  CHECK(tree.number("max_tension") == near(2400 * 500));
  const auto check = [&](const std::string& label, double depth) {
    const auto steel = [&](double at) {
      return 1200 * std::clamp(600 * (at - depth) / depth, -500.0, 500.0);
    };
    const double block = 34 * 400 * 0.75 * depth;
    const double moment = block * (300 - 0.375 * depth) + 240 * (steel(540) - steel(60));
    CHECK(tree.number("points." + label + ".axial_force") ==
          near(steel(540) + steel(60) - block, 1e-6));
    CHECK(tree.number("points." + label + ".moment") == near(moment, 1e-6));
    CHECK(tree.number("points." + label + "_reverse.moment") == near(-moment, 1e-6));
  };
  check("balanced", 540 * 0.003 / 0.0055);
  check("decompression", 600);
}

TEST_CASE("an envelope is closed and has no gap, and its points are ultimate states") {
  for (const std::string& section : {column(kStrongBlock), column(kParabola), turned_angle(0)}) {
    const Tree tree = run_text(section + "[interaction]\npoints = 60").at("interaction");
    const auto& force = tree.numbers("axial_force");
    const auto& moment = tree.numbers("moment");
    REQUIRE(force.size() == 60);
    CHECK(force.front() == force.back());
    CHECK(moment.front() == moment.back());
    const double height = tree.number("max_compression") + tree.number("max_tension");
    const double width = std::ranges::max(moment) - std::ranges::min(moment);
    const auto squash = static_cast<std::size_t>(std::ranges::min_element(force) - force.begin());
    for (std::size_t i = 1; i < force.size(); ++i) {
      CHECK(std::hypot((force[i] - force[i - 1]) / height, (moment[i] - moment[i - 1]) / width) <
            0.1);
      if (i % 5 != 3 || i == squash) continue;
      const Tree alone = run_text(section + fmt::format("[ultimate]\n{} = {}\nangle = {}",
                                                        force[i] < 0 ? "compression" : "tension",
                                                        std::abs(force[i]), i < squash ? 0 : 180));
      CHECK(alone.number("ultimate.moment") == near(moment[i], 1e-6));
      CHECK(alone.text("ultimate.cause") == tree.texts("cause")[i]);
    }
  }
}

TEST_CASE("turning a section and its load together changes nothing") {
  const auto run_at = [](double turn) {
    // The angle of a moment runs clockwise on the drawing.
    const double angle = 20 - turn;
    const Bending way = towards({}, angle);
    return run_text(turned_angle(turn) +
                    fmt::format("[ultimate]\ncompression = 8e5\nangle = {0}\n"
                                "[moment_curvature]\npoints = 8\nangle = {0}\n"
                                "[interaction]\npoints = 16\nangle = {0}\n",
                                angle) +
                    load_case("a", {-9e5, 2e8 * way.towards_x, 2e8 * way.towards_y}));
  };
  const Tree upright = run_at(0);
  for (const double turn : {20, 45, 65, 90, 135, 180, 225, 270, 315, 333}) {
    const Tree turned = run_at(turn);
    for (const char* path :
         {"ultimate.moment_along", "ultimate.curvature_along", "interaction.max_compression",
          "interaction.max_tension", "interaction.points.balanced.moment_along",
          "interaction.points.pure_bending_reverse.moment_along", "interaction.loads.a.utilisation",
          "moment_curvature.events.first_yield.curvature_along"}) {
      INFO(turn, " ", std::string(path));
      CHECK(turned.number(path) == near(upright.number(path), 2e-6));
    }
  }
}

TEST_CASE("points of a contour are fully used, and half of one is half used") {
  const std::string model = turned_angle(0) + "[interaction]\ncompression = 1.5e6\npoints = 12\n";
  const Tree cut = run_text(model + "contour_points = 14").at("interaction.contour");
  const auto& moment = cut.numbers("moment");
  const auto& moment_y = cut.numbers("moment_y");
  REQUIRE(moment.size() == 14);
  CHECK(moment.front() == moment.back());
  for (std::size_t i = 0; i < moment.size(); i += 2) {
    const Tree loads = run_text(model + load_case("full", {-1.5e6, moment[i], moment_y[i]}) +
                                load_case("half", {-0.75e6, moment[i] / 2, moment_y[i] / 2}))
                           .at("interaction.loads");
    CHECK(loads.number("full.utilisation") == near(1, 1e-6));
    CHECK(loads.number("full.moment_capacity") == near(std::hypot(moment[i], moment_y[i]), 1e-6));
    CHECK(loads.number("half.utilisation") == near(0.5, 1e-6));
  }
}

TEST_CASE("a load past the squash load is overused, with a warning and no moment capacity") {
  const Tree results = run_text(column(kStrongBlock) + load_case("a", {-1.5 * 9.36e6, 0, 0}));
  CHECK(results.number("interaction.loads.a.utilisation") == near(1.5));
  CHECK(std::isnan(results.number("interaction.loads.a.moment_capacity")));
  CHECK(results.texts("warnings").at(0).starts_with("interaction.loads.a:"));
}

TEST_CASE("plain concrete carries a force only within its outline") {
  const Tree tree = run_text(plain(kStrongBlock) + load_case("in", {-1e6, 2e8, 0}) +
                             load_case("out", {-1e6, 3.1e8, 0}) + load_case("tie", {1, 0, 0}))
                        .at("interaction");
  CHECK(tree.number("max_tension") == 0);
  // At 100 mm from the face, the block is 200 mm deep.
  CHECK(tree.number("loads.in.utilisation") == near(1e6 / (34 * 400 * 200), 1e-6));
  CHECK(tree.number("loads.out.utilisation") == kInfinity);
  CHECK(tree.number("loads.tie.utilisation") == kInfinity);
}

TEST_CASE("a softening section gives its peaks, and a brittle one not its cracking moment") {
  const std::string soft = column(kParabola + ", fcu = 6, eps_cu = 0.006");
  const Tree tree = run_text(soft + "[interaction]\npoints = 20").at("interaction");
  const Tree alone =
      run_text(soft + fmt::format("[ultimate]\ncompression = {}", -tree.numbers("axial_force")[6]));
  CHECK(tree.texts("cause")[6] == "peak");
  CHECK(tree.numbers("moment")[6] == near(alone.number("ultimate.peak_moment"), 1e-6));
  // The bars still gain after the concrete's peak, but less than it loses.
  CHECK(tree.number("max_compression") == near(30 * 240000 + 2400 * 400, 1e-6));

  const Tree brittle =
      run_text(plain(kParabola + ", ft = 3") +
               "[bars]\none = { material = 'steel', area = 50, depth = 500 }\n[interaction]");
  CHECK(brittle.number("interaction.points.pure_bending.moment") == near(50 * 500 * 497, 0.01));
  CHECK(brittle.number("interaction.max_tension") == near(50 * 500));
}

TEST_CASE("what [interaction] cannot do is refused by name") {
  const auto refused = [](const std::string& text, const std::string& words) {
    CHECK_MESSAGE(refusal_of(text).find(words) != std::string::npos, words);
  };
  refused(column("law = 'elastic', E = 30000") + "[interaction]", "materials: an elastic law");
  refused(column(kStrongBlock) + "[ultimate]\nangle = 10\ndirection = 'hogging'", "ultimate.angle");
  refused(
      column(kStrongBlock) + "[interaction]\nneutral_axis = 'level'\n" + load_case("a", {0, 1, 1}),
      "interaction.loads.a.moment_y");
  CHECK(refusal_of<CapacityError>(column(kStrongBlock) + "[interaction]\ncompression = 1e7")
            .find("9360 kN compression") != std::string::npos);
}

TEST_CASE("random sections have envelopes and contours in equilibrium") {
  const auto first = setting("MPHI_SEED", 1);
  for (auto seed = first; seed < first + setting("MPHI_ENVELOPES", 25); ++seed) {
    const Model model = read_model(parse_source(random_section(seed), "random.toml"));
    Dice dice(seed);
    Bending bending{.axis = dice.chance(0.3) ? NeutralAxis::level : NeutralAxis::free};
    if (dice.chance(0.3)) bending = towards(bending, dice.between(0, 360));
    INFO("seed ", seed);
    try {
      const Section section =
          without_concrete_tension(bond_tendons(*model.section, model.dead_moment, bending.axis));
      const CapacityFinder finder(section);
      check_envelope(section, bending);
      CHECK(contour(finder, dice.between(0.01, 0.9) * finder.range().compression, 16).size() == 16);
    } catch (const CapacityError& error) {
      CHECK(std::string(error.what()).find("prestress") != std::string::npos);
    } catch (const InvalidParameter& error) {
      CHECK(error.key() == "materials");
    } catch (const SolverError& error) {
      FAIL_CHECK(std::string(error.what()));
    }
  }
}
