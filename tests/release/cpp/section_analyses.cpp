#include <mphi/solvers/cyclic.hpp>
#include <mphi/solvers/errors.hpp>
#include <mphi/solvers/interaction.hpp>
#include <mphi/solvers/moment_curvature.hpp>
#include <mphi/solvers/prestress.hpp>
#include <mphi/solvers/section_states.hpp>
#include <mphi/solvers/service.hpp>
#include <mphi/solvers/stages.hpp>
#include <mphi/solvers/unbonded_rules.hpp>

#include "members.hpp"
#include "pin.hpp"

using namespace mphi;
using namespace pin;

PIN(states) {
  const Section section = reinforced();
  const Bending b{0, 1, 0, NeutralAxis::level};
  MEMBERS(b, b.axial_force, b.towards_x, b.towards_y, b.axis);
  const UltimateState u = ultimate_state(section, b);
  MEMBERS(u, u.state, u.end, u.peak_moment);
  MEMBERS(u.end, u.end.cause, u.end.key);
  EXPECT(near(u.state.forces.moment, strength()) && near(u.peak_moment, strength()));
  EXPECT(u.end.cause == Failure::concrete_crushing && u.end.key == "regions.web");
  EXPECT(name_of(Failure::concrete_crushing) == "concrete-crushing");
  EXPECT(name_of(Failure::concrete_rupture) == "concrete-rupture");
  EXPECT(name_of(Failure::bar_rupture) == "bar-rupture");
  EXPECT(name_of(Failure::tendon_rupture) == "tendon-rupture");
  EXPECT(name_of(Failure::axial_capacity_lost) == "axial-capacity-lost");

  const Equilibrium equilibrium(section, b);
  EXPECT(find_initial_state(equilibrium).has_value());
  LoadPath path(equilibrium, initial_state(equilibrium));
  path.complete();
  const LoadPath::End end = ultimate_of(path).end;
  EXPECT(end.key == "regions.web");

  const AxialRange range = axial_range(section);
  MEMBERS(range, range.compression, range.tension);
  EXPECT(near(range.compression, -6e6) && near(range.tension, 6e5));

  const Section linear = elastic();
  const double curvature = 1e8 / (kModulus * kInertia);
  EXPECT(near(state_under(linear, reversed(b), 1e8).plane.curvature, -curvature));
  const PathPoint p = intact_state(Equilibrium(linear, b), 1e8, {}).value();
  const SectionState& state = p;
  MEMBERS(p, state, p.curvature, p.moment, p.stiffness, p.rate, p.stable);
  EXPECT(near(p.curvature, curvature) && near(turned(p).moment, -1e8));

  require_full_laws(section);
  const Section block(web_of(StressBlock({30, 0.85, 0.8, 0.003})), section.steel());
  EXPECT(throws<InvalidParameter>([&] { require_full_laws(block); }));
}

PIN(solver_errors) {
  using Quantity = CapacityError::Quantity;
  EXPECT(throws<CapacityError>([] { state_under(reinforced(), {}, 1e9); },
                               [](const CapacityError& error) {
                                 return error.range().quantity == Quantity::moment &&
                                        near(error.range().highest, strength());
                               }));
  const CapacityError::Range r{Quantity::curvature, 3, -1, 2};
  MEMBERS(r, r.quantity, r.demand, r.lowest, r.highest);
  EXPECT(signed_range(r, reversed({})).lowest == -2);
  EXPECT(CapacityError("cause", {Quantity::axial_force, 3}).range().demand == 3);
  EXPECT(CapacityError("cause").range().quantity == Quantity::none);
  EXPECT(throws<std::runtime_error>([] { throw SolverError("cause"); }));
}

PIN(prestress_and_curve) {
  const Section linear(web_of(Elastic({kModulus})), {tendon(true)});
  EXPECT(near(resting_state(linear, 0, NeutralAxis::free).plane.curvature,
              -400e3 * 150 / (kModulus * kInertia)));
  EXPECT(!bond_tendons(linear, 1e7, NeutralAxis::level).fibres().at(0).held_stress);

  const MomentCurvature c = moment_curvature(bond_tendons(prestressed(true)));
  MEMBERS(c, c.points, c.initial, c.decompression, c.cracking, c.first_yield, c.peak, c.ultimate,
          c.end, c.idealisation);
  EXPECT(c.initial.curvature < 0 && c.decompression.value().moment < c.cracking.value().moment);
  EXPECT(c.first_yield.value().moment <= c.peak.value().moment && c.end.has_value());
  EXPECT(near(c.points.back().moment, c.ultimate.value().moment));
  const Idealisation i = c.idealisation.value();
  MEMBERS(i, i.stiffness, i.yield_curvature, i.yield_moment);
  EXPECT(i.stiffness > 0);

  const CurveOptions o{{}, 20, {1e-6}};
  MEMBERS(o, o.bending, o.points, o.curvatures);
  EXPECT(near(moment_curvature(elastic(), o).points.at(0).moment, 1e-6 * kModulus * kInertia));
}

PIN(unbonded_rules) {
  const RuleInput r{1000, 1600, 1880, 195000, 450, 0.003, 30, 0.0035, 600, 9000, 9000, true, 100};
  MEMBERS(r, r.fpe, r.fpy, r.fpu, r.modulus, r.depth, r.ratio, r.fc, r.eps_cu, r.height, r.span,
          r.length, r.one_point_load, r.neutral_axis_depth);
  using enum TendonRule;
  for (const TendonRule rule : {takemoto, aci318, aashto, ec2, naaman, pannell}) {
    EXPECT(stress_by(rule, r) > 1000 && stress_by(rule, r) <= 1880);
  }
  EXPECT(kTendonRuleNames.at(static_cast<std::size_t>(pannell)) == "pannell");

  const Section section = prestressed(false);
  const UnbondedTendon t{"main", takemoto, 9000, 9000, true, 1250};
  MEMBERS(t, t.name, t.rule, t.span, t.length, t.one_point_load, t.stress);
  const RuledUltimate ruled = ultimate_by_rules(section, {}, {t});
  MEMBERS(ruled, ruled.section, ruled.ultimate);
  EXPECT(near(ruled.ultimate.state.forces.moment, strength(400 * 1250, 450), 0.01));
  const StrainPlane rest = resting_state(section, 0, NeutralAxis::free).plane;
  EXPECT(near(moment_curvature(follow_curvature(section, rest, {}, ruled)).ultimate.value().moment,
              ruled.ultimate.state.forces.moment, 1e-4));
}

PIN(interaction) {
  const Section section = without_concrete_tension(reinforced(2));
  const CapacityFinder finder(section);
  EXPECT(&finder.section() == &section && near(finder.range().tension, 6e5));
  const Capacity c = finder.at({});
  const SectionState& state = c;
  MEMBERS(c, state, c.axial_force, c.cause);
  EXPECT(near(moment_along(c.forces, towards({}, 0)), strength()));
  EXPECT(!finder.find({.axial_force = -1e8}) && near(finder.tips({}).tension.axial_force, 6e5));

  const Envelope e = envelope(finder, {}, 20);
  MEMBERS(e, e.points, e.labelled, e.tips);
  MEMBERS(e.tips, e.tips.compression, e.tips.tension);
  const LabelledCapacity& first = e.labelled.at(0);
  MEMBERS(first, first.label, first.capacity);
  EXPECT(first.label == "tension" && near(e.tips.compression.axial_force, -6e6));
  EXPECT(near(contour(finder, -1e6, 8).at(0).forces.axial, -1e6));
  const Utilisation u = utilisation(finder, {0, strength() / 2, 0}, NeutralAxis::free);
  MEMBERS(u, u.ratio, u.limit, u.moment_capacity);
  EXPECT(near(u.ratio, 0.5, 1e-5));
}

PIN(cycles) {
  const CyclicOptions o{0, NeutralAxis::free, {2e-5, 0}, 10, 100};
  MEMBERS(o, o.axial_force, o.axis, o.curvatures, o.steps, o.layers);
  double most_stress = 0;
  double least_stress = 0;
  const CyclicObserver observe = [&](const SectionState&, const HystereticSection& fibres, double) {
    most_stress = std::fmax(most_stress, fibres.steel_stress(0));
    least_stress = std::fmin(least_stress, fibres.face_stress({0, 1}));
  };
  require_unloading_rules(reinforced());
  const CyclicRun run = cyclic(reinforced(), o, observe);
  MEMBERS(run, run.reversals, run.last, run.end);
  EXPECT(near(most_stress, 400) && least_stress < 0 && !cyclic(reinforced(), o).end);
  const Reversal& r = run.reversals.at(0);
  MEMBERS(r, r.state, r.unloaded);
  const Unloaded u = r.unloaded.value();
  MEMBERS(u, u.curvature, u.work);
  EXPECT(near(r.state.plane.curvature, 2e-5) && u.curvature > 0 && u.work > 0);
}

PIN(stages) {
  const TimeEffect t{2, 1e-4, 0.8};
  MEMBERS(t, t.creep, t.shrinkage, t.aging);
  const Stage s{"loaded", -3 * kArea, 0, {}, {{"web", t}}, {}};
  MEMBERS(s, s.name, s.axial_force, s.moment, s.joining, s.effects, s.relaxation);
  check_stages(elastic(), {s});
  const StagedSection built = build_in_stages(elastic(), {s}, NeutralAxis::free);
  MEMBERS(built, built.section, built.history, built.losses, built.pasts, built.cracked);
  const StageState& last = built.history.back();
  MEMBERS(last, last.stage, last.long_term, last.section, last.state);
  EXPECT(last.long_term && near(last.state.plane.axial, -1e-4 * (1 + t.creep) - t.shrinkage));
  const RegionPasts& pasts = built.pasts;
  const RegionPast& past = pasts.at("web");
  MEMBERS(past, past.creep, past.ft);
  EXPECT(near(past.creep.axial, -2e-4));
  EXPECT(std::abs(measured_from_largest_region(built.section).resultants({}).forces.axial) < 1);
}

PIN(service) {
  const Stiffness s = stiffness_at(elastic(), {}, 1e8, state_under(elastic(), {}, 1e8));
  MEMBERS(s, s.uncracked, s.cracked, s.secant, s.tangent);
  EXPECT(near(s.uncracked, kModulus * kInertia) && near(s.secant.value(), s.uncracked));

  const CrackOptions o{.fct = 2.9, .cover = 40, .diameter = 25, .spacing = 100};
  MEMBERS(o, o.kt, o.k1, o.k3, o.k4, o.xi, o.fct, o.cover, o.diameter, o.spacing,
          o.tendon_diameter);
  const Section section = reinforced(2);
  const SectionState state = state_under(section, {}, 2e8);
  const CrackWidth w = crack_width(section, {}, 2e8, state, o);
  MEMBERS(w, w.cracked, w.opens, w.terms);
  EXPECT(w.cracked && crack_width(section, {}, 2e8, state, o, RegionPasts{}).opens);
  const CrackTerms t = w.terms.value();
  MEMBERS(t, t.width, t.crack_spacing, t.strain_difference, t.steel_stress, t.neutral_axis_depth,
          t.effective_height, t.effective_area, t.ratio, t.modular_ratio, t.fct, t.cover,
          t.diameter, t.spacing, t.k1, t.k2, t.widely_spaced, t.yielded);
  EXPECT(t.width > 0.1 && t.width < 0.5 && near(t.width, t.crack_spacing * t.strain_difference));
}
