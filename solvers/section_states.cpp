#include "mphi/solvers/section_states.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/solvers/errors.hpp"
#include "mphi/solvers/rising_root.hpp"

namespace mphi {
namespace {

using Quantity = CapacityError::Quantity;

/// The extreme axial force of that `sign` over the uniform strains that `corners` span.
double most_axial_force(const Section& section, const std::vector<double>& corners, double sign) {
  const auto loss = [&](double strain) { return -sign * section.level_resultants({strain}).axial; };
  if (section.is_monotonic()) return -sign * loss(sign < 0 ? corners.front() : corners.back());
  const auto best = std::ranges::min_element(corners, {}, loss);
  const double low = *(best == corners.begin() ? best : best - 1);
  const double high = *(best + 1 == corners.end() ? best : best + 1);
  constexpr int kBits = 26;  // half of a double's, which is all that a minimum has
  const auto refined = boost::math::tools::brent_find_minima(
      [&](double share) { return loss(low + share * (high - low)); }, 0.0, 1.0, kBits);
  return -sign * std::min(loss(*best), refined.second);
}

/// The state with no curvature in the direction of bending.
std::optional<PathPoint> straight_state(const Equilibrium& equilibrium) {
  // A stress block's force jumps under a uniform strain, so it needs a trace of curvature.
  constexpr double kTraceStrain = 1e-7;
  const bool block = equilibrium.section().is_ultimate_only();
  const auto point = equilibrium.at_curvature(block ? kTraceStrain / equilibrium.depth() : 0, {});
  if (!point || !is_within_limits(gauges_of(equilibrium.section()), point->plane)) {
    return std::nullopt;
  }
  return point;
}

/// The ways up and down from a state. Each is followed only as far as it is asked for.
class Paths {
 public:
  Paths(const Equilibrium& equilibrium, const PathPoint& start)
      : equilibrium_(equilibrium), start_(start) {}

  std::optional<PathPoint> at_moment(double moment) {
    if (std::abs(moment - start_.moment) <= equilibrium_.moment_tolerance()) return start_;
    if (moment >= start_.moment) return up().at_moment(moment);
    const auto point = down().at_moment(-moment);
    return point ? std::optional(turned(*point)) : std::nullopt;
  }

  [[noreturn]] void refuse(double moment, const char* cause) {
    const auto peak_of = [](LoadPath& path) {
      path.complete();
      if (!path.end()) return kInfinity;
      return path.nodes()[path.peak()].moment;
    };
    const double ahead = peak_of(up());
    const double behind = -peak_of(down());
    if (moment > behind && moment < ahead) {
      throw CapacityError(
          "the section snaps past this moment when it cracks, and finds no rest at it");
    }
    throw CapacityError(
        cause, signed_range({Quantity::moment, moment, behind, ahead}, equilibrium_.bending()));
  }

 private:
  LoadPath& up() { return up_ ? *up_ : up_.emplace(equilibrium_, start_); }
  LoadPath& down() {
    if (down_) return *down_;
    return down_.emplace(Equilibrium(equilibrium_.section(), reversed(equilibrium_.bending())),
                         turned(start_));
  }

  Equilibrium equilibrium_;
  PathPoint start_;
  std::optional<LoadPath> up_;
  std::optional<LoadPath> down_;
};

/// The minimum of the energy to which a section descends under a moment, with its curvature free.
std::optional<PathPoint> snap_under(const Equilibrium& equilibrium, double moment,
                                    const PathPoint& from) {
  constexpr double kFirstStride = kTypicalStrain / 100;
  constexpr double kFarthest = 1;  // a strain, over the depth
  std::optional<PathPoint> point = from;
  const auto excess = [&](double curvature) -> std::optional<Sample> {
    point = equilibrium.descend(curvature, point->plane, kFirstStride, kFarthest);
    return point ? std::optional(Sample{point->moment - moment, point->stiffness}) : std::nullopt;
  };
  const RootSearch search{from.curvature, kFirstStride / equilibrium.depth(),
                          kFarthest / equilibrium.depth(), equilibrium.moment_tolerance()};
  return find_rising_root(excess, search) ? point : std::nullopt;
}

/// The state at zero moment that an axial force reaches as it grows from nothing. Near the axial
/// limits a section can stand bent where it cannot stand straight. One that has no such state with
/// no force starts as it rests, under its dead moment, and sheds that moment on the way.
std::optional<PathPoint> load_axially(const Equilibrium& equilibrium) {
  const Section& section = equilibrium.section();
  const std::vector<Gauge> gauges = gauges_of(section);
  Bending bending = equilibrium.bending();
  bending.axial_force = 0;
  const Equilibrium unloaded(section, bending);
  std::optional<PathPoint> reached;
  if (equilibrium.bending().axial_force != 0) reached = find_initial_state(unloaded);
  const StrainPlane& rest = section.first_guess();
  if (!reached) reached = unloaded.at_curvature(dot(rest, unloaded.along()), rest);
  if (!reached || !is_within_limits(gauges, reached->plane)) return std::nullopt;
  const double first_moment = reached->moment;
  constexpr double kLeastStep = 1e-4;  // of the force; below it the branch has ended
  for (double share = 0, step = 0.5;;) {
    const double next = std::min(1.0, share + step);
    bending.axial_force = next * equilibrium.bending().axial_force;
    const Equilibrium loaded(section, bending);
    const double moment = (1 - next) * first_moment;
    const bool snaps = step < kLeastStep;
    const auto point =
        snaps ? snap_under(loaded, moment, *reached) : loaded.at_moment(moment, reached->plane);
    if (point && point->stable && point->stiffness > 0 && is_within_limits(gauges, point->plane)) {
      if (next == 1) return point;
      reached = point;
      share = next;
      if (snaps) step = std::max(1 - share, kLeastStep);
    } else if (snaps) {
      return std::nullopt;
    } else {
      step /= 2;
    }
  }
}

/// The axial force between zero and the applied one at which `stands` turns false.
template <class Stands>
double last_standing(Bending bending, double fails_at, Stands stands) {
  constexpr int kHalvings = 16;  // for the digits that a message shows
  double stands_at = 0;
  for (int halving = 0; halving < kHalvings; ++halving) {
    bending.axial_force = (stands_at + fails_at) / 2;
    (stands(bending) ? stands_at : fails_at) = bending.axial_force;
  }
  return stands_at;
}

[[noreturn]] void refuse_axial_force(const Equilibrium& equilibrium, bool at_zero_moment) {
  const Section& section = equilibrium.section();
  const double demand = equilibrium.bending().axial_force;
  AxialRange range = axial_range(section);
  if (demand < range.compression || demand > range.tension) {
    throw CapacityError("the section cannot carry this axial force",
                        {Quantity::axial_force, demand, range.compression, range.tension});
  }
  const auto stands = [&](const Bending& bending) {
    const Equilibrium trial(section, bending);
    try {
      return (at_zero_moment ? find_initial_state(trial) : straight_state(trial)).has_value();
    } catch (const SolverError&) {
      return false;  // the search closes in on the limit, where a path can stall
    }
  };
  Bending unloaded = equilibrium.bending();
  unloaded.axial_force = 0;
  if (!stands(unloaded)) throw CapacityError("the section fails under its prestress alone");
  (demand < 0 ? range.compression : range.tension) = demand;
  for (double* limit : {&range.compression, &range.tension}) {
    if (std::isfinite(*limit)) *limit = last_standing(unloaded, *limit, stands);
  }
  throw CapacityError(at_zero_moment
                          ? "the section cannot carry this axial force at its centroid (M = 0)"
                          : "the section cannot carry this axial force without a lateral moment",
                      {Quantity::axial_force, demand, range.compression, range.tension});
}

/// The state under the last stage's moment. Going there from zero moment could crack a deck that
/// never carried so little.
std::optional<PathPoint> from_rest(const Equilibrium& equilibrium) {
  const std::optional<SectionState>& rest = equilibrium.section().rest();
  if (!rest) return std::nullopt;
  const double moment = dot(equilibrium.along(), {0, rest->forces.moment, rest->forces.moment_y});
  return intact_state(equilibrium, moment, rest->plane);
}

/// Where a path begins: at zero moment, or straight if the section needs a moment to stand.
PathPoint any_start(const Equilibrium& equilibrium) {
  std::optional<PathPoint> start;
  if (!equilibrium.section().is_ultimate_only()) start = find_initial_state(equilibrium);
  if (!start) start = straight_state(equilibrium);
  if (!start) refuse_axial_force(equilibrium, false);
  return *start;
}

}  // namespace

std::optional<PathPoint> intact_state(const Equilibrium& equilibrium, double moment,
                                      const StrainPlane& guess) {
  const auto point = equilibrium.at_moment(moment, guess);
  if (!point || !point->stable) return std::nullopt;
  const std::vector<Gauge> gauges = gauges_of(equilibrium.section());
  const bool intact = is_within_limits(gauges, point->plane) && is_intact(gauges, point->plane);
  return intact ? point : std::nullopt;
}

AxialRange axial_range(const Section& section) {
  constexpr double kNoLimit = 1;
  double low = -kNoLimit;
  double high = kNoLimit;
  for (const Gauge& gauge : gauges_of(section)) {
    const Reading at_rest = read(gauge, {});
    if (gauge.kind != Gauge::Kind::limit || at_rest.gradient.axial == 0) continue;
    const double strain = -at_rest.excess / at_rest.gradient.axial;
    at_rest.gradient.axial < 0 ? low = std::max(low, strain) : high = std::min(high, strain);
  }
  std::vector<double> corners{low, high};
  const auto add_corners = [&](const Law& law, double prestrain) {
    for (const Breakpoint& corner : law.features().breakpoints) {
      corners.push_back(std::clamp(corner.strain - prestrain, std::min(low, high), high));
    }
  };
  for (const Body::Part& part : section.body().parts()) {
    add_corners(part.region.law, part.own.offset.axial);
  }
  for (const SteelFibre& fibre : section.fibres()) add_corners(fibre.group->law, fibre.prestrain);
  std::ranges::sort(corners);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  const auto is_endless = [&](double strain) {
    return std::abs(strain) == kNoLimit && section.level_resultants({strain}).axial_by_strain > 0;
  };
  return {is_endless(low) ? -kInfinity : most_axial_force(section, corners, -1),
          is_endless(high) ? kInfinity : most_axial_force(section, corners, 1)};
}

std::optional<PathPoint> find_initial_state(const Equilibrium& equilibrium) {
  if (auto point = intact_state(equilibrium, 0, equilibrium.section().first_guess())) return point;
  const auto straight = straight_state(equilibrium);
  const auto point = straight ? Paths(equilibrium, *straight).at_moment(0) : std::nullopt;
  return point ? point : load_axially(equilibrium);
}

PathPoint initial_state(const Equilibrium& equilibrium) {
  if (const auto point = find_initial_state(equilibrium)) return *point;
  if (equilibrium.bending().axial_force == 0) {
    Paths(equilibrium, any_start(equilibrium))
        .refuse(0,
                "the prestress breaks the section unless a moment acts, so no curve starts at 0");
  }
  refuse_axial_force(equilibrium, true);
}

SectionState state_under(const Section& section, const Bending& bending, double moment) {
  require_full_laws(section);
  const Equilibrium equilibrium(section, bending);
  const std::optional<PathPoint> rested = from_rest(equilibrium);
  Paths paths(equilibrium, rested ? *rested : any_start(equilibrium));
  const auto point = paths.at_moment(moment);
  if (!point) paths.refuse(moment, "the section cannot carry this moment");
  return *point;
}

UltimateState ultimate_of(const LoadPath& path) {
  if (!path.end()) {
    throw InvalidParameter("materials",
                           "no law here reaches a limit strain, so there is no ultimate state; use "
                           "laws with limits, or ask for given curvatures or a [state]");
  }
  const double peak = path.nodes()[path.peak()].moment;
  if (path.equilibrium().bending().axial_force == 0 &&
      std::abs(peak) <= kNoMoment * path.equilibrium().moment_tolerance()) {
    throw CapacityError("the section carries no moment: nothing in it takes tension",
                        {Quantity::moment, 0, 0, 0});
  }
  return {path.nodes().back(), *path.end(), peak};
}

UltimateState ultimate_state(const Section& section, const Bending& bending) {
  const Equilibrium equilibrium(section, bending);
  LoadPath path(equilibrium, any_start(equilibrium));
  path.complete();
  return ultimate_of(path);
}

CapacityError::Range signed_range(const CapacityError::Range& range, const Bending& bending) {
  if (bending.towards_x != -1) return range;
  return {range.quantity, -range.demand, -range.highest, -range.lowest};
}

void require_full_laws(const Section& section) {
  for (const Body::Part& part : section.body().parts()) {
    if (!part.region.law.features().ultimate_only) continue;
    throw InvalidParameter("regions." + part.region.name + ".material",
                           "a stress block describes the ultimate state alone; ask for [ultimate], "
                           "or use a law such as parabola-linear");
  }
}

}  // namespace mphi
