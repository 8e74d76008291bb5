// The formulas of engine/checks as they are printed. Each step ends on one of a method's terms.

#include <fmt/format.h>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/report/working.hpp"

namespace mphi::report {
namespace {

constexpr std::string_view kInputSymbols =
    "b h d j a:shear_span fc at:bar_area fy Ag:gross_area P:prestress Nc:compression Nt:tension "
    "Aw:stirrups.area s:stirrups.spacing fwy:stirrups.fy β:stirrups.angle wft:stirrups.wft "
    "wft:opening.wft H:opening.diameter c:opening.c kc ku fcap:bar_stress_cap "
    "aa:opening.plate.anchor_area fay:opening.plate.anchor_fy ab:opening.plate.bonded_area "
    "φ:opening.plate.angle dp I:inertia yt S:first_moment Md:dead_moment Vd:dead_shear "
    "Vp:vertical_prestress M0:decompression_moment Mu:ultimate_moment γc:gamma_c γs:gamma_s "
    "θ:strut_angle f:strut_strength d′:placas_depth bf:flange_width k1:jsce.fy_over_fc "
    "fmax:jsce.fy k2:jsce.pw_fy_over_fc kT:takemoto_share ξ:deep_beam.xi β1:deep_beam.beta "
    "ν:deep_beam.nu";
constexpr std::string_view kTermSymbols =
    "pw α:alpha σg:sigma_g fs kH:opening_factor pt kp λ:span_ratio ps psfy:ps_fy Vc:concrete "
    "Vs:stirrups Vs:bars Vσ:prestress Ap:bonded_tendon_area V0:without_plates βH:beta_h qj "
    "VR:plates "
    "Vu:upper_chord Vl:lower_chord fvc βd:beta_d βp:beta_p βn:beta_n ρ:rho_w ρ:rho_l λs:lambda_s "
    "σN:axial_stress fr:root_fc fpc fpe:precompression Mcre:mcre Vcw:vcw Vci:vci vmin:vci_floor "
    "dpc:dp_counted ds:d_counted Vmax:stirrups_limit fcd σcp:sigma_cp k VRdc:vrd_c ν:nu "
    "αcw:alpha_cw cotθ:cot_theta VRds:vrd_s VRdmax:vrd_max fctd VRdu:vrd_c_uncracked "
    "Vcr:flexural_cracking v:stress kβ:angle_factor Vtie:first_tie Varch:first_arch T0:bars_force "
    "T:steel_force x:block_depth z:lever_arm";

class ShearWorking : public Working {
 public:
  ShearWorking(const Tree& results, const Tree& check)
      : check_(check),
        has_caps_(results.find("inputs.shear.code_limits") == nullptr ||
                  is_set(results, "inputs.shear.code_limits")) {
    let_all(kInputSymbols, check, "inputs.");
    let_all(kTermSymbols, check, "terms.");
    let("V", check, "capacity");
    let("M", check, "capacity");
    step("pw", "Aw/(b*s)");
    step("α", "min(max(4/(a/d + 1), 1), 2)");
    step("σg", "P/(b*h)");
  }

  void tsumura() {
    step("kH", "1 - 1.65*H/h");
    step("Vc", "0.085*kc*(50 + fc)/(a/d + 1.7)*kH*b*j");
    sum_with_prestress();
  }

  void allowable() {
    step("fs", "min(fc/30, 0.49 + fc/100)");
    step("kH", "1 - H/h");
    step("Vc", "α*fs*kH*b*j");
    step("ps", over_opening_bars(false));
    step("Vs", "0.5*wft*(ps - 0.002)*b*j");
    sum_with_prestress();
  }

  void hirosawa() {
    arakawa_terms("0.053", "0.092");
    sum_with_prestress();
  }

  void arakawa_mean() {
    arakawa_terms("0.068", "0.115");
    step("V", "Vc + Vs");
  }

  void steel_plate() {
    arakawa_terms("0.053", "0.092");
    step("qj", "βH*min(0.7*aa*fay, 0.08*fc*ab + 0.5*aa*fay)");
    step("VR", "4*qj*sin(φ)");
    step("V", "Vc + Vs + VR");
  }

  void chords() {
    let_all("Au:area su:spacing fu:fy ju:j", check_, "inputs.opening.upper_chord.");
    let_all("Al:area sl:spacing fl:fy jl:j", check_, "inputs.opening.lower_chord.");
    step("Vu", "Au*fu*ju/su");
    step("Vl", "Al*fl*jl/sl");
    step("V", "Vu + Vl");
  }

  void aij_pc() {
    step("fs", "1.5*min(fc/30, 0.49 + fc/100)");
    step("Vc", "α*fs*b*j");
    step("Vs", "0.5*wft*(" + capped("pw", "0.012") + " - 0.002)*b*j");
    sum_with_prestress();
  }

  void jsce() {
    step("fvc", capped("0.20*fc^(1/3)", "0.72"));
    step("βd", "min((1000/d)^(1/4), 1.5)");
    step("βp", "min((100*" + steel_ratio() + ")^(1/3), 1.5)");
    step("βn", "min(1 + 2*M0/Mu, 2)");
    step("Vc", "βd*βp*βn*fvc*b*d");
    step("Vs", capped("pw*" + capped("fwy", "k1*fc, fmax"), "k2*fc") + "*(sin(β) + cos(β))*b*j");
    step("V", "Vc + Vs");
  }

  void aci318() {
    aci_concrete();
    step("Vs",
         capped("pw*" + capped("fwy", "420") + "*(sin(β) + cos(β))", "0.66*sqrt(fc)") + "*b*ds");
    step("V", "Vc + Vs");
  }

  void aci_upper_limit() {
    aci_concrete();
    step("Vmax", "0.66*sqrt(fc)*b*ds");
    step("V", "Vc + Vmax");
  }

  void ec2() {
    step("fcd", "fc/γc");
    step("σcp", "(P + Nc - Nt)/Ag");
    step("k", "min(1 + sqrt(200/d), 2)");
    step("ρ", capped(steel_ratio(), "0.02"));
    const std::string stress = "max(max(0.18/γc*k*(100*ρ*fc)^(1/3), 0.035*k^1.5*sqrt(fc)) + 0.15*" +
                               capped("σcp", "0.2*fcd") + ", 0)";
    step("VRdc", (has_caps_ ? capped(stress, "0.3*(1 - min(fc, 90)/250)*fcd") : stress) + "*b*d");
    step("ν", "0.6*(1 - fc/250)");
    step("αcw", "min(1 + max(σcp/fcd, 0), 1.25, 2.5*(1 - σcp/fcd))");
    if (!has("θ")) step("cotθ", "min(sqrt(max(αcw*ν*fcd/(pw*fwy/γs*sin(β)) - 1, 1)), 2.5)");
    step("VRds", "pw*fwy/γs*sin(β)*(cotθ + cot(β))*b*j");
    step("VRdmax", "αcw*ν*fcd*(cotθ + cot(β))/(1 + cotθ^2)*b*j");
    step("fctd", value("fc") > 50 ? "0.7*2.12*ln(1 + (fc + 8)/10)/γc" : "0.7*0.30*fc^(2/3)/γc");
    step("VRdu", "I*b/S*sqrt(fctd*max(fctd + σcp, 0))");
    precompression();
    if (has("Vd")) step("Vcr", "(I/yt*(fctd + (Nc - Nt)/Ag + fpe) - Md)/a + Vd - Vp");
    step("V", has("VRds")   ? "max(VRdc, min(VRds, VRdmax))"
              : has("VRdu") ? "min(VRdu, max(Vcr, VRdc))"
                            : "VRdc");
  }

  void truss() {
    step("kβ", has("β") ? "(cot(θ) + cot(β))*sin(θ)^2" : "cot(θ)*sin(θ)^2");
    step("V", "f*kβ*b*j");
  }

  void placas() {
    step("v", "0.157*(6.63 + 132*pw)*sqrt(fc)");
    step("V", "v*(1 + 0.75*cot(β))*b*d′");
  }

  void jsce_crushing() { step("V", "1.25*sqrt(" + capped("fc", "50") + ")*b*d"); }

  void ec2_crushing() {
    step("ν", "max(0.7 - fc/200, 0.5)");
    step("V", has("β") ? "0.5*ν*fc*(1 + cot(β))*b*j" : "0.5*ν*fc*b*j");
  }

  void strut_tie_arch() {
    step("Vtie", "ξ*at*fy*d/a");
    step("Varch", "(β1 - ν)*fc*b*d/8*d/a");
    step("V", "Vtie + Varch");
  }

  void aij_flexure() {
    step("T0", "at*fy");
    std::string force = has("T0") ? "T0" : "";
    std::string moment = has("T0") ? "T0*d" : "";
    for (const Tree::Entry& tendon : children_of(check_, "terms.tendons")) {
      const int n = std::stoi(tendon.name) + 1;
      let_all(fmt::format("Ap{0}:area dp{0}:depth fpy{0}:fpy fpe{0}:fpe", n), check_,
              "inputs.tendons." + tendon.name + ".");
      let(fmt::format("fp{}", n), check_, "terms.tendons." + tendon.name + ".stress");
      step(fmt::format("fp{}", n), fmt::format("fpe{0} + kT*(fpy{0} - fpe{0})", n));
      append_item(force, fmt::format("Ap{0}*fp{0}", n), " + ");
      append_item(moment, fmt::format("Ap{0}*fp{0}*dp{0}", n), " + ");
    }
    step("T", force);
    step("x", has("bf") ? "T/(bf*fc)" : "T/(b*fc)");
    step("M", moment + " - T*x/2");
  }

  void simple_flexure() { step("M", "0.9*at*fy*d"); }

 private:
  [[nodiscard]] std::string capped(const std::string& value, const std::string& cap) const {
    return has_caps_ ? fmt::format("min({}, {})", value, cap) : value;
  }
  [[nodiscard]] std::string steel_ratio() const {
    return has("Ap") ? "(at + Ap)/(b*d)" : "at/(b*d)";
  }
  [[nodiscard]] std::string counted(const std::string& stress) const {
    return has("fcap") ? "min(" + stress + ", fcap)" : stress;
  }

  void sum_with_prestress() {
    step("Vσ", "0.1*α*σg*b*j");
    step("V", fmt::format("Vc{}{}", has("Vs") ? " + Vs" : "", has("Vσ") ? " + Vσ" : ""));
  }

  std::string over_opening_bars(bool with_stress) {
    std::string sum;
    for (const Tree::Entry& set : children_of(check_, "inputs.opening.bars")) {
      const int n = std::stoi(set.name) + 1;
      let_all(fmt::format("A{0}:area f{0}:fy β{0}:angle", n), check_,
              "inputs.opening.bars." + set.name + ".");
      append_item(sum,
                  fmt::format("A{0}{1}*(sin(β{0}) + cos(β{0}))", n,
                              with_stress ? "*" + counted(fmt::format("f{}", n)) : ""),
                  " + ");
    }
    return "(" + sum + ")/(b*c)";
  }

  void arakawa_terms(const std::string& simplified, const std::string& with_ku) {
    step("pt", value("at") == 0 && has("Ap") ? "Ap/(b*d)" : "at/(b*d)");
    step("kp", "0.82*(100*pt)^0.23");
    step("λ", "min(max(a/d, 1), 3)");
    step("kH", "1 - 1.61*H/h");
    step("Vc", (has("kp") ? with_ku + "*ku*kp" : simplified + "*(100*pt)^0.23") +
                   "*(fc + 18)/(λ + 0.12)" + (has("kH") ? "*kH" : "") + "*b*j");
    step("psfy", over_opening_bars(true));
    step("Vs", "0.85*sqrt(" + (has("psfy") ? "psfy" : "pw*" + counted("fwy")) + ")*b*j");
  }

  void precompression() { step("fpe", "P*(1/Ag + (dp - h + yt)*yt/I)"); }

  void aci_concrete() {
    // Without minimum stirrups the root is capped, and so is a size factor taken.
    step("fr",
         value("fr") * value("fr") < 0.9999 * value("fc") ? "min(sqrt(fc), 8.3)" : "sqrt(fc)");
    if (value("λs") < 1) step("λs", "sqrt(2/(1 + 0.004*d))");
    step("ρ", steel_ratio());
    step("σN", capped("(Nc - Nt)/(6*Ag)", "0.05*fc"));
    step("Vc", capped("max(0.66*λs*ρ^(1/3)*fr + σN, 0)", "0.42*fr") + "*b*d");
    if (!has("Vci")) return step("ds", "d");
    step("dpc", "min(max(dp, 0.8*h), h)");
    step("fpc", "P/Ag");
    step("Vcw", "max((0.29*fr + 0.3*fpc)*b*dpc + Vp, 0)");
    precompression();
    step("Mcre", "max(I/yt*(0.5*fr + fpe) - Md, 0)");
    const std::string vci = "0.05*fr*b*dpc + Vd + Mcre/a";
    step("Vci", has("vmin") ? "max(" + vci + ", vmin*b*dpc)" : vci);
    step("Vc", "min(Vci, Vcw)");
    step("ds", has("d") ? "max(d, 0.8*h)" : "dpc");
  }

  const Tree& check_;
  bool has_caps_;
};

struct MethodWorking {
  std::string_view method;
  void (ShearWorking::*add)();
  std::string_view source;
};

using W = ShearWorking;
constexpr std::array kWorkings = std::to_array<MethodWorking>({
    {"tsumura", &W::tsumura, "Maruta (2021), equation 1."},
    {"tsumura-prestressed", &W::tsumura, "Maruta (2021), equation 2."},
    {"aij-allowable", &W::allowable, "Maruta (2021), equation 4."},
    {"aij-allowable-prestressed", &W::allowable, "Maruta (2021), equation 5."},
    {"aij-allowable-with-bars", &W::allowable, "Maruta (2021), equation 3."},
    {"hirosawa", &W::hirosawa, "Maruta (2021), equation 6."},
    {"hirosawa-prestressed", &W::hirosawa, "Maruta (2021), equation 7."},
    {"vierendeel-chords", &W::chords, "Maruta (2021), in words only. The formula is unconfirmed."},
    {"steel-plate", &W::steel_plate, "Akahoshi, equations 1, 4, 5 and 9 to 11."},
    {"arakawa-min", &W::hirosawa, "Ohno and Arakawa's lower bound, as in Akahoshi's table 2."},
    {"arakawa-mean", &W::arakawa_mean, "Ohno and Arakawa's mean, by secondary sources."},
    {"aij-pc", &W::aij_pc, "AIJ's standard for prestressed concrete, by secondary sources."},
    {"jsce", &W::jsce,
     "JSCE Standard Specifications, by secondary sources. The stirrups' caps are unconfirmed."},
    {"aci318", &W::aci318, "ACI 318, 22.5, by secondary sources."},
    {"ec2", &W::ec2, "EN 1992-1-1:2004, 6.2, by secondary sources."},
    {"truss-web-crushing", &W::truss, "Kobayashi, Watanabe and Niwa, equation 4."},
    {"placas", &W::placas, "Kobayashi, Watanabe and Niwa, equation 6."},
    {"jsce-web-crushing", &W::jsce_crushing, "Kobayashi, Watanabe and Niwa, equation 7."},
    {"ec2-1992-web-crushing", &W::ec2_crushing, "Kobayashi, Watanabe and Niwa, equations 8 and 9."},
    {"aci-upper-limit", &W::aci_upper_limit,
     "Kobayashi, Watanabe and Niwa, equation 10, with Vc as in aci318."},
    {"strut-tie-arch", &W::strut_tie_arch, "Ishibashi and others, equations 8, 11 and 14."},
    {"aij-flexure", &W::aij_flexure, "It reproduces Qm of Maruta (2021), which prints no formula."},
    {"simple-flexure", &W::simple_flexure, "Ishibashi and others, table 5."},
});

}  // namespace

void add_shear_working(const Tree& results, const Tree::Entry& check, Page& page) {
  const auto found = std::ranges::find(kWorkings, check.name, &MethodWorking::method);
  if (found == kWorkings.end()) return;
  ShearWorking working(results, check.tree);
  (working.*found->add)();
  working.add_to(page, found->source);
}

}  // namespace mphi::report
