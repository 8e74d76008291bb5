#include <mphi/sections/section.hpp>
#include <numbers>

#include "members.hpp"
#include "pin.hpp"

using namespace mphi;
using namespace pin;
using std::numbers::pi;

PIN(shapes) {
  const auto area = [](const Shape& shape) { return moments_of(shape).area; };
  const FlangedSizes sizes{600, 200, {800, 100}, Flange{800, 100, 0}};
  MEMBERS(sizes, sizes.height, sizes.web, sizes.top, sizes.bottom);
  MEMBERS(sizes.top, sizes.top.width, sizes.top.thickness, sizes.top.haunch);
  EXPECT(near(area(flanged(sizes)), 240000) && near(area(box(sizes)), 320000));
  EXPECT(near(width_at(box(sizes), 300), 400));
  EXPECT(near(area(ring(400, 200)), 30000 * pi));
  const Loop triangle{{0, 0}, {300, 0}, {0, 600}};
  EXPECT(near(moments_of(triangle).area, 90000) && near(area(polygon(triangle)), 90000));
  EXPECT(near(area(polygon(triangle, {{{10, 10}, {30, 10}, {10, 30}}})), 89800));

  Shape shape = rectangle(300, 600);
  const AreaMoments m = moments_of(shape);
  MEMBERS(m, m.area, m.x, m.y, m.xx, m.yy, m.xy);
  EXPECT(near(m.y, 300 * kArea) && near(m.yy, 4 * kInertia));
  subtract(shape, moved(circle(100), {0, 200}));
  MEMBERS(shape, shape.loops, shape.discs);
  const Disc& hole = shape.discs.at(0);
  MEMBERS(hole, hole.centre, hole.radius, hole.sign);
  EXPECT(hole.centre == Point{0, 250} && hole.radius == 50 && hole.sign == -1);
  EXPECT(near(moments_of(as_loops(circle(100), 32).at(0)).area, 2500 * pi));
}

PIN(planes) {
  const Point p{3, 4};
  MEMBERS(p, p.x, p.y);
  EXPECT(dot(p, p) == 25 && p + p == 2 * p && p - p == Point{});
  const StrainPlane e{10, 2, 1};
  MEMBERS(e, e.axial, e.curvature, e.curvature_y);
  EXPECT(strain_at(e, p) == -1 && dot(e, lever_of(p)) == -1 && gradient_of(e) == Point{-1, -2});
  EXPECT(e + e == 2 * e && e - e == StrainPlane{});
  const OwnStrain own{e, 2};
  MEMBERS(own, own.offset, own.scale);
  EXPECT(own_plane(own, e) == 3 * e);
  const SectionState s{e, {1, 2, 3}};
  MEMBERS(s, s.plane, s.forces);
  MEMBERS(s.forces, s.forces.axial, s.forces.moment, s.forces.moment_y);
}

PIN(body) {
  const Region region{"web", Elastic({kModulus}), rectangle(300, 600)};
  MEMBERS(region, region.name, region.law, region.shape);
  const Body body({region});
  const GrossProperties& g = body.gross();
  MEMBERS(g, g.area, g.centroid, g.inertia_x, g.inertia_y, g.inertia_xy, g.lower_left,
          g.upper_right, g.height, g.width);
  EXPECT(near(g.area, kArea) && near(g.centroid.y, 300) && near(g.inertia_x, kInertia));
  EXPECT(near(body.level_of(100), 200) && near(body.extent().highest.y, 300));
  EXPECT(Body({region}, 50).layers() == 50 && !body.is_staged());
  const Body::Part& part = body.parts().at(0);
  EXPECT(part.region.name == "web" && near(part.area, moments_of(part.net).area));
  EXPECT(part.own == OwnStrain{} && &body.outermost({0, 1}) == &part);
  EXPECT(body.part_at({0, 0}) == &part && body.part_at_level(400) == nullptr);

  Resultants sum;
  body.with_parts([](Body::Part&) { return true; }).add({1e-4, 0, 0}, sum);
  EXPECT(near(sum.forces.axial, 3 * kArea));
  LevelResultants level;
  body.with_laws([](const Law&) { return Law(Elastic({10000})); }).add_level({1e-4, 0, 0}, level);
  EXPECT(near(level.axial, kArea));
}

PIN(steel) {
  SteelGroup g = tendon(true);
  MEMBERS(g, g.name, g.kind, g.law, g.area, g.at, g.depth, g.count, g.prestress, g.datum, g.bonded,
          g.external);
  EXPECT(g.datum == PrestressDatum::effective && g.datum != PrestressDatum::zero_strain);
  g.at = row_of({-100, 50}, {100, 50}, 3);
  g.count = 3;
  EXPECT(key_of(g) == "tendons.main" && near(total_area(g), 1200) && near(depth_of(g, 600), 550));
  EXPECT(near(ring_of({0, 300}, 200, 4, 0).at(0).x, 100));

  Section section = prestressed(true);
  SteelFibre& fibre = section.fibres().at(0);
  EXPECT(fibre.group->name == "main" && near(fibre.at.y, -150) && fibre.area == 400);
  EXPECT(near(fibre.held_stress.value(), 1000) && fibre.gain == StrainPlane{});
  hold(fibre, 0.005);
  bond(fibre, {});
  EXPECT(near(fibre.prestrain, 0.005) && near(strain_of(fibre, {0, 1e-5, 0}), 0.0065));
}

PIN(section) {
  Section section = elastic();
  const StrainPlane plane{1e-4, 1e-6, 0};
  const Resultants r = section.resultants(plane);
  MEMBERS(r, r.forces, r.tangent);
  EXPECT(near(r.forces.axial, 3 * kArea) && near(r.tangent[1].curvature, kModulus * kInertia));
  const LevelResultants l = section.level_resultants(plane);
  MEMBERS(l, l.axial, l.moment, l.axial_by_strain, l.axial_by_curvature, l.moment_by_strain,
          l.moment_by_curvature);
  EXPECT(near(l.moment, 1e-6 * kModulus * kInertia));

  EXPECT(!section.rest());
  section.set_rest({plane, r.forces});
  section.set_first_guess(plane);
  EXPECT(section.rest()->plane == plane && section.first_guess() == plane);

  const Section beam = reinforced();
  EXPECT(beam.steel().at(0).name == "bottom" && beam.fibres().at(0).area > 0);
  EXPECT(near(beam.squash_load(), 30 * kArea + 1500 * 400));
  EXPECT(beam.is_balanced() && beam.is_monotonic() && !beam.is_ultimate_only());
  EXPECT(!beam.displaces_concrete() &&
         Section(beam.body(), beam.steel(), true).displaces_concrete());
  const Section uncracked =
      beam.with_body(beam.body().with_laws([](const Law&) { return Law(Elastic({kModulus})); }));
  EXPECT(near(uncracked.resultants({1e-4, 0, 0}).forces.axial, 3 * kArea + 20 * 1500));
}
