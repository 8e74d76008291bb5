#pragma once

#include <optional>

#include "mphi/solvers/equilibrium.hpp"
#include "mphi/solvers/stages.hpp"

// What governs a section in service: its bending stiffness, and the width of its cracks.

namespace mphi {

/// In N*mm2, in the direction of bending.
struct Stiffness {
  /// Of the transformed section, with each material's initial modulus and without prestress.
  double uncracked = 0;
  double cracked = 0;  ///< the same in pure bending, with no tension in the concrete
  // Of the section as it is, under its prestress and axial force.
  std::optional<double> secant;  ///< from zero moment, if it can stand there
  std::optional<double> tangent;
};

/// `state` is the one under `bending` and `moment`, which may be negative.
Stiffness stiffness_at(const Section& section, const Bending& bending, double moment,
                       const SectionState& state);

enum class CrackCode { ec2, jsce };

/// For EN 1992-1-1:2004, 7.3.4, or JSCE's formula. What is absent comes from the section.
struct CrackOptions {
  double kt = 0.4;  ///< 0.6 for short-term loads
  double k1 = 0.8;  ///< 1.6 for plain bars
  double k3 = 3.4;
  double k4 = 0.425;
  double xi = 0.5;  ///< the bond strength of tendons over that of ribbed bars
  std::optional<double> fct;
  std::optional<double> cover;
  std::optional<double> diameter;
  std::optional<double> spacing;
  std::optional<double> tendon_diameter;
  CrackCode code = CrackCode::ec2;
  // JSCE's own. It takes the bars as plain if k1 is above 0.8.
  double shrinkage = 150e-6;  ///< eps'csd, by which shrinkage and creep widen a crack
  std::optional<int> layers;
};

struct CrackTerms {
  double width = 0;
  double crack_spacing = 0;      ///< sr,max
  double strain_difference = 0;  ///< eps_sm - eps_cm
  double steel_stress = 0;       ///< the rise since the concrete beside it had none
  double neutral_axis_depth = 0;
  double effective_height = 0;
  double effective_area = 0;
  double ratio = 0;  ///< rho_p,eff
  double modular_ratio = 0;
  double fct = 0;
  double cover = 0;
  double diameter = 0;
  double spacing = 0;
  double k1 = 0;
  double k2 = 0;
  bool widely_spaced = false;
  bool yielded = false;
  // JSCE's own.
  double k3 = 0;
  int layers = 0;
  double fc = 0;

  double steel_modulus = 0;
  double height = 0;  ///< square to the neutral axis
};

struct CrackWidth {
  bool cracked = false;  ///< whether this load cracks the concrete, by the ft of its law
  bool opens = false;    ///< whether a crack that is there would open
  /// Of the section without concrete tension. Absent if no crack opens, or if no bonded steel
  /// crosses it.
  std::optional<CrackTerms> terms;
};

/// Throws InvalidParameter, with the key "fct" or "code", if a strength is needed and the concrete
/// gives none.
CrackWidth crack_width(const Section& section, const Bending& bending, double moment,
                       const SectionState& state, const CrackOptions& options,
                       const RegionPasts& pasts = {});

}  // namespace mphi
