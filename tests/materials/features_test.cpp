// What a law's features say of it, whatever its class.

#include <doctest/doctest.h>

#include "mphi/materials/law.hpp"
#include "support/near.hpp"

namespace mphi::test {
namespace {

Law concrete_with_tail(double tail_stress) {
  return Points({.strain = {-0.0035, -0.001, 0, 1e-4, 0.004, 0.008, 0.1},
                 .stress = {-30, -30, 0, 3, tail_stress, 0, 0}});
}

}  // namespace

TEST_CASE("concrete given as points cracks whether its tension falls, stays or rises") {
  for (const double tail : {0.0, 1.0, 3.0, 4.5}) {
    const Law law = concrete_with_tail(tail);
    CHECK(!law.features().steel);
    CHECK(law.features().cracking_strain == 1e-4);
    CHECK(law.features().yield_strain == kInfinity);
    CHECK(law.features().slack_strain == (tail == 0 ? 0.004 : 0.008));
    CHECK(cracking_stress(law) == near(3));

    const Law open = cracked(law);
    CHECK(open.at(5e-5).stress == 0);
    CHECK(open.at(-5e-4).stress == near(-15));
    CHECK(open.features().slack_strain == 0);
    CHECK(open.features().cracking_strain == kInfinity);

    const Law whole = uncracked(law);
    CHECK(whole.at(0.002).stress == near(60));
    CHECK(!can_crack(whole.features()));
    CHECK(!whole.features().steel);
  }
}

TEST_CASE("tension is cut from a line that passes through zero") {
  const Law open = cracked(Points({.strain = {-0.001, 1e-4, 0.001}, .stress = {-30, 3, 0}}));
  CHECK(open.at(-5e-4).stress == near(-15));
  CHECK(open.at(5e-5).stress == 0);
}

TEST_CASE("steel given as points yields and necks, and never cracks") {
  const Law law = Points({.strain = {0, 0.002, 0.1, 0.15}, .stress = {0, 400, 550, 450}});
  CHECK(law.features().steel);
  CHECK(law.features().yield_strain == 0.002);
  CHECK(law.features().necking_strain == 0.1);
  CHECK(!can_crack(law.features()));
  CHECK(!is_monotonic(law.features()));
  CHECK(cracked(law).at(0.001).stress == near(200));
}

TEST_CASE("an elastic law is steel if it ruptures or is stiffer than any concrete") {
  CHECK(!Law(Elastic({.modulus = 30000})).features().steel);
  CHECK(Law(Elastic({.modulus = 200000})).features().steel);
  const Law glass = Elastic({.modulus = 45000, .eps_u = 0.02});
  CHECK(glass.features().steel);
  CHECK(glass.tensile_strength() == near(900));
}

}  // namespace mphi::test
