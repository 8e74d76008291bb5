#include <mphi/materials/law.hpp>

#include "pin.hpp"

using namespace mphi;
using pin::near;

PIN(law) {
  const Law steel = Bilinear({400, 200000, 0.01, 0.05});
  const Response response = steel.at(0.001);
  MEMBERS(response, response.stress, response.tangent);
  EXPECT(near(response.stress, 200) && near(response.tangent, 200000));
  EXPECT(near(steel.at_lumped(-0.012).stress, -420));
  EXPECT(near(steel.strain_at(420).value(), 0.012) && !steel.strain_at(600));
  EXPECT(near(steel.tensile_strength(), 496));
  const Law::Curve& curve = steel.curve();
  EXPECT(near(std::get<Bilinear>(curve).at(0.001).stress, 200));

  const StatedStrengths stated{0, 460, 500, 1.15};
  MEMBERS(stated, stated.fc, stated.yield, stated.tensile, stated.partial_factor);
  EXPECT(Law(Bilinear({400}), stated).features().stated.yield == 460);

  const Law concrete = ParabolaLinear({.fc = 30, .ft = 3});
  EXPECT(near(concrete.at(5e-5).stress, 1.5) && cracked(concrete).at(5e-5).stress == 0);
  EXPECT(for_service(StressBlock({30, 0.85, 0.8, 0.003, 25000})).at(-1e-4).stress < 0);
}

PIN(law_features) {
  const LawFeatures steel = Law(Bilinear({400})).features();
  EXPECT(steel.modulus == 200000 && near(steel.yield_strain, 0.002) && is_monotonic(steel));
  EXPECT(steel.compression_limit == -0.05 && steel.tension_limit == 0.05);
  EXPECT(steel.slack_strain == kInfinity && steel.quadratic && !steel.ultimate_only);
  EXPECT(near(steel.breakpoints.back().strain, 0.002) && steel.breakpoints.back().jump == 0);
  const LawFeatures concrete = Law(ParabolaLinear({30, 0.002, 0.0035, 24, 3})).features();
  EXPECT(concrete.strength == 30 && near(concrete.cracking_strain, 1e-4));
  EXPECT(near(concrete.softening_strain, -0.002));
}

PIN(concrete_curves) {
  const ParabolaLinear::Parameters a{.fc = 30};
  MEMBERS(a, a.fc, a.eps_c0, a.eps_cu, a.fcu, a.ft);
  EXPECT(near(Law(ParabolaLinear(a)).at(-0.001).stress, -22.5));
  EXPECT(ParabolaLinear(a).eps_c0() == 0.002);
  ParabolaLinear stiffened({.fc = 30, .ft = 3});
  stiffened.tension().stiffen();
  EXPECT(near(stiffened.at(0.002).stress, 1.5));

  const ParabolaRectangle::Parameters b{.fc = 30};
  MEMBERS(b, b.fc, b.eps_c2, b.eps_cu2, b.n, b.ft);
  EXPECT(near(Law(ParabolaRectangle(b)).at(-0.001).stress, -22.5));

  const Ec2Class c = ec2_class(30);
  MEMBERS(c, c.fcm, c.ecm, c.fctm, c.eps_c1, c.eps_cu1, c.eps_c2, c.eps_cu2, c.n);
  const Sargin::Parameters d{c.fcm, c.ecm, c.eps_c1, c.eps_cu1};
  MEMBERS(d, d.fcm, d.modulus, d.eps_c1, d.eps_cu1, d.ft);
  EXPECT(near(Law(Sargin(d)).at(-c.eps_c1).stress, -38) && Sargin(d).k() > 1);

  const Popovics::Parameters e{.fc = 34, .modulus = 28000};
  MEMBERS(e, e.fc, e.modulus, e.n, e.eps_c0, e.k, e.eps_cu, e.ft);
  const Popovics popovics(e);
  EXPECT(near(Law(popovics).at(-popovics.eps_c0()).stress, -34));
  EXPECT(near(popovics.n(), 2.8) && popovics.k() >= 1);

  const StressBlock::Parameters f{25, 0.85, 0.8, 0.003};
  MEMBERS(f, f.fc, f.alpha, f.beta, f.eps_cu, f.modulus);
  EXPECT(near(Law(StressBlock(f)).at(-0.003).stress, -0.85 * StressBlock(f).fc()));
  EXPECT(near(StressBlock::usual_modulus(25), 23500));
  EXPECT(near(jsce_k1(27), 0.85) && near(jsce_eps_cu(27), 0.0035) && near(jsce_ft(27), 2.07));
}

PIN(confined_concrete) {
  const ManderCover::Parameters c{30, 27000};
  MEMBERS(c, c.fc, c.modulus, c.eps_c0, c.eps_sp, c.ft);
  EXPECT(near(Law(ManderCover(c)).at(-0.002).stress, -30));

  const Hoops h{Hoops::Kind::spiral, 100, 80, 400, 0.1, 2000, 400, 400};
  MEMBERS(h, h.kind, h.area, h.spacing, h.fy, h.eps_su, h.longitudinal_area, h.core_b, h.core_h,
          h.legs_x, h.legs_y, h.gaps, h.mean_pressure);
  EXPECT(Hoops::Kind::circular != Hoops::Kind::rectangular);
  const Confinement k = confinement_of(h);
  MEMBERS(k, k.effectiveness, k.steel_ratio, k.pressure);
  EXPECT(near(k.steel_ratio, 4 * 100.0 / (400 * 80)));
  const double fcc = confined_strength(30, k.pressure);
  EXPECT(fcc > 30 && confined_limit(h, k, fcc) > 0.004);
  EXPECT(near(confined_peak_strain(0.002, 1.2), 0.004));
}

PIN(other_curves) {
  const Bilinear::Parameters a{.fy = 400};
  MEMBERS(a, a.fy, a.modulus, a.hardening, a.eps_u);

  const MenegottoPinto::Parameters b{a};
  MEMBERS(b, b.lines, b.r0, b.cr1, b.cr2);
  EXPECT(near(Law(MenegottoPinto(b)).at(0.02).stress, 400));
  EXPECT(MenegottoPinto(b).parameters().r0 == 20);

  const Mattock::Parameters c{1600, 1880, 195000};
  MEMBERS(c, c.fpy, c.fpu, c.modulus, c.k, c.eps_py, c.eps_pu, c.q, c.r);
  const Mattock strand(c);
  EXPECT(near(Law(strand).at(0.01).stress, 1600));
  EXPECT(strand.k() == 1.04 && strand.q() > 0 && strand.r() > 1);

  const JscePrestressing::Parameters d{1850};
  MEMBERS(d, d.fpu, d.modulus, d.elastic_share, d.plateau_share, d.eps_plateau, d.eps_pu);
  EXPECT(near(Law(JscePrestressing(d)).at(0.02).stress, 0.93 * 1850));

  const Elastic::Parameters e{30000};
  MEMBERS(e, e.modulus, e.ft);
  EXPECT(near(Law(Elastic(e)).at(0.001).stress, 30));

  const Points::Parameters f{{0, 0.002, 0.05}, {0, 400, 496}};
  MEMBERS(f, f.strain, f.stress, f.eps_y);
  EXPECT(near(Law(Points(f)).at(-0.012).stress, -420));
}

PIN(invalid_parameter) {
  static_assert(std::is_base_of_v<std::invalid_argument, InvalidParameter>);
  EXPECT(pin::throws<InvalidParameter>(
      [] { Bilinear({.fy = -1}); },
      [](const InvalidParameter& error) { return error.key() == "fy" && !error.cause().empty(); }));
}
