#pragma once

#include <optional>
#include <vector>

#include "mphi/sections/body.hpp"

namespace mphi {

/// Steel in the half of a section that bending stretches.
struct TensionSteel {
  double area = 0;
  double first_moment = 0;  ///< about the compressed face
  double yield_force = 0;
  bool yields = true;  ///< whether every law states a yield stress
};

inline bool is_steel(const Body::Part& part) { return part.region.law.features().steel; }

/// The regions as the shear formulas see them, with depths measured from the compressed face.
/// Widths and strengths are those of the concrete.
class Outline {
 public:
  struct Level {
    double depth = 0;
    double width = 0;
  };

  Outline(const Body& body, bool hogging);

  [[nodiscard]] double height() const { return body_.gross().height; }
  /// Of a height above the centroid.
  [[nodiscard]] double depth_of(double y) const { return sign_ * (face_level_ - y); }
  /// Along a haunched beam, that is not where heights count from.
  [[nodiscard]] double centroid_depth() const { return centroid_depth_; }
  [[nodiscard]] Level at(double depth) const;
  [[nodiscard]] std::optional<double> fc(double depth) const;

  /// Just inside the compressed face.
  [[nodiscard]] const Level& face() const { return face_; }
  /// The depth down to which the section is as wide as its compressed face.
  [[nodiscard]] double flange_thickness() const { return flange_thickness_; }
  /// Where the width is least, from a depth of h/4 down to `lowest`. Mid-depth wins a tie.
  [[nodiscard]] Level web(double lowest) const;
  /// Of the steel regions. What lies below the concrete counts at the concrete's edge.
  [[nodiscard]] TensionSteel tension_steel() const { return steel_; }
  /// Of the area on one side of the centroid, about it.
  [[nodiscard]] double first_moment() const;

 private:
  [[nodiscard]] double level_of(double depth) const { return face_level_ - sign_ * depth; }
  /// Of weight(depth) over a part's area between two depths.
  [[nodiscard]] double integral(const Body::Part& part, double from, double to, auto weight) const;

  const Body& body_;
  double sign_;
  double face_level_;
  double step_;                   ///< to one side of a corner
  std::vector<double> corners_;   ///< the depths between which the width is smooth and monotonic
  std::vector<Level> narrowest_;  ///< those at which it may be least
  Level face_;
  double centroid_depth_ = depth_of(0);
  double concrete_depth_ = 0;
  TensionSteel steel_;
  double flange_thickness_ = 0;
};

}  // namespace mphi
