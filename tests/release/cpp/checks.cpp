#include <algorithm>
#include <mphi/engine/checks/methods.hpp>

#include "pin.hpp"

using namespace mphi::checks;
using pin::near;

namespace {

/// An RC beam with all that any method needs.
Input full_beam() {
  const Chord chord{142, 100, 345, 120};
  return {
      .b = 300,
      .h = 600,
      .d = 540,
      .shear_span = 1500,
      .fc = 30,
      .bar_area = 1500,
      .fy = 400,
      .stirrups = Stirrups{142, 200, 345, 90, 295},
      .opening = Opening{150, {{284, 345, 90}}, 240, 195, chord, chord, Plate{245, 300, 2e4, 30}},
      .strut_angle = 35,
      .strut_strength = 15};
}

const Method& method_named(std::string_view name) {
  const auto found = std::ranges::find(kMethods, name, &Method::name);
  return kMethods.at(static_cast<std::size_t>(found - kMethods.begin()));
}

}  // namespace

PIN(check_inputs) {
  const Input i = full_beam();
  MEMBERS(i, i.b, i.h, i.d, i.j, i.shear_span, i.fc, i.bar_area, i.fy, i.stirrups, i.opening,
          i.tendons, i.prestress, i.compression, i.tension, i.gross_area, i.inertia, i.yt,
          i.code_limits, i.form, i.kc, i.ku, i.bar_stress_cap, i.strut_angle, i.strut_strength,
          i.placas_depth, i.deep_beam, i.decompression_moment, i.ultimate_moment,
          i.minimum_stirrups, i.dp, i.vertical_prestress, i.dead_shear, i.dead_moment, i.gamma_c,
          i.gamma_s, i.flange_width, i.flange_thickness, i.takemoto_share);
  EXPECT(i.form == Form::simplified && i.form != Form::ku_kp);
  const Stirrups& s = *i.stirrups;
  MEMBERS(s, s.area, s.spacing, s.fy, s.angle, s.wft);
  const Opening& o = *i.opening;
  MEMBERS(o, o.diameter, o.bars, o.c, o.wft, o.upper_chord, o.lower_chord, o.plate);
  const OpeningBars& b = o.bars.at(0);
  MEMBERS(b, b.area, b.fy, b.angle);
  const Chord& c = *o.upper_chord;
  MEMBERS(c, c.area, c.spacing, c.fy, c.j);
  const Plate& p = *o.plate;
  MEMBERS(p, p.anchor_area, p.anchor_fy, p.bonded_area, p.angle);
  const DeepBeam& d = i.deep_beam;
  MEMBERS(d, d.second_shear_span, d.second_d, d.xi, d.second_xi, d.beta, d.nu);
  const Tendon t{400, 450, 1000, 1600, 1880, true};
  MEMBERS(t, t.area, t.depth, t.fpe, t.fpy, t.fpu, t.bonded);
}

PIN(check_results) {
  const Result r = simple_flexure(full_beam());
  MEMBERS(r, r.capacity, r.dimension, r.limit_state, r.inputs, r.terms, r.warnings);
  EXPECT(near(r.capacity, 0.9 * 1500 * 400 * 540) && r.dimension == mphi::kMoment);
  EXPECT(r.input("d") == 540 && r.limit_state == LimitState::ultimate);
  const NamedValue& v = r.inputs.at(0);
  MEMBERS(v, v.name, v.value, v.dimension);
  const Result deep = strut_tie_arch(full_beam());
  EXPECT(near(deep.term("total_load"), 2 * deep.capacity));
  EXPECT(pin::throws<std::out_of_range>([&] { return r.term("absent"); }));
  EXPECT(tsumura(full_beam()).limit_state == LimitState::cracking);
  EXPECT(aij_allowable(full_beam()).limit_state == LimitState::long_term);
  static_assert(std::is_base_of_v<mphi::InvalidParameter, MissingInput>);
  EXPECT(pin::throws<MissingInput>([] { ec2({}); }));
}

PIN(check_methods) {
  using enum Mode;
  struct Known {
    std::string_view name;
    Result (*run)(const Input&);
    Mode mode;
  };
  const Known known[] = {{"tsumura", tsumura, opening},
                         {"tsumura-prestressed", tsumura_prestressed, opening},
                         {"aij-allowable", aij_allowable, opening},
                         {"aij-allowable-prestressed", aij_allowable_prestressed, opening},
                         {"aij-allowable-with-bars", aij_allowable_with_bars, opening},
                         {"hirosawa", hirosawa, opening},
                         {"hirosawa-prestressed", hirosawa_prestressed, opening},
                         {"vierendeel-chords", vierendeel_chords, opening},
                         {"steel-plate", steel_plate, opening},
                         {"arakawa-min", arakawa_min, shear},
                         {"arakawa-mean", arakawa_mean, shear},
                         {"aij-pc", aij_pc, shear},
                         {"jsce", jsce, shear},
                         {"aci318", aci318, shear},
                         {"ec2", ec2, shear},
                         {"truss-web-crushing", truss_web_crushing, web_crushing},
                         {"placas", placas, web_crushing},
                         {"jsce-web-crushing", jsce_web_crushing, web_crushing},
                         {"ec2-1992-web-crushing", ec2_1992_web_crushing, web_crushing},
                         {"aci-upper-limit", aci_upper_limit, web_crushing},
                         {"strut-tie-arch", strut_tie_arch, deep_beam},
                         {"aij-flexure", aij_flexure, flexure},
                         {"simple-flexure", simple_flexure, flexure}};
  for (const Known& each : known) {
    Input input = full_beam();
    if (each.name.ends_with("-prestressed") || each.name == "aij-pc") input.prestress = 400e3;
    const Method& method = method_named(each.name);
    EXPECT(method.mode == each.mode && each.run(input).capacity > 0);
    EXPECT(method.run(input).capacity == each.run(input).capacity);
  }
  const Method& m = method_named("steel-plate");
  MEMBERS(m, m.name, m.run, m.mode, m.applies, m.extends, m.slender);
  EXPECT(m.applies(full_beam()) && m.extends == "hirosawa" && name_of(deep_beam) == "deep-beam");
  EXPECT(mode_of(m, full_beam()) == opening && mode_of(m, {}) == shear);
}

PIN(kinds_of_beam) {
  using namespace beams;
  const Input i = full_beam();
  EXPECT(any(i) && with_bars(i) && reinforced(i) && with_stirrups(i) && with_struts(i));
  EXPECT(pierced(i) && with_wft(i) && plated(i) && with_chords(i));
  EXPECT(!prestressed(i) && !pierced_prestressed(i) && !short_span(i) && !deep(i));
}
