#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "mphi/solvers/interaction.hpp"
#include "mphi/solvers/interaction_limits.hpp"
#include "mphi/solvers/prestress.hpp"
#include "support/model_files.hpp"

namespace mphi::test {

TEST_CASE("an envelope's points from lanes are the capacities that the load path reaches") {
  const std::string column = R"(
materials.concrete = { law = "parabola-linear", fc = 30 }
materials.steel = { law = "bilinear", fy = 400, eps_u = 0.01 }
materials.fibre = { law = "elastic", E = 60000, fu = 900 }
section.displace_concrete = true
regions.web = { material = "concrete", shape = "circle", diameter = 600 }
bars.upper = { material = "steel", area = 500, at = [[-100, 450], [100, 450], [0, 450]] }
bars.lower = { material = "fibre", area = 200, count = 3, depth = 540 }
)";
  for (const std::string& toml : {column, model_text("prc-a20"), model_text("prc-girder")}) {
    const Model model = read_model(parse_source(toml));
    const Section section = without_concrete_tension(bond_tendons(*model.section, 0));
    REQUIRE(LimitPolygon::of(section, {}));
    const CapacityFinder finder(section);
    const double scale = section.squash_load() * section.body().gross().height;
    const Envelope traced = envelope(finder, {}, 40);
    double side = 1;
    for (const Capacity& point : std::span(traced.points).subspan(1, traced.points.size() - 2)) {
      if (point.plane == traced.tips.compression.plane) {
        side = -1;
        continue;
      }
      // With no guess, the finder follows the path from zero curvature.
      const Capacity followed = finder.at({.axial_force = point.axial_force, .towards_x = side});
      CHECK(std::abs(point.forces.moment - followed.forces.moment) < 1e-8 * scale);
      CHECK(point.cause == followed.cause);
    }
  }
}

TEST_CASE("an envelope has the points that were asked for, about evenly spaced") {
  for (const char* name : {"prc-a20", "prc-girder", "rc-beam", "rc-column"}) {
    const Model model = read_model(parse_source(model_text(name)));
    const Section section = without_concrete_tension(bond_tendons(*model.section, 0));
    for (const std::size_t count : {100, 1000}) {
      INFO(std::string(name), " ", count);
      const std::vector<Capacity> points = envelope(CapacityFinder(section), {}, count).points;
      REQUIRE(points.size() == count);
      double length = 0;
      double longest = 0;
      for (std::size_t i = 1; i < count; ++i) {
        const double moment = points[i].forces.moment - points[i - 1].forces.moment;
        const double chord = std::hypot(points[i].axial_force - points[i - 1].axial_force,
                                        4 * moment / section.body().gross().height);
        length += chord;
        longest = std::max(longest, chord);
      }
      CHECK(longest < 1.6 * length / static_cast<double>(count - 1));
    }
  }
}

}  // namespace mphi::test
