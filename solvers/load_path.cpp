#include "mphi/solvers/load_path.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

using Kind = Gauge::Kind;

/// See the header. A slope may change by two thirds of itself in a step.
constexpr double kBend = 0.25;
constexpr double kResolution = 1e-5;
/// Each fixed layer that cracks is a small snap, of the mesh and not of the section.
constexpr double kLayeredResolution = 0.02;
/// A step changes the strains by at most this share of them.
constexpr double kLongestStep = 0.5;
/// In unit curvatures, where no step can stray: a strain of 1 over the depth.
constexpr double kLongestLeap = 1e3;
/// As a share of the curvature. It moves a strain about as far as the force's tolerance does.
constexpr double kShortestStep = 1e-10;
/// The next step aims at this roughness, and is at most so many times the last.
constexpr double kAimedRoughness = 0.8;
constexpr double kMostGrowth = 4;
/// A section that snaps within this share of a limit strain has failed by that limit.
constexpr double kAtLimit = 1e-4;
/// Plain concrete has broken in two when it has this share of its peak moment left.
constexpr double kBrokenShare = 0.01;
/// In unit curvatures: a strain of 1000 over the depth, which no law with a limit survives.
constexpr double kEndless = 1e6;
constexpr std::size_t kUsualNodes = 8;
constexpr std::size_t kMostNodes = 20000;

/// The tensile strain past which no fibre of the section has any stress.
double slack_strain_of(const Section& section) {
  double strain = section.fibres().empty() ? 0 : kInfinity;
  for (const Body::Part& part : section.body().parts()) {
    const LawFeatures& law = part.region.law.features();
    strain = std::max(strain, law.steel ? kInfinity : law.slack_strain);
  }
  return strain;
}

/// Whether steel is anywhere softer than the concrete that it displaces, which is a law that falls.
bool net_law_falls(const SteelFibre& fibre) {
  if (fibre.displaced == nullptr) return false;
  if (fibre.held_stress || fibre.displaced_strain != nullptr || fibre.gain.axial != 1) return true;
  const Law& steel = fibre.group->law;
  const auto falls_beside = [&](const Law& law, double offset) {
    return std::ranges::any_of(law.features().breakpoints, [&](const Breakpoint& corner) {
      return std::ranges::any_of(std::array{-kSameStrain, kSameStrain}, [&](double side) {
        const double strain = corner.strain - offset + side;
        return steel.at(strain + fibre.prestrain).tangent < fibre.displaced->at(strain).tangent;
      });
    });
  };
  return falls_beside(steel, fibre.prestrain) || falls_beside(*fibre.displaced, 0);
}

}  // namespace

LoadPath::LoadPath(const Equilibrium& equilibrium, const PathPoint& start)
    : equilibrium_(equilibrium),
      gauges_(gauges_of(equilibrium.section())),
      unit_curvature_(kTypicalStrain / equilibrium.depth()),
      resolution_(equilibrium.section().body().layers() > 0 ? kLayeredResolution : kResolution),
      plain_(equilibrium.bending().axial_force == 0 &&
             slack_strain_of(equilibrium.section()) < kInfinity),
      unique_(equilibrium.section().is_monotonic() && !equilibrium.tilts() &&
              std::ranges::none_of(equilibrium.section().fibres(), net_law_falls)) {
  std::erase_if(gauges_, [&](const Gauge& gauge) {
    return gauge.kind != Kind::limit && reading(gauge, start).excess > -kSameStrain;
  });
  nodes_.reserve(kUsualNodes);
  if (unique_) ahead_ = equilibrium_.at_gauges(gauges_, start);
  accept(start);
  if (plain_ && slack_strain_of(equilibrium.section()) == 0) end_without_limit();
}

Reading LoadPath::reading(const Gauge& gauge, const PathPoint& point) const {
  return read(gauge, point.plane, equilibrium_.along());
}

/// Of the strains, and never much below that at which concrete cracks.
double LoadPath::size_of(const PathPoint& point) const {
  return equilibrium_.strain_scale(point.plane) + kTypicalStrain / 10;
}

double LoadPath::shortest_step(const PathPoint& from) const {
  return kShortestStep * (std::abs(from.curvature) + unit_curvature_);
}

/// How far a plane may be from where it was expected in a step.
double LoadPath::leeway(const PathPoint& first, const PathPoint& second) const {
  return kBend * equilibrium_.strain_scale(second.plane - first.plane) +
         resolution_ * size_of(first);
}

double LoadPath::moment_leeway(const PathPoint& first, const PathPoint& second) const {
  return kBend * std::abs(second.moment - first.moment) + resolution_ * std::abs(first.moment) +
         kNoMoment * equilibrium_.moment_tolerance();
}

/// The left side of the header's inequality over its right, for a step to `next`.
double LoadPath::roughness(const PathPoint& next) const {
  if (unique_) return 0;
  const PathPoint& last = nodes_.back();
  const double run = next.curvature - last.curvature;
  const double rise = next.moment - last.moment;
  // The peak is an event too, so no step may pass over it.
  const bool falls = next.stiffness < 0 || rise < 0;
  const double highest =
      std::max(nodes_[peak_].moment, next.moment) + equilibrium_.moment_tolerance();
  if (falls && last.moment + run * last.stiffness > highest) return kInfinity;
  const double plane_leeway = leeway(last, next);
  const double rise_leeway = moment_leeway(last, next);
  const auto seen_from = [&](const PathPoint& end) {
    const double miss = equilibrium_.strain_scale(next.plane - last.plane - run * end.rate);
    return std::max(miss / plane_leeway, std::abs(rise - run * end.stiffness) / rise_leeway);
  };
  return std::max(seen_from(last), seen_from(next));
}

/// Along the tangent. Under a tilt another corner may take over, so limits are read ahead too.
LoadPath::Forecast LoadPath::next_gauge(double step) const {
  const PathPoint& last = nodes_.back();
  Forecast next;
  const auto read_at = [&](const Gauge& gauge, double ahead) {
    const Reading then = read(gauge, last.plane + ahead * last.rate, equilibrium_.along());
    const double speed = dot(then.gradient, last.rate);
    const double left = ahead * speed - then.excess;
    if (speed > 0 && left > 0 && left < next.distance * speed) next = {&gauge, left / speed};
  };
  for (const Gauge& gauge : gauges_) {
    read_at(gauge, 0);
    if (equilibrium_.tilts() && gauge.kind == Kind::limit) read_at(gauge, step);
  }
  return next;
}

/// The gauge's state, if that lies ahead and no farther than a curvature.
std::optional<PathPoint> LoadPath::at_gauge(const Gauge& gauge, const StrainPlane& guess,
                                            double farthest) const {
  const PathPoint& last = nodes_.back();
  const auto point = equilibrium_.at_gauge(gauge, guess);
  if (!point || point->curvature <= last.curvature || point->curvature > farthest) return {};
  if (point->stable) return point;
  // Only symmetry holds a section on a saddle, and it then does not tilt.
  StrainPlane tilt = point->plane - last.plane - (point->curvature - last.curvature) * last.rate;
  tilt.axial = 0;
  const bool held = !last.stable && equilibrium_.strain_scale(tilt) <= kResolution * size_of(last);
  return held ? point : std::nullopt;
}

/// `beyond` itself, or the first gauge's state on the way to it. Nothing if that is not found.
std::optional<PathPoint> LoadPath::first_stop(const std::vector<Gauge>& gauges,
                                              std::optional<PathPoint> beyond) const {
  const PathPoint& last = nodes_.back();
  for (std::size_t round = 0; beyond && round <= gauges.size(); ++round) {
    Forecast first;
    for (const Gauge& gauge : gauges) {
      const double after = reading(gauge, *beyond).excess;
      if (after <= kSameStrain) continue;
      const double before = reading(gauge, last).excess;
      if (const double share = before / (before - after); share < first.distance) {
        first = {&gauge, share};
      }
    }
    if (first.gauge == nullptr) return beyond;
    // Where any tilt serves, that of a state past the gauge must not be inherited.
    const StrainPlane way =
        unique_ ? beyond->plane - last.plane : (beyond->curvature - last.curvature) * last.rate;
    beyond = at_gauge(*first.gauge, last.plane + first.distance * way, beyond->curvature);
  }
  return std::nullopt;
}

/// The state a step ahead, or at the first gauge if that comes sooner. Aiming at a gauge that is
/// due keeps a fibre from passing it and returning within the step.
std::optional<PathPoint> LoadPath::step_ahead(const Forecast& forecast, double step) const {
  const PathPoint& last = nodes_.back();
  if (forecast.distance <= step) {
    const StrainPlane guess = last.plane + forecast.distance * last.rate;
    return first_stop(
        gauges_, at_gauge(*forecast.gauge, guess, std::min(last.curvature + 2 * step, until_)));
  }
  const PathPoint expected{{last.plane + step * last.rate}, last.curvature + step};
  if (unique_) {
    return first_stop(gauges_, equilibrium_.at_curvature(expected.curvature, expected.plane));
  }
  const double stride = leeway(last, expected);
  return first_stop(gauges_,
                    equilibrium_.descend(expected.curvature, expected.plane, stride, 4 * stride));
}

/// The state in which steel meets a corner of its law on the way to `beyond`. Of many corners it is
/// the middle one, so that a ring of bars does not take a node for each.
std::optional<PathPoint> LoadPath::middle_kink(const PathPoint& beyond) const {
  const double here = kResolution * size_of(nodes_.back());
  std::vector<std::pair<double, Gauge>> passed;  // by the share of the step at which each comes
  for (const SteelFibre& fibre : equilibrium_.section().fibres()) {
    const LawFeatures& law = fibre.group->law.features();
    const double from = strain_of(fibre, nodes_.back().plane);
    const double to = strain_of(fibre, beyond.plane);
    for (const Breakpoint& corner : law.breakpoints) {
      if (!law.quadratic || (corner.strain - from) * (to - corner.strain) <= 0) continue;
      if (std::abs(corner.strain - from) <= here) continue;
      passed.push_back({(corner.strain - from) / (to - from),
                        {Kind::yield, corner.strain, to > from ? 1.0 : -1.0, {}, {}, &fibre}});
    }
  }
  if (passed.empty()) return std::nullopt;
  const auto middle = passed.begin() + (std::ssize(passed) - 1) / 2;
  std::ranges::nth_element(passed, middle, {}, [](const auto& kink) { return kink.first; });
  return first_stop(gauges_, first_stop({middle->second}, beyond));
}

/// Adds the next node of the present branch. Returns false if the branch ends at the last one.
bool LoadPath::follow_branch(double shortest) {
  const PathPoint& last = nodes_.back();
  while (!ahead_.empty() && ahead_.back().curvature <= last.curvature + shortest) ahead_.pop_back();
  if (const auto stop = ahead_.empty() ? std::nullopt : first_stop(gauges_, ahead_.back())) {
    accept(*stop);
    return true;
  }
  const double longest = unique_
                             ? kLongestLeap * unit_curvature_ + std::abs(last.curvature)
                             : kLongestStep * size_of(last) / equilibrium_.strain_scale(last.rate);
  const Forecast forecast = next_gauge(longest);
  double growth = kMostGrowth;
  for (step_ = std::min({step_, longest, until_ - last.curvature}); step_ > shortest;
       step_ = std::min(step_, forecast.distance) / 2, growth = 1) {
    std::optional<PathPoint> next = step_ahead(forecast, step_);
    const bool cut_back = next && roughness(*next) > 1;
    if (cut_back) next = middle_kink(*next);
    const double rough = next ? roughness(*next) : kInfinity;
    if (rough > 1) continue;
    const double run = next->curvature - last.curvature;
    step_ = std::max(step_, run * std::min(growth, kAimedRoughness / rough));
    accept(*next);
    on_kink_ |= cut_back;
    return true;
  }
  return false;
}

/// Takes the shortest step, to wherever the section descends. Returns false if it fails instead.
bool LoadPath::snap(double shortest) {
  const PathPoint& last = nodes_.back();
  const auto next =
      equilibrium_.descend(last.curvature + shortest, last.plane + shortest * last.rate,
                           kResolution * size_of(last), kInfinity);
  if (next && is_within_limits(gauges_, next->plane)) {
    step_ = std::max(step_, kMostGrowth * shortest);
    accept(*next);
    return true;
  }
  ended_ = true;
  end_ = End{};
  for (const Gauge& gauge : gauges_) {
    if (gauge.kind != Kind::limit) continue;
    if (reading(gauge, last).excess < -kAtLimit * std::abs(gauge.strain)) continue;
    end_ = End{failure_of(gauge), key_of(gauge)};
  }
  return false;
}

bool LoadPath::advance() {
  if (ended_) return false;
  if (nodes_.size() > kMostNodes) throw SolverError("the curve made no headway");
  const double curvature = nodes_.back().curvature;
  if (curvature > kEndless * unit_curvature_ || is_spent()) {
    end_without_limit();
    return false;
  }
  const double shortest = std::min(shortest_step(nodes_.back()), until_ - curvature);
  const bool added = (!on_kink_ && follow_branch(shortest)) || snap(shortest);
  // What crushes after plain concrete has broken in two is not its failure.
  if (ended_ && plain_) end_without_limit();
  return added;
}

void LoadPath::accept(const PathPoint& point) {
  const std::size_t index = nodes_.size();
  nodes_.push_back(point);
  if (point.moment >= nodes_[peak_].moment - equilibrium_.moment_tolerance()) peak_ = index;
  const std::size_t passed = std::erase_if(gauges_, [&](const Gauge& gauge) {
    if (reading(gauge, point).excess <= -kSameStrain) return false;
    if (gauge.kind == Kind::limit) {
      if (!end_) end_ = End{failure_of(gauge), key_of(gauge)};
      ended_ = true;
      return false;
    }
    if (gauge.kind == Kind::decompression) events_.decompression = index;
    if (gauge.kind == Kind::yield) events_.first_yield = index;
    if (gauge.kind == Kind::cracking && !events_.cracking) events_.cracking = index;
    return true;
  });
  on_kink_ = passed > 0 && !unique_;
  if (events_.first_yield == index) {
    std::erase_if(gauges_, [](const Gauge& gauge) { return gauge.kind == Kind::yield; });
  }
}

/// Whether the section has become a hinge, which turns for ever under next to no moment.
bool LoadPath::is_spent() const {
  if (equilibrium_.bending().axial_force != 0 || nodes_.size() < 2) return false;
  const double moment = std::abs(nodes_.back().moment);
  if (plain_ && moment < kBrokenShare * nodes_[peak_].moment) return true;
  return moment <= kNoMoment * equilibrium_.moment_tolerance() &&
         nodes_.back().curvature > kLongestLeap * unit_curvature_;
}

/// No limit will ever be reached. If half the moment has gone, the section broke at its peak.
void LoadPath::end_without_limit() {
  ended_ = true;
  const double noise = kNoMoment * equilibrium_.moment_tolerance();
  const double peak = nodes_[peak_].moment;
  if (nodes_.back().moment > peak - std::abs(peak) / 2 + noise) return;
  nodes_.resize(peak_ + 1);
  for (auto* event : {&events_.decompression, &events_.cracking, &events_.first_yield}) {
    if (*event > peak_) event->reset();
  }
  end_ = End{Failure::concrete_rupture, "regions"};
  // Concrete with no limit, such as cover, spalls away where steel holds the tension.
  for (const Gauge& gauge : gauges_of(equilibrium_.section())) {
    if (plain_ || gauge.kind != Kind::softening || gauge.part == nullptr) continue;
    if (reading(gauge, nodes_.back()).excess > 0) end_ = End{failure_of(gauge), key_of(gauge)};
  }
}

void LoadPath::complete() {
  while (advance()) {
  }
}

}  // namespace mphi
