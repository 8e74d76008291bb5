#include "mphi/engine/analyses/shear_outline.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>

#include "mphi/engine/checks/rounding.hpp"

namespace mphi {

double Outline::integral(const Body::Part& part, double from, double to, auto weight) const {
  // Exact for straight sides, and within 0.01 % beside a circle.
  using Rule = boost::math::quadrature::gauss<double, 20>;
  const auto strip = [&](double depth) {
    return width_at(part.net, level_of(depth)) * weight(depth);
  };
  double sum = 0;
  for (std::size_t i = 1; i < corners_.size() && corners_[i - 1] < to; ++i) {
    if (corners_[i] <= from) continue;
    sum += Rule::integrate(strip, std::max(corners_[i - 1], from), std::min(corners_[i], to));
  }
  return sum;
}

Outline::Outline(const Body& body, bool hogging)
    : body_(body),
      sign_(hogging ? -1 : 1),
      face_level_(body.level_of(hogging ? body.gross().height : 0)),
      step_(checks::kRounding * body.gross().height),
      face_(at(step_)) {
  for (const Body::Part& part : body.parts()) {
    centroid_depth_ -= sign_ * moments_of(part.net).y / body.gross().area;
    if (!is_steel(part)) {
      concrete_depth_ = std::max(concrete_depth_, depth_of(farthest(part.extent, {0, -sign_}).y));
    }
    for (const Loop& loop : part.net.loops) {
      for (const Point vertex : loop) corners_.push_back(depth_of(vertex.y));
    }
    for (const Disc& disc : part.net.discs) {
      for (const double side : {-1, 0, 1}) {
        corners_.push_back(depth_of(disc.centre.y + side * disc.radius));
      }
    }
  }
  std::ranges::sort(corners_);
  corners_.erase(std::unique(corners_.begin(), corners_.end()), corners_.end());

  for (const Body::Part& part : body.parts()) {
    if (!is_steel(part)) continue;
    const auto depth_in_concrete = [&](double depth) { return std::min(depth, concrete_depth_); };
    const double area = integral(part, height() / 2, height(), [](double) { return 1; });
    const double yield = part.region.law.features().stated.yield;
    steel_.area += area;
    steel_.first_moment += integral(part, height() / 2, height(), depth_in_concrete);
    steel_.yield_force += area * yield;
    steel_.yields &= area == 0 || yield > 0;
  }

  narrowest_ = {at(height() / 2 + step_), at(height() / 4 + step_)};
  for (const double corner : corners_) {
    for (const double depth : {corner - step_, corner + step_}) {
      if (depth >= height() / 4 && depth < height()) narrowest_.push_back(at(depth));
    }
  }

  constexpr double kAsWide = 0.999;
  for (const double corner : corners_) {
    if (corner < 2 * step_) continue;
    if (at(corner - step_).width < kAsWide * face_.width) break;
    flange_thickness_ = std::min(corner, height());
  }
}

Outline::Level Outline::at(double depth) const {
  Level level{.depth = depth};
  for (const Body::Part& part : body_.parts()) {
    if (!is_steel(part)) level.width += width_at(part.net, level_of(depth));
  }
  return level;
}

std::optional<double> Outline::fc(double depth) const {
  double widest = 0;
  double stated = 0;
  for (const Body::Part& part : body_.parts()) {
    const double width = is_steel(part) ? 0 : width_at(part.net, level_of(depth));
    if (width <= widest) continue;
    widest = width;
    stated = part.region.law.features().stated.fc;
  }
  return stated > 0 ? std::optional(stated) : std::nullopt;
}

Outline::Level Outline::web(double lowest) const {
  lowest = std::min(lowest, concrete_depth_);
  Level best = narrowest_.front();
  const auto consider = [&](const Level& level) {
    // A d that is on a corner but for rounding must not reach into what lies below.
    const bool within = level.depth >= height() / 4 && level.depth <= lowest;
    if (within && checks::falls_below(level.width, best.width)) best = level;
  };
  std::ranges::for_each(narrowest_, consider);
  consider(at(lowest - step_));
  return best;
}

double Outline::first_moment() const {
  const double centroid = centroid_depth_;
  double sum = 0;
  for (const Body::Part& part : body_.parts()) {
    sum += integral(part, 0, centroid, [&](double depth) { return centroid - depth; });
  }
  return sum;
}

}  // namespace mphi
