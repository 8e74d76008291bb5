// Each formula worked by hand, mostly on round_beam().

#include <cmath>
#include <stdexcept>

#include "engine/checks/beams.hpp"
#include "support/near.hpp"

namespace mphi::checks {
namespace {

using test::near;
const double root_two = std::sqrt(2);

TEST_CASE("checks: a result lists what was used, with dimensions") {
  const Result result = tsumura(round_beam());
  CHECK(result.limit_state == LimitState::cracking);
  CHECK(result.dimension == kForce);
  CHECK(result.inputs.size() == 8);  // b, h, d, j, shear_span, fc, kc and the diameter
  CHECK(result.input("j") == 350);
  CHECK(result.input("kc") == 0.72);
  CHECK_THROWS_AS((void)result.input("bar_area"), std::out_of_range);
  CHECK(result.terms.back().name == "concrete");
  CHECK(result.terms.back().dimension == kForce);
  CHECK(aij_allowable(round_beam()).limit_state == LimitState::long_term);
  CHECK(hirosawa(round_beam()).limit_state == LimitState::ultimate);
  CHECK(aij_flexure(round_beam()).dimension == kMoment);
  CHECK(simple_flexure(round_beam()).dimension == kMoment);
}

TEST_CASE("checks: openings by hand") {
  Input input = round_beam();
  const double concrete = 0.053 * 43 / 2.12 * 105000;
  const double bars = 0.85 * std::sqrt(1.2) * 105000;
  const double allowable = 4.0 / 3 * 0.74 * 0.8 * 105000;
  CHECK(tsumura(input).capacity == near(0.085 * 0.72 * 75 / 3.7 * 0.67 * 105000));
  CHECK(aij_allowable_with_bars(input).capacity == near(allowable + 0.5 * 195 * 0.002 * 105000));
  CHECK(hirosawa(input).capacity == near(0.678 * concrete + bars));
  CHECK(vierendeel_chords(input).capacity == near(2 * 2.8 * 300 * 120));
  CHECK(steel_plate(input).term("plates") == near(4 * 31500 * 0.5));

  SUBCASE("the glue governs a plate") {
    input.opening->plate->bonded_area = 1000;
    CHECK(steel_plate(input).term("plates") == near(4 * (2000 + 22500) * 0.5));
  }
  SUBCASE("few bars take nothing away") {
    input.opening->bars[0].area = 45;
    CHECK(aij_allowable_with_bars(input).capacity == near(allowable));
  }
  SUBCASE("the prestress comes from the tendons") {
    post_tension(input);
    CHECK(hirosawa_prestressed(input).term("prestress") == near(0.1 * 4 / 3 * 4 * 105000));
  }
  SUBCASE("without an opening the stirrups count") {
    input.opening.reset();
    input.stirrups->area = 480;
    CHECK(hirosawa(input).capacity == near(concrete + 2 * bars));
  }
  SUBCASE("a/d stays within 1 to 3 even without the codes' limits") {
    input.code_limits = false;
    input.shear_span = 2000;
    CHECK(arakawa_min(input).capacity == near(concrete * 2.12 / 3.12 + bars));
    input.shear_span = 200;
    CHECK(arakawa_min(input).capacity == near(concrete * 2.12 / 1.12 + bars));
  }
  SUBCASE("given values replace the defaults") {
    input.form = Form::ku_kp;
    input.ku = 0.9;
    input.kc = 1;
    input.opening->c = 600;
    CHECK(arakawa_mean(input).term("concrete") == near(concrete / 0.053 * 0.115 * 0.9 * 0.82));
    CHECK(hirosawa(input).term("bars") == near(bars / 2));
    input.j = 300;
    CHECK(tsumura(input).capacity == near(0.085 * 75 / 3.7 * 0.67 * 90000));
  }
}

TEST_CASE("checks: Ohno-Arakawa worked example") {
  const Input input{.b = 400,
                    .d = 640,
                    .shear_span = 1280,
                    .fc = 24,
                    .bar_area = 0.008 * 400 * 640,
                    .stirrups = Stirrups{.area = 160, .spacing = 100, .fy = 295}};
  CHECK(arakawa_min(input).capacity == near(430.3e3, 2e-4));
  CHECK(arakawa_mean(input).capacity == near(493.5e3, 2e-4));
}

TEST_CASE("checks: web crushing by hand") {
  Input input = round_beam();
  input.strut_angle = 30;
  input.strut_strength = 12;
  CHECK(truss_web_crushing(input).capacity == near(105000 * 12 * std::sqrt(3) / 4));
  CHECK(aci_upper_limit(input).capacity == near(0.66 * 5 * (std::cbrt(0.01) + 1) * 120000));
  input.stirrups->angle = 45;
  CHECK(truss_web_crushing(input).capacity == near(105000 * 12 * (std::sqrt(3) + 1) / 4));
  CHECK(placas(input).capacity == near(0.157 * 7.158 * 5 * 1.75 * 300 * 420));
  CHECK(ec2_1992_web_crushing(input).capacity == near(300 * 360 * 0.575 * 25));
  input.fc = 64;
  CHECK(jsce_web_crushing(input).capacity == near(1.25 * std::sqrt(50) * 120000));
  input.code_limits = false;
  CHECK(jsce_web_crushing(input).capacity == near(1.25 * 8 * 120000));
}

TEST_CASE("checks: strut, tie and arch by hand") {
  // The tie gives 0.9 * 480000 = 432000 N, and the arch 0.15 * 25 * 300 * 400/8 = 56250 N.
  Input input = round_beam();
  CHECK(strut_tie_arch(input).capacity == near(488250 / 2.0));
  CHECK(strut_tie_arch(input).term("simple_shear") == near(216000));
  input.deep_beam.second_shear_span = 500;
  CHECK(strut_tie_arch(input).capacity == near(488250 / 2.0));
  CHECK(strut_tie_arch(input).term("total_load") == near(488250 * (0.5 + 0.8)));
  input.deep_beam.second_d = 250;
  const Result joined = strut_tie_arch(input);
  const double ties = 480000 * (0.6 / 2 + 0.9 / 2);
  const double arches = 0.15 * 25 * 300 / 8 * (400 / 2.0 + 250 / 2.0);
  CHECK(joined.term("total_load") == near(ties + arches));
  CHECK(joined.term("tie_share") == near(ties / (ties + arches)));
}

TEST_CASE("checks: flexure by hand") {
  Input input = round_beam();
  CHECK(simple_flexure(input).capacity == near(480000 * 360));
  CHECK(aij_flexure(input).capacity == near(480000 * (400 - 32)));
  post_tension(input);
  input.flange_width = 600;
  CHECK(aij_flexure(input).capacity == near(1440000 * (400 - 48)));
  input.tendons[0].bonded = false;  // 1150 MPa
  CHECK(aij_flexure(input).capacity == near(1170000 * (400 - 39)));
  input.takemoto_share = 0;
  input.bar_area.reset();
  CHECK(aij_flexure(input).capacity == near(600000 * (400 - 20)));
}

TEST_CASE("checks: AIJ ordinary shear by hand") {
  Input input = round_beam();
  post_tension(input);
  const double concrete = 4.0 / 3 * (1.11 + 0.4) * 105000;
  CHECK(aij_pc(input).capacity == near(concrete + 150 * 0.002 * 105000));
  input.stirrups->area = 600;
  input.stirrups->wft = 200;
  CHECK(aij_pc(input).capacity == near(concrete + 100 * 0.010 * 105000));
  input.code_limits = false;
  CHECK(aij_pc(input).capacity == near(concrete + 100 * 0.018 * 105000));
  input.stirrups.reset();
  CHECK(aij_pc(input).capacity == near(concrete));
}

TEST_CASE("checks: JSCE by hand") {
  Input input = round_beam();
  input.fc = 27;
  const double concrete = std::pow(2.5, 0.25) * 0.6 * 120000;
  const double stirrups = 1.2 * 300 * 400 / 1.15;
  CHECK(jsce(input).capacity == near(concrete + stirrups));
  post_tension(input);
  input.decompression_moment = 100e6;
  input.ultimate_moment = 400e6;
  input.stirrups->angle = 45;
  CHECK(jsce(input).capacity ==
        near(1.5 * std::cbrt(1.5) * concrete + root_two * stirrups));  // pt = 1.5 % with the tendon
  input.decompression_moment = 300e6;
  input.fc = 64;
  input.d = 150;
  input.bar_area = 3600;
  CHECK(jsce(input).term("concrete") == near(1.5 * 1.5 * 2 * 0.72 * 45000));
}

TEST_CASE("checks: ACI 318 reinforced, by hand") {
  Input input = round_beam();
  input.bar_area = 960;  // rho^(1/3) = 0.2, so Vc = 0.66 MPa
  CHECK(aci318(input).capacity == near((0.66 + 1.2) * 120000));
  SUBCASE("the size factor applies without minimum stirrups") {
    const double concrete = 0.66 * std::sqrt(2 / 2.6) * 120000;
    input.stirrups->area = 30;
    CHECK(aci318(input).capacity == near(concrete + 0.3 * 120000));
    input.minimum_stirrups = true;
    CHECK(aci318(input).capacity == near((0.66 + 0.3) * 120000));
    input.minimum_stirrups.reset();
    input.stirrups.reset();
    CHECK(aci318(input).capacity == near(concrete));
  }
  SUBCASE("axial force") {
    input.compression = 450e3;
    CHECK(aci318(input).term("concrete") == near((0.66 + 0.5) * 120000));
    input.compression = 1800e3;
    CHECK(aci318(input).term("concrete") == near((0.66 + 1.25) * 120000));
    input.bar_area = 3240;
    CHECK(aci318(input).term("concrete") == near(0.42 * 5 * 120000));
    input.compression = 0;
    input.tension = 450e3;
    CHECK(aci318(input).term("concrete") == near((0.99 - 0.5) * 120000));
    input.tension = 1800e3;
    CHECK(aci318(input).term("concrete") == 0);
  }
  SUBCASE("limits on the stirrups") {
    input.stirrups->fy = 1000;
    CHECK(aci318(input).term("stirrups") == near(0.004 * 420 * 120000));
    input.stirrups->area = 300;
    CHECK(aci318(input).term("stirrups") == near(3.3 * 120000));
    input.code_limits = false;
    input.stirrups->angle = 45;
    CHECK(aci318(input).term("stirrups") == near(10 * root_two * 120000));
  }
}

TEST_CASE("checks: ACI 318 prestressed, by hand") {
  Input input = round_beam();
  post_tension(input);
  input.dead_moment = 12.5e6;
  input.dead_shear = 5000;
  input.vertical_prestress = 20000;
  const double mcre = 12.5e6 * (2.5 + 11.2 - 1);
  const double vcw = (1.45 + 1.2) * 120000 + 20000;
  CHECK(aci318(input).capacity == near(30000 + 5000 + mcre / 800 + 144000));
  SUBCASE("web shear governs a short span") {
    input.shear_span = 400;
    CHECK(aci318(input).term("concrete") == near(vcw));
  }
  SUBCASE("the floors govern a long one") {
    input.shear_span = 8000;  // 0.4 (1080 + 480) = 624 kN exceeds P
    CHECK(aci318(input).term("concrete") == near(0.14 * 5 * 120000));
    input.bar_area = 0;
    CHECK(aci318(input).term("concrete") == near(0.17 * 5 * 120000));
  }
  SUBCASE("dp is raised to 0.8 h, but the eccentricity is not") {
    input.tendons[0].depth = 250;
    CHECK(aci318(input).term("vcw") == near(vcw));
    CHECK(aci318(input).term("mcre") == near(12.5e6 * (2.5 + 4 - 1)));
  }
  SUBCASE("a T-section") {
    input.gross_area = 200000;
    input.inertia = 4.5e9;
    input.yt = 300;  // e = 200, and the modulus is 15e6
    CHECK(aci318(input).term("mcre") == near(15e6 * (2.5 + 3 + 8) - 12.5e6));
    CHECK(aci318(input).term("vcw") == near((1.45 + 0.9) * 120000 + 20000));
  }
}

TEST_CASE("checks: EC2 worked example at the best angle") {
  const Result result = ec2({.b = 150,
                             .d = 550,
                             .j = 500,
                             .fc = 30,
                             .bar_area = 1000,
                             .stirrups = Stirrups{.area = 226.2, .spacing = 150, .fy = 450},
                             .gamma_c = 1.5,
                             .gamma_s = 1.15});
  CHECK(result.capacity == near(382.9e3, 2e-4));
  CHECK(result.term("vrd_s") == near(result.term("vrd_max")));
}

TEST_CASE("checks: EC2 by hand") {
  Input input = round_beam();
  const double k = 1 + std::sqrt(0.5);
  const double stress = 0.18 * k * std::cbrt(25);
  CHECK(ec2(input).term("vrd_c") == near(stress * 120000));
  CHECK(ec2(input).capacity == near(1.2 * 300 * 360 * 2.5));
  SUBCASE("a given angle") {
    input.strut_angle = 45;
    CHECK(ec2(input).capacity == near(1.2 * 300 * 360));
    CHECK(ec2(input).term("vrd_max") == near(108000 * 0.54 * 25 / 2));
  }
  SUBCASE("little steel") {
    input.bar_area = 0;
    input.stirrups->area = 5;
    CHECK(ec2(input).capacity == near(0.035 * std::pow(k, 1.5) * 5 * 120000));
  }
  SUBCASE("axial force") {
    post_tension(input);
    CHECK(ec2(input).term("rho_l") == near(0.015));
    input.tendons[0].bonded = false;
    CHECK(ec2(input).term("vrd_c") == near((stress + 0.6) * 120000));
    CHECK(ec2(input).term("alpha_cw") == near(1.16));
    input.compression = 900e3;
    CHECK(ec2(input).term("vrd_c") == near((stress + 0.75) * 120000));
    CHECK(ec2(input).term("alpha_cw") == near(1.25));
    input.compression = 2400e3;
    CHECK(ec2(input).term("alpha_cw") == near(0.5));
    input.compression = 0;
    input.tension = 900e3;
    CHECK(ec2(input).term("vrd_c") == near((stress - 0.3) * 120000));
    CHECK(ec2(input).term("alpha_cw") == 1);
  }
}

TEST_CASE("checks: EC2's best angle is the best of a scan") {
  for (const double area : {120, 700, 3000}) {
    for (const double angle : {45, 90}) {
      Input input = round_beam();
      input.stirrups = Stirrups{.area = area, .spacing = 100, .fy = 300, .angle = angle};
      const double best = ec2(input).capacity;
      double scanned = 0;
      for (int tenths = 218; tenths <= 450; ++tenths) {
        input.strut_angle = tenths / 10.0;
        scanned = std::fmax(scanned, ec2(input).capacity);
      }
      CHECK(best >= scanned * (1 - 1e-12));
      CHECK(best == near(scanned, 0.003));
    }
  }
}

}  // namespace
}  // namespace mphi::checks
