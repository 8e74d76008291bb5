// Short forms of random beams that once went wrong.
#include <fmt/format.h>

#include <algorithm>

#include "support/models.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

Tree hard_beam(const std::string& text) {
  return run_text(R"(
    materials.strand = { law = 'mattock', fpy = 1600, fpu = 1860, E = 195000 }
    materials.rebar = { law = 'bilinear', fy = 400, hardening = 0.01 }
    )" + text)
      .at("beam");
}

}  // namespace

TEST_CASE("no section of a beam rests on its hardening bars, far past crushing") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'popovics', fc = 115.662, E = 42605.394, ft = 7.121 }
    regions.web = { material = 'concrete', shape = 'rectangle', b = 798.846, h = 989.61 }
    bars.bottom = { material = 'rebar', area = 15845.772, depth = 890.649 }
    bars.top = { material = 'rebar', area = 3501.707, depth = 98.961 }
    tendons.main = { material = 'strand', area = 4952.34, depth = 667.394, fpe = 1000, profile = 'harped', end_depth = 550.539, sheathed = [[8531.659, 18639.16]] }
    beam = { span = 34419.869, uniform = true, self_weight = 18.973, joints = [28653.915] })");
  // Even the joint's curvature at failure, all along the span, would give no more.
  const double most = beam.number("events.ultimate.curvature") * 34420.0 * 34420 / 8;
  CHECK(std::ranges::max(beam.numbers("deflection")) < most);
}

TEST_CASE("an external tendon goes slack, and never pushes") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'parabola-linear', fc = 74, fcu = 63, ft = 5.3 }
    regions.web = { material = 'concrete', shape = 'I', b = 845, h = 687, bw = 277, tf = 124 }
    bars.bottom = { material = 'rebar', area = 3981, depth = 618 }
    tendons.inner = { material = 'strand', area = 380, depth = 545, fpe = 1000 }
    tendons.outer = { material = 'strand', area = 403, depth = 484, fpe = 1000, external = true }
    beam = { span = 24000, point_loads = [7850, 16150] })");
  CHECK(std::ranges::min(beam.numbers("tendons.outer.stress")) == 0);
}

TEST_CASE("a hinge that sinks past its only tendon ends the curve") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'parabola-linear', fc = 50, ft = 4 }
    regions.web = { material = 'concrete', shape = 'rectangle', b = 250, h = 220 }
    tendons.outer = { material = 'strand', area = 19, depth = 164, fpe = 1000, external = true }
    beam = { span = 6157, uniform = true })");
  CHECK(beam.text("events.ultimate.cause") == "axial-capacity-lost");
  CHECK(beam.number("events.ultimate.tendons.outer.stress") == near(500, 0.02));
  CHECK(beam.number("events.ultimate.deflection") < 6157.0 / 10);
}

TEST_CASE("the peak is the higher of two, when the load rises again after a hinge localises") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'popovics', fc = 78.983, E = 36405.658 }
    regions.web = { material = 'concrete', shape = 'rectangle', b = 206.129, h = 173.145 }
    tendons.low = { material = 'strand', area = 233.639, depth = 144.467, fpe = 1000, profile = 'parabolic', end_depth = 69.828, sheathed = [[371.198, 511.285]] }
    tendons.high = { material = 'strand', area = 153.999, depth = 97.991, fpe = 1000 }
    beam = { span = 986.864, point_loads = [493.432], self_weight = 0.856, points = 300 })");
  CHECK(beam.number("events.peak.load") == near(std::ranges::max(beam.numbers("load")), 1e-4));
}

TEST_CASE("two sections that fail together do so at any tolerance") {
  const auto peak = [](double tolerance) {
    const Tree beam = hard_beam(fmt::format(R"(
      materials.concrete = {{ law = 'parabola-linear', fc = 42, ft = 3.6 }}
      regions.web = {{ material = 'concrete', shape = 'rectangle', b = 726, h = 1910 }}
      tendons.outer = {{ material = 'strand', area = 2027, depth = 1406, fpe = 1000, profile = 'harped', end_depth = 807, deviators = [7777, 15554], external = true }}
      tendons.inner = {{ material = 'strand', area = 648, depth = 473, fpe = 1000, bonded = false }}
      beam = {{ span = 23331, point_loads = [6876, 16455], tolerance = {} }})",
                                            tolerance));
    return beam.number("events.peak.load");
  };
  const double converged = peak(1e-6);
  for (const double tolerance : {1e-4, 5e-5, 2e-5}) CHECK(peak(tolerance) == near(converged, 5e-4));
}

TEST_CASE("light bars do not yield before the concrete around them cracks") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'parabola-linear', fc = 85, ft = 5.8 }
    regions.web = { material = 'concrete', shape = 'rectangle', b = 150, h = 200 }
    bars.bottom = { material = 'rebar', area = 35, depth = 185 }
    beam = { span = 1700, point_loads = [560], self_weight = 0.7 })");
  // At yield the bars carry under 35 * 400 * 185 = 2.6 kN*m, and the section cracks at 5.8.
  CHECK(beam.number("events.first_yield.curvature") > beam.number("events.cracking.curvature"));
  CHECK(beam.number("events.first_yield.bars.bottom.stress") == near(400, 1e-6));
}

TEST_CASE("a beam with no weight and no tension leaves its unstrained state") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'popovics', fc = 92, E = 38765 }
    regions.web = { material = 'concrete', shape = 'I', b = 400, h = 430, bw = 88, tf = 78, b_bottom = 400 }
    bars.bottom = { material = 'rebar', area = 311, depth = 388 }
    bars.top = { material = 'rebar', area = 46, depth = 43 }
    beam = { span = 10000, uniform = true })");
  // The cracked neutral axis lies 52 mm down, so the bottom bars have a lever of 371 mm.
  CHECK(beam.number("events.first_yield.load") == near(311 * 400 * 371 * 8 / 1e4, 0.01));
}

TEST_CASE("a hinge on a level plateau takes the strain of its most strained section") {
  const Tree beam = hard_beam(R"(
    materials.concrete = { law = 'parabola-linear', fc = 40.189, ft = 3.52 }
    materials.mild = { law = 'bilinear', fy = 400, hardening = 0 }
    regions.web = { material = 'concrete', shape = 'I', b = 1462, h = 1041.8, bw = 424.5, tf = 187.5, b_bottom = 424.5 }
    bars.bottom = { material = 'mild', area = 1689, depth = 937.6 }
    bars.top = { material = 'mild', area = 3942, depth = 104.2 }
    beam = { span = 11343.75, uniform = true, self_weight = 10.614 })");
  CHECK(std::ranges::max(beam.numbers("events.ultimate.span.curvature")) ==
        near(beam.number("events.ultimate.curvature"), 0.01));
}

TEST_CASE("two equal joints that soften by turns reach the peak of either alone") {
  const auto peak = [](const std::string& beam) {
    return hard_beam(R"(
      materials.concrete = { law = 'popovics', fc = 34.8, E = 27700, ft = 2.45 }
      materials.rod = { law = 'mattock', fpy = 1204, fpu = 1309, E = 200000, eps_py = 0.007 }
      regions.web = { material = 'concrete', shape = 'rectangle', b = 175, h = 450 }
      bars.top = { material = 'rebar', size = 'D13', count = 2, depth = 60 }
      bars.bottom = { material = 'rebar', size = 'D13', count = 2, depth = 390 }
      tendons.upper = { material = 'rod', diameter = 26, bonded = false, depth = 112.5, fpe = 733.5, length = 2430 }
      tendons.lower = { material = 'rod', diameter = 26, bonded = false, depth = 337.5, fpe = 733.5, length = 2430 }
      beam = { support = 'antisymmetric', span = 1080, joints = [0, 1080], )" +
                     beam + " }")
        .number("events.peak.load");
  };
  CHECK(peak("self_weight = 0") == near(peak("self_weight = 0.01"), 1e-3));
}
