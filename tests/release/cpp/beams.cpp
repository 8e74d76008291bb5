#include <algorithm>
#include <mphi/solvers/beam/load_deflection.hpp>

#include "members.hpp"
#include "pin.hpp"

using namespace mphi;
using namespace pin;

namespace {

constexpr double kSpan = 9000;

const BeamEvent& event_of(const LoadDeflection& curve, const std::string& name) {
  const auto found = std::ranges::find(curve.events, name, &BeamEvent::name);
  return curve.events.at(static_cast<std::size_t>(found - curve.events.begin()));
}

const BeamPoint& point_of(const LoadDeflection& curve, const std::string& event) {
  return curve.points.at(event_of(curve, event).point);
}

}  // namespace

PIN(beam_statics) {
  const Beam b{Support::simple, kSpan, {3000, 6000}, 4};
  MEMBERS(b, b.support, b.span, b.point_loads, b.self_weight, b.joints, b.routes, b.hinge_length,
          b.tension_stiffening, b.axis, b.points, b.tolerance);
  EXPECT(near(unit_moment(b, 4500), 1500) && near(unit_shear(b, 1000), 0.5));
  EXPECT(near(dead_moment(b, 4500), 4 * kSpan * kSpan / 8) && near(dead_shear(b, 0), 18000));
  EXPECT(near(unit_moment({Support::simple, kSpan}, 4500), kSpan / 8));
  EXPECT(near(unit_moment({Support::cantilever, kSpan, {kSpan}}, 0), -kSpan));
  EXPECT(near(unit_moment({Support::antisymmetric, kSpan}, 0), -kSpan / 2));
  EXPECT(is_symmetric(b) && !is_symmetric({Support::simple, kSpan, {3000}}));
  check_beam(b, reinforced());
  EXPECT(throws<InvalidParameter>(
      [] { check_beam({.span = -1}, reinforced()); },
      [](const InvalidParameter& error) { return error.key() == "beam.span"; }));
}

PIN(tendon_routes) {
  const TendonRoute r{"main", {{0, 300}, {4500, 450}, {kSpan, 300}}, true, {{3000, 6000}}, 9500};
  MEMBERS(r, r.name, r.path, r.parabolic, r.sheathed, r.length);
  const Interval& sheath = r.sheathed.at(0);
  MEMBERS(sheath, sheath.from, sheath.to);
  const Beam beam{.span = kSpan, .routes = {r}};
  const Section section = prestressed(true);
  const SteelGroup& group = section.steel().at(0);
  const TendonRoute* route = route_of(beam, group);
  EXPECT(route == &beam.routes[0] && route_of({}, group) == nullptr);
  EXPECT(near(depth_at(r, 2250), 412.5) && near(polyline_at(r.path, 2250), 375));
  EXPECT(near(length_of(beam, route), 9500) && near(length_of(beam, nullptr), kSpan));
  EXPECT(near(rise_at(section, group, route, 0), 150));
  EXPECT(point_of(load_deflection(section, beam, BeamOutput::events), "peak").load > 0);
}

PIN(reinforced_beam) {
  const Beam beam{.span = kSpan, .point_loads = {3000, 6000}};
  const LoadDeflection c = load_deflection(reinforced(), beam);
  MEMBERS(c, c.points, c.events, c.end, c.free_lengths, c.camber, c.critical_position,
          c.hinge_length, c.cracked_at_rest, c.ended_early, c.rival_position, c.load_before_drop);
  EXPECT(c.end.value().cause == Failure::concrete_crushing && c.free_lengths.empty());
  EXPECT(c.critical_position > 2999 && c.critical_position < 6001 && c.hinge_length > 0);
  EXPECT(!c.ended_early && !c.rival_position && !c.load_before_drop);

  const BeamPoint& p = point_of(c, "ultimate");
  MEMBERS(p, p.load, p.deflection, p.state, p.section, p.free_strains);
  EXPECT(near(p.load, strength() / 1500, 1e-3) && near(p.state.forces.moment, strength(), 1e-3));
  EXPECT(near(p.section.resultants(p.state.plane).forces.moment, strength(), 1e-3));
  EXPECT(p.deflection > point_of(c, "first_yield").deflection);

  const BeamEvent& e = event_of(c, "ultimate");
  MEMBERS(e, e.name, e.point, e.position, e.diagram);
  const SpanDiagram& d = e.diagram;
  MEMBERS(d, d.position, d.moment, d.curvature, d.deflection);
  EXPECT(std::ranges::is_sorted(d.position) && std::ranges::max(d.curvature) > 0);
  EXPECT(near(std::ranges::max(d.moment), strength(), 1e-3));
  EXPECT(near(std::ranges::max(d.deflection), p.deflection, 0.05));
}

PIN(unbonded_beam) {
  const Section section = prestressed(false);
  const Beam beam{.span = kSpan, .point_loads = {3000, 6000}};
  for (const BeamOutput output : {BeamOutput::curve_and_diagrams, BeamOutput::curve}) {
    const LoadDeflection c = load_deflection(section, beam, output);
    // The concrete's parabola softens it a little beside the elastic P e L^2 / (8 E I).
    EXPECT(near(c.camber, 400e3 * 150 * kSpan * kSpan / (8 * kModulus * kInertia), 0.15));
    EXPECT(point_of(c, "decompression").load < point_of(c, "cracking").load);
    const FreeLength& f = c.free_lengths.at(0);
    MEMBERS(f, f.group, f.fibres, f.range, f.length, f.resting_strain);
    EXPECT(f.group->name == "main" && f.fibres.at(0) == 0 &&
           near(f.range.to - f.range.from, kSpan));
    EXPECT(near(f.length, kSpan) && near(f.group->law.at(f.resting_strain).stress, 1000, 1e-4));
    EXPECT(near(point_of(c, "initial").free_strains.at(0), f.resting_strain, 1e-4));
    EXPECT(point_of(c, "ultimate").free_strains.at(0) > f.resting_strain);
  }
}
