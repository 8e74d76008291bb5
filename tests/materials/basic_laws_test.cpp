#include <cmath>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/materials/law.hpp"
#include "support/near.hpp"

using namespace mphi;
using test::near;

TEST_CASE("parabola-linear concrete") {
  const Law law = ParabolaLinear({.fc = 40, .fcu = 25, .ft = 3});
  CHECK(law.at(-0.001).stress == near(-30));
  CHECK(law.at(-0.002).stress == near(-40));
  CHECK(law.at(-0.003).stress == near(-30));
  CHECK(law.at(7e-5).stress == near(2.8));
  CHECK(law.at(7.6e-5).stress == 0);
  CHECK(law.features().cracking_strain == near(7.5e-5));
  CHECK(law.features().softening_strain == -0.002);
  CHECK(law.features().compression_limit == -0.0035);
  CHECK(is_monotonic(Law(ParabolaLinear({.fc = 40})).features()));
  CHECK_THROWS_AS(ParabolaLinear({.fc = 40, .eps_cu = 0.001}), InvalidParameter);
  CHECK_THROWS_AS(ParabolaLinear({.fc = 40, .fcu = 41}), InvalidParameter);
}

TEST_CASE("bilinear steel") {
  const Law law = Bilinear({.fy = 400, .hardening = 0.01});
  CHECK(law.at(0.001).stress == near(200));
  CHECK(law.at(-0.012).stress == near(-420));
  CHECK(law.tensile_strength() == near(496));
  CHECK(law.strain_at(420).value() == near(0.012));
  CHECK_FALSE(law.strain_at(497));
  CHECK_THROWS_AS(Bilinear({.fy = 400, .modulus = 200}), InvalidParameter);
}

TEST_CASE("Mattock's curve is fitted through yield and rupture") {
  const Mattock strand({.fpy = 1674, .fpu = 1860, .modulus = 196500});
  CHECK(strand.at(0).tangent == near(196500));
  CHECK(strand.at(0.010).stress == near(1674));
  CHECK(strand.at(-0.035).stress == near(-1860, 1e-4));
  CHECK(strand.at(0.05).stress == 1860);
  CHECK(strand.q() == near((1860 - 1.04 * 1674) / (0.035 * 196500 - 1.04 * 1674)));

  const Mattock flat({.fpy = 1450, .fpu = 1471, .modulus = 196500});
  CHECK(flat.k() == near(1471.0 / 1450));
  CHECK(flat.at(0.010).stress == near(1450));
  CHECK_THROWS_AS(Mattock({.fpy = 2000, .fpu = 2100, .modulus = 196500}), InvalidParameter);
}

TEST_CASE("Mattock's curve with Devalapura and Tadros's constants for grade 270, in ksi") {
  const double knee = 28500 / 112.4;
  const Mattock strand(
      {.fpy = 243, .fpu = 270, .modulus = 28500, .k = knee / 243, .q = 887.0 / 28500, .r = 7.36});
  CHECK(strand.at(0.010).stress == near(243.04, 1e-4));
  CHECK(strand.at(0.020).stress == near(263.32, 1e-4));
}

TEST_CASE("Mattock's curve is its formula to the last digits, for any R") {
  for (const double r : {0.3, 1.0, 1.7, 7.36, 60.0}) {
    const Mattock strand({.fpy = 1600, .fpu = 5000, .modulus = 2e5, .k = 1, .q = 0.02, .r = r});
    for (int step = 1; step <= 350; ++step) {
      const double elastic = 2e5 * 1e-4 * step;
      const double share = std::pow(1 + std::pow(elastic / 1600, r), -1 / r);
      CHECK(strand.at(1e-4 * step).stress == near(elastic * (0.02 + 0.98 * share), 2e-14));
    }
  }
}

TEST_CASE("an elastic law has no limit, and cracks only with ft") {
  CHECK(Law(Elastic({30000})).at(0.1).stress == near(3000));
  CHECK(Law(Elastic({30000})).tensile_strength() == kInfinity);
  const Law cracking = Elastic({.modulus = 30000, .ft = 3});
  CHECK(cracking.at(0.9e-4).stress == near(2.7));
  CHECK(cracking.at(1.1e-4).stress == 0);
  CHECK(cracking.at(-0.1).stress == near(-3000));
}

TEST_CASE("points are joined by lines, and mirrored if none is negative") {
  const Law steel = Points({.strain = {0, 0.002, 0.05}, .stress = {0, 400, 496}});
  CHECK(steel.at(0.026).stress == near(448));
  CHECK(steel.at(-0.001).stress == near(-200));
  CHECK(steel.features().compression_limit == -0.05);
  CHECK(steel.features().yield_strain == 0.002);
  const Law concrete = Points({.strain = {-0.004, -0.002, 0}, .stress = {-20, -30, 0}});
  CHECK(concrete.at(-0.003).stress == near(-25));
  CHECK(concrete.at(0.001).stress == 0);
  CHECK(concrete.features().softening_strain == -0.002);
  CHECK_THROWS_AS(Points({.strain = {0, 0.002, 0.002}, .stress = {0, 1, 2}}), InvalidParameter);
  CHECK_THROWS_AS(Points({.strain = {-0.002, 0}, .stress = {30, 0}}), InvalidParameter);
}

TEST_CASE("a stress block covers the share beta of the compressed depth") {
  const Law law = StressBlock({.fc = 40, .alpha = 0.85, .beta = 0.8, .eps_cu = 0.003});
  CHECK(law.at(-0.00061).stress == near(-34));
  CHECK(law.at(-0.00059).stress == 0);
  CHECK(law.features().ultimate_only);
  CHECK_THROWS_AS(StressBlock({.fc = 40, .alpha = 1, .beta = 1.1, .eps_cu = 0.003}),
                  InvalidParameter);
}

TEST_CASE("the basic laws' tangents are the slopes of their stresses") {
  const std::vector<Law> laws{
      ParabolaLinear({.fc = 40, .fcu = 25, .ft = 3}), Bilinear({.fy = 400, .hardening = 0.01}),
      Mattock({.fpy = 1674, .fpu = 1860, .modulus = 196500}), Elastic({.modulus = 30000, .ft = 3}),
      Points({.strain = {0, 0.002, 0.05}, .stress = {0, 400, 496}})};
  constexpr double kStep = 1e-9;
  for (const Law& law : laws) {
    for (const double strain : {-0.03, -0.003, -0.0011, -1e-5, 5e-5, 0.001, 0.009, 0.012, 0.03}) {
      const double slope =
          (law.at(strain + kStep).stress - law.at(strain - kStep).stress) / (2 * kStep);
      CHECK(std::abs(law.at(strain).tangent - slope) <= 1e-7 * law.features().modulus);
    }
  }
}
