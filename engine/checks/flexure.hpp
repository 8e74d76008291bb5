#pragma once

#include "mphi/engine/checks/input.hpp"
#include "mphi/engine/checks/result.hpp"

/// Ultimate strengths that the yield of the longitudinal steel sets, in closed form. They assume
/// that the steel yields and that there is no axial load. All throw InvalidParameter.
namespace mphi::checks {

/// A moment: sum(T d) - sum(T)^2/(2 b fc), with the tension bars and every bonded tendon at yield,
/// and unbonded tendons at fpe + takemoto_share (fpy - fpe). It is the AIJ formula behind the Qm of
/// M. Maruta, "プレストレストコンクリート円形開口梁の研究", 2021, who does not print it; the rule
/// for unbonded tendons is unconfirmed. It holds for a rectangular stress block that lies above all
/// the steel, and warns otherwise. b is flange_width where that is given.
Result aij_flexure(const Input& input);

/// A moment: 0.9 bar_area fy d, for lightly reinforced RC; from Ishibashi and others (below),
/// table 5. Where fc and the width are given, it warns if they leave a lever arm under 0.9 d.
Result simple_flexure(const Input& input);

/// A deep beam, by Ishibashi, Yokoya, Onishi and Suzuki,
/// "プレキャストコンクリート造基礎の構造性能に関する研究", equations 8, 11 and 14. Each shear span
/// carries
///   Q = [xi bar_area fy + (beta - nu) fc b d/8] d/a.
/// The capacity is Q in the first span, a shear like every other method's. The paper's strength is
/// the term `total_load`, Q1 + Q2. Give deep_beam.second_shear_span for one load off centre, and
/// deep_beam.second_d for two joined depths.
///
/// It is a strength at the tie's yield, and knows nothing of the strut, the bearings or the tie's
/// anchorage. It warns where Q is more than a strut can carry, which is only an upper bound.
///
/// It rests on five precast foundation beams. It warns where the tie cannot hold the arch, that is
/// beta - nu > 2 pt fy/fc, and where a/d > 2.
Result strut_tie_arch(const Input& input);

}  // namespace mphi::checks
