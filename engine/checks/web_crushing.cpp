#include "mphi/engine/checks/web_crushing.hpp"

#include <fmt/format.h>

#include "mphi/engine/checks/aci_shares.hpp"
#include "mphi/engine/checks/worksheet.hpp"

namespace mphi::checks {
namespace {

double cot_stirrups(Worksheet& sheet) {
  return sheet.input().stirrups ? cot(sheet.stirrup_angle()) : 0;
}

Result finish_crushing(Worksheet& sheet, double capacity) {
  sheet.out_of_range_if(
      !sheet.input().stirrups,
      "no stirrups are given: without them the web fails in diagonal tension first");
  // The paper's "100 MPa" series starts at 98.2.
  sheet.out_of_range_if(
      sheet.input().fc && !falls_below(sheet.fc(), 98),
      "from about fc = 100 MPa the stirrups' spacing governs web crushing, and the "
      "formula does not include it");
  return sheet.finish(capacity, LimitState::ultimate);
}

}  // namespace

Result truss_web_crushing(const Input& input) {
  Worksheet sheet(input);
  const double theta = sheet.angle("strut_angle", input.strut_angle);
  require(falls_below(theta, 90), "strut_angle", "must be less than 90 degrees");
  const double strength = sheet.positive("strut_strength", input.strut_strength, kStress);
  sheet.warn_if(input.fc && exceeds(strength, sheet.fc()),
                "strut_strength exceeds fc, though cracked concrete is weaker than a cylinder");
  const double sine = std::sin(radians(theta));
  const double factor =
      sheet.term("angle_factor", (cot(theta) + cot_stirrups(sheet)) * sine * sine);
  const double b = sheet.b();
  return finish_crushing(sheet, b * sheet.j() * strength * factor);
}

Result placas(const Input& input) {
  Worksheet sheet(input);
  const double factor = sheet.term("angle_factor", 1 + 0.75 * cot(sheet.stirrup_angle()));
  const double rw = 100 * sheet.stirrup_ratio();
  if (exceeds(rw, 4))
    sheet.out_of_range(fmt::format("rw = {:.3g} % is above 4 %, the most tested", rw));
  sheet.warn_if(!input.placas_depth,
                "the source does not define d': d is used unless placas_depth is given");
  const double depth =
      sheet.depth("placas_depth", input.placas_depth ? *input.placas_depth : sheet.d());
  const double stress = 0.157 * (6.63 + 1.32 * rw) * std::sqrt(sheet.fc());
  return finish_crushing(sheet, sheet.term("stress", stress, kStress) * factor * sheet.b() * depth);
}

Result jsce_web_crushing(const Input& input) {
  Worksheet sheet(input);
  const double b = sheet.b();
  const double d = sheet.d();
  const double fc = sheet.term("fc_counted", sheet.code_limit("fc (MPa)", sheet.fc(), 50), kStress);
  return finish_crushing(sheet, sheet.term("stress", 1.25 * std::sqrt(fc), kStress) * b * d);
}

Result ec2_1992_web_crushing(const Input& input) {
  Worksheet sheet(input);
  const double b = sheet.b();
  const double j = sheet.j(0.9);
  const double fc = sheet.fc();
  const double nu = sheet.term("nu", sheet.at_least("nu", 0.7 - fc / 200, 0.5));
  sheet.out_of_range_if(
      exceeds(fc, 50),
      "the formula grows unsafe as fc rises: above 50 MPa, tests carried 0.43 to 0.89 "
      "of it");
  const double factor = sheet.term("angle_factor", 1 + cot_stirrups(sheet));
  return finish_crushing(sheet, 0.5 * b * j * nu * fc * factor);
}

Result aci_upper_limit(const Input& input) {
  Worksheet sheet(input);
  const AciShares shares = aci_shares(sheet);
  const double stirrups = shares.stirrup_stress_limit * sheet.b() * shares.depth;
  return finish_crushing(sheet, shares.concrete + sheet.term("stirrups_limit", stirrups, kForce));
}

}  // namespace mphi::checks
