#pragma once

#include <array>
#include <string>
#include <vector>

#include "mphi/solvers/beam/layout.hpp"

// A post-tensioned tendon's stress along its length.
//
// At a length s from the jack, with a the sum of all changes of angle on the way,
//   before = fpj exp(-mu a - K s).
// On seating, friction reverses over the length that slides back, so there
//   after = C / before,
// with C such that the area between the two curves is the modulus times the draw-in.

namespace mphi {

/// What happens at a jack.
struct JackValues {
  double elongation = 0;  ///< of the steel alone, before seating
  double set_length = 0;  ///< over which seating lowers the stress
};

struct JackedTendon {
  std::string name;
  std::array<std::optional<JackValues>, 2> jacks;  ///< left and right
  // After seating.
  double greatest_stress = 0;
  double least_stress = 0;
  double mean_stress = 0;
};

class FrictionProfile {
 public:
  /// The route has a `jacking`. Throws InvalidParameter for a draw-in that leaves no stress.
  FrictionProfile(const Beam& beam, const SteelGroup& group, const TendonRoute& route);

  /// After seating. At a kink, on either side of it.
  [[nodiscard]] double stress_at(double x) const;

  JackedTendon tendon;

 private:
  struct Node {
    double x = 0;
    double length = 0;             ///< from the left anchor
    std::array<double, 2> pull{};  ///< what a jack at the left or right end alone would give
  };

  void lay_out(const Beam& beam, const SteelGroup& group, const TendonRoute& route);
  void seat(double area);
  void summarise(double modulus);
  [[nodiscard]] Node node_at(double Node::*along, double value) const;
  [[nodiscard]] double before(const Node& node) const;
  [[nodiscard]] double after(const Node& node, std::size_t end) const;
  /// Of value(node) over a range of lengths, where it is positive.
  template <class Value>
  [[nodiscard]] double integral(Interval range, Value value) const;
  [[nodiscard]] Interval share_of(std::size_t end, double split) const;

  std::array<bool, 2> jacked_;
  std::vector<Node> nodes_;                             ///< a kink has two
  std::array<double, 2> seated_{kInfinity, kInfinity};  ///< C, for each end
  double split_ = 0;  ///< the length up to which the steel slides to the right on seating
};

}  // namespace mphi
