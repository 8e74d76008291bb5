#include "mphi/sections/adaptive_layers.hpp"

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <utility>

#include "mphi/sections/level_slabs.hpp"

namespace mphi {
namespace {

/// Calls fibre(position, weight) at the Gauss points between `from` and `to`.
template <unsigned Count, class Fibre>
void gauss_fibres(double from, double to, Fibre&& fibre) {
  using Rule = boost::math::quadrature::gauss<double, Count>;
  const double middle = (from + to) / 2;
  const double half = (to - from) / 2;
  if constexpr (Count == 3) {
    constexpr double kAbscissa = 0.7745966692414834;  // sqrt(3/5)
    fibre(middle - kAbscissa * half, half * (5.0 / 9));
    fibre(middle, half * (8.0 / 9));
    fibre(middle + kAbscissa * half, half * (5.0 / 9));
  } else {
    for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
      const double offset = half * Rule::abscissa()[i];
      fibre(middle + offset, half * Rule::weights()[i]);
      if (Rule::abscissa()[i] != 0) fibre(middle - offset, half * Rule::weights()[i]);
    }
  }
}

/// Cuts a line, along which the strain rises from `low` to `high`, at the law's breakpoints.
/// Positions run from 0 to 1. Calls layer(from, to) for each stressed piece, and
/// jump(position, tangent) where the stress jumps: that front moves with the strain, so it acts in
/// the tangent as a fibre of unit weight.
template <class Layer, class Jump>
void cut_layers(const LawFeatures& law, double low, double high, Layer&& layer, Jump&& jump) {
  if (low > law.slack_strain) return;
  double from = 0;
  for (const Breakpoint& breakpoint : law.breakpoints) {
    if (breakpoint.strain < low) continue;
    if (breakpoint.strain >= high) break;
    const double per_strain = 1 / (high - low);
    const double to = (breakpoint.strain - low) * per_strain;
    layer(from, to);
    if (breakpoint.jump != 0) jump(to, breakpoint.jump * per_strain);
    if (breakpoint.strain >= law.slack_strain) return;
    from = to;
  }
  layer(from, 1.0);
}

/// Calls fibre(position, weighted response) along a straight line from strain `low` to `high`.
template <class Curve, class Fibre>
void line_fibres(const Curve& curve, const LawFeatures& law, double low, double high,
                 Fibre&& fibre) {
  const auto sample = [&](double position, double weight) {
    const Response response = curve.at(low + position * (high - low));
    fibre(position, Response{weight * response.stress, weight * response.tangent});
  };
  // Stress (degree 2) times width and lever (degree 1 each) needs three points.
  const auto layer = [&](double from, double to) {
    law.quadratic ? gauss_fibres<3>(from, to, sample) : gauss_fibres<7>(from, to, sample);
  };
  cut_layers(law, low, high, layer, [&](double position, double tangent) {
    fibre(position, Response{0, tangent});
  });
}

/// The cosine and sine of an angle within a right angle of zero, by Taylor's series to its 21st
/// power. That is exact to rounding, and needs none of the library's reduction of the angle.
inline Point on_unit_circle(double angle) {
  constexpr std::size_t kTerms = 11;
  constexpr auto kFactors = [] {
    std::array<Point, kTerms> factors{Point{1, 1}};
    for (std::size_t i = 1; i < kTerms; ++i) {
      const auto power = static_cast<double>(2 * i);
      factors[i].x = -factors[i - 1].y / power;
      factors[i].y = factors[i].x / (power + 1);
    }
    return factors;
  }();
  Point sum = kFactors.back();
  for (std::size_t i = kTerms - 1; i-- > 0;) sum = angle * angle * sum + kFactors[i];
  return {sum.x, angle * sum.y};
}

/// Calls chord(offset from the centre, length, weighted response) across a disc, whose strain is
/// `centre_strain` + `slope` * offset with slope >= 0. In the polar angle the integrand is smooth
/// up to the rim.
template <class Curve, class Chord>
void disc_chords(const Curve& curve, const LawFeatures& law, const Disc& disc, double centre_strain,
                 double slope, Chord&& chord) {
  const double radius = disc.radius;
  const auto angle_at = [](double position) {
    return std::asin(std::clamp(2 * position - 1, -1.0, 1.0));
  };
  const auto sample = [&](double angle, double weight) {
    const auto [half, offset] = radius * on_unit_circle(angle);
    const Response response = curve.at(centre_strain + slope * offset);
    const double scale = disc.sign * weight * half;
    chord(offset, 2 * half, Response{scale * response.stress, scale * response.tangent});
  };
  cut_layers(
      law, centre_strain - slope * radius, centre_strain + slope * radius,
      [&](double from, double to) { gauss_fibres<15>(angle_at(from), angle_at(to), sample); },
      [&](double position, double tangent) {
        const double angle = angle_at(position);
        chord(radius * std::sin(angle), 2 * radius * std::cos(angle),
              Response{0, disc.sign * 2 * radius * tangent});
      });
}

/// Sums lines of equal strain, in axes `up` (along the strain gradient) and `across`.
class TiltedSum {
 public:
  explicit TiltedSum(const StrainPlane& plane)
      : slope_(std::sqrt(dot(gradient_of(plane), gradient_of(plane)))),
        up_(slope_ > 0 ? Point{-plane.curvature_y / slope_, -plane.curvature / slope_}
                       : Point{0, 1}),
        across_{up_.y, -up_.x} {}

  [[nodiscard]] double slope() const { return slope_; }
  [[nodiscard]] Point local(Point point) const { return {dot(point, across_), dot(point, up_)}; }

  /// A line of signed `length` whose middle is at the local point `middle`.
  void add_line(Point middle, double length, Response response) {
    const double force = response.stress * length;
    const double stiffness = response.tangent * length;
    const Point lever = stiffness * middle;
    force_ += force;
    moment_ = moment_ + force * middle;
    stiffness_ += stiffness;
    coupling_ = coupling_ + lever;
    inertia_across_ += lever.x * middle.x + stiffness * length * length * (1. / 12);
    inertia_mixed_ += lever.x * middle.y;
    inertia_up_ += lever.y * middle.y;
  }

  /// Turns the sums back to the section's axes.
  void add_to(Resultants& sum) const {
    const auto turned = [&](double centre, Point local) {
      const Point point = local.x * across_ + local.y * up_;
      return StrainPlane{centre, -point.y, -point.x};
    };
    const StrainPlane forces = turned(force_, moment_);
    sum.forces.axial += forces.axial;
    sum.forces.moment += forces.curvature;
    sum.forces.moment_y += forces.curvature_y;
    const StrainPlane across = turned(coupling_.x, {inertia_across_, inertia_mixed_});
    const StrainPlane up = turned(coupling_.y, {inertia_mixed_, inertia_up_});
    sum.tangent[0] = sum.tangent[0] + turned(stiffness_, coupling_);
    sum.tangent[1] = sum.tangent[1] - across_.y * across - up_.y * up;
    sum.tangent[2] = sum.tangent[2] - across_.x * across - up_.x * up;
  }

 private:
  double slope_;
  Point up_;
  Point across_;
  // Force and stiffness, with their moments in the local axes.
  double force_ = 0;
  Point moment_;
  double stiffness_ = 0;
  Point coupling_;
  double inertia_across_ = 0;
  double inertia_mixed_ = 0;
  double inertia_up_ = 0;
};

/// By Green's theorem each edge contributes the strip between itself and the `up` axis.
template <class Curve>
[[gnu::flatten]] void add_loop(const Curve& curve, const LawFeatures& law, const Loop& loop,
                               double axial_strain, TiltedSum& total) {
  TiltedSum axes = total;
  Point end = axes.local(loop.back());
  for (const Point vertex : loop) {
    const Point start = std::exchange(end, axes.local(vertex));
    const double rise = end.y - start.y;
    if (rise == 0) continue;
    const Point low = rise > 0 ? start : end;
    const Point high = rise > 0 ? end : start;
    line_fibres(
        curve, law, axial_strain + axes.slope() * low.y, axial_strain + axes.slope() * high.y,
        [&](double position, Response response) {
          const Point at = low + position * (high - low);
          axes.add_line({at.x / 2, at.y}, at.x, {response.stress * rise, response.tangent * rise});
        });
  }
  total = axes;
}

std::vector<double> vertex_levels(const Shape& shape) {
  std::vector<double> levels;
  for (const Loop& loop : shape.loops) {
    for (const Point vertex : loop) levels.push_back(vertex.y);
  }
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

}  // namespace

std::span<const GaussPoint> gauss_rule() {
  static const auto kRule = [] {
    std::vector<GaussPoint> rule;
    gauss_fibres<7>(-0.5, 0.5, [&](double at, double weight) { rule.push_back({at, weight}); });
    return rule;
  }();
  return kRule;
}

AdaptiveLayers::AdaptiveLayers(Shape shape) : shape_(std::move(shape)) {
  const std::vector<double> levels = vertex_levels(shape_);
  for (std::size_t i = 1; i < levels.size(); ++i) {
    slabs_.push_back({.bottom = levels[i - 1], .height = levels[i] - levels[i - 1]});
  }
  // Twice the cut's first moment about x = 0 is quadratic in y, so three samples decide it.
  std::vector<std::array<double, 3>> first_moments(slabs_.size());
  double reach = 0;
  for (const Loop& loop : shape_.loops) {
    Point end = loop.back();
    for (const Point vertex : loop) {
      const Point start = std::exchange(end, vertex);
      reach = std::max(reach, std::abs(vertex.x));
      const double sign = end.y > start.y ? 1 : -1;
      const auto x_at = [&](double y) {
        return start.x + (end.x - start.x) * ((y - start.y) / (end.y - start.y));
      };
      const auto first = std::ranges::lower_bound(levels, std::min(start.y, end.y));
      for (auto i = static_cast<std::size_t>(first - levels.begin());
           levels[i] < std::max(start.y, end.y); ++i) {
        const double below = x_at(levels[i]);
        const double above = x_at(levels[i + 1]);
        slabs_[i].bottom_width += sign * below;
        slabs_[i].taper += sign * (above - below) / slabs_[i].height;
        first_moments[i][0] += sign * below * below;
        first_moments[i][1] += sign * below * above;
        first_moments[i][2] += sign * above * above;
      }
    }
  }
  constexpr double kRounding = 1e-12;
  for (const auto& samples : first_moments) {
    for (const double sample : samples) balanced_ &= std::abs(sample) <= kRounding * reach * reach;
  }
  for (const Disc& disc : shape_.discs) {
    balanced_ &= std::abs(disc.centre.x) <= kRounding * disc.radius;
  }
}

void AdaptiveLayers::add(const Law& law, const StrainPlane& plane, Resultants& sum) const {
  TiltedSum axes(plane);
  const auto integrate = [&](const auto& curve) {
    for (const Loop& loop : shape_.loops) {
      add_loop(curve, law.features(), loop, plane.axial, axes);
    }
    for (const Disc& disc : shape_.discs) {
      const Point centre = axes.local(disc.centre);
      disc_chords(curve, law.features(), disc, strain_at(plane, disc.centre), axes.slope(),
                  [&](double offset, double length, Response response) {
                    axes.add_line({centre.x, centre.y + offset}, length, response);
                  });
    }
  };
  std::visit(integrate, law.curve());
  axes.add_to(sum);
}

void AdaptiveLayers::add_level(const Law& law, const StrainPlane& plane,
                               LevelResultants& sum) const {
  add_slabs<double>(law, slabs_, plane.axial, plane.curvature, sum);
  if (!shape_.discs.empty()) add_level_discs(law, plane, sum);
}

[[gnu::noinline]] void AdaptiveLayers::add_level_discs(const Law& law, const StrainPlane& plane,
                                                       LevelResultants& sum) const {
  const double upward = plane.curvature < 0 ? 1 : -1;
  const double slope = std::abs(plane.curvature);
  const auto integrate = [&](const auto& curve) {
    for (const Disc& disc : shape_.discs) {
      disc_chords(curve, law.features(), disc, plane.axial - plane.curvature * disc.centre.y, slope,
                  [&](double offset, double length, Response response) {
                    add_layer(sum, disc.centre.y + upward * offset, length * response.stress,
                              length * response.tangent);
                  });
    }
  };
  std::visit(integrate, law.curve());
}

}  // namespace mphi
