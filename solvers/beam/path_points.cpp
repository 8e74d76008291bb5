#include "mphi/solvers/beam/path_points.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/solvers/beam/deflected_shape.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

/// A cubic is monotone while its end slopes are within this multiple of its chord's (Fritsch and
/// Carlson, 1980).
constexpr double kMonotoneSlope = 3;
/// A critical section that does not lead, and whose curvature gives a moment further than this
/// share of the greatest from the path's, is off its own curve: it is unloading, or snapping.
constexpr double kOffCurve = 0.005;
/// The same for the curvature that a probe's moment gives, as a share of that on the path.
constexpr double kOffPath = 0.05;

}  // namespace

PathPoints::PathPoints(Member& member, const MemberPath& path, std::size_t critical,
                       double deflection_at)
    : member_(member),
      nodes_(path.nodes),
      critical_(critical),
      tracked_{critical},
      first_unknown_(kPerStation * (1 + std::ssize(member.beam.probes))),
      values_(first_unknown_ + std::ssize(member.unknowns), std::ssize(path.nodes)) {
  const std::vector<Probe>& probes = member.beam.probes;
  for (const Probe& probe : probes) tracked_.push_back(member.quadrature.place_at(probe.position));
  for (Eigen::Index t = 0; t < std::ssize(tracked_); ++t) {
    const std::vector<double> line = influence_line(
        member.statics, member.quadrature, t == 0 ? deflection_at : probes[t - 1].position);
    for (Eigen::Index n = 0; n < values_.cols(); ++n) {
      const Member::StationRecord& record = nodes_[n].stations[tracked_[t]];
      values_.col(n).segment<kPerStation>(t * kPerStation) << deflection_of(line, nodes_[n]),
          record.plane.axial, record.plane.curvature, record.plane.curvature_y, record.sag;
    }
  }
  for (Eigen::Index n = 0; n < values_.cols(); ++n) {
    std::ranges::copy(nodes_[n].unknowns, &values_(first_unknown_, n));
    moment_range_ = std::max(moment_range_, std::abs(nodes_[n].stations[critical].moment -
                                                     nodes_[0].stations[critical].moment));
  }
  find_slopes();
}

/// Each is that of a parabola through three nodes with no corner between them.
void PathPoints::find_slopes() {
  leaving_ = arriving_ = Eigen::ArrayXXd::Zero(values_.rows(), values_.cols());
  const Eigen::Index last = values_.cols() - 1;
  const auto run = [&](Eigen::Index n) { return nodes_[n + 1].along - nodes_[n].along; };
  const auto is_smooth = [&](Eigen::Index n) {
    return n > 0 && n < last && !nodes_[n].corner && run(n - 1) > 0 && run(n) > 0;
  };
  for (Eigen::Index n = 0; n < last; ++n) {
    for (Eigen::Index q = 0; q < values_.rows() && run(n) > 0; ++q) {
      const auto chord = [&](Eigen::Index m) {
        return (values_(q, m + 1) - values_(q, m)) / run(m);
      };
      const auto bow_at = [&](Eigen::Index m) {
        return is_smooth(m) ? (chord(m) - chord(m - 1)) * run(n) / (run(m - 1) + run(m)) : 0;
      };
      const double own = chord(n);
      const auto limited = [&](double slope) {
        return std::clamp(slope, std::min(0.0, kMonotoneSlope * own),
                          std::max(0.0, kMonotoneSlope * own));
      };
      leaving_(q, n) = limited(own - bow_at(is_smooth(n) ? n : n + 1));
      arriving_(q, n + 1) = limited(own + bow_at(is_smooth(n + 1) ? n + 1 : n));
    }
  }
}

double PathPoints::value_at(PathPlace place, Eigen::Index quantity) const {
  const auto n = static_cast<Eigen::Index>(place.node);
  const double first = values_(quantity, n);
  if (place.share == 0) return first;
  const double run = nodes_[n + 1].along - nodes_[n].along;
  const double chord = values_(quantity, n + 1) - first;
  const double share = place.share;
  const double bow = (1 - share) * (run * leaving_(quantity, n) - chord) -
                     share * (run * arriving_(quantity, n + 1) - chord);
  return first + share * (chord + (1 - share) * bow);
}

std::vector<PathPlace> PathPoints::spread(std::vector<std::size_t> kept, std::size_t count) const {
  if (count >= 2 * nodes_.size()) {
    for (std::size_t n = 0; n < nodes_.size(); ++n) kept.push_back(n);
  }
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  // The curve is drawn against both the deflection and the curvature, so its length in all three
  // quantities decides.
  std::vector<double> lengths{0};
  const auto range_of = [&](Eigen::Index q) {
    return values_.row(q).maxCoeff() - values_.row(q).minCoeff();
  };
  const std::array<Eigen::Index, 3> drawn{kDeflection, kCurvature, first_unknown_};
  const std::array ranges{range_of(drawn[0]), range_of(drawn[1]), range_of(drawn[2])};
  for (Eigen::Index n = 1; n < values_.cols(); ++n) {
    double squares = 0;
    for (std::size_t k = 0; k < drawn.size(); ++k) {
      const double change = values_(drawn.at(k), n) - values_(drawn.at(k), n - 1);
      if (ranges.at(k) > 0) squares += std::pow(change / ranges.at(k), 2);
    }
    lengths.push_back(lengths.back() +
                      (nodes_[n].along > nodes_[n - 1].along ? std::sqrt(squares) : 0));
  }
  const auto spare = static_cast<double>(std::max(count, kept.size()) - kept.size());
  std::vector<PathPlace> places{{kept.front()}};
  places.reserve(std::max(count, kept.size()));
  long given = 0;
  for (std::size_t k = 1; k < kept.size(); ++k) {
    const long due =
        lengths.back() > 0 ? std::lround(spare * lengths[kept[k]] / lengths.back()) : 0;
    const auto gaps = static_cast<double>(due - given + 1);
    std::size_t n = kept[k - 1];
    for (long i = 1; i <= due - given; ++i) {
      const double at =
          std::lerp(lengths[kept[k - 1]], lengths[kept[k]], static_cast<double>(i) / gaps);
      while (lengths[n + 1] <= at && n + 1 < kept[k]) ++n;
      places.push_back({n, (at - lengths[n]) / (lengths[n + 1] - lengths[n])});
    }
    given = due;
    places.push_back({kept[k]});
  }
  return places;
}

StrainPlane PathPoints::plane_at(PathPlace place, Eigen::Index first) const {
  return {value_at(place, first + kAxial), value_at(place, first + kCurvature),
          value_at(place, first + kTilt)};
}

const Section& PathPoints::critical_section(PathPlace place) const {
  const MemberPath::Node& next = nodes_[place.node + (place.share > 0 ? 1 : 0)];
  return member_.stations.all[critical_].acting(next.stations[critical_].without_tension);
}

PathPoint PathPoints::critical_state(PathPlace place, const Gauge* gauge) {
  Station& station = member_.stations.all[critical_];
  const MemberPath::Node& next = nodes_[place.node + (place.share > 0 ? 1 : 0)];
  const Section& section = critical_section(place);
  const StrainPlane guess = plane_at(place, 0);
  const Equilibrium equilibrium = station.equilibrium(section);
  const bool leads = next.leader == critical_;
  // Its curvature may be falling back, but the strain that led goes on.
  const SteelFibre fibre{.gain = next.lever};
  const Gauge led{.strain = dot(next.lever, guess), .fibre = &fibre};
  if (gauge == nullptr && leads && next.along > 0) gauge = &led;
  std::optional<PathPoint> point;
  if (gauge != nullptr) {
    point = station.equilibrium(section, station.direction).at_gauge(*gauge, guess);
    if (point && station.direction < 0) point = turned(*point);
  }
  if (!point) point = equilibrium.at_curvature(guess.curvature, guess);
  if (point && (leads || std::abs(point->moment - station.moment) <= kOffCurve * moment_range_)) {
    return *point;
  }
  // It is reported in the first state that carries its moment.
  station.committed = {.plane = station.rest, .without_tension = &section != &station.section};
  station.trial = station.committed;
  if (station.carry(kInfinity)) {
    const StrainPlane& plane = station.trial.plane;
    point = station.trial.held ? std::nullopt : equilibrium.at_moment(station.moment, plane);
    if (!point) point = equilibrium.at_curvature(plane.curvature, plane);
  }
  if (!point) throw SolverError("the critical section has no state at a point of the beam's path");
  return *point;
}

/// Makes statics give the critical section its own moment.
void PathPoints::balance(double moment) {
  const double missing = moment - member_.stations.all[critical_].moment;
  Member::RedundantShare chosen;
  for (const Member::RedundantShare& share : member_.redundants_at(critical_)) {
    if (member_.statics.redundants[share.index].give == 0 && share.moment > chosen.moment) {
      chosen = share;
    }
  }
  const double per_load = member_.moment_per_load(critical_);
  if (chosen.moment > 0) {
    member_.unknowns[1 + chosen.index] += missing / chosen.moment;
  } else if (std::abs(per_load) > member_.beam.tolerance * member_.beam.span) {
    member_.unknowns[Member::kLoad] += missing / per_load;
  }
}

/// A station under the moment of statics. Its laws cannot give that once it has yielded and
/// unloaded, and it then keeps the strains that it has on the path.
PlacedState PathPoints::carrying(PathPlace place, std::size_t tracked) {
  const auto first = static_cast<Eigen::Index>(tracked) * kPerStation;
  const std::size_t index = tracked_[tracked];
  Station& station = member_.stations.all[index];
  station.trial.sag = value_at(place, first + kSag);
  member_.place(index);
  const Member::StationRecord& from = nodes_[place.node].stations[index];
  const Member::StationRecord& to = nodes_[place.node + (place.share > 0 ? 1 : 0)].stations[index];
  const Section& section = station.acting(to.without_tension);
  const Equilibrium equilibrium = station.equilibrium(section);
  const StrainPlane guess = plane_at(place, first);
  const double deflection = value_at(place, first + kDeflection);
  const double allowed = station.size_of(to.plane - from.plane) +
                         kOffPath * (station.size_of(guess - station.rest) + kSmallStrain);
  for (const StrainPlane& start : {guess, from.plane, to.plane}) {
    const auto point = equilibrium.at_moment(station.moment, start);
    if (point && station.size_of(point->plane - guess) <= allowed)
      return {section, *point, deflection};
  }
  auto point = equilibrium.at_curvature(guess.curvature, guess);
  if (!point) throw SolverError("a probe's section has no state at a point of the beam's path");
  point->forces.moment = station.moment;
  return {section, *point, deflection};
}

BeamPoint PathPoints::point_at(PathPlace place, const Gauge* gauge) {
  Station& station = member_.stations.all[critical_];
  std::vector<double>& unknowns = member_.unknowns;
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    unknowns[k] = value_at(place, first_unknown_ + static_cast<Eigen::Index>(k));
  }
  member_.permanent_share = nodes_[place.node].permanent_share;
  member_.stress_tendons();
  const auto solved = [&]() -> PlacedState {
    if (place.share == 0 && nodes_[place.node].given_load) return carrying(place, 0);
    station.trial.sag = value_at(place, kSag);
    member_.place(critical_);
    const PathPoint state = critical_state(place, gauge);
    balance(state.moment);
    return {critical_section(place), state, value_at(place, kDeflection)};
  };
  PlacedState critical = solved();
  BeamPoint point{unknowns[Member::kLoad], critical.deflection, critical.state,
                  std::move(critical.section)};
  for (std::size_t j = 0; j < member_.stations.free_lengths.size(); ++j) {
    point.free_strains.push_back(std::max(0.0, unknowns[member_.strain_index(j)]));
  }
  if (!is_plain(member_.beam)) point.support_moments = member_.support_moments();
  for (Eigen::Index t = 1; t < std::ssize(tracked_); ++t) {
    point.probes.push_back(tracked_[t] == critical_
                               ? PlacedState{point.section, point.state,
                                             value_at(place, t * kPerStation + kDeflection)}
                               : carrying(place, t));
  }
  return point;
}

double deflection_of(std::span<const double> influence_line, const Member::State& state) {
  double sum = 0;
  for (std::size_t i = 0; i < influence_line.size(); ++i) {
    sum += influence_line[i] * state.stations[i].bend;
  }
  return sum;
}

}  // namespace mphi
