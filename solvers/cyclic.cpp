#include "mphi/solvers/cyclic.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/solvers/rising_root.hpp"

namespace mphi {
namespace {

/// A state, and how it moves with the curvature at constant axial force.
struct Step : SectionState {
  StrainPlane rate{0, 1, 0};
  double stiffness = 0;
};

/// The change of axial strain and curvature_y that would cancel `axial` and `lateral`. Nothing
/// unless the tangent in those two is positive definite.
std::optional<StrainPlane> cancelling(const Resultants& sum, double axial, double lateral) {
  const double direct = sum.tangent[0].axial;
  const double coupling = sum.tangent[0].curvature_y;
  const double across = sum.tangent[2].curvature_y;
  const double determinant = direct * across - coupling * coupling;
  if (!(direct > 0 && determinant > 1e-9 * direct * across)) return std::nullopt;
  return StrainPlane{(coupling * lateral - across * axial) / determinant, 0,
                     (coupling * axial - direct * lateral) / determinant};
}

/// Takes a section from one curvature to the next. A copy goes on from the same history.
class Driver {
 public:
  Driver(const Section& section, const CyclicOptions& options)
      : tilts_(options.axis == NeutralAxis::free && !section.is_balanced()),
        restrained_(!tilts_ && !section.is_balanced()),
        fibres_(section, options.layers, tilts_),
        limits_(gauges_of(section)),
        axial_force_(options.axial_force),
        height_(section.body().gross().height),
        width_(section.body().gross().width),
        tolerance_(kTolerance * section.squash_load()) {
    std::erase_if(limits_, [](const Gauge& gauge) { return gauge.kind != Gauge::Kind::limit; });
    const Equilibrium ordinary(section, {.axial_force = axial_force_, .axis = options.axis});
    const StrainPlane guess = initial_state(ordinary).plane;
    std::optional<Step> start = solve(guess);
    if (start) start = at_zero_moment(*start, 1e-5 / height_).value_or(*start);
    if (!start || !is_within_limits(limits_, start->plane)) {
      throw CapacityError("on these layers the section cannot stand at zero moment; use more");
    }
    now_ = *start;
    fibres_.commit(now_.plane);
  }

  /// Goes to the curvature, in shorter steps if it must. Returns false if the section fails first,
  /// and then stays at the last state that it could reach.
  bool move_to(double curvature) {
    const double shortest = 1e-11 * (std::abs(now_.plane.curvature) + 1e-3 / height_);
    double longest = kInfinity;
    while (now_.plane.curvature != curvature) {
      const double left = curvature - now_.plane.curvature;
      const double length = std::min(std::abs(left), longest);
      const double next =
          length < longest ? curvature : now_.plane.curvature + std::copysign(length, left);
      const std::optional<Step> step = solve(predicted(now_, next) + bend_to(next));
      if (step && is_within_limits(limits_, step->plane)) {
        accept(*step);
        longest *= 1.5;
      } else if (length < shortest) {
        end_ = cause_of_failure(step);
        return false;
      } else {
        longest = length / 2;
      }
    }
    return true;
  }

  /// Goes toward zero moment in steps of about `length`.
  std::optional<Unloaded> unload(double length) {
    constexpr int kMostSteps = 100000;
    forget_crossing();
    const double step = -std::copysign(length, now_.forces.moment);
    for (int i = 0; i < kMostSteps && !crossing_; ++i) {
      if (!move_to(now_.plane.curvature + step)) break;
    }
    return crossing_;
  }

  /// Looks for the next state of zero moment from here on.
  void forget_crossing() {
    crossing_.reset();
    if (std::abs(now_.forces.moment) <= tolerance_ * height_) {
      crossing_ = Unloaded{now_.plane.curvature, work_};
    }
  }

  [[nodiscard]] const std::optional<Unloaded>& crossing() const { return crossing_; }
  [[nodiscard]] const Step& now() const { return now_; }
  [[nodiscard]] const HystereticSection& fibres() const { return fibres_; }
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] const std::optional<LoadPath::End>& end() const { return end_; }

 private:
  [[nodiscard]] StrainPlane predicted(const Step& from, double curvature) const {
    // The rate is unbounded where the axial stiffness vanishes, and is then no guide.
    const bool tame = std::abs(from.rate.axial) + std::abs(from.rate.curvature_y) * width_ <
                      4 * (height_ + width_);
    StrainPlane plane = from.plane + (tame ? curvature - from.plane.curvature : 0) * from.rate;
    plane.curvature = curvature;
    return plane;
  }

  /// What the last step's change of rate adds to a prediction, if the next goes on from it.
  [[nodiscard]] StrainPlane bend_to(double curvature) const {
    const double share = (curvature - now_.plane.curvature) / last_change_;
    return share > 0 && share < 2 ? share * share * last_bend_ : StrainPlane{};
  }

  [[nodiscard]] RootSearch strain_search(double start, const StrainPlane& plane,
                                         double tolerance) const {
    const double spread = std::abs(plane.curvature) * height_;
    return {start, 1e-4 + spread / 32, 2 + 4 * spread, tolerance};
  }

  /// The stable equilibrium nearest the guess, at its curvature.
  [[nodiscard]] std::optional<Step> solve(const StrainPlane& guess) const {
    return tilts_ ? solve_tilted(guess) : solve_level({guess.axial, guess.curvature});
  }

  [[nodiscard]] std::optional<Step> solve_level(StrainPlane plane) const {
    LevelResultants sum;
    const auto imbalance = [&](double strain) {
      plane.axial = strain;
      sum = fibres_.trial_level(plane);
      return std::optional(Sample{sum.axial - axial_force_, sum.axial_by_strain});
    };
    if (!find_rising_root(imbalance, strain_search(plane.axial, plane, tolerance_))) return {};
    Step step{{plane, {sum.axial, sum.moment}}};
    if (restrained_) step.forces.moment_y = fibres_.trial(plane).forces.moment_y;
    if (sum.axial_by_strain > 0) step.rate.axial = -sum.axial_by_curvature / sum.axial_by_strain;
    step.stiffness = sum.moment_by_curvature + sum.moment_by_strain * step.rate.axial;
    return step;
  }

  /// Newton with a search along each direction. The forces are the gradient of an energy, which
  /// each search lowers, so cracking fibres cannot make it cycle.
  [[nodiscard]] std::optional<Step> solve_tilted(StrainPlane plane) const {
    constexpr int kMostIterations = 200;
    Resultants sum = fibres_.trial(plane);
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      const double axial = sum.forces.axial - axial_force_;
      const double lateral = sum.forces.moment_y;
      if (std::abs(axial) <= tolerance_ && std::abs(lateral) <= tolerance_ * height_) {
        Step step{{plane, sum.forces}};
        const auto drift = cancelling(sum, sum.tangent[0].curvature, sum.tangent[2].curvature);
        step.rate = step.rate + drift.value_or(StrainPlane{});
        step.stiffness = dot(sum.tangent[1], step.rate);
        return step;
      }
      const std::optional<StrainPlane> newton = cancelling(sum, axial, lateral);
      const StrainPlane change =
          newton.value_or(StrainPlane{-axial, 0, -12 * lateral / (width_ * width_)});
      const double length = std::abs(change.axial) + std::abs(change.curvature_y) * width_;
      const StrainPlane unit = 1 / length * change;
      const StrainPlane origin = plane;
      const auto push = [&] {
        return unit.axial * (sum.forces.axial - axial_force_) +
               unit.curvature_y * sum.forces.moment_y;
      };
      const auto along = [&](double distance) {
        plane = origin + distance * unit;
        sum = fibres_.trial(plane);
        return std::optional(Sample{
            push(), dot(unit.axial * sum.tangent[0] + unit.curvature_y * sum.tangent[2], unit)});
      };
      RootSearch search = strain_search(0, plane, std::abs(push()) / 4);
      if (newton) search.start = std::min(length, search.first_step);
      if (!find_rising_root(along, search)) break;
    }
    return std::nullopt;
  }

  /// A trial state near `step`. Nothing if the moment jumps over zero, as at a crack.
  [[nodiscard]] std::optional<Step> at_zero_moment(Step step, double first_step) const {
    const auto moment = [&](double curvature) -> std::optional<Sample> {
      const std::optional<Step> next = solve(predicted(step, curvature));
      if (!next) return std::nullopt;
      step = *next;
      return Sample{step.forces.moment, step.stiffness};
    };
    const RootSearch search{step.plane.curvature, first_step, 100 * first_step,
                            tolerance_ * height_};
    return find_rising_root(moment, search) ? std::optional(step) : std::nullopt;
  }

  void accept(const Step& step) {
    const double from = now_.plane.curvature;
    const double change = step.plane.curvature - from;
    const double before = now_.forces.moment;
    const double after = step.forces.moment;
    if (!crossing_ && (before * after <= 0 || std::abs(after) <= tolerance_ * height_)) {
      double curvature = from + change * std::clamp(before / (before - after), 0.0, 1.0);
      const std::optional<Step> zero = at_zero_moment(now_, std::abs(change));
      if (zero && (zero->plane.curvature - from) * (zero->plane.curvature - from - change) <= 0) {
        curvature = zero->plane.curvature;
      }
      crossing_ = Unloaded{curvature, work_ + before / 2 * (curvature - from)};
    }
    work_ += (before + after) / 2 * change;
    last_change_ = change;
    last_bend_ = now_.plane - predicted(step, from);
    fibres_.commit(step.plane);
    now_ = step;
  }

  /// `beyond` is the equilibrium just past the present state, if there is one.
  [[nodiscard]] LoadPath::End cause_of_failure(const std::optional<Step>& beyond) const {
    LoadPath::End end;
    for (const Gauge& gauge : limits_) {
      if (!beyond || read(gauge, beyond->plane).excess <= 0) continue;
      if (read(gauge, now_.plane).excess > -1e-4 * std::abs(gauge.strain)) {
        return {failure_of(gauge), key_of(gauge)};
      }
      if (gauge.sign > 0) end = {failure_of(gauge), key_of(gauge)};
    }
    return end;
  }

  bool tilts_;
  bool restrained_;  ///< the axis is held level against a lateral moment
  HystereticSection fibres_;
  std::vector<Gauge> limits_;
  double axial_force_;
  double height_;
  double width_;
  double tolerance_;
  Step now_;
  double last_change_ = kInfinity;  ///< of curvature
  StrainPlane last_bend_;           ///< how far the last state lies off the present tangent
  double work_ = 0;
  std::optional<Unloaded> crossing_;
  std::optional<LoadPath::End> end_;
};

}  // namespace

CyclicRun cyclic(const Section& section, const CyclicOptions& options,
                 const CyclicObserver& observe) {
  require(options.steps >= 1, "cyclic.steps", "must be at least 1");
  Driver driver(section, options);
  const auto report = [&] {
    if (observe) observe(driver.now(), driver.fibres(), driver.work());
  };
  report();
  CyclicRun run;
  const std::vector<double>& targets = options.curvatures;
  double from = driver.now().plane.curvature;
  double lowest = from;
  double highest = from;
  std::optional<Driver> at_reversal;
  // Where the run itself does not unload from a reversal, a copy of the section does.
  const auto settle = [&](bool unloads) {
    if (!at_reversal) return;
    const double length = (highest - lowest) / std::max(options.steps, 50);
    run.reversals.back().unloaded =
        unloads && driver.crossing() ? driver.crossing() : at_reversal->unload(length);
    at_reversal.reset();
  };
  for (const double target : targets) {
    const bool unloads = (target - from) * driver.now().forces.moment < 0;
    driver.forget_crossing();
    for (int step = 1; step <= options.steps && !driver.end(); ++step) {
      driver.move_to(step == options.steps ? target
                                           : from + (target - from) * step / options.steps);
      report();
    }
    settle(unloads);
    if (driver.end()) break;
    from = target;
    lowest = std::min(lowest, target);
    highest = std::max(highest, target);
    run.reversals.push_back({driver.now()});
    at_reversal.emplace(driver);
  }
  settle(false);
  run.last = driver.now();
  run.end = driver.end();
  return run;
}

}  // namespace mphi
