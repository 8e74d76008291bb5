#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "mphi/engine/checks/flexure.hpp"
#include "mphi/engine/checks/openings.hpp"
#include "mphi/engine/checks/ordinary_shear.hpp"
#include "mphi/engine/checks/rounding.hpp"
#include "mphi/engine/checks/web_crushing.hpp"

namespace mphi::checks {

/// The way of failing that a method describes. Methods of one mode and limit state are rivals.
enum class Mode { shear, opening, web_crushing, deep_beam, flexure };

constexpr std::string_view name_of(Mode mode) {
  constexpr std::array kNames{"shear", "opening", "web-crushing", "deep-beam", "flexure"};
  return kNames.at(static_cast<std::size_t>(mode));
}

/// The family of a method. The first four are the values of `shear.code`.
enum class Code { aci318, ec2, jsce, aij, none };
inline constexpr std::array<std::string_view, 4> kCodeNames{"aci318", "ec2", "jsce", "aij"};

/// How far from a support a method starts to apply. Nearer, the load goes straight to the support.
enum class Offset { none, d, half_h, d_or_half_h_if_prestressed };

/// What a method takes from the place that it checks.
struct Conventions {
  Code code = Code::none;
  Offset offset = Offset::none;
  bool counts_tendons = false;  ///< d is the centroid of the tension bars and bonded tendons
  /// shear_span is M/V of that very section. The other formulas were fitted to whole shear spans.
  bool sectional = false;
  bool relieved = false;  ///< the tendons' vertical force comes off the demand
};

namespace conventions {

inline constexpr Conventions kAij{.code = Code::aij};
inline constexpr Conventions kAci{Code::aci318, Offset::d_or_half_h_if_prestressed, true, true};
inline constexpr Conventions kEc2{Code::ec2, Offset::d, true, true, true};
inline constexpr Conventions kEc2Struts{Code::ec2, Offset::none, true, true, true};
inline constexpr Conventions kJsce{Code::jsce, Offset::half_h, true, true, true};
inline constexpr Conventions kJsceStruts{Code::jsce, Offset::half_h, true, true};

}  // namespace conventions

struct Method {
  std::string_view name;
  Result (*run)(const Input&);
  Mode mode;
  /// Whether it suits such a beam, and so runs when a model names no methods.
  bool (*applies)(const Input&);
  std::string_view extends;  ///< the method to which it adds a term, if any
  bool slender = false;      ///< it leaves out the arch action of a short span
  Conventions conventions;
};

namespace beams {

inline bool any(const Input& /*input*/) { return true; }
inline bool prestressed(const Input& input) {
  return input.prestress ? *input.prestress > 0 : !input.tendons.empty();
}
inline bool with_bars(const Input& input) { return input.bar_area > 0.0; }
inline bool with_tension_tendons(const Input& input) {
  return input.h && std::ranges::any_of(input.tendons, [&](const Tendon& tendon) {
           return tendon.bonded && exceeds(tendon.depth, *input.h / 2);
         });
}
inline bool with_bonded_steel(const Input& input) {
  return with_bars(input) || with_tension_tendons(input);
}
inline bool reinforced(const Input& input) { return with_bars(input) && !prestressed(input); }
inline bool with_stirrups(const Input& input) { return input.stirrups.has_value(); }
inline bool with_struts(const Input& input) { return input.strut_strength.has_value(); }
inline bool pierced(const Input& input) { return input.opening.has_value(); }
inline bool pierced_prestressed(const Input& input) { return pierced(input) && prestressed(input); }
inline bool with_wft(const Input& input) { return pierced(input) && input.opening->wft; }
inline bool plated(const Input& input) { return pierced(input) && input.opening->plate; }
inline bool with_chords(const Input& input) {
  return pierced(input) && (input.opening->upper_chord || input.opening->lower_chord);
}
inline bool short_span(const Input& input) {
  return input.d && input.shear_span && !exceeds(*input.shear_span, 2 * *input.d);
}
inline bool deep(const Input& input) {
  return reinforced(input) && !pierced(input) && short_span(input);
}

}  // namespace beams

inline constexpr std::array kMethods = std::to_array<Method>({
    {"tsumura", tsumura, Mode::opening, beams::pierced, "", false, conventions::kAij},
    {"tsumura-prestressed", tsumura_prestressed, Mode::opening, beams::pierced_prestressed,
     "tsumura", false, conventions::kAij},
    {"aij-allowable", aij_allowable, Mode::opening, beams::pierced, "", false, conventions::kAij},
    {"aij-allowable-prestressed", aij_allowable_prestressed, Mode::opening,
     beams::pierced_prestressed, "aij-allowable", false, conventions::kAij},
    {"aij-allowable-with-bars", aij_allowable_with_bars, Mode::opening, beams::with_wft,
     "aij-allowable", false, conventions::kAij},
    {"hirosawa", hirosawa, Mode::opening, beams::pierced, "", false, conventions::kAij},
    {"hirosawa-prestressed", hirosawa_prestressed, Mode::opening, beams::pierced_prestressed,
     "hirosawa", false, conventions::kAij},
    {"vierendeel-chords", vierendeel_chords, Mode::opening, beams::with_chords, "", false,
     conventions::kAij},
    {"steel-plate", steel_plate, Mode::opening, beams::plated, "hirosawa", false,
     conventions::kAij},
    {"arakawa-min", arakawa_min, Mode::shear, beams::reinforced, "", false, conventions::kAij},
    {"arakawa-mean", arakawa_mean, Mode::shear, beams::reinforced, "", false, conventions::kAij},
    {"aij-pc", aij_pc, Mode::shear, beams::prestressed, "", false, conventions::kAij},
    {"jsce", jsce, Mode::shear, beams::with_bonded_steel, "", true, conventions::kJsce},
    {"aci318", aci318, Mode::shear, beams::any, "", true, conventions::kAci},
    {"ec2", ec2, Mode::shear, beams::any, "", true, conventions::kEc2},
    {"truss-web-crushing", truss_web_crushing, Mode::web_crushing, beams::with_struts},
    {"placas", placas, Mode::web_crushing, beams::with_stirrups},
    {"jsce-web-crushing", jsce_web_crushing, Mode::web_crushing, beams::with_stirrups, "", false,
     conventions::kJsceStruts},
    {"ec2-1992-web-crushing", ec2_1992_web_crushing, Mode::web_crushing, beams::with_stirrups, "",
     false, conventions::kEc2Struts},
    {"aci-upper-limit", aci_upper_limit, Mode::web_crushing, beams::with_stirrups, "", false,
     conventions::kAci},
    {"strut-tie-arch", strut_tie_arch, Mode::deep_beam, beams::deep},
    {"aij-flexure", aij_flexure, Mode::flexure, beams::any, "", false, conventions::kAij},
    {"simple-flexure", simple_flexure, Mode::flexure, beams::reinforced, "", false,
     conventions::kAij},
});

/// Without an opening, the formulas for one describe the solid web.
inline Mode mode_of(const Method& method, const Input& input) {
  return method.mode == Mode::opening && !input.opening ? Mode::shear : method.mode;
}

}  // namespace mphi::checks
