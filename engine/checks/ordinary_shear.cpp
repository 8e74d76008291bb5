#include "mphi/engine/checks/ordinary_shear.hpp"

#include <algorithm>

#include "mphi/engine/checks/aci_shares.hpp"
#include "mphi/engine/checks/web_crushing.hpp"
#include "mphi/engine/checks/worksheet.hpp"

namespace mphi::checks {
namespace {

/// The tension bars and bonded tendons together, over b d.
double steel_ratio(Worksheet& sheet) {
  const double bars = sheet.bar_ratio();
  return bars + sheet.bonded_tendon_ratio();
}

double steel_ratio_for_concrete(Worksheet& sheet) {
  const double ratio = steel_ratio(sheet);
  sheet.out_of_range_if(ratio == 0, "without tension bars the formula's concrete term is zero");
  return ratio;
}

/// A truss smears its stirrups along the beam, which needs one in every crack.
void check_spacing(Worksheet& sheet, double depth) {
  const double reach = depth * (1 + cot(sheet.stirrup_angle()));
  sheet.out_of_range_if(
      exceeds(sheet.input().stirrups->spacing, reach),
      "the stirrups are counted in full, but a 45 degree crack can pass between two");
}

/// pw fwy, within the code's caps.
double jsce_stirrup_stress(Worksheet& sheet) {
  const JsceLimits& limits = sheet.input().jsce;
  const double ratio = sheet.stirrup_ratio();
  const double by_concrete =
      sheet.positive("jsce.fy_over_fc", limits.fy_over_fc, kRatio) * sheet.fc();
  const double cap = std::min(by_concrete, sheet.positive("jsce.fy", limits.fy, kStress));
  const double fy = sheet.code_limit("stirrups.fy (MPa)", sheet.stirrup_fy(), cap);
  const double share = sheet.positive("jsce.pw_fy_over_fc", limits.pw_fy_over_fc, kRatio);
  return sheet.code_limit("pw fy (MPa)", ratio * fy, share * sheet.fc());
}

double jsce_beta_n(Worksheet& sheet) {
  const Input& input = sheet.input();
  const double prestress = sheet.prestress();
  const double compression = sheet.not_negative("compression", input.compression, kForce);
  if (prestress + compression == 0 && !input.decompression_moment) return 1;
  const double m0 = sheet.not_negative("decompression_moment", input.decompression_moment, kMoment);
  const double mu = sheet.positive("ultimate_moment", input.ultimate_moment, kMoment);
  return sheet.at_most("beta_n", 1 + 2 * m0 / mu, 2);
}

constexpr double kAciStirrupFy = 420;  // MPa, 20.2.2.4
constexpr double kAciRootFc = 8.3;     // MPa, 22.5.3.1

bool has_aci_minimum_stirrups(Worksheet& sheet) {
  const Input& input = sheet.input();
  if (input.minimum_stirrups) return *input.minimum_stirrups;
  if (!input.stirrups) return false;
  const double fy =
      input.code_limits ? std::min(sheet.stirrup_fy(), kAciStirrupFy) : sheet.stirrup_fy();
  const double least = std::max(0.062 * std::sqrt(sheet.fc()), 0.35);
  const bool enough = !falls_below(sheet.stirrup_ratio() * fy, least);
  sheet.warn_if(!enough, "the stirrups are below the minimum, so Vc is that of a web without any");
  return enough;
}

/// The sqrt(fc) that Vc counts.
double aci_root_fc(Worksheet& sheet) {
  const double root = std::sqrt(sheet.fc());
  if (!exceeds(root, kAciRootFc) || has_aci_minimum_stirrups(sheet)) return root;
  return sheet.code_limit("sqrt(fc) without minimum stirrups (MPa)", root, kAciRootFc);
}

double aci_reinforced_concrete(Worksheet& sheet) {
  const double b = sheet.b();
  const double d = sheet.d();
  const double root_fc = sheet.term("root_fc", aci_root_fc(sheet), kStress);
  const double rho = sheet.term("rho_w", steel_ratio_for_concrete(sheet));
  const double size = has_aci_minimum_stirrups(sheet)
                          ? 1
                          : sheet.at_most("lambda_s", std::sqrt(2 / (1 + 0.004 * d)), 1);
  const double force = sheet.axial_compression();
  const double axial = force == 0 ? 0 : force / (6 * sheet.gross_area());
  double stress = 0.66 * sheet.term("lambda_s", size) * std::cbrt(rho) * root_fc;
  stress += sheet.term("axial_stress", sheet.code_limit("N/(6 Ag) (MPa)", axial, 0.05 * sheet.fc()),
                       kStress);
  stress = sheet.at_least("Vc/(b d) (MPa)", stress, 0);
  return sheet.code_limit("Vc/(b d) (MPa)", stress, 0.42 * root_fc) * b * d;
}

double tendon_centroid(Worksheet& sheet) {
  const Input& input = sheet.input();
  if (input.dp || input.tendons.empty()) return sheet.depth("dp", input.dp);
  double area = 0;
  double moment = 0;
  for (std::size_t i = 0; i < input.tendons.size(); ++i) {
    const Tendon& tendon = input.tendons[i];
    area += sheet.positive(element_key("tendons", i, "area"), tendon.area, kArea);
    // An external tendon may lie above or below the section.
    moment += tendon.area * sheet.finite(element_key("tendons", i, "depth"), tendon.depth, kLength);
  }
  return sheet.finite("dp", moment / area, kLength);
}

/// Whether Ap fpe < 0.4 (Ap fpu + As fy).
bool lightly_prestressed(Worksheet& sheet) {
  const auto& tendons = sheet.input().tendons;
  if (tendons.empty()) throw MissingInput("tendons");
  const double bars = sheet.bar_area();
  double strength = bars > 0 ? bars * sheet.fy() : 0;
  for (std::size_t i = 0; i < tendons.size(); ++i) {
    const double area = sheet.positive(element_key("tendons", i, "area"), tendons[i].area, kArea);
    strength += area * sheet.positive(element_key("tendons", i, "fpu"), tendons[i].fpu, kStress);
  }
  return falls_below(sheet.prestress(), 0.4 * strength);
}

/// The applied moment that brings the tension face to `strength`.
double cracking_moment(Worksheet& sheet, double strength) {
  const Input& input = sheet.input();
  const double h = sheet.h();
  const double area = sheet.gross_area();
  const bool rectangle = !input.gross_area && !input.inertia && !input.yt;
  if (!rectangle) needed(input.gross_area, "gross_area");
  const double inertia =
      sheet.positive("inertia", rectangle ? area * h * h / 12 : input.inertia, kInertia);
  const double yt = sheet.depth("yt", rectangle ? h / 2 : input.yt);
  const double modulus = inertia / yt;
  const double eccentricity = tendon_centroid(sheet) - (h - yt);
  const double precompression = sheet.term(
      "precompression", sheet.prestress() * (1 / area + eccentricity / modulus), kStress);
  const double dead = sheet.finite("dead_moment", input.dead_moment, kMoment) / modulus;
  const double margin = strength + precompression - dead;
  return modulus * sheet.at_least("the stress left to crack the tension face (MPa)", margin, 0);
}

double aci_prestressed_concrete(Worksheet& sheet, double dp) {
  const Input& input = sheet.input();
  const double web = sheet.b() * dp;
  const double root_fc = sheet.term("root_fc", aci_root_fc(sheet), kStress);
  const double fpc = sheet.term("fpc", sheet.prestress() / sheet.gross_area(), kStress);
  require(fpc < sheet.fc(), "prestress", "over the gross area must be less than fc");
  const double vp = sheet.finite("vertical_prestress", input.vertical_prestress, kForce);
  require(std::abs(vp) < sheet.prestress(), "vertical_prestress",
          "must be smaller than the prestress");
  const double principal = (0.29 * root_fc + 0.3 * fpc) * web + vp;
  const double vcw = sheet.term("vcw", sheet.at_least("Vcw (N)", principal, 0), kForce);

  const double mcre = sheet.term("mcre", cracking_moment(sheet, 0.5 * root_fc), kMoment);
  const double dead = sheet.finite("dead_shear", input.dead_shear, kForce);
  double stress = 0.05 * root_fc + (dead + mcre / sheet.shear_span()) / web;
  // The steel's strengths choose between two floors, so they are needed only below the higher.
  if (stress < 0.17 * root_fc) {
    const double floor = (lightly_prestressed(sheet) ? 0.14 : 0.17) * root_fc;
    stress = sheet.at_least("Vci/(b dp) (MPa)", stress, sheet.term("vci_floor", floor, kStress));
  }
  return std::min(sheet.term("vci", stress * web, kForce), vcw);
}

double partial_factor(Worksheet& sheet, const char* key, double value) {
  require(sheet.finite(key, value, kRatio) >= 1, key, "must be at least 1: it divides a strength");
  return value;
}

constexpr double kEc2HighestFck = 90;
constexpr double kEc2HighestFy = 600;  // 3.2.2 (3)

double ec2_nu(double fck) { return 0.6 * (1 - fck / 250); }

struct Ec2Concrete {
  double gamma_c = 1;
  double fcd = 0;
  double sigma_cp = 0;  ///< the mean compression, before any limit
};

double ec2_without_stirrups(Worksheet& sheet, const Ec2Concrete& concrete) {
  const double b = sheet.b();
  const double d = sheet.d();
  const double fck = sheet.fc();
  const double k = sheet.term("k", sheet.at_most("k", 1 + std::sqrt(200 / d), 2));
  const double rho = sheet.term("rho_l", sheet.code_limit("rho_l", steel_ratio(sheet), 0.02));
  const double base = sheet.at_least("the concrete's shear stress (MPa)",
                                     0.18 / concrete.gamma_c * k * std::cbrt(100 * rho * fck),
                                     0.035 * std::pow(k, 1.5) * std::sqrt(fck));
  const double axial =
      sheet.code_limit("sigma_cp in VRd,c (MPa)", concrete.sigma_cp, 0.2 * concrete.fcd);
  const double stress = sheet.at_least("VRd,c/(b d) (MPa)", base + 0.15 * axial, 0);
  // Equation 6.5. Past the code's classes nu would fall to nothing.
  const double crushing = 0.5 * ec2_nu(std::min(fck, kEc2HighestFck)) * concrete.fcd;
  return sheet.term("vrd_c", sheet.code_limit("VRd,c/(b d) (MPa)", stress, crushing) * b * d,
                    kForce);
}

/// Equation 6.4 holds until bending cracks the section, and `cracked` from then on.
double ec2_prestressed_web(Worksheet& sheet, const Ec2Concrete& concrete, double cracked) {
  const Input& input = sheet.input();
  const double fck = sheet.fc();
  const double fctm =
      exceeds(fck, 50) ? 2.12 * std::log(1 + (fck + 8) / 10) : 0.30 * std::cbrt(fck * fck);
  const double fctd = sheet.term("fctd", 0.7 * fctm / concrete.gamma_c, kStress);
  const double inertia = sheet.positive("inertia", input.inertia, kInertia);
  const double arm = inertia / sheet.positive("first_moment", input.first_moment, kFirstMoment);
  const double stress = std::sqrt(fctd * std::max(0.0, fctd + concrete.sigma_cp));
  const double uncracked = sheet.term("vrd_c_uncracked", arm * sheet.b() * stress, kForce);

  const double axial = sheet.axial_compression() / sheet.gross_area();
  double cracking = cracking_moment(sheet, fctd + axial);
  if (cracking > 0) {
    cracking = cracking / sheet.shear_span() + sheet.finite("dead_shear", input.dead_shear, kForce);
    cracking -= sheet.finite("vertical_prestress", input.vertical_prestress, kForce);
  }
  return std::min(uncracked, std::max(sheet.term("flexural_cracking", cracking, kForce), cracked));
}

double ec2_alpha_cw(double compression_ratio) {
  if (compression_ratio <= 0.25) return 1 + std::max(compression_ratio, 0.0);
  return compression_ratio <= 0.5 ? 1.25 : 2.5 * (1 - compression_ratio);
}

/// `balanced` is the cot theta at which the stirrups yield as the struts crush.
double ec2_cot_theta(Worksheet& sheet, double balanced) {
  const auto& given = sheet.input().strut_angle;
  if (!given) return sheet.at_most("cot theta", sheet.at_least("cot theta", balanced, 1), 2.5);
  const double theta = sheet.angle("strut_angle", given);
  const double cotangent = sheet.at_least("cot theta", cot(theta), 1);
  // 21.8 degrees is how everyone writes cot theta = 2.5.
  if (!falls_below(theta, 21.8)) return std::min(cotangent, 2.5);
  return sheet.code_limit("cot theta", cotangent, 2.5);
}

double ec2_truss(Worksheet& sheet, const Ec2Concrete& concrete) {
  const double ratio = sheet.stirrup_ratio();
  const double fy = sheet.stirrup_fy();
  sheet.out_of_range_if(
      exceeds(fy, kEc2HighestFy),
      "stirrups.fy is above 600 MPa, the most that the code covers; it is counted in full");
  const double fywd = fy / partial_factor(sheet, "gamma_s", sheet.input().gamma_s);
  const double angle = sheet.stirrup_angle();
  const double web = sheet.b() * sheet.j(0.9);
  check_spacing(sheet, sheet.d());
  const double nu = sheet.term("nu", ec2_nu(sheet.fc()));
  require(nu > 0, "fc", "must be less than 250 MPa, or the struts have no strength");
  const double alpha_cw = sheet.term("alpha_cw", ec2_alpha_cw(concrete.sigma_cp / concrete.fcd));
  const double ties = ratio * fywd * std::sin(radians(angle));
  const double struts = alpha_cw * nu * concrete.fcd;
  const double cotangent = ec2_cot_theta(sheet, std::sqrt(std::max(struts / ties - 1, 0.0)));
  const double reach = web * (sheet.term("cot_theta", cotangent) + cot(angle));
  const double yielding = sheet.term("vrd_s", ties * reach, kForce);
  const double crushing = struts * reach / (1 + cotangent * cotangent);
  return std::min(yielding, sheet.term("vrd_max", crushing, kForce));
}

}  // namespace

Result aij_pc(const Input& input) {
  Worksheet sheet(input);
  const double b = sheet.b();
  const double web = b * sheet.j();
  const double alpha = sheet.alpha();
  const double fs = sheet.term("fs", 1.5 * sheet.long_term_fs(), kStress);
  const double concrete = sheet.term("concrete", alpha * fs * web, kForce);
  const double prestress = sheet.term("prestress", alpha * 0.1 * sheet.sigma_g() * web, kForce);
  const double pw = sheet.code_limit("pw", sheet.stirrup_ratio(), 0.012);
  const double excess = sheet.above_least_web_steel("pw - 0.002", pw);
  double wft = 0;
  if (excess > 0) {
    const auto& given = input.stirrups->wft;
    wft = sheet.positive("stirrups.wft", given ? *given : sheet.stirrup_fy(), kStress);
    sheet.warn_if(!given && exceeds(wft, 390),
                  "the stirrups' fy stands for their allowable stress, which is lower for "
                  "high-strength bars: give stirrups.wft");
  }
  const double stirrups = sheet.term("stirrups", 0.5 * wft * excess * web, kForce);
  return sheet.finish(concrete + prestress + stirrups, LimitState::ultimate);
}

Result jsce(const Input& input) {
  Worksheet sheet(input);
  const double b = sheet.b();
  const double d = sheet.d();
  const double base = sheet.code_limit("0.20 fc^(1/3) (MPa)", 0.20 * std::cbrt(sheet.fc()), 0.72);
  const double percent = 100 * steel_ratio_for_concrete(sheet);
  double stress = sheet.term("fvc", base, kStress);
  stress *= sheet.term("beta_d", sheet.at_most("beta_d", std::pow(1000 / d, 0.25), 1.5));
  stress *= sheet.term("beta_p", sheet.at_most("beta_p", std::cbrt(percent), 1.5));
  stress *= sheet.term("beta_n", jsce_beta_n(sheet));
  const double concrete = sheet.term("concrete", stress * b * d, kForce);
  double stirrups = 0;
  if (input.stirrups) {
    stirrups = jsce_stirrup_stress(sheet) * b;
    check_spacing(sheet, d);
    stirrups *= inclination_factor(sheet.stirrup_angle());
    stirrups *= sheet.j(1 / 1.15);
  }
  const double capacity = concrete + sheet.term("stirrups", stirrups, kForce);
  const double crushing = sheet.term("web_crushing", jsce_web_crushing(input).capacity, kForce);
  sheet.out_of_range_if(exceeds(capacity, crushing),
                        "the web crushes before this shear is reached: see jsce-web-crushing");
  return sheet.finish(capacity, LimitState::ultimate);
}

AciShares aci_shares(Worksheet& sheet) {
  AciShares shares;
  if (sheet.prestress() > 0) {
    constexpr double kLeastShareOfDepth = 0.8;
    const double centroid = tendon_centroid(sheet);
    const double least = kLeastShareOfDepth * sheet.h();
    const double dp =
        sheet.at_most("dp (mm)", sheet.at_least("dp (mm)", centroid, least), sheet.h());
    shares.concrete = aci_prestressed_concrete(sheet, sheet.term("dp_counted", dp, kLength));
    shares.depth = sheet.input().d ? sheet.at_least("d (mm)", sheet.d(), least) : dp;
  } else {
    shares.concrete = aci_reinforced_concrete(sheet);
    shares.depth = sheet.d();
  }
  sheet.term("d_counted", shares.depth, kLength);
  sheet.term("concrete", shares.concrete, kForce);
  shares.stirrup_stress_limit = 0.66 * std::sqrt(sheet.fc());
  return shares;
}

Result aci318(const Input& input) {
  Worksheet sheet(input);
  const AciShares shares = aci_shares(sheet);
  double stress = 0;
  if (input.stirrups) {
    stress = sheet.stirrup_ratio();
    stress *= sheet.code_limit("stirrups.fy (MPa)", sheet.stirrup_fy(), kAciStirrupFy);
    stress *= inclination_factor(sheet.stirrup_angle());
    stress = sheet.code_limit("Vs/(b d) (MPa)", stress, shares.stirrup_stress_limit);
    check_spacing(sheet, shares.depth);
  }
  const double stirrups = sheet.term("stirrups", stress * sheet.b() * shares.depth, kForce);
  return sheet.finish(shares.concrete + stirrups, LimitState::ultimate);
}

Result ec2(const Input& input) {
  Worksheet sheet(input);
  Ec2Concrete concrete{.gamma_c = partial_factor(sheet, "gamma_c", input.gamma_c)};
  concrete.fcd = sheet.term("fcd", sheet.fc() / concrete.gamma_c, kStress);
  sheet.out_of_range_if(exceeds(sheet.fc(), kEc2HighestFck),
                        "fc is above 90 MPa, the code's highest class");
  const double prestress = sheet.prestress();
  const double force = prestress + sheet.axial_compression();
  concrete.sigma_cp = sheet.term("sigma_cp", force == 0 ? 0 : force / sheet.gross_area(), kStress);
  const char* const cause = input.compression > 0 ? "compression" : "prestress";
  require(concrete.sigma_cp < concrete.fcd, cause,
          "gives a mean compression that must be less than fc/gamma_c");
  double capacity = ec2_without_stirrups(sheet, concrete);
  if (input.stirrups) {
    const double truss = ec2_truss(sheet, concrete);
    sheet.warn_if(falls_below(truss, capacity),
                  "the truss carries less than VRd,c, which is the capacity");
    capacity = std::max(capacity, truss);
  } else if (prestress > 0 && input.first_moment) {
    capacity = ec2_prestressed_web(sheet, concrete, capacity);
  }
  return sheet.finish(capacity, LimitState::ultimate);
}

}  // namespace mphi::checks
