#pragma once

#include <map>
#include <optional>
#include <string>

#include "mphi/engine/analyses/context.hpp"
#include "mphi/engine/analyses/shear_outline.hpp"
#include "mphi/solvers/beam/sections_along.hpp"

namespace mphi {

/// What the section, the beam and their results give to the shear formulas.
class ShearMember {
 public:
  /// Adds its own warnings and assumptions to the results.
  explicit ShearMember(const Context& context);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const ShearPlan& plan() const { return plan_; }
  /// Absent without a beam.
  [[nodiscard]] const std::optional<ShearDiagram>& diagram() const { return diagram_; }
  [[nodiscard]] const std::optional<FlexuralStrength>& flexure() const { return flexure_; }
  [[nodiscard]] const std::string& why_no_flexure() const { return why_no_flexure_; }

  /// The model's section, or a beam's critical one with the shortest shear span.
  [[nodiscard]] const ShearSection& critical() const { return critical_; }
  [[nodiscard]] ShearSection at(const Place& place) const;
  /// As one method reads a section, which lies at `place` unless that is null.
  [[nodiscard]] checks::Input input_for(const checks::Method& method, ShearSection section,
                                        const Place* place) const;

 private:
  struct Shape;
  [[nodiscard]] const Shape& shape_of(const Body& body, bool hogging) const;
  [[nodiscard]] ShearSection section_at(const Place* place) const;
  void find_flexure();
  void add_notes() const;

  const Context& context_;
  const Model& model_;
  const ShearPlan& plan_;
  std::optional<ShearDiagram> diagram_;
  std::optional<SectionsAlong> sections_;
  struct Shape {
    Outline outline;
    std::optional<double> first_moment;
  };
  mutable std::map<std::pair<const Body*, bool>, Shape>
      shapes_;  ///< sagging and hogging, as needed
  std::optional<FlexuralStrength> flexure_;
  std::string why_no_flexure_;
  ShearSection critical_;
  double critical_plastic_moment_ = 0;
};

/// Runs a method on the section, at the plan's position, or all along the beam. Throws as the
/// method does, if it can run nowhere.
ShearCheck check_by(const checks::Method& method, const ShearMember& member);

/// The shear at the plan's position, or the greatest, when the member reaches its flexural
/// strength.
std::optional<double> flexural_shear(const ShearMember& member);

}  // namespace mphi
