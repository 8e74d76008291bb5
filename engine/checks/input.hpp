#pragma once

#include <optional>
#include <vector>

namespace mphi::checks {

struct Stirrups {
  double area = 0;  ///< all the legs of one set
  double spacing = 0;
  double fy = 0;
  double angle = 90;          ///< to the beam's axis
  std::optional<double> wft;  ///< short-term allowable stress, for aij_pc; default fy
};

/// One set of bars within the range c on one side of an opening.
struct OpeningBars {
  double area = 0;
  double fy = 0;
  double angle = 90;  ///< to the beam's axis
};

/// The concrete above or below an opening, with its own closed stirrups at right angles.
struct Chord {
  double area = 0;  ///< all the legs of one stirrup
  double spacing = 0;
  double fy = 0;
  double j = 0;  ///< between the chord's upper and lower axial bars
};

/// A steel plate on each face of the web, glued, and anchored at its four corners.
struct Plate {
  double anchor_area = 0;  ///< of one anchor
  double anchor_fy = 0;
  double bonded_area = 0;  ///< glued area of one joint, which is the part around one anchor
  double angle = 0;        ///< between the beam's axis and the shear in a joint
};

/// A round opening at mid-depth.
struct Opening {
  double diameter = 0;
  std::vector<OpeningBars> bars;  ///< stirrups beside the opening count only if listed here
  std::optional<double> c;        ///< the range in which bars count; default d - h/2
  std::optional<double> wft;      ///< long-term allowable stress of the bars
  std::optional<Chord> upper_chord;
  std::optional<Chord> lower_chord;
  std::optional<Plate> plate;
};

struct Tendon {
  double area = 0;
  double depth = 0;  ///< from the compressed face
  std::optional<double> fpe;
  std::optional<double> fpy;
  std::optional<double> fpu;
  bool bonded = true;
};

/// The strut-tie-arch model's constants, and its second shear span.
struct DeepBeam {
  std::optional<double> second_shear_span;  ///< default shear_span: two symmetric loads
  std::optional<double> second_d;           ///< default d
  std::optional<double> xi;  ///< the tie's lever arm over d; default 0.9, or 0.6 with two depths
  double second_xi = 0.9;
  double beta = 0.85;  ///< crushing stress over fc
  double nu = 0.7;     ///< the strut's stress over fc
};

/// JSCE's caps on the stirrups. No source at hand confirms them, and older editions allow less.
struct JsceLimits {
  double fy = 800;
  double fy_over_fc = 25;
  double pw_fy_over_fc = 0.1;
};

/// The coefficient of the concrete term in the Ohno-Arakawa and Hirosawa formulas.
enum class Form {
  simplified,  ///< 0.053 pt^0.23, or 0.068 pt^0.23 for the mean
  ku_kp        ///< 0.092 ku kp, or 0.115 ku kp for the mean
};

/// What the closed-form methods know of a beam, in N, mm and degrees. Each field's path is its key
/// under [shear]. One value serves every method: a method reads only what it needs, lists that in
/// Result::inputs, and throws MissingInput for what is absent and has no default.
struct Input {
  std::optional<double> b;  ///< the web's width
  std::optional<double> h;  ///< overall depth
  /// Of the tension bars; for a method that `counts_tendons`, of those and the bonded tendons.
  std::optional<double> d;
  /// Lever arm. Leave it out for each method's own: 7d/8, 0.9 d in EC2, d/1.15 in JSCE.
  std::optional<double> j;
  std::optional<double> shear_span;  ///< M/Q
  std::optional<double> fc;
  std::optional<double> bar_area;  ///< of all the tension bars
  std::optional<double> fy;        ///< of the tension bars
  std::optional<Stirrups> stirrups;
  std::optional<Opening> opening;

  std::vector<Tendon> tendons;
  std::optional<double> prestress;  ///< effective force; default the tendons' sum of area * fpe
  double compression = 0;           ///< external axial force: one of these two, as a magnitude
  double tension = 0;

  // The gross section. Leave out all three for a b x h rectangle.
  std::optional<double> gross_area;
  std::optional<double> inertia;
  std::optional<double> yt;  ///< from the centroid to the tension face

  /// False lifts the codes' caps on the strengths, stresses and steel that may be counted. Bounds
  /// that shape a formula (alpha, a/d, size factors, nu) stay. Both kinds warn either way.
  bool code_limits = true;

  // Openings and Ohno-Arakawa
  Form form = Form::simplified;
  std::optional<double> kc;              ///< Tsumura's size factor; default 0.72
  std::optional<double> ku;              ///< the size factor of Form::ku_kp; default 0.72
  std::optional<double> bar_stress_cap;  ///< on fy in the term 0.85 sqrt(ps fy)

  // Trusses
  std::optional<double> strut_angle;     ///< in ec2, default the angle that gives the most
  std::optional<double> strut_strength;  ///< of the cracked web
  std::optional<double> placas_depth;    ///< d'; default d
  DeepBeam deep_beam;

  // JSCE, under prestress or compression
  std::optional<double> decompression_moment;
  std::optional<double> ultimate_moment;

  // ACI 318
  /// Default: whether Aw fy/(b s) reaches both 0.062 sqrt(fc) and 0.35 MPa.
  std::optional<bool> minimum_stirrups;
  std::optional<double> dp;       ///< default the depth of the tendons' centroid
  double vertical_prestress = 0;  ///< Vp; negative if it adds to the shear
  double dead_shear = 0;          ///< Vd, at the section that is checked
  double dead_moment = 0;

  // EC2
  double gamma_c = 1;
  double gamma_s = 1;

  // Flexure
  std::optional<double> flange_width;      ///< of the compressed face; default b
  std::optional<double> flange_thickness;  ///< only to warn when the stress block is deeper
  double takemoto_share = 0.25;            ///< of fpy - fpe, gained by an unbonded tendon

  JsceLimits jsce;
  /// S: of the gross area on one side of the centroid, about it. With this, ec2 allows for a
  /// prestressed web that bending has not cracked at a section where M/V = shear_span.
  std::optional<double> first_moment;
};

}  // namespace mphi::checks
