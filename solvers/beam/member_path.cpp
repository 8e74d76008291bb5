#include "mphi/solvers/beam/member_path.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/solvers/beam/stability.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

using Kind = Gauge::Kind;

// Shares of the leading fibre's strain so far.
constexpr double kLongestStep = 1;
constexpr double kFineStep = 0.01;      ///< below which a step may have any error
constexpr double kShortestTurn = 1e-3;  ///< within which a peak of the load counts as found
// A cubic's error over a step is about the square of a straight line's, and Newton's last change
// leaves about its own square. So both are multiples of the tolerance's root.
constexpr double kStepError = 3;
constexpr double kLastChange = 0.3;
constexpr double kMostGrowth = 2.5;   ///< of one step over the last
constexpr double kRejectedError = 3;  ///< times the error that steps aim at
/// Another station takes the lead when it strains this much faster, so that equals do not trade it.
constexpr double kClearLead = 1.3;
// These only bound loops. A step that has been cut so often is below rounding, and few paths take a
// fifth of these iterations.
constexpr int kMostTries = 24;
constexpr int kMostGoals = 12;
constexpr std::size_t kMostIterationsAtEachStation = 200;

/// Of the faces that bending has stretched and shortened, the lever of that which a change takes
/// further, signed so that its strain grows.
StrainPlane fastest_fibre(const Station& station, const StrainPlane& change) {
  const Extent& extent = station.section.body().extent();
  const StrainPlane bent = station.committed.plane - station.origin;
  const Point uphill = gradient_of(bent == StrainPlane{} ? change : bent);
  const StrainPlane stretched = lever_of(farthest(extent, uphill));
  const StrainPlane shortened = -1 * lever_of(farthest(extent, -1 * uphill));
  // As a crack runs, the other face may relax and then shorten again.
  const bool cracks = station.committed.released && !station.committed.yielding;
  return cracks || dot(stretched, change) >= dot(shortened, change) ? stretched : shortened;
}

const char* event_name(Kind kind) {
  if (kind == Kind::limit) return "ultimate";
  return kind == Kind::yield      ? "first_yield"
         : kind == Kind::cracking ? "cracking"
                                  : "decompression";
}

}  // namespace

MemberPath::MemberPath(Member& member)
    : member_(member),
      stations_(member.stations.all),
      stiffening_(member),
      // A straight line's error over a step is about the root of a cubic's.
      step_error_(kStepError * std::sqrt(member.beam.tolerance)) {
  record(0, true);
  nodes.back().given_load = true;
  if (!member_.statics.permanent.loads.empty()) apply_permanent_loads();
  cracked_at_start = std::ranges::any_of(stations_, &Station::is_cracked);
  choose_watches();
  if (member_.statics.growing_size > 0) wanted_load_ = member_.statics.growing_size;
  follow();
  if (member_.may_buckle()) end_if_buckled();
}

void MemberPath::follow() {
  find_quiet_sizes();
  control_ = {.unknown = Member::kLoad};
  step_ = kFirstStep;
  along_per_strain_ = 1;
  keeps_lead_ = false;
  deflection_slope_ = greatest_load_ = 0;
  bare_deflection_ = deflection();
  double camber = 0;
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    camber += member_.influence(i) * member_.resting_curvature(i);
  }
  greatest_deflection_ = std::abs(camber);
  if (!member_.find_rates(control_)) throw SolverError("the resting beam has no stiffness");
  while (take_step()) {
    if (member_.iterations > kMostIterationsAtEachStation * stations_.size()) {
      throw SolverError("the beam's path does not end");
    }
  }
}

/// They grow as any load does, from a factor of 0 to 1, and only the end of that is kept.
void MemberPath::apply_permanent_loads() {
  if (member_.grow(member_.statics.permanent)) {
    watches(Kind::limit) = ends_at_wanted_load_ = true;
    wanted_load_ = 1;
    follow();
    if (wanted_load_) {
      if (member_.may_buckle()) end_if_buckled();
      const std::string place = std::to_string(std::lround(stations_[events.back().station].x));
      throw CapacityError("the beam fails under its permanent loads, of which it carries " +
                          std::to_string(static_cast<int>(100 * greatest_load_)) + " %: " + place +
                          " mm along the span, " +
                          (end ? "by " + std::string(name_of(end->cause))
                               : "the strain passes that at which concrete usually crushes"));
    }
    ends_at_wanted_load_ = false;
    nodes.resize(1);
    events.clear();
    if (first_softening < SIZE_MAX) first_softening = 1;
  }
  member_.unknowns[Member::kLoad] = 0;
  member_.permanent_share = 1;
  member_.commit();
  member_.grow(member_.statics.growing);
  member_.place();
  record(0, true);
  nodes.back().given_load = true;
  start = 1;
}

/// Also scales the rates to the strain of the fibre that then leads.
void MemberPath::choose_leader() {
  const auto speed_of = [&](std::size_t i) {
    const StrainPlane& rate = member_.rates.planes[i];
    return dot(fastest_fibre(stations_[i], rate), rate);
  };
  // A beam that has come through a dip is stable again, and has only its load to take back.
  const auto rises = [](const Station& station) { return station.trial.tangent.rises(); };
  if (nodes.back().load() < 0 && member_.rates.unknowns[Member::kLoad] < 0 &&
      !member_.may_buckle() && !member_.stations.has_external &&
      std::ranges::all_of(stations_, rises)) {
    member_.scale_rates(-1);
    control_.leader.reset();
    keeps_lead_ = false;
  }
  std::optional<std::size_t> leader = control_.leader;
  double speed = leader ? speed_of(*leader) : 0;
  double needed = kClearLead * speed;
  for (std::size_t i = 0; i < stations_.size() && !keeps_lead_; ++i) {
    const Station& station = stations_[i];
    const StrainPlane& rate = member_.rates.planes[i];
    // A crack that closes snaps shut, and its strain goes nowhere.
    if (station.trial.cracked_behind && station.direction * rate.curvature > 0) continue;
    if (2 * station.size_of(rate) <= needed || speed_of(i) <= needed) continue;
    leader = i;
    needed = speed = speed_of(i);
  }
  if (!leader && nodes.back().along == 0) {
    throw CapacityError(
        "at rest its concrete is open right through, so the beam has no stiffness to start from; "
        "give it self_weight, or give the concrete ft");
  }
  if (!leader) throw SolverError("the load does not strain the beam");
  control_ = {leader, fastest_fibre(stations_[*leader], member_.rates.planes[*leader])};
  member_.scale_rates(1 / speed);
  deflection_slope_ /= speed;
  if (nodes.back().along > 0) {
    step_ *= speed;
    along_per_strain_ /= speed;
  }
}

double MemberPath::deflection() const {
  double sum = 0;
  for (std::size_t i = 0; i < member_.quadrature.places.size(); ++i) {
    sum += member_.influence(i) * member_.bend(i);
  }
  return sum;
}

/// How far the trial state lies from a straight line, as a share of what steps aim at.
double MemberPath::error_of(double advance) const {
  const double load = member_.unknowns[Member::kLoad];
  const double foretold = nodes.back().load() + advance * member_.rates.unknowns[Member::kLoad];
  const double now = deflection();
  const double change = now - bare_deflection_;
  // The rates know nothing of how fronts move, which the last step does.
  const double off = std::min(std::abs(change - advance * member_.rates.deflection),
                              std::abs(change - advance * deflection_slope_));
  double bent = greatest_deflection_;
  double sum = 0;
  for (std::size_t i = 0; i < member_.quadrature.places.size(); ++i) {
    sum += std::abs(member_.influence(i) * member_.bend(i));
  }
  bent = std::max(bent, sum);
  return std::max(std::abs(load - foretold) / std::max(greatest_load_, std::abs(load)),
                  off / bent) /
         step_error_;
}

/// Whether a hinge may have turned much further within the step than at either end of it.
bool MemberPath::hides_reversal(double advance, const Member::Change& rates) const {
  if (stations_[*control_.leader].committed.released && nodes.back().corner) return false;
  return std::ranges::any_of(member_.hinges.hinges, [&](const Hinge& hinge) {
    const Station& station = stations_[hinge.station];
    const double foretold = station.direction * advance * rates.planes[hinge.station].curvature;
    const double gained =
        station.direction * (station.trial.plane.curvature - station.committed.plane.curvature);
    return station.committed.yielding && gained < foretold / 2 &&
           foretold > step_error_ * member_.reach;
  });
}

/// Where the load turned within a step, if what that hides matters.
std::optional<double> MemberPath::turn_before(double advance, double first_slope) {
  const double last_slope = member_.rates.unknowns[Member::kLoad];
  const double first = nodes.back().load();
  const double last = member_.unknowns[Member::kLoad];
  if (first_slope * last_slope >= 0) return std::nullopt;
  const double meeting = (last - first - last_slope * advance) / (first_slope - last_slope);
  const double top = first + first_slope * std::clamp(meeting, 0.0, advance);
  const bool matters =
      first_slope > 0 ? top > (1 + member_.beam.tolerance) * std::max({first, last, greatest_load_})
                      : top < 0 && std::min(first, last) > 0;
  if (!matters) return std::nullopt;
  return std::clamp(meeting, advance / 10, advance * 0.9);
}

/// Solves for a goal, or for whatever is passed on the way to it. Returns how far that took the
/// leading fibre.
std::optional<double> MemberPath::reach(Goal& goal) {
  const double from = dot(control_.lever, stations_[*control_.leader].committed.plane);
  double advance = step_ * goal.share;
  std::vector<std::size_t> peaked;
  for (int count = 0; count < kMostGoals; ++count) {
    const bool exact = goal.gauge || goal.control.unknown;
    const double tolerance = member_.beam.tolerance;
    const bool solved = member_.solve(
        goal.control, advance,
        exact ? std::min(kEventCloseness, tolerance) : kLastChange * std::sqrt(tolerance));
    std::optional<Goal> earlier = solved || member_.is_overloaded() ? passed_goal() : std::nullopt;
    if (goal.overloaded) peaked.push_back(*goal.control.leader);
    const bool returns =
        earlier && earlier->overloaded && std::ranges::count(peaked, *earlier->control.leader) > 0;
    if (!solved && (!earlier || !earlier->overloaded || returns)) break;
    // Of two that each just overload the other at their peaks, either may fall first.
    if (returns && goal.overloaded &&
        stations_[*earlier->control.leader].overload() < std::sqrt(tolerance)) {
      earlier.reset();
    }
    if (!earlier && !goal.overloaded) earlier = passed_peak(goal);
    if (!earlier) {
      const double moved = member_.value_of(control_) - from;
      // A goal that lies far beyond the step was foretold too soon.
      const Station& leader = stations_[*goal.control.leader];
      const double turn = std::abs(leader.trial.plane.curvature - leader.committed.plane.curvature);
      // Unstrained concrete has the tangent of compression, which says little of the first turn.
      const double slight = kUnitStrain / leader.section.body().gross().height;
      if (count == 0 && moved > kMostGrowth * step_) break;
      // The peak from which the leader is falling lies behind it.
      if (goal.overloaded && goal.control.leader == control_.leader && leader.committed.released)
        break;
      if (turn > std::max(kMostGrowth * member_.reach, slight)) break;
      return moved > 0 ? moved : advance;
    }
    goal = *earlier;
    advance *= std::clamp(goal.share, 0.0, 1.0);
  }
  step_ = std::clamp(advance, step_ / 16, step_);
  return std::nullopt;
}

/// Whether the load's slope may change abruptly at a goal.
bool MemberPath::ends_on_corner(const Goal& goal) const {
  const Station& station = stations_[*goal.control.leader];
  return goal.gauge ? !is_limit(station.gauges[*goal.gauge])
                    : goal.overloaded && !station.trial.yielding;
}

/// The control that goes on from a goal.
Control MemberPath::control_after(const Goal& goal) const {
  if (goal.control.leader == control_.leader) return control_;
  const Station& station = stations_[*goal.control.leader];
  return {goal.control.leader,
          fastest_fibre(station, station.trial.plane - station.committed.plane)};
}

bool MemberPath::take_step() {
  choose_leader();
  const Station& leader = stations_[*control_.leader];
  const double scale =
      std::abs(dot(control_.lever, leader.trial.plane - leader.origin)) + kFirstStep;
  const double from = member_.value_of(control_);
  const Member::Change rates = member_.rates;
  step_ = std::min(step_, kLongestStep * scale);
  double gain = 0;
  for (const Station& station : stations_)
    gain = std::max(gain, std::abs(station.trial.plane.curvature));
  for (int tries = 0; tries < kMostTries; ++tries) {
    member_.is_patient = step_ <= kFineStep * scale;
    member_.reach = gain + step_ * std::abs(rates.planes[*control_.leader].curvature);
    Goal goal = predicted_goal().value_or(
        Goal{{control_.leader, control_.lever, std::nullopt, from + step_}});
    if (goal.overloaded &&
        std::abs(goal.control.target - leader.trial.plane.curvature) <= kAtPeak * leader.gain() &&
        leader.gains_little(goal.control.target, member_.beam.tolerance)) {
      release(*control_.leader);
      return true;
    }
    goal.overloaded = false;
    const std::optional<double> advance = reach(goal);
    const double error = advance ? error_of(*advance) : kInfinity;
    const double fitting =
        advance.value_or(step_) * std::clamp(1 / std::sqrt(error), 1 / kMostGrowth, kMostGrowth);
    const double fine = kFineStep * scale;
    if (!advance) {
      step_ = fitting;
    } else if (error > kRejectedError && step_ > fine) {
      step_ = std::max(std::min(fitting, step_ / 2), fine);
    } else if (std::min(*advance, step_) > fine && hides_reversal(*advance, rates)) {
      step_ = std::max(std::min(*advance, step_) / 2, fine);
    } else if (ends_on_corner(goal)) {
      return accept(goal, *advance);
    } else if (!member_.find_rates(control_after(goal))) {
      step_ /= kMostGrowth;
    } else if (const auto turn = turn_before(*advance, rates.unknowns[Member::kLoad]);
               turn && std::min(*advance, step_) > kShortestTurn * scale) {
      step_ = *turn * std::min(1.0, step_ / *advance);
    } else {
      if (goal.control.leader != control_.leader) member_.find_rates(control_);
      if (goal.share == 1) step_ = std::max(fitting, fine);
      return accept(goal, *advance);
    }
    member_.revert();
    member_.rates = rates;
  }
  throw SolverError("no state of the beam was found past a load of " +
                    std::to_string(std::lround(nodes.back().load())) + " N");
}

/// Commits the trial state. False if the path has ended.
bool MemberPath::accept(const Goal& goal, double advance) {
  const std::size_t index = *goal.control.leader;
  member_.commit();
  const double before = bare_deflection_;
  record(advance, goal.gauge.has_value());
  deflection_slope_ = advance > 0 ? (bare_deflection_ - before) / advance : 0;
  nodes.back().leader = index;
  nodes.back().gives_way = stations_[index].trial.yielding || stations_[index].crack_control < 1;
  nodes.back().face = goal.gauge                        ? goal.control.lever.axial
                      : stations_[index].trial.yielding ? -1
                                                        : 1;
  nodes.back().lever = goal.control.unknown ? control_.lever : goal.control.lever;
  keeps_lead_ = stations_[index].trial.released;
  if (member_.may_buckle()) {
    const auto rises = [](const Station& station) { return station.trial.tangent.rises(); };
    nodes.back().unstable = std::ranges::all_of(stations_, rises) && !is_stable(member_);
    // It has buckled, and a load that pulls it back would teach nothing.
    if (nodes.back().unstable && nodes.back().load() < 0 && greatest_load_ > 0 &&
        first_softening == SIZE_MAX) {
      events.push_back({"ultimate", nodes.size() - 1, index});
      return false;
    }
  }
  if (goal.overloaded) release(index);
  if (goal.control.unknown == Member::kLoad) return accept_load(goal);
  if (goal.control.unknown) {
    const FreeLength& free =
        member_.stations.free_lengths[*goal.control.unknown - member_.strain_index(0)];
    const bool ruptures = goal.control.target > free.resting_strain;
    end = ruptures ? LoadPath::End{Failure::tendon_rupture, key_of(*free.group)} : LoadPath::End{};
    stop = ruptures ? BeamStop::limit : BeamStop::tendons_slacken;
    events.push_back({"ultimate", nodes.size() - 1, index});
    return false;
  }
  if (!goal.gauge) return !ends_spent();
  const Gauge& gauge = stations_[index].gauges[*goal.gauge];
  events.push_back({event_name(gauge.kind), nodes.size() - 1, index, goal.gauge});
  watches(gauge.kind) = false;
  find_quiet_sizes();
  if (!is_limit(gauge)) {
    const double step = step_;
    lead_with(index, goal.control.lever);
    if (gauge.kind == Kind::decompression) step_ = step;
    return true;
  }
  if (is_material_limit(gauge)) {
    end = {failure_of(gauge), key_of(gauge)};
  } else {
    stop = BeamStop::no_limit;
  }
  return false;
}

bool MemberPath::accept_load(const Goal& goal) {
  nodes.back().given_load = true;
  if (goal.control.target != wanted_load_) return true;
  events.push_back({"service", nodes.size() - 1, *goal.control.leader});
  wanted_load_.reset();
  return !ends_at_wanted_load_;
}

void MemberPath::record(double advance, bool corner) {
  Node node{member_.state(), nodes.empty() ? 0 : nodes.back().along + along_per_strain_ * advance,
            corner};
  node.deflection = bare_deflection_ = deflection();
  for (std::size_t i = 0; i < stations_.size() && member_.beam.tension_stiffening; ++i) {
    const double relief = stiffening_.relief_at(i);
    node.stations[i].bend -= relief;
    node.stations[i].curvature -= relief;
  }
  greatest_load_ = std::max(greatest_load_, node.load());
  greatest_deflection_ = std::max(greatest_deflection_, std::abs(bare_deflection_));
  nodes.push_back(std::move(node));
}

}  // namespace mphi
