#pragma once

#include "mphi/engine/checks/input.hpp"
#include "mphi/engine/checks/result.hpp"

/// The ultimate shear of a slender beam of normal-weight concrete, away from any opening. The
/// formulas agree with secondary sources; the standards were not opened, and their detailing rules
/// are not checked. Capacities are nominal, except in ec2 when partial factors are given.
///
/// In jsce, aci318 and ec2 the steel ratio counts the bonded tendons deeper than h/2, and d is to
/// be the centroid of those and the bars. Only aci318 adds vertical_prestress to its capacity: for
/// jsce and ec2, take it off the demand.
///
/// All throw InvalidParameter.
namespace mphi::checks {

/// AIJ, for prestressed concrete: [alpha (fs + 0.1 sigma_g) + 0.5 wft (pw - 0.002)] b j, with the
/// short-term fs. For pw from 0.002 to 0.012, the code's limit; below that the second term is zero.
Result aij_pc(const Input& input);

/// JSCE: beta_d beta_p beta_n 0.20 fc^(1/3) b d + Aw fy (sin + cos of their angle) (d/1.15)/s.
/// The code limits 0.20 fc^(1/3) to 0.72 MPa, and the stirrups by JsceLimits. Under prestress or
/// compression beta_n needs decompression_moment and ultimate_moment. It warns where the web would
/// crush first.
Result jsce(const Input& input);

/// ACI 318: Vc + Aw fy (sin + cos of their angle) d/s. The code limits fy to 420 MPa and the second
/// term to 0.66 sqrt(fc) b d. Without prestress Vc = (0.66 lambda_s rho^(1/3) sqrt(fc) + N/(6 Ag))
/// b d, limited to 0.42 sqrt(fc) b d. With prestress it is the lesser of Vci and Vcw, at a section
/// where the applied load has M/V = shear_span; the capacity then includes dead_shear. Without
/// minimum stirrups, the code limits sqrt(fc) in Vc to 8.3 MPa.
Result aci318(const Input& input);

/// EN 1992-1-1, with fc as fck, up to 90 MPa: the greater of VRd,c and, with stirrups,
/// min(VRd,s, VRd,max) at strut_angle or else at the best cot theta from 1 to 2.5. Given
/// first_moment, a prestressed web without stirrups carries (I b/S) sqrt(fctd^2 + sigma_cp fctd)
/// until bending cracks it.
Result ec2(const Input& input);

}  // namespace mphi::checks
