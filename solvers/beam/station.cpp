#include "mphi/solvers/beam/station.hpp"

#include <algorithm>
#include <utility>

namespace mphi {
namespace {

using Kind = Gauge::Kind;

/// Of the beam's tolerance. A section's own searches end within that share of its curvature.
constexpr double kSearchShare = 0.125;
/// Of a law's strength. Its breakpoints are found to about this.
constexpr double kSameStress = 1e-6;

// ACI 318 asks for bonded steel of 0.004 times the area on the tension side, taken here as half of
// the section, so that unbonded members crack closely. It has bars of 420 MPa in mind.
constexpr double kCrackControlRatio = 0.002;
constexpr double kCrackControlStress = 420;
/// Steel counts fully on the tension side of the centroid, and fades out over this share of the
/// height on the other, where it still lies below the neutral axis of a cracked section.
constexpr double kTensionSideFade = 0.2;

double crack_control_of(const Station& station) {
  const Body& body = station.section.body();
  const auto on_tension_side = [&](double y) {
    return std::clamp(1 - station.direction * y / (kTensionSideFade * body.gross().height), 0., 1.);
  };
  double bonded = 0;
  for (const SteelFibre& fibre : station.section.fibres()) {
    if (!fibre.held_stress) bonded += fibre.area * on_tension_side(fibre.at.y);
  }
  for (const Body::Part& part : body.parts()) {
    if (!part.region.law.features().steel) continue;
    bonded += part.area * on_tension_side(farthest(part.extent, {0, -station.direction}).y);
  }
  // With no unbonded force there is no tied arch, so any steel is enough.
  double force = 0;
  for (const SlidingTendon& tendon : station.sliding) force += tendon.area * tendon.response.stress;
  const double needed =
      std::min(kCrackControlRatio * body.gross().area, force / kCrackControlStress);
  return bonded < needed ? bonded / needed : 1;
}

/// The mean depth of the deepest tenth of the steel, so that a token bar does not set it.
double steel_depth_of(const Station& station) {
  constexpr double kDeepestShare = 0.1;
  const Body& body = station.section.body();
  const double face = station.direction * farthest(body.extent(), {0, station.direction}).y;
  const double middle = body.gross().height / 2;
  const auto excess_of = [&](const SteelFibre& fibre) {
    return fibre.held_stress == 0.0 ? 0 : face - station.direction * fibre.at.y - middle;
  };
  const std::vector<SteelFibre>& fibres = station.section.fibres();
  double wanted = 0;
  for (const SteelFibre& fibre : fibres) {
    if (fibre.held_stress != 0.0) wanted += kDeepestShare * fibre.area;
  }
  double depth = middle;
  double above = kInfinity;
  for (double missing = wanted; missing > 0;) {
    Point layer;  // the next: its area, and its depth past the middle
    for (const SteelFibre& fibre : fibres) {
      const double excess = excess_of(fibre);
      if (excess < above && excess > layer.y) layer = {0, excess};
      if (excess == layer.y) layer.x += fibre.area;
    }
    if (layer.y == 0) break;
    depth += std::min(layer.x, missing) / wanted * layer.y;
    missing -= layer.x;
    above = layer.y;
  }
  return depth;
}

/// The greatest distances from the centroid.
Point half_size_of(const GrossProperties& gross) {
  const Point low = gross.centroid - gross.lower_left;
  const Point high = gross.upper_right - gross.centroid;
  return {std::max(low.x, high.x), std::max(low.y, high.y)};
}

/// The least shortening at which a concrete has its whole strength, if it does before its limit.
std::optional<double> strain_at_strength(const Law& law) {
  const LawFeatures& features = law.features();
  std::optional<double> strain;
  for (const Breakpoint& corner : features.breakpoints) {
    if (corner.strain > features.compression_limit &&
        -law.at(corner.strain).stress >= (1 - kSameStress) * features.strength) {
      strain = corner.strain;
    }
  }
  return strain;
}

}  // namespace

Section without_tension(const Section& section) {
  return section.with_body(section.body().with_laws(cracked));
}

Station::Station(Section placed, double position, double length, const Beam& beam)
    : section(std::move(placed)),
      x(position),
      weight(length),
      axial_force(beam.axial_force),
      axis_(beam.axis),
      closeness_(kSearchShare * beam.tolerance),
      tilts_(axis_ == NeutralAxis::free && !section.is_balanced()),
      half_size_(half_size_of(section.body().gross())) {
  trial.seat = committed.seat = x;
  watch();
}

void Station::set_section(Section changed) {
  section = std::move(changed);
  const std::vector<Body::Part>& parts = section.body().parts();
  greatest_offset_ = 0;
  for (const Body::Part& part : parts) {
    greatest_offset_ = std::max(greatest_offset_, size_of(part.own.offset));
  }
  curvature_offset_ = std::ranges::max_element(parts, {}, &Body::Part::area)->own.offset.curvature;
  tilts_ |= axis_ == NeutralAxis::free && !section.is_balanced();
  watch();
}

void Station::watch() {
  gauges = gauges_of(section);
  cracking_.clear();
  yielding_.clear();
  brittle_ = false;
  for (const Gauge& gauge : gauges) {
    if (gauge.kind == Kind::cracking) cracking_.push_back(gauge);
    if (gauge.kind == Kind::yield) yielding_.push_back(gauge);
  }
  for (const Body::Part& part : section.body().parts()) {
    const Law& law = part.region.law;
    brittle_ |= std::ranges::any_of(law.features().breakpoints, &Breakpoint::jump);
    if (const auto strain = strain_at_strength(law)) {
      yielding_.push_back({Kind::softening, *strain, -1, &part.extent, &part});
    }
  }
  if (std::ranges::count(gauges, Kind::limit, &Gauge::kind) == 0) {
    gauges.push_back({Kind::limit, -kStrainWithoutLimit, -1, &section.body().extent()});
  }
}

void Station::come_to_rest(bool spreads) {
  origin = rest = trial.plane;
  const bool bonds = !awaiting_bond.empty();
  for (const std::size_t index : awaiting_bond) {
    section.grout(index, rest);
    if (bare_) bare_->grout(index, rest);
  }
  if (bonds) watch();
  if (spreads) steel_depth = steel_depth_of(*this);
  const auto opens = [](const Body::Part& part) { return can_crack(part.region.law.features()); };
  if (spreads && std::ranges::any_of(section.body().parts(), opens)) {
    crack_control = crack_control_of(*this);
  }
  if (bonds) evaluate();
  note_cracks();
  note_thresholds();
}

void Station::place(SlidingTendon& tendon, double strain, Response response, double lift) {
  tendon.response = response;
  tendon.lift = lift;
  for (const std::size_t index : tendon.free->fibres) {
    SteelFibre& fibre = section.fibres()[index];
    fibre.prestrain = strain;
    fibre.held_stress = response.stress;
    fibre.at.y = lift - tendon.lever.curvature;
    if (!bare_) continue;
    SteelFibre& twin = bare_->fibres()[index];
    twin.prestrain = strain;
    twin.held_stress = response.stress;
    twin.at.y = fibre.at.y;
  }
}

ForceVector Station::sliding_forces() const {
  ForceVector sum;
  for (const SlidingTendon& tendon : sliding) {
    sum = sum + tendon.area * tendon.response.stress * tendon.lifted();
  }
  return sum;
}

void Station::evaluate() {
  if (tilts_) {
    const Resultants sum = acting().resultants(trial.plane);
    trial.forces = {sum.forces.axial, sum.forces.moment, sum.forces.moment_y};
    trial.tangent = tangent_of(sum);
  } else {
    const LevelResultants sum = acting().level_resultants(trial.plane);
    trial.forces = {sum.axial, sum.moment, 0};
    trial.tangent = tangent_of(sum);
  }
}

/// Takes from the curve's moment what a yielded section loses as it unloads.
void Station::unload(double curvature, double& resistance, double& stiffness) const {
  if (!committed.yielding) return;
  const Yielding& yielding = *committed.yielding;
  const double recovered = yielding.furthest - direction * curvature;
  const double plastic = yielding.furthest - direction * yielding.plane.curvature;
  if (recovered <= 0 || plastic <= 0) return;
  resistance -= direction * yielding.secant * std::min(recovered, plastic);
  if (recovered < plastic) stiffness += yielding.secant;
}

const Gauge* Station::furthest(const std::vector<Gauge>& among, const StrainPlane& plane,
                               double& excess) const {
  const Gauge* found = nullptr;
  excess = -kInfinity;
  for (const Gauge& gauge : among) {
    if (const double own = reading(gauge, plane).excess; own > excess) {
      excess = own;
      found = &gauge;
    }
  }
  return found;
}

double Station::opening_strain(const StrainPlane& plane) const {
  // Concrete with no tensile strength opens as it decompresses, which the first gauge watches.
  if (cracking_.empty()) return reading(gauges.front(), plane).excess;
  double excess = 0;
  furthest(cracking_, plane, excess);
  return excess;
}

double Station::cracking_strain() const {
  return cracking_.empty() ? 0 : std::ranges::min_element(cracking_, {}, &Gauge::strain)->strain;
}

void Station::note_cracks() {
  bool any = false;
  trial.cracked = false;
  for (const Gauge& gauge : cracking_) {
    if (read(gauge, trial.plane).excess <= 0) continue;
    any = true;
    trial.cracked |= direction * (trial.plane.curvature + gauge.part->own.offset.curvature) > 0;
  }
  trial.cracked_behind = any && !trial.cracked;
}

void Station::note_thresholds() {
  if (direction == 0) return;
  double excess = 0;
  if (cracking_.empty() ? crack_control == 1 || opening_strain(trial.plane) <= 0 : !trial.cracked) {
    trial.opening.reset();
  } else if (!trial.opening) {
    const Gauge* gauge = furthest(cracking_, trial.plane, excess);
    const Equilibrium ahead = equilibrium(section, direction);
    const StrainPlane guess = !committed.cracked           ? committed.plane
                              : section.body().is_staged() ? rest
                                                           : StrainPlane{};
    if (const auto point = ahead.at_gauge(gauge != nullptr ? *gauge : gauges.front(), guess)) {
      const Tangent tangent = tilts_ ? tangent_of(section.resultants(point->plane))
                                     : tangent_of(section.level_resultants(point->plane));
      const ForceVector forces = ForceVector{0, point->forces.moment, 0} - sliding_forces();
      if (tangent.stable && tangent.stiffness > 0) trial.opening = {point->plane, forces, tangent};
    }
  }
  if (committed.yielding) return;
  const double size = size_of(trial.plane);
  const auto may_yield = [&](const Gauge& gauge) { return size >= least_size(gauge); };
  const Gauge* gauge = std::ranges::any_of(yielding_, may_yield)
                           ? furthest(yielding_, trial.plane, excess)
                           : nullptr;
  if (gauge == nullptr || excess <= 0 || direction * trial.plane.curvature <= 0) {
    trial.yielding.reset();
  } else if (!trial.yielding) {
    // A cracked section's strains grow nearly in proportion.
    const double share = 1 - excess / dot(reading(*gauge, trial.plane).gradient, trial.plane);
    const Equilibrium ahead = equilibrium(acting(), direction);
    const auto point = ahead.at_gauge(*gauge, share * trial.plane);
    const bool on_the_way =
        point && point->curvature > 0 && point->curvature <= direction * trial.plane.curvature;
    const StrainPlane plane = on_the_way ? point->plane : trial.plane;
    trial.yielding = {plane, std::abs((on_the_way ? point->moment : moment) / plane.curvature)};
  }
}

StrainPlane Station::uncracked_plane() const {
  const Opening& opening = *trial.opening;
  return opening.plane +
         opening.tangent.change(ForceVector{0, moment, 0} - sliding_forces() - opening.forces);
}

void Station::take(const StrainPlane& plane) {
  trial.plane = plane;
  evaluate();
  unload(plane.curvature, trial.forces.curvature, trial.tangent.stiffness);
  note_cracks();
}

bool Station::settle(double reach, bool leads) {
  const bool cracked = trial.cracked;
  const bool cracked_behind = trial.cracked_behind;
  const double advance = direction * (trial.plane.curvature - committed.plane.curvature);
  trial.released = committed.released && (leads || advance >= 0);
  const bool follows_curve = leads || trial.released;
  if (!leads || !trial.released) {
    unload(trial.plane.curvature, trial.forces.curvature, trial.tangent.stiffness);
  }
  note_cracks();
  // A cracking or softening section can lose its stability, and then its curvature falls back.
  const bool may_be_unstable = leads && trial.released && trial.tangent.axial != 0;
  const ForceVector unbalanced = trial.forces - demand();
  const bool lost = !may_be_unstable &&
                    (!trial.tangent.stable ||
                     size_of(trial.tangent.unbent(unbalanced)) > kTrustedShare * trusted_change());
  if (follows_curve && lost) {
    const auto point = equilibrium(acting()).at_curvature(trial.plane.curvature, trial.plane);
    if (!point) return false;
    take(point->plane);
  } else if (!follows_curve &&
             (lost || trial.held || trial.strayed || !(trial.tangent.stiffness > 0) ||
              trial.cracked != cracked || trial.cracked_behind != cracked_behind)) {
    trial.strayed = true;
    if (!carry(reach)) return false;
  }
  trial.held &= !follows_curve;
  trial.strayed = false;
  note_thresholds();
  return true;
}

void Station::move(const StrainPlane& change, bool leads) {
  const StrainPlane next = trial.plane + change;
  if (leads) {
    trial.plane = next;
    return;
  }
  // A tangent from the plateau knows nothing of the stiff line below it.
  if (trial.yielding) {
    const double corner =
        std::max(trial.yielding->furthest, direction * trial.yielding->plane.curvature);
    const double above = direction * trial.plane.curvature - corner;
    if (above >= 0 && direction * next.curvature < corner) {
      const double curvature = direction * corner * (1 - closeness_ / 100);
      trial.plane = next + (curvature - next.curvature) * trial.tangent.rate;
      return;
    }
  }
  trial.strayed = !(size_of(change) <= trusted_change());
  if (!trial.strayed) trial.plane = next;
}

double Station::false_gain(const StrainPlane& change) const {
  if (!committed.yielding) return 0;
  const Yielding& yielding = *committed.yielding;
  const double recovered = yielding.furthest - direction * trial.plane.curvature;
  if (recovered <= 0) return 0;
  return std::max(0.0, direction * change.curvature - recovered) * yielding.secant /
         std::abs(moment);
}

bool Station::starts_to_unload(const StrainPlane& change) {
  if (!trial.yielding || trial.unloading || trial.held || direction * change.curvature >= 0)
    return false;
  if (direction * trial.plane.curvature < trial.yielding->furthest) return false;
  trial.unloading = true;
  trial.tangent.stiffness += trial.yielding->secant;
  return true;
}

const Gauge* Station::gauge_at_peak() const {
  double excess = 0;
  const Gauge* gauge = furthest(cracking_, trial.plane, excess);
  return gauge != nullptr && std::abs(excess) < 10 * kPeakCloseness * gauge->strain ? gauge
                                                                                    : nullptr;
}

double Station::overload() const {
  if (!trial.held) return 0;
  const double rounding = kNoMoment * equilibrium(section).moment_tolerance();
  return std::max(0.0, std::abs(moment - trial.forces.curvature) - rounding) /
         (std::abs(moment) + std::abs(trial.forces.curvature) + rounding) * 2;
}

bool Station::gains_little(double curvature, double share) const {
  const double gain = committed.tangent.stiffness * (curvature - committed.plane.curvature);
  return !committed.tangent.rises() || std::abs(gain) <= share * std::abs(moment) ||
         std::abs(curvature - committed.plane.curvature) <= 4 * closeness_ * std::abs(curvature);
}

void Station::release() {
  // At a corner it needs the tangent of what follows.
  if (trial.tangent.rises()) {
    const double curvature = committed.plane.curvature + curvature_offset_;
    trial.plane = committed.plane + 2 * kPeakCloseness * curvature * committed.tangent.rate;
    evaluate();
    committed.tangent = trial.tangent;
  }
  committed.seat = trial.seat;
  committed.localised_from = trial.localised_from;
  committed.released = true;
  committed.fell_at = committed.plane.curvature;
  committed.held = false;
  trial = committed;
}

void Station::commit() {
  trial.unloading = false;
  // Where it was released, a smooth peak may still lie a little ahead.
  if (trial.released && trial.tangent.rises() &&
      std::abs(trial.plane.curvature - *trial.fell_at) >
          kPeakCloseness * std::abs(*trial.fell_at + curvature_offset_)) {
    trial.released = false;
    trial.fell_at.reset();
  }
  if (trial.yielding) {
    trial.yielding->furthest =
        std::max(trial.yielding->furthest, direction * trial.plane.curvature);
  }
  committed = trial;
}

}  // namespace mphi
