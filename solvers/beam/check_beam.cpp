// What a Beam must be, to be built.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/solvers/beam/sections_along.hpp"

namespace mphi {
namespace {

/// Of a length. Units are converted to about this.
constexpr double kRounding = 1e-12;

void refuse_unless(bool condition, const std::string& key, const char* cause) {
  if (!condition) throw InvalidParameter(key, cause);
}

bool is_on(const Beam& beam, double x) { return x >= 0 && x <= beam.span * (1 + kRounding); }

void check_extent(const Beam& beam, Interval extent, const std::string& key) {
  refuse_unless(is_on(beam, extent.from) && is_on(beam, extent.to) &&
                    extent.to - extent.from > 4 * kSamePlace * beam.span,
                key + ".extent", "needs [from, to] on the beam, with from before to");
}

/// Each side of each place where the concrete or the course changes, and places between.
std::vector<double> places_to_check(const Beam& beam, const SectionsAlong& sections,
                                    const TendonRoute* route) {
  constexpr int kSamples = 16;
  const Interval extent = extent_of(beam, route);
  std::vector<double> ends{extent.from, extent.to};
  for (const SectionsAlong::Length& length : sections.lengths) ends.push_back(length.range.to);
  if (route != nullptr) {
    for (const Point node : route->path) ends.push_back(node.x);
  }
  std::erase_if(ends, [&](double x) { return !contains(extent, x); });
  std::ranges::sort(ends);
  const int samples = route != nullptr && !route->path.empty() ? kSamples : 1;
  std::vector<double> places;
  for (std::size_t k = 1; k < ends.size(); ++k) {
    if (ends[k] - ends[k - 1] <= 4 * kSamePlace * beam.span) continue;
    const double from = just_off(beam, ends[k - 1], ends[k]);
    const double to = just_off(beam, ends[k], ends[k - 1]);
    for (int i = 0; i <= samples; ++i) places.push_back(std::lerp(from, to, 1.0 * i / samples));
  }
  return places;
}

void check_inside(const Beam& beam, const Section& section, const SectionsAlong& sections,
                  const SteelGroup& group) {
  const TendonRoute* route = route_of(beam, group);
  const bool has_path = route != nullptr && !route->path.empty();
  const double radius = route != nullptr ? route->duct_diameter / 2 : 0;
  if (group.external || (!has_path && radius == 0 && !group.local)) return;
  for (const double x : places_to_check(beam, sections, route)) {
    const Section& own = sections.length_at(x).section;
    const Body& body = own.body();
    const double rise = rise_at(section, group, route, x);
    for (const SteelFibre& fibre : own.fibres()) {
      if (fibre.group != &group) continue;
      const auto is_inside = [&](double above) {
        const Point at{fibre.at.x, fibre.at.y + rise + above};
        return (group.at.empty() ? body.part_at_level(at.y) : body.part_at(at)) != nullptr;
      };
      if (is_inside(0) && (radius == 0 || (is_inside(radius) && is_inside(-radius)))) continue;
      const std::string place = std::to_string(std::lround(x)) + " mm along the span";
      if (is_inside(0)) {
        throw InvalidParameter(key_of(group) + ".duct_diameter",
                               "the duct breaks out of the concrete " + place);
      }
      if (!has_path) {
        throw InvalidParameter(key_of(group) + (group.at.empty() ? ".depth" : ".at"),
                               "is outside the concrete " + place + "; give the steel an extent");
      }
      throw InvalidParameter(key_of(group) + ".path",
                             group.kind == SteelKind::bar
                                 ? "the bars leave the concrete " + place
                                 : "the tendon leaves the concrete " + place +
                                       "; if that is meant, set external = true");
    }
  }
}

void check_path(const Beam& beam, const SteelGroup& group, const TendonRoute& route) {
  const std::string key = key_of(group) + ".path";
  const std::vector<Point>& path = route.path;
  const Interval extent = extent_of(beam, &route);
  const double rounding = kRounding * beam.span;
  const auto backward = [](Point first, Point second) { return !(first.x < second.x); };
  refuse_unless(std::ranges::adjacent_find(path, backward) == path.end(), key,
                "its positions must rise from each point to the next");
  refuse_unless(path.front().x <= extent.from + rounding && path.back().x >= extent.to - rounding,
                key,
                route.extent ? "must run the whole of the extent"
                             : "must run the whole span, from position 0 or before to the span or "
                               "beyond; for less, give an extent");
  refuse_unless(!route.parabolic || path.size() % 2 == 1, key,
                "a parabola needs three points, and each further one two more");
  const Interval anchors = anchors_of(beam, &route);
  refuse_unless(!group.external || (path.front().x >= anchors.from - rounding &&
                                    path.back().x <= anchors.to + rounding),
                key, "an external tendon's path must end where its extent does");
}

void check_stressing(const Beam& beam, const SteelGroup& group, const TendonRoute& route) {
  const std::string key = key_of(group);
  const bool pretensioned = group.bonded && group.datum == PrestressDatum::zero_strain;
  refuse_unless(route.transfer_length >= 0, key + ".transfer_length", "must not be negative");
  if (route.transfer_length > 0) {
    refuse_unless(group.bonded && !route.jacking && route.duct_diameter == 0,
                  key + ".transfer_length",
                  "is for a pretensioned strand, which is bonded and has no fpj and no duct");
    const Interval reach = bonded_reach(beam, route);
    refuse_unless(2 * route.transfer_length <= reach.to - reach.from, key + ".transfer_length",
                  "is more than half of the strand's bonded length");
  }
  if (route.duct_diameter != 0) {
    refuse_unless(!pretensioned && !group.external, key + ".duct_diameter",
                  "is for an internal post-tensioned tendon, given by fpe or fpj");
    refuse_unless(route.duct_diameter >= std::sqrt(4 * group.area / std::numbers::pi),
                  key + ".duct_diameter",
                  "is too small to hold the tendon's area; for several ducts, give count");
  }
  if (!route.jacking) return;
  refuse_unless(group.datum == PrestressDatum::effective && group.prestress > 0, key + ".fpj",
                "must be greater than zero, and cannot go with fp0");
  const Jacking& jacking = *route.jacking;
  refuse_unless(jacking.friction >= 0 && jacking.wobble >= 0 && jacking.anchor_set >= 0, key,
                "its friction, wobble and anchor_set must not be negative");
}

void check_route(const Beam& beam, const SteelGroup& group) {
  const std::string key = key_of(group);
  const TendonRoute* route = route_of(beam, group);
  refuse_unless(!group.external || (route != nullptr && !route->path.empty() && !route->parabolic),
                key + ".external", "an external tendon runs straight between its deviators");
  if (route == nullptr) return;
  if (route->extent) check_extent(beam, *route->extent, key);
  if (!route->path.empty()) check_path(beam, group, *route);
  const Interval anchors = anchors_of(beam, route);
  refuse_unless(length_of(beam, route) >= (anchors.to - anchors.from) * (1 - kRounding),
                key + ".length", "is shorter than the tendon's path along the beam");
  refuse_unless(group.bonded || route->sheathed.empty(), key + ".sheathed",
                "applies to a bonded tendon; this one is unbonded over its whole length");
  const Interval extent = extent_of(beam, route);
  double previous = -kInfinity;
  for (const Interval& sheath : route->sheathed) {
    refuse_unless(sheath.from > previous && sheath.from >= extent.from && sheath.to > sheath.from &&
                      sheath.to <= extent.to + kRounding * beam.span,
                  key + ".sheathed", "needs [from, to] pairs within the span, in order and apart");
    refuse_unless(sheath.from > extent.from || sheath.to < extent.to - kSamePlace * beam.span,
                  key + ".sheathed",
                  "covers the whole span; for a tendon with anchors, set bonded = false");
    previous = sheath.to;
  }
  check_stressing(beam, group, *route);
}

void check_spans(const Beam& beam) {
  if (beam.spans.empty()) return;
  for (const double span : beam.spans) require_positive(span, "beam.spans");
  const double total = std::reduce(beam.spans.begin(), beam.spans.end());
  require(std::abs(total - beam.span) <= kRounding * beam.span, "beam.spans",
          "must add up to the span");
  require(beam.support == Support::simple, "beam.support", "cannot go with spans");
  const auto ends = [&](BeamEnd kind) { return std::ranges::count(beam.ends, kind); };
  require(std::ssize(beam.spans) + ends(BeamEnd::fixed) > ends(BeamEnd::free), "beam.ends",
          "leave the beam a mechanism: it needs two supports, or a fixed end");
}

void check_loads(const Beam& beam) {
  require(beam.support != Support::antisymmetric || beam.point_loads.empty(), "beam.point_loads",
          "an antisymmetric beam is loaded by its ends alone");
  require(beam.support != Support::antisymmetric || beam.loads.empty(), "loads",
          "an antisymmetric beam is loaded by its ends alone");
  for (const double at : beam.point_loads) {
    const bool has_tip = beam.support == Support::cantilever || beam.ends[1] == BeamEnd::free;
    require(
        is_on(beam, at) && (at > 0 || beam.ends[0] == BeamEnd::free) && (at < beam.span || has_tip),
        "beam.point_loads",
        "a load is off the span or on a support; positions run from the left support");
  }
  for (const BeamLoad& load : beam.loads) {
    const std::string key = load.name.empty() ? "loads" : "loads." + load.name;
    const auto [from, to] = load.extent;
    refuse_unless(is_on(beam, from) && is_on(beam, to) && from <= to,
                  load.name.empty() ? key : key + (from == to ? ".at" : ".extent"),
                  "is off the beam; positions run from its left end");
    refuse_unless(!grows(load) || load.force > 0, key, "a load that grows must act downward");
    refuse_unless(!load.stage || *load.stage < beam.stages.size(), key + ".stage",
                  "is not one of the stages");
  }
}

}  // namespace

void check_beam(const Beam& beam, const Section& section) {
  require_positive(beam.span, "beam.span");
  require(beam.self_weight >= 0, "beam.self_weight", "must not be negative");
  require(beam.hinge_length.value_or(0) >= 0, "beam.hinge_length", "must not be negative");
  require(beam.tolerance >= 1e-8 && beam.tolerance <= 1e-2, "beam.tolerance",
          "must lie between 1e-8 and 1e-2");
  check_spans(beam);
  check_loads(beam);
  for (const double at : beam.joints) {
    require(is_on(beam, at), "beam.joints", "a joint is off the span");
  }
  require(is_on(beam, beam.deflection_at.value_or(0)), "beam.deflection_at", "is off the beam");
  for (const Probe& probe : beam.probes) {
    refuse_unless(is_on(beam, probe.position), "beam.probes." + probe.name,
                  "is off the beam; positions run from its left end");
  }
  for (const LocalRegion& local : beam.regions) {
    check_extent(beam, local.extent, "regions." + local.region.name);
  }
  for (const SteelGroup& group : section.steel()) check_route(beam, group);
  const SectionsAlong sections(section, beam);
  for (const SteelGroup& group : section.steel()) check_inside(beam, section, sections, group);
}

}  // namespace mphi
