#include "mphi/solvers/beam/load_deflection.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/solvers/beam/deflected_shape.hpp"
#include "mphi/solvers/beam/path_points.hpp"
#include "mphi/solvers/beam/resting_beam.hpp"
#include "mphi/solvers/beam/span_diagram.hpp"
#include "mphi/solvers/section_states.hpp"

namespace mphi {
namespace {

using Node = MemberPath::Node;

/// The event's gauge on the critical section, if that reaches it then too.
const Gauge* gauge_of(const Member& member, const MemberPath& path, const MemberPath::Event& event,
                      std::size_t critical) {
  const Station& station = member.stations.all[critical];
  if (!event.gauge || *event.gauge >= station.gauges.size()) return nullptr;
  const Gauge& gauge = station.gauges[*event.gauge];
  const StrainPlane& plane = path.nodes[event.node].stations[critical].plane;
  const double excess = station.reading(gauge, plane).excess;
  return std::abs(excess) <= member.beam.tolerance * station.size_of(plane) ? &gauge : nullptr;
}

/// The places between stations at which the beam is so much weaker, in a node's state, that it
/// matters to its strength or to a hinge's rotation.
std::vector<double> weaker_places(Member& member, const Node& node) {
  const std::vector<Quadrature::Place>& places = member.quadrature.places;
  std::vector<Station>& stations = member.stations.all;
  member.restore(node);
  const auto curvature_at = [&](std::size_t i) {
    return std::abs(node.stations[i].plane.curvature);
  };
  std::vector<double> found;
  bool matters = false;
  for (std::size_t i = 1; i + 1 < places.size(); ++i) {
    const double around =
        std::max({curvature_at(i - 1), curvature_at(i + 1), curvature_at(node.leader) / 4});
    if (places[i].at_corner || (i != node.leader && curvature_at(i) < around)) continue;
    const StrainPlane& plane = node.stations[i].plane;
    Gauge face{.sign = node.face, .extent = &stations[i].section.body().extent()};
    face.strain = node.face * read(face, plane).excess;
    // The moment that each of three has to spare when its face is as strained as the middle one's.
    std::array<double, 3> reserves{};
    double stiffness = 0;
    for (const std::size_t k : {0, 2, 1}) {
      const Station& station = stations[i + k - 1];
      const auto point = station.equilibrium(station.section).at_gauge(face, plane);
      reserves.at(k) = point ? stations[i].direction * (point->moment - station.moment) : kInfinity;
      if (point) stiffness = point->stiffness;
    }
    const double left = (reserves[1] - reserves[0]) / (places[i].x - places[i - 1].x);
    const double right = (reserves[2] - reserves[1]) / (places[i + 1].x - places[i].x);
    const double bow = (right - left) / (places[i + 1].x - places[i - 1].x);
    const double slope = left + bow * (places[i].x - places[i - 1].x);
    const double x = places[i].x - slope / (2 * bow);
    if (!(bow > 0 && x > places[i - 1].x && x < places[i + 1].x)) continue;
    found.push_back(x);
    const double missed = slope * slope / (4 * bow);
    const double tolerance = member.beam.tolerance;
    matters |= (i == node.leader && missed > tolerance * std::abs(stations[i].moment)) ||
               missed > std::sqrt(tolerance) / 2 *
                            std::max(stiffness * curvature_at(node.leader),
                                     tolerance * std::abs(stations[i].moment));
  }
  return matters ? found : std::vector<double>();
}

/// The middle or tip that has moved most at the end, and of equals the first.
double deflection_place(const Member& member, const Node& last) {
  if (member.beam.deflection_at) return *member.beam.deflection_at;
  double place = member.statics.middle_of(0);
  double most = 0;
  const std::size_t spans = member.statics.span_ends.size() - 1;
  for (std::size_t span = 0; span < spans && spans > 1; ++span) {
    const double x = member.statics.middle_of(span);
    const double moved =
        std::abs(deflection_of(influence_line(member.statics, member.quadrature, x), last));
    if (moved <= most * (1 + member.beam.tolerance)) continue;
    most = moved;
    place = x;
  }
  return place;
}

/// In the order in which they are listed.
std::vector<MemberPath::Event> events_of(const Member& member, const MemberPath& path,
                                         std::size_t peak) {
  const std::size_t critical = path.events.back().station;
  std::vector<MemberPath::Event> events{{"initial", 0, critical}};
  if (path.start > 0) events.push_back({"permanent", path.start, critical});
  for (const char* name : {"decompression", "cracking", "first_yield"}) {
    const auto event = std::ranges::find(path.events, name, &MemberPath::Event::name);
    if (event != path.events.end()) events.push_back(*event);
  }
  if (path.end) {
    events.push_back({"peak", peak, critical});
    events.push_back(path.events.back());
  }
  const auto reached = std::ranges::find(path.events, "service", &MemberPath::Event::name);
  const bool only_permanent = !member.beam.loads.empty() && member.statics.growing_size == 0;
  if (reached != path.events.end() || only_permanent) {
    const std::size_t node = only_permanent ? path.start : reached->node;
    const auto is_later = [&](const MemberPath::Event& event) { return event.node > node; };
    events.insert(std::ranges::find_if(events, is_later), {"service", node, critical});
  }
  return events;
}

BeamStage stage_of(const Member& member, const StageRecord& record, const LoadDeflection& curve,
                   std::size_t critical, BeamOutput output) {
  const auto state_at = [&](std::size_t index, double x) -> PlacedState {
    const StrainPlane& plane = record.state.stations[index].plane;
    return {record.sections[index],
            {plane, record.sections[index].resultants(plane).forces},
            deflection_of(influence_line(member.statics, member.quadrature, x), record.state)};
  };
  const PlacedState own = state_at(critical, curve.deflection_at);
  BeamStage stage{record.stage, record.long_term, {0, own.deflection, own.state, own.section}};
  for (std::size_t j = 0; j < curve.free_lengths.size(); ++j) {
    stage.point.free_strains.push_back(record.state.unknowns[member.strain_index(j)]);
  }
  for (const Probe& probe : member.beam.probes) {
    stage.point.probes.push_back(
        state_at(member.quadrature.place_at(probe.position), probe.position));
  }
  const Statics::Loading loading =
      member.statics.total(member.statics.dead[record.stage], 0, 0, record.support_moments);
  BeamEvent& event = stage.event;
  event.name = member.beam.stages[record.stage].name;
  event.position = curve.critical_position;
  event.support_moments = stage.point.support_moments = record.support_moments;
  event.reactions = member.statics.reactions(loading);
  if (output == BeamOutput::curve_and_diagrams) {
    event.diagram = diagram_of(member, record.state, loading, record.sections, record.pasts);
  }
  return stage;
}

/// All but the points, the events and the stages.
LoadDeflection outline_of(const Member& member, const MemberPath& path, std::size_t peak) {
  // A load that still rises by this share is not at the peak, where any beam loses its stability.
  constexpr double kClearRise = 1.02;
  const std::size_t critical = path.events.back().station;
  const Station& station = member.stations.all[critical];
  LoadDeflection curve{
      .end = path.end,
      .free_lengths = member.stations.free_lengths,
      .critical_position = station.x,
      .hinge_length = member.hinges.length_at(critical, station.trial.seat),
      .cracked_at_rest = member.cracked_at_rest,
      .summary = {member.stations.all.size(), path.nodes.size() - 1, member.iterations, path.stop},
      .deflection_at = deflection_place(member, path.nodes.back()),
      .service_load = member.statics.growing_size,
      .cracked_by_permanent_loads = path.cracked_at_start && !member.cracked_at_rest};
  const auto line = influence_line(member.statics, member.quadrature, curve.deflection_at);
  for (std::size_t i = 0; i < line.size(); ++i)
    curve.camber -= line[i] * member.resting_curvature(i);
  for (const auto& [group, profile] : member.stations.sections.jacked) {
    curve.jacked.push_back(profile.tendon);
  }
  for (std::size_t n = path.start + 1; n < peak && !curve.unstable_load; ++n) {
    const Node& node = path.nodes[n];
    if (node.unstable && kClearRise * node.load() < path.nodes[n + 1].load()) {
      curve.unstable_load = node.load();
    }
  }
  return curve;
}

LoadDeflection curve_of(Member& member, const RestingBeam& resting, const MemberPath& path,
                        BeamOutput output) {
  bool drops = false;
  const std::size_t peak = path.peak(drops);
  if (!(path.nodes[peak].load() > 0)) {
    throw CapacityError("the beam carries no load: nothing takes tension at its weakest section");
  }
  LoadDeflection curve = outline_of(member, path, peak);
  if (drops) curve.load_before_drop = path.nodes[peak].load();
  curve.secondary_moments = resting.secondary_moments;
  const std::size_t critical = path.events.back().station;
  if (!resting.pasts.empty()) curve.pasts = resting.pasts[critical];
  for (const StageRecord& record : resting.stages) {
    curve.stages.push_back(stage_of(member, record, curve, critical, output));
  }
  const std::vector<MemberPath::Event> events = events_of(member, path, peak);
  std::vector<std::size_t> kept{path.nodes.size() - 1};
  for (const MemberPath::Event& event : events) {
    kept.push_back(event.node);
    curve.events.push_back({.name = event.name, .position = member.stations.all[event.station].x});
  }

  PathPoints points(member, path, critical, curve.deflection_at);
  const auto places = points.spread(kept, output == BeamOutput::events ? 0 : member.beam.points);
  curve.points.reserve(places.size());
  for (const PathPlace place : places) {
    const Gauge* gauge = nullptr;
    for (const MemberPath::Event& event : path.events) {
      if (place.share == 0 && event.node == place.node) {
        gauge = gauge_of(member, path, event, critical);
      }
    }
    curve.points.push_back(points.point_at(place, gauge));
    for (std::size_t i = 0; i < events.size() && place.share == 0; ++i) {
      if (events[i].node != place.node) continue;
      BeamEvent& event = curve.events[i];
      event.point = curve.points.size() - 1;
      event.support_moments = member.support_moments();
      const Statics::Loading loading =
          member.statics.total(member.statics.dead.back(), member.permanent_share,
                               curve.points.back().load, event.support_moments);
      event.reactions = member.statics.reactions(loading);
      if (output != BeamOutput::curve_and_diagrams) continue;
      // The point's own unknowns differ from the node's by what its last iteration left.
      Member::State state = path.nodes[place.node];
      state.unknowns = member.unknowns;
      member.restore(state);
      for (std::size_t k = 0; k < state.stations.size(); ++k) {
        state.stations[k].moment = member.stations.all[k].moment;
      }
      event.diagram = diagram_of(member, state, loading, {}, resting.pasts);
    }
  }
  return curve;
}

}  // namespace

std::string_view name_of(BeamStop stop) {
  constexpr std::array<std::string_view, 4> kNames{"limit", "tendons-slacken", "endless-hinge",
                                                   "no-limit"};
  return kNames.at(static_cast<std::size_t>(stop));
}

LoadDeflection load_deflection(const Section& section, const Beam& beam, BeamOutput output) {
  require_full_laws(section);
  check_beam(beam, section);
  Member member(section, beam);
  for (const auto& length : member.stations.sections.lengths) require_full_laws(length.section);
  const RestingBeam resting = bring_to_rest(member, section);
  const MemberPath path(member);
  // The stations straddle a smooth peak of the moment, so one that falls between them gets its own.
  bool drops = false;
  const std::size_t peak = std::min(path.peak(drops), path.first_softening);
  const std::vector<double> peaks = weaker_places(member, path.nodes[peak]);
  if (peaks.empty()) return curve_of(member, resting, path, output);
  Member closer(section, beam, peaks);
  closer.iterations += member.iterations;
  const RestingBeam closer_resting = bring_to_rest(closer, section);
  return curve_of(closer, closer_resting, MemberPath(closer), output);
}

}  // namespace mphi
