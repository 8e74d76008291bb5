#include "mphi/solvers/beam/stability.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <vector>

namespace mphi {
namespace {

/// Cubic elements. So many give Euler's load within 0.02 %, even between fixed ends.
constexpr int kElementsInSpan = 12;

/// Of an element's deflections and rotations: the elastic stiffness and the geometric one.
Eigen::Matrix4d element_stiffness(double rigidity, double axial_force, double h) {
  const Eigen::Matrix4d elastic{{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
  const Eigen::Matrix4d geometric{
      {36, 3, -36, 3}, {3, 4, -3, -1}, {-36, -3, 36, -3}, {3, -1, -3, 4}};
  const Eigen::Vector4d scale{1, h, 1, h};
  return scale.asDiagonal() *
         (rigidity / (h * h * h) * elastic + axial_force / (30 * h) * geometric) *
         scale.asDiagonal();
}

/// The rigidity that gives the stations' rotation over a length.
double rigidity_over(const Member& member, Interval range) {
  std::vector<double> weights;
  const std::size_t first = member.quadrature.weights_over(range, weights);
  double flexibility = 0;
  double least = kInfinity;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const double own = 1 / member.stations.all[first + k].trial.tangent.stiffness;
    flexibility += weights[k] * own / (range.to - range.from);
    least = std::min(least, own);
  }
  // A cubic through a cracked and a whole section can dip below both.
  return 1 / std::max(flexibility, least);
}

}  // namespace

/// The nodes are eliminated from the left, and each pivot must be positive.
bool is_stable(const Member& member) {
  const Statics& statics = member.statics;
  const Beam& beam = member.beam;
  const std::size_t last = statics.span_ends.size() - 1;
  const bool antisymmetric = beam.support == Support::antisymmetric;
  // A 1 for a deflection or a rotation that is free, at the end of a span.
  const auto freedom_at = [&](std::size_t end) {
    const bool is_held = std::ranges::count(statics.supports, statics.span_ends[end]) > 0;
    const bool is_fixed = (end == 0 && beam.support != Support::simple) ||
                          (end == 0 && beam.ends[0] == BeamEnd::fixed) ||
                          (end == last && (antisymmetric || beam.ends[1] == BeamEnd::fixed));
    return Eigen::Vector2d{is_held && !(antisymmetric && end == last) ? 0 : 1, is_fixed ? 0 : 1};
  };
  Eigen::Matrix2d carried = Eigen::Matrix2d::Zero();
  const auto pivot_of = [](const Eigen::Matrix2d& stiffness, const Eigen::Vector2d& free) {
    Eigen::Matrix2d pivot = free.asDiagonal() * stiffness * free.asDiagonal();
    pivot.diagonal() += Eigen::Vector2d::Ones() - free;
    return pivot;
  };
  const auto is_positive = [](const Eigen::Matrix2d& pivot) {
    return pivot(0, 0) > 0 && pivot.determinant() > 0;
  };
  for (std::size_t span = 0; span < last; ++span) {
    const double h = (statics.span_ends[span + 1] - statics.span_ends[span]) / kElementsInSpan;
    for (int i = 0; i < kElementsInSpan; ++i) {
      const double from = statics.span_ends[span] + i * h;
      const Eigen::Matrix4d element =
          element_stiffness(rigidity_over(member, {from, from + h}), beam.axial_force, h);
      const Eigen::Vector2d free = i == 0 ? freedom_at(span) : Eigen::Vector2d{1, 1};
      const Eigen::Matrix2d pivot = pivot_of(carried + element.topLeftCorner<2, 2>(), free);
      if (!is_positive(pivot)) return false;
      const Eigen::Matrix2d coupling = free.asDiagonal() * element.topRightCorner<2, 2>();
      carried =
          element.bottomRightCorner<2, 2>() - coupling.transpose() * pivot.inverse() * coupling;
    }
  }
  return is_positive(pivot_of(carried, freedom_at(last)));
}

}  // namespace mphi
