// Redundant moments and loads of real size.
#include <algorithm>
#include <cmath>

#include "mphi/solvers/beam/load_deflection.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

constexpr double kWebRigidity = 30000.0 * 300 * 600 * 600 * 600 / 12;

Section section_from(const std::string& text) {
  return *read_model(parse_source(text + "\nbeam = { span = 1, uniform = true }")).section;
}

Section elastic_web() {
  return section_from(R"(
    materials.concrete = { law = "elastic", E = 30000 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 })");
}

const BeamPoint& point_of(const LoadDeflection& curve, const std::string& event) {
  return curve.points.at(std::ranges::find(curve.events, event, &BeamEvent::name)->point);
}

LoadDeflection two_span_curve(const std::string& bonded) {
  const Section section = section_from(R"(
    materials.concrete = { law = "parabola-linear", fc = 36, E = 30000 }
    materials.rebar = { law = "bilinear", fy = 420, hardening = 0.02 }
    materials.strand = { law = "mattock", fpy = 1670, fpu = 1860, E = 195000 }
    regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
    bars.bottom = { material = "rebar", area = 850, depth = 550 }
    bars.top = { material = "rebar", area = 850, depth = 50 }
    tendons.main = { material = "strand", area = 560, depth = 300, fpe = 1100, bonded = )" +
                                       bonded + " }");
  const TendonRoute route{.name = "main",
                          .path = {{0, 300}, {4000, 480}, {10000, 120}, {16000, 480}, {20000, 300}},
                          .parabolic = true};
  return load_deflection(section, {.span = 20000,
                                   .point_loads = {5000, 15000},
                                   .self_weight = 4.3,
                                   .routes = {route},
                                   .hinge_length = 0,
                                   .spans = {10000, 10000},
                                   .deflection_at = 5000});
}

}  // namespace

TEST_CASE("two post-tensioned spans agree with brute-force layers and stations") {
  const LoadDeflection bonded = two_span_curve("true");
  CHECK(point_of(bonded, "initial").support_moments.at(1) == near(-4632663, 0.03));
  CHECK(point_of(bonded, "ultimate").load == near(695635.5, 0.01));
  CHECK(point_of(bonded, "ultimate").deflection == near(64.91, 0.04));
  CHECK(point_of(bonded, "ultimate").support_moments.at(1) == near(-6.216423e8, 0.015));
  const LoadDeflection unbonded = two_span_curve("false");
  const BeamPoint& end = point_of(unbonded, "ultimate");
  CHECK(end.load == near(575941.9, 0.01));
  CHECK(end.deflection == near(51.017, 0.04));
  CHECK(end.support_moments.at(1) == near(-5.207486e8, 0.015));
  CHECK(end.section.fibres().back().held_stress.value() == near(1290.313, 0.01));
}

TEST_CASE("elastic redundant moments match the three-moment equation") {
  const Section section = elastic_web();
  const auto moments_per_load = [&](const Beam& beam) {
    const BeamPoint last = load_deflection(section, beam).points.back();
    std::vector<double> moments = last.support_moments;
    for (double& moment : moments) moment /= last.load;
    return moments;
  };
  CHECK(moments_per_load({.span = 18000, .spans = {6000, 6000, 6000}})[2] ==
        near(-6000.0 / 30, 1e-8));
  CHECK(moments_per_load({.span = 10000, .spans = {4000, 6000}})[1] ==
        near(-(64e9 + 216e9) / (8 * 10000.0 * 10000), 1e-8));
  const std::vector<double> fixed = moments_per_load({.span = 6000,
                                                      .point_loads = {2000},
                                                      .spans = {6000},
                                                      .ends = {BeamEnd::fixed, BeamEnd::fixed}});
  CHECK(fixed[0] == near(-2000 * 4.0 / 9, 1e-8));
  CHECK(fixed[1] == near(-4000 * 1.0 / 9, 1e-8));
}

TEST_CASE("a permanent load counts in the deflection and not in the load") {
  const LoadDeflection curve =
      load_deflection(elastic_web(), {.span = 10000,
                                      .spans = {8000, 2000},
                                      .ends = {BeamEnd::pinned, BeamEnd::free},
                                      .loads = {{80000, {0, 8000}, true}, {60000, {10000, 10000}}},
                                      .deflection_at = 10000});
  const BeamPoint& last = curve.points.back();
  const double lift = 10 * std::pow(8000, 3) * 2000 / 24 / kWebRigidity;
  CHECK(last.deflection == near(last.load * 2000 * 2000 * 10000 / 3 / kWebRigidity - lift, 1e-6));
  CHECK(last.support_moments.at(1) == near(-2000 * last.load, 1e-8));
}

TEST_CASE("a beam whose axis tilts fails under its section's ultimate moment") {
  const Tree results = run_text(R"(
    materials.concrete = { law = "parabola-linear", fc = 30, ft = 2.5 }
    materials.rebar = { law = "bilinear", fy = 400, hardening = 0.01 }
    regions.web = { material = "concrete", shape = "polygon", outline = [[0, 0], [250, 0], [250, 400], [700, 400], [700, 500], [0, 500]] }
    bars.bottom = { material = "rebar", area = 500, at = [[50, 50], [200, 50]] }
    beam = { span = 6000, point_loads = [2000] }
    [ultimate])");
  CHECK(results.number("beam.events.ultimate.load") * 2000 * 4000 / 6000 ==
        near(results.number("ultimate.moment"), 1e-6));
  CHECK(results.number("beam.events.ultimate.curvature") ==
        near(results.number("ultimate.curvature"), 1e-5));
}

TEST_CASE("a plain concrete beam breaks when it cracks") {
  const Tree results = run_text(R"(
    materials.concrete = { law = "points", strain = [-0.002, 0, 0.0001], stress = [-60, 0, 3] }
    regions.web = { material = "concrete", shape = "rectangle", b = 150, h = 150 }
    beam = { span = 450, point_loads = [150, 300] })");
  CHECK(results.number("beam.events.peak.load") == near(3 * 150.0 * 150 * 150 / 450, 1e-4));
  CHECK(results.text("beam.events.ultimate.cause") == "concrete-rupture");
}
