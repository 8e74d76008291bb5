#include "mphi/solvers/beam/hinges.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace mphi {
namespace {

/// Stations within this share of a peak are part of it, the more so the nearer they are.
constexpr double kNearPeak = 0.1;
/// The same for the strain at which concrete cracks, which follows the moment more closely.
constexpr double kNearCracking = 0.01;
/// In tolerances of the cracking strain. A front moves only past this, since a level stretch
/// reaches that strain all at once within the tolerance.
constexpr double kCrackMargin = 5;
/// A valley at this share of a peak parts two hinges, and one at twice that does not.
constexpr double kDeepValley = 0.3;
/// A hinge that adds less than this share of a whole zone is left out.
constexpr double kLeastHinge = 1e-4;

// Mattock (1967): a hinge reaches 0.5 d + 0.05 z each way.
constexpr double kHingePerDepth = 0.5;
constexpr double kHingePerShearSpan = 0.05;

Blend operator+(const Blend& a, const Blend& b) {
  return {a.value + b.value, a.by_plane + b.by_plane, a.by_uncracked + b.by_uncracked};
}
Blend operator*(double factor, const Blend& a) {
  return {factor * a.value, factor * a.by_plane, factor * a.by_uncracked};
}

}  // namespace

Hinges::Hinges(const Beam& beam, const Quadrature& quadrature, std::span<Station> stations,
               std::vector<std::size_t> beside)
    : parts(stations.size()),
      beam_(beam),
      quadrature_(quadrature),
      stations_(stations),
      beside_(std::move(beside)),
      first_cover_(stations.size() + 1),
      edges_{0},
      height_(stations.size()) {
  for (const auto& place : quadrature.places) edges_.push_back(edges_.back() + place.weight);
}

double Hinges::length_at(std::size_t index, double centre) const {
  if (beam_.hinge_length) return *beam_.hinge_length;
  double reach = beam_.span;
  for (const double zero : moment_zeros) reach = std::min(reach, std::abs(zero - centre));
  return kHingePerDepth * stations_[index].steel_depth + kHingePerShearSpan * reach;
}

/// Walks down both sides of a peak of `height_`. A station counts by the lowest ground on the way.
Hinges::Summit Hinges::summit_at(std::size_t index, double band) const {
  const std::size_t count = quadrature_.places.size();
  const double top = height_[index];
  double mass = stations_[index].weight;
  double moment = mass * stations_[index].trial.seat;
  Summit summit;
  Point end;  // the position of an end of the beam that the peak reaches, and how nearly
  for (const std::size_t step : {std::size_t{1}, ~std::size_t{0}}) {
    double nearness = 1;
    for (std::size_t i = index; i < count && nearness > 0; i += step) {
      const double rise = (height_[i] / top - 1) / band;
      nearness = std::clamp(1 + rise, 0.0, nearness);
      if ((i == 0 || i == count - 1) && nearness > end.y) end = {stations_[i].x, nearness};
      if (i == index) continue;
      summit.share = std::min(summit.share, 1 - nearness * std::min(rise, 1.0));
      mass += nearness * stations_[i].weight;
      moment += nearness * stations_[i].weight * stations_[i].trial.seat;
    }
  }
  // A peak at a fixed end is half of a symmetric one.
  summit.centre = std::lerp(moment / mass, end.x, end.y);
  return summit;
}

/// Rotation stays where it was laid down, so a hinge follows its summit only with what it gains.
double Hinges::centre_of(std::size_t index, double summit) const {
  const double direction = stations_[index].direction;
  const auto distance = [&](const Laid& laid) {
    return direction * laid.curvature > 0 ? std::abs(laid.summit - summit) : kInfinity;
  };
  const auto laid = std::ranges::min_element(laid_, {}, distance);
  if (laid == laid_.end() || distance(*laid) == kInfinity) return summit;
  // It is the same hinge if no deep valley lies between them.
  const auto [from, to] = std::minmax(index, laid->station);
  const double valley = std::ranges::min(std::span(height_).subspan(from, to - from + 1));
  const double same = std::clamp(valley / height_[index] / kDeepValley - 1, 0.0, 1.0);
  return std::lerp(summit, laid->centre,
                   same * std::min(1.0, direction * laid->curvature / height_[index]));
}

void Hinges::commit() {
  laid_.clear();
  for (const Hinge& hinge : hinges) {
    if (!hinge.beside)
      laid_.push_back(
          {hinge.station, hinge.summit, hinge.centre, parts[hinge.station].extra.value.curvature});
  }
}

void Hinges::seat(std::size_t index) {
  if (index >= quadrature_.places.size()) return;
  Station& station = stations_[index];
  const bool softens = station.trial.yielding.has_value();
  const double cracking_strain = station.cracking_strain();
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    height_[i] = softens ? station.direction * parts[i].extra.value.curvature
                         : station.opening_strain(stations_[i].trial.plane) + cracking_strain;
    if (!softens && i != index && stations_[i].trial.cracked) height_[i] = 0;
  }
  if (height_[index] > 0)
    station.trial.seat = summit_at(index, softens ? kNearPeak : kNearCracking).centre;
  if (softens && !station.trial.localised_from) station.trial.localised_from = station.trial.plane;
}

void Hinges::split(std::size_t index) {
  const Station& station = stations_[index];
  const Station::State& state = station.trial;
  Parts& part = parts[index];
  const double control = station.crack_control;
  Blend extra;
  Blend yielded;
  if (state.yielding &&
      station.direction * (state.plane.curvature - state.yielding->plane.curvature) > 0) {
    extra = control * Blend{state.plane - state.yielding->plane, 1};
    // Softening has no length of its own.
    yielded = state.localised_from ? control * Blend{*state.localised_from - state.yielding->plane}
                                   : extra;
  }
  if (state.opening && control < 1) {
    extra = extra + (1 - control) * Blend{state.plane - station.uncracked_plane(), 1, -1};
  }
  part.extra = extra;
  part.yielded = yielded;
  part.base = Blend{state.plane, 1} + -1 * extra;
}

/// Cracks end between two stations, where the uncracked section is just at its tensile strength.
void Hinges::find_front(std::size_t index) {
  Station& station = stations_[index];
  parts[index].cracked_share = 1;
  if (!station.trial.cracked || !station.trial.opening) return;
  for (const std::size_t side : {0, 1}) {
    const std::size_t next = index + 2 * side - 1;
    if (next >= quadrature_.places.size()) continue;
    const Station& neighbour = stations_[next];
    if (neighbour.cracked_in_stage ||
        (neighbour.trial.cracked && neighbour.direction == station.direction)) {
      // It is no longer a single crack.
      if (!station.trial.localised_from) station.trial.seat = station.x;
      continue;
    }
    const double past = station.opening_strain(station.uncracked_plane()) -
                        kCrackMargin * beam_.tolerance * station.cracking_strain();
    const double before = std::min(0.0, station.opening_strain(neighbour.trial.plane));
    const double reach = past > 0 ? std::abs(neighbour.x - station.x) * past / (past - before) : 0;
    const double front = std::max(reach, station.committed.crack_reach.at(side));
    station.trial.crack_reach.at(side) = front;
    parts[index].cracked_share +=
        (front - std::abs(edges_[index + side] - station.x)) / station.weight;
  }
}

void Hinges::find_hinges() {
  const std::size_t count = quadrature_.places.size();
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    height_[i] = stations_[i].direction * parts[i].extra.value.curvature;
  }
  hinges.clear();
  for (std::size_t i = 0; i < count; ++i) {
    if (!(height_[i] > 0) || (i > 0 && height_[i - 1] >= height_[i]) ||
        (i + 1 < count && height_[i + 1] > height_[i])) {
      continue;
    }
    const Summit summit = summit_at(i, kNearPeak);
    if (summit.share > 0)
      hinges.push_back({i, std::nullopt, centre_of(i, summit.centre), summit.centre, summit.share});
  }
  for (std::size_t i = count; i < stations_.size(); ++i) {
    if (height_[i] > 0) hinges.push_back({i, beside_[i - count], stations_[i].x});
  }
  std::ranges::sort(hinges, std::greater(),
                    [&](const Hinge& hinge) { return hinge.share * height_[hinge.station]; });
}

/// Where zones overlap, the hinge that has turned further counts.
void Hinges::cover_zones() {
  std::vector<std::pair<Interval, double>> taken;  // with their directions, from the left
  std::size_t kept = 0;
  covers_.clear();
  for (const Hinge& hinge : hinges) {
    const std::size_t covers_before = covers_.size();
    const double direction = stations_[hinge.station].direction;
    const double length = length_at(hinge.station, hinge.centre);
    const Interval zone{hinge.centre - length, hinge.centre + length};
    double from = zone.from;
    const auto cover_to = [&](double to) {
      if (to - from <= kLeastHinge * length) return;
      const std::size_t first = quadrature_.weights_over({from, to}, weights_);
      for (std::size_t i = first; i < first + weights_.size(); ++i) {
        const bool has_more = direction * parts[i].yielded.value.curvature > height_[hinge.station];
        const double share = weights_[i - first] * hinge.share / stations_[i].weight;
        covers_.push_back({i, kept, has_more ? 0 : share});
      }
    };
    for (const auto& [other, other_direction] : taken) {
      if (other_direction != direction) continue;
      cover_to(std::min(other.from, zone.to));
      from = std::max(from, other.to);
    }
    cover_to(zone.to);
    const auto start = [](const auto& entry) { return entry.first.from; };
    taken.insert(std::ranges::lower_bound(taken, zone.from, {}, start), {zone, direction});
    if (covers_.size() > covers_before) hinges[kept++] = hinge;
  }
  hinges.resize(kept);
  std::ranges::sort(covers_, {}, [](const HingeCover& cover) {
    return std::pair{cover.station, cover.hinge};
  });
  std::size_t passed = 0;
  for (std::size_t i = 0; i < first_cover_.size(); ++i) {
    while (passed < covers_.size() && covers_[passed].station < i) ++passed;
    first_cover_[i] = passed;
  }
  for (Parts& part : parts) part.feeds_hinge = false;
  for (const Hinge& hinge : hinges) {
    parts[hinge.station].feeds_hinge = parts[hinge.beside.value_or(hinge.station)].feeds_hinge =
        true;
  }
}

void Hinges::update(bool fronts_move, bool zones_move) {
  const std::size_t count = quadrature_.places.size();
  for (std::size_t i = 0; i < count; ++i) {
    split(i);
    if (fronts_move) find_front(i);
  }
  for (std::size_t i = count; i < stations_.size(); ++i) {
    const std::size_t whole = beside_[i - count];
    const StrainPlane base = parts[whole].base.value - stations_[whole].rest;
    parts[i].extra = {stations_[i].trial.plane - stations_[i].rest - base, 1};
  }
  if (zones_move && beam_.hinge_length != 0.0 && stations_.front().direction != 0) {
    find_hinges();
    cover_zones();
  }
  for (std::size_t i = 0; i < count; ++i) {
    Parts& part = parts[i];
    double covered = 0;
    StrainPlane spread;
    for (const HingeCover& cover : covers_of(i)) {
      const std::size_t peak = hinges[cover.hinge].station;
      if (stations_[peak].direction == stations_[i].direction) covered += cover.share;
      spread = spread + cover.share * parts[peak].extra.value;
    }
    part.own = part.base + (1 - covered) * part.yielded;
    if (part.cracked_share != 1 && stations_[i].trial.opening) {
      part.own = part.cracked_share * part.own +
                 (1 - part.cracked_share) * Blend{stations_[i].uncracked_plane(), 0, 1};
    }
    part.mean = part.own.value + spread;
  }
}

double Hinges::plain_curvature(std::size_t index) const {
  const Parts& part = parts[index];
  double curvature = part.base.value.curvature + part.yielded.value.curvature;
  for (const HingeCover& cover : covers_of(index)) {
    const Hinge& hinge = hinges[cover.hinge];
    const double added = parts[hinge.station].extra.value.curvature - part.yielded.value.curvature;
    curvature += std::clamp(cover.share, 0.0, hinge.share) * added;
  }
  return curvature;
}

}  // namespace mphi
