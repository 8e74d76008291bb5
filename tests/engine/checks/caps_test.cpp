// The codes' caps by hand, and values that lie on a limit but for rounding.

#include <cmath>
#include <string>

#include "engine/checks/beams.hpp"
#include "mphi/engine/checks/methods.hpp"
#include "support/near.hpp"

namespace mphi::checks {
namespace {

using test::near;

TEST_CASE("checks: JSCE caps the stirrups' stress and their amount") {
  Input input = round_beam();
  const double web = 300 * 400 / 1.15;
  input.stirrups = Stirrups{.area = 60, .spacing = 100, .fy = 1275};
  CHECK(jsce(input).term("stirrups") == near(0.002 * 25 * 25 * web));
  input.fc = 40;
  CHECK(jsce(input).term("stirrups") == near(0.002 * 800 * web));
  input.jsce.fy = 400;
  CHECK(jsce(input).term("stirrups") == near(0.002 * 400 * web));
  input.stirrups->area = 600;
  CHECK(jsce(input).term("stirrups") == near(0.1 * 40 * web));
  input.code_limits = false;
  CHECK(jsce(input).term("stirrups") == near(0.02 * 1275 * web));
}

TEST_CASE("checks: ACI caps the root of fc in Vc without minimum stirrups") {
  Input input = round_beam();
  input.fc = 100;
  input.bar_area = 960;
  CHECK(aci318(input).term("concrete") == near(0.66 * 0.2 * 10 * 120000));
  input.stirrups->area = 30;
  const double concrete = 0.66 * std::sqrt(2 / 2.6) * 0.2 * 8.3 * 120000;
  CHECK(aci318(input).term("concrete") == near(concrete));
  CHECK(aci_upper_limit(input).capacity == near(concrete + 6.6 * 120000));
  post_tension(input);
  CHECK(aci318(input).term("vcw") == near((0.29 * 8.3 + 1.2) * 120000));
  CHECK(aci318(input).term("mcre") == near(12.5e6 * (0.5 * 8.3 + 11.2)));
  input.d = 300;
  CHECK(aci318(input).term("stirrups") == near(0.3 * 300 * 0.8 * 500));
}

TEST_CASE("checks: EC2 caps a web without stirrups at 0.5 nu fcd") {
  // Uncapped, 0.18 * 2 * (2 * 1)^(1/3) = 0.45 MPa.
  const Input input{.b = 300, .d = 200, .fc = 1, .bar_area = 1200};
  CHECK(ec2(input).capacity == near(0.5 * 0.6 * 0.996 * 60000));
}

TEST_CASE("checks: a strut carries the lesser of the plastic and the ACI limit") {
  Input input = round_beam();
  CHECK(strut_tie_arch(input).term("first_strut_limit") ==
        near(0.7 * 25 / 2 * (std::sqrt(5) - 2) * 120000));
  input.shear_span = 120;
  CHECK(strut_tie_arch(input).term("first_strut_limit") == near(0.83 * 5 * 120000));
}

TEST_CASE("checks: nothing turns on the last bits of a value that is on a limit") {
  // Each puts round_beam() on several limits, with the values that rounding reaches times `k`.
  using Edge = void (*)(Input&, double k);
  const Edge edges[] = {
      [](Input& in, double k) { in.d = 400 * k, in.deep_beam.second_d = 400; },
      [](Input& in, double k) { in.d = 400 * k, in.form = Form::ku_kp, in.shear_span = 1200; },
      [](Input& in, double k) { in.d = 400 * k, in.j = 400, in.shear_span = 400; },
      [](Input& in, double k) { in.h = 400 * k, in.placas_depth = 400; },
      [](Input& in, double k) { in.fc = 50 * k, in.strut_strength = 50, in.strut_angle = 45 * k; },
      [](Input& in, double k) { in.fc = 24.8 * k, in.strut_angle = 21.8 * k; },
      [](Input& in, double k) { in.fc = 98 * k, in.stirrups->area = 1200 * k; },
      [](Input& in, double k) { in.fc = 90 * k, in.stirrups->angle = 90 * k; },
      [](Input& in, double k) { in.stirrups->area = 35 * k, in.stirrups->angle = 45 * k; },
      [](Input& in, double k) { in.stirrups->area = 60 * k, in.stirrups->fy = 420 * k; },
      [](Input& in, double k) { in.opening->bars[0].area = 90 * k, in.opening->wft.reset(); },
      [](Input& in, double k) { post_tension(in), in.tendons[0].depth = 250 * k; },
      [](Input& in, double k) {
        post_tension(in);
        in.tendons[0].fpe = 1040 * k;  // 0.4 (Ap fpu + As fy)
        in.shear_span = 8000;
      },
  };
  const auto outcome = [](const Method& method, Edge edge, double k) {
    Input input = round_beam();
    edge(input, k);
    try {
      const Result result = method.run(input);
      return std::pair(result.capacity, result.warnings.size());
    } catch (const MissingInput&) {
      return std::pair(0.0, std::size_t{0});
    }
  };
  for (const Method& method : kMethods) {
    for (std::size_t i = 0; i < std::size(edges); ++i) {
      INFO(std::string(method.name) << ", edge " << i);
      const auto exact = outcome(method, edges[i], 1);
      for (const double k : {1 - 1e-14, 1 + 1e-14}) {
        const auto nudged = outcome(method, edges[i], k);
        CHECK(std::abs(nudged.first - exact.first) <= 1e-9 * exact.first);
        CHECK(nudged.second == exact.second);
      }
    }
  }
  CHECK(beams::short_span({.d = 612 * (1 - 1e-15), .shear_span = 1224}));
  CHECK_FALSE(beams::short_span({.d = 612, .shear_span = 1224.01}));
}

}  // namespace
}  // namespace mphi::checks
