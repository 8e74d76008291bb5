#include "support/brute_force.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mphi::test {
namespace {

/// The length of a cut, and its first moment along itself.
struct Cut {
  double length = 0;
  double moment = 0;
};

/// The cut through a shape by the line dot(point, up) = level.
Cut cut_of(const Shape& shape, Point up, Point along, double level) {
  Cut cut;
  for (const Loop& loop : shape.loops) {
    Point start = loop.back();
    for (const Point end : loop) {
      const double before = dot(start, up) - level;
      const double after = dot(end, up) - level;
      if ((before < 0) != (after < 0)) {
        const double at = dot(start + before / (before - after) * (end - start), along);
        cut.length += before < 0 ? at : -at;
        cut.moment += (before < 0 ? at : -at) * at / 2;
      }
      start = end;
    }
  }
  for (const Disc& disc : shape.discs) {
    const double rise = level - dot(disc.centre, up);
    const double chord =
        2 * disc.sign * std::sqrt(std::max(0.0, disc.radius * disc.radius - rise * rise));
    cut.length += chord;
    cut.moment += chord * dot(disc.centre, along);
  }
  return cut;
}

std::vector<double> corner_levels(const Shape& shape, Point up) {
  std::vector<double> levels;
  for (const Loop& loop : shape.loops) {
    for (const Point vertex : loop) levels.push_back(dot(vertex, up));
  }
  for (const Disc& disc : shape.discs) {
    for (const double side : {-1, 1}) levels.push_back(dot(disc.centre, up) + side * disc.radius);
  }
  std::ranges::sort(levels);
  return levels;
}

struct Slope {
  double size = 0;
  Point up;
};

Slope slope_of(const StrainPlane& plane) {
  const double size = std::hypot(plane.curvature, plane.curvature_y);
  return {size, size > 0 ? Point{-plane.curvature_y / size, -plane.curvature / size} : Point{0, 1}};
}

void add_force(BruteForces& sum, double force, Point first_moment) {
  sum.forces.axial += force;
  sum.forces.moment -= first_moment.y;
  sum.forces.moment_y -= first_moment.x;
  sum.unsigned_force += std::abs(force);
}

void add_strips(const Shape& shape, const Law& law, const StrainPlane& plane, BruteForces& sum) {
  const auto [slope, up] = slope_of(plane);
  const Point along{up.y, -up.x};
  std::vector<double> levels = corner_levels(shape, up);
  const double lowest = levels.front();
  const double highest = levels.back();
  // A compressed zone can be thinner than any even strip, so strips also end at the law's corners.
  for (const Breakpoint& corner : law.features().breakpoints) {
    const double level = (corner.strain - plane.axial) / slope;
    if (level > lowest && level < highest) levels.push_back(level);
  }
  std::ranges::sort(levels);
  const bool round = !shape.discs.empty();
  const int strips = round || !law.features().quadratic ? 48 : 8;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const double height = levels[i] - levels[i - 1];
    for (int line = 0; line < 2 * strips && height > 0; ++line) {
      const int strip = line / 2;
      const double t = (strip + 0.5 + (line % 2 - 0.5) * std::numbers::inv_sqrt3) / strips;
      // A circle's strips thin out towards its ends, where the width changes fastest.
      const double level = levels[i - 1] + height * (round ? t * t * (3 - 2 * t) : t);
      const double thickness = height / (2 * strips) * (round ? 6 * t * (1 - t) : 1);
      const double load = law.at(plane.axial + slope * level).stress * thickness;
      if (load == 0) continue;
      const Cut cut = cut_of(shape, up, along, level);
      add_force(sum, load * cut.length, load * (cut.length * level * up + cut.moment * along));
    }
  }
}

double bending_strain(const StrainPlane& plane, Point at) {
  return -plane.curvature * at.y - plane.curvature_y * at.x;
}

}  // namespace

BruteForces brute_forces(const Section& section, const StrainPlane& plane) {
  BruteForces sum;
  for (const Body::Part& part : section.body().parts()) {
    add_strips(part.net, part.region.law, plane, sum);
  }
  for (const SteelFibre& fibre : section.fibres()) {
    const double strain = plane.axial + bending_strain(plane, fibre.at);
    double stress =
        fibre.held_stress.value_or(fibre.group->law.at(fibre.prestrain + strain).stress);
    if (fibre.displaced != nullptr) stress -= displaced_at(fibre, strain).stress;
    add_force(sum, stress * fibre.area, stress * fibre.area * fibre.at);
  }
  return sum;
}

StrainWindow strain_window(const Section& section, const StrainPlane& plane) {
  const auto [slope, up] = slope_of(plane);
  StrainWindow window;
  for (const Body::Part& part : section.body().parts()) {
    const double lowest = corner_levels(part.net, up).front();
    window.low =
        std::max(window.low, part.region.law.features().compression_limit - slope * lowest);
  }
  for (const SteelFibre& fibre : section.fibres()) {
    if (fibre.held_stress) continue;
    const double strain = fibre.prestrain + bending_strain(plane, fibre.at);
    window.low = std::max(window.low, fibre.group->law.features().compression_limit - strain);
    window.high = std::min(window.high, fibre.group->law.features().tension_limit - strain);
  }
  return window;
}

std::vector<double> scan_moments(const Section& section, double curvature, double axial_force) {
  constexpr int kSteps = 60;
  const StrainWindow window = strain_window(section, {0, curvature});
  const double span =
      std::min(window.high - window.low, 0.2 + std::abs(curvature) * section.body().gross().height);
  const auto is_short = [&](double strain) {
    return section.level_resultants({strain, curvature}).axial < axial_force;
  };
  std::vector<double> moments;
  double last = window.low;
  bool was_short = is_short(last);
  for (int step = 1; step <= kSteps && span > 0; ++step) {
    const double next = window.low + span * std::pow(static_cast<double>(step) / kSteps, 3);
    const bool now_short = is_short(next);
    if (was_short && !now_short) {
      double high = next;
      for (int halving = 0; halving < 30; ++halving) {
        const double middle = (last + high) / 2;
        (is_short(middle) ? last : high) = middle;
      }
      moments.push_back(section.level_resultants({high, curvature}).moment);
    }
    last = next;
    was_short = now_short;
  }
  return moments;
}

double gap_to_limit(const Section& section, const StrainPlane& plane) {
  const StrainWindow window = strain_window(section, plane);
  return std::min(plane.axial - window.low, window.high - plane.axial);
}

bool finds_state_downhill(const Section& section, double axial_force, StrainPlane plane) {
  constexpr int kSteps = 200;
  plane.curvature *= 1 + 1e-6;
  const auto is_short = [&](double strain) {
    return section.level_resultants({strain, plane.curvature}).axial < axial_force;
  };
  const bool stretches = is_short(plane.axial);
  const StrainWindow window = strain_window(section, plane);
  const double edge = stretches ? std::min(window.high, plane.axial + 1) : window.low;
  for (int step = 1; step <= kSteps; ++step) {
    if (is_short(std::lerp(plane.axial, edge, 1.0 * step / kSteps)) != stretches) return true;
  }
  return false;
}

std::optional<Scanned> scan_between(const Section& section, double axial_force, double moment,
                                    Scanned less, Scanned more) {
  const double rise = more.moment - less.moment;
  for (int halving = 0; halving < 20; ++halving) {
    const double curvature = (less.curvature + more.curvature) / 2;
    const std::vector<double> moments = scan_moments(section, curvature, axial_force);
    if (moments.empty()) return std::nullopt;
    const double nearest =
        std::ranges::min(moments, {}, [&](double each) { return std::abs(each - moment); });
    (nearest < moment ? less : more) = {curvature, nearest};
  }
  return more.moment - less.moment < 0.01 * rise ? std::optional(more) : std::nullopt;
}

bool fails_under_rising_force(const Section& section, double axial_force) {
  constexpr int kLoads = 200;
  constexpr int kMostMoves = 5000;
  // No tangent exceeds this, so no move overshoots.
  double stiffness = 0;
  for (const Body::Part& part : section.body().parts()) {
    stiffness += 2 * part.area * part.region.law.features().modulus;
  }
  for (const SteelFibre& fibre : section.fibres()) {
    stiffness += 2 * fibre.area * fibre.group->law.features().modulus;
  }
  const double height = section.body().gross().height;
  StrainPlane plane{section.first_guess().axial, section.first_guess().curvature};
  for (int load = 0; load <= kLoads; ++load) {
    for (int move = 0; move < kMostMoves; ++move) {
      const LevelResultants sum = section.level_resultants(plane);
      const double excess = sum.axial - axial_force * load / kLoads;
      if (std::hypot(excess, sum.moment / height) < 1e-6 * section.squash_load()) break;
      plane.axial -= excess / stiffness;
      plane.curvature -= 4 * sum.moment / (stiffness * height * height);
    }
    if (gap_to_limit(section, plane) < 0) return load > 0;
  }
  return false;
}

}  // namespace mphi::test
