#pragma once

#include "mphi/engine/checks/input.hpp"
#include "mphi/engine/checks/result.hpp"

/// Shear at a round opening of diameter H, and the same beam without it. Sources:
///  - M. Maruta, "プレストレストコンクリート円形開口梁の研究", 2021. Tested on rectangles with
///    H/h up to 1/3 and fc from 24.8 to 62 MPa; a method warns outside that.
///  - H. Akahoshi, "既存RC造建築物における有孔梁の鋼板補強工法".
///
/// alpha = 4/(a/d + 1) within 1 to 2; fs = min(fc/30, 0.49 + fc/100); pt = 100 bar_area/(b d);
/// ps = area (sin + cos of its angle)/(b c) for each set of bars. Without an opening H = 0, and the
/// stirrups take the place of the opening's bars. Where bar_area is 0, pt counts the bonded tendons
/// deeper than h/2, as Maruta does for precast beams.
///
/// A `_prestressed` method adds 0.1 alpha sigma_g b j, with sigma_g = P/(b h), bonded or not.
/// Maruta found that unsafe under heavy prestress, so it warns from sigma_g/fc = 0.22 for cracking
/// and long-term shear, and from 0.33 at ultimate.
///
/// All throw InvalidParameter, also for an opening that leaves no positive concrete term.
namespace mphi::checks {

/// Cracking, Maruta (1): 0.085 kc (50 + fc)/(a/d + 1.7) (1 - 1.65 H/h) b j. kc = 0.72 holds from
/// h = 400 mm.
Result tsumura(const Input& input);
/// Cracking, Maruta (2).
Result tsumura_prestressed(const Input& input);

/// Long term, Maruta (4): alpha fs (1 - H/h) b j.
Result aij_allowable(const Input& input);
/// Long term, Maruta (5).
Result aij_allowable_prestressed(const Input& input);
/// Long term, Maruta (3): adds 0.5 wft (ps - 0.002) b j, if positive, which accepts cracks in
/// service. Maruta doubts that term for unbonded and precast beams. Needs `opening`.
Result aij_allowable_with_bars(const Input& input);

/// Ultimate, Maruta (6), or Akahoshi (2) with Form::ku_kp:
///   [0.053 pt^0.23 (fc + 18)/(a/d + 0.12) (1 - 1.61 H/h) + 0.85 sqrt(sum of ps fy)] b j,
/// with a/d kept within 1 to 3. ku = 0.72 holds from d = 400 mm.
Result hirosawa(const Input& input);
/// Ultimate, Maruta (7).
Result hirosawa_prestressed(const Input& input);

/// Ultimate, the practice that Maruta describes in words: a 45 degree truss in each chord carries
/// area fy j/spacing. It holds only if the chords' axial bars and struts do, which is not checked.
Result vierendeel_chords(const Input& input);

/// Ultimate, Ohno and Arakawa's lower bound as Akahoshi uses it: hirosawa for the beam without its
/// opening, with the stirrups' pw fy. For RC, with a/d kept within 1 to 3.
Result arakawa_min(const Input& input);
/// Ultimate: the same with the mean coefficient, from a secondary source.
Result arakawa_mean(const Input& input);

/// Ultimate, Akahoshi (1) and (4) to (11): hirosawa + 4 qj sin(angle), where
///   qj = beta_h min(0.7 anchor_fy anchor_area, 0.08 fc bonded_area + 0.5 anchor_fy anchor_area)
/// and beta_h is 1 up to H/h = 1/4 and 0.6 above. Tested on RC at H/h = 1/4 and 1/3 only, with fc
/// from 17 to 27 MPa. The term `regained` is the capacity over arakawa_min; below 1 it warns.
/// It holds only if the plates are stronger than their joints and the anchors cannot pull out, as
/// in the tests. Neither is checked.
Result steel_plate(const Input& input);

}  // namespace mphi::checks
