#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "mphi/sections/body.hpp"
#include "mphi/sections/duct.hpp"
#include "mphi/sections/steel.hpp"

namespace mphi {

/// Regions with bars and tendons: gives the forces and the tangent under a strain plane. Copies
/// are cheap, and a const Section may be used from several threads.
///
/// A tendon given by fpe starts as a constant force; `bond_tendons` in solvers/prestress.hpp finds
/// the concrete's strain beside it and bonds it. The constructor throws InvalidParameter for steel
/// outside the concrete and for a prestress that the tendon cannot reach.
class Section {
 public:
  Section(Body body, std::vector<SteelGroup> steel, bool displace_concrete = false);

  [[nodiscard]] Resultants resultants(const StrainPlane& plane) const;
  /// Faster, for a plane whose curvature_y is zero.
  [[nodiscard]] LevelResultants level_resultants(const StrainPlane& plane) const;

  [[nodiscard]] const Body& body() const { return *body_; }
  /// Bars before tendons, each in the order of their names.
  [[nodiscard]] const std::vector<SteelGroup>& steel() const { return *steel_; }
  [[nodiscard]] const std::vector<SteelFibre>& fibres() const { return fibres_; }
  /// For solvers that bond, hold or move tendons. They must keep each fibre's x.
  std::vector<SteelFibre>& fibres() { return fibres_; }
  [[nodiscard]] bool displaces_concrete() const { return displace_concrete_; }
  /// The part in which a fibre lies, or null for one outside the concrete.
  [[nodiscard]] const Body::Part* host_of(const SteelFibre& fibre) const;
  /// Moves a fibre upward, in a section that is as constructed.
  void lift(std::size_t fibre, double rise);
  /// Bonds a held fibre from `plane` onward, and fills its duct.
  void grout(std::size_t fibre, const StrainPlane& plane);
  /// Only a beam's sections have any, and only the two functions for resultants know of them.
  [[nodiscard]] const std::vector<Duct>& ducts() const { return ducts_; }
  std::vector<Duct>& ducts() { return ducts_; }

  /// Area times compressive strength over the regions and bars, N. Tolerances are shares of it.
  [[nodiscard]] double squash_load() const { return squash_load_; }
  /// Whether no level plane gives a moment_y, so that a free neutral axis stays level.
  [[nodiscard]] bool is_balanced() const { return balanced_; }
  /// Whether no law loses stress with strain, so that equilibrium is unique.
  [[nodiscard]] bool is_monotonic() const { return monotonic_; }
  [[nodiscard]] bool is_ultimate_only() const { return ultimate_only_; }

  /// The state in which the last stage left the section, from which a [state] is reached.
  [[nodiscard]] const std::optional<SectionState>& rest() const { return rest_; }
  void set_rest(const SectionState& state) { rest_ = state; }

  /// Where the search for the state at zero moment starts: the plane at which tendons were bonded.
  [[nodiscard]] const StrainPlane& first_guess() const { return first_guess_; }
  void set_first_guess(const StrainPlane& plane) { first_guess_ = plane; }

  /// The same steel, in its present state, in a body from `with_laws` or `with_parts`.
  [[nodiscard]] Section with_body(Body body) const;
  /// The same steel, as constructed and at the same places of the drawing, in other regions.
  [[nodiscard]] Section in_body(Body body) const;

 private:
  void add_fibres(const SteelGroup& group);
  void summarise();

  std::shared_ptr<const Body> body_;
  std::shared_ptr<const std::vector<SteelGroup>> steel_;
  std::vector<SteelFibre> fibres_;
  std::vector<Duct> ducts_;
  std::optional<SectionState> rest_;
  StrainPlane first_guess_;
  bool displace_concrete_;
  double squash_load_ = 0;
  bool balanced_ = true;
  bool monotonic_ = true;
  bool ultimate_only_ = false;
};

}  // namespace mphi
