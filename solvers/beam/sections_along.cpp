#include "mphi/solvers/beam/sections_along.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

std::string range_text(Interval range) {
  return "from " + std::to_string(std::lround(range.from)) + " to " +
         std::to_string(std::lround(range.to)) + " mm along the beam";
}

/// A partial factor lowers the law, but the jack stretches the real steel.
double strain_under(const SteelGroup& group, double stress) {
  if (group.prestrain) return *group.prestrain * stress / group.prestress;
  return group.law.strain_at(stress).value_or(0);
}

}  // namespace

void remove(SteelFibre& fibre) {
  hold(fibre, 0);
  fibre.area = 0;
  fibre.displaced = nullptr;
}

Interval bonded_reach(const Beam& beam, const TendonRoute& route) {
  Interval reach = extent_of(beam, &route);
  for (const Interval& sheath : route.sheathed) {
    if (sheath.from <= reach.from) reach.from = sheath.to;
    if (sheath.to >= reach.to - kSamePlace * beam.span) reach.to = sheath.from;
  }
  return reach;
}

SectionsAlong::SectionsAlong(const Section& section, const Beam& beam)
    : section_(section), beam_(beam) {
  for (const SteelFibre& fibre : section.fibres()) {
    const TendonRoute* route = routes_.emplace_back(route_of(beam, *fibre.group));
    if (route == nullptr || !route->jacking) continue;
    jacked.try_emplace(fibre.group, beam, *fibre.group, *route);
  }
  if (beam.regions.empty()) {
    lengths.push_back({{0, beam.span}, section});
    return;
  }
  std::vector<Region> throughout;
  for (const Body::Part& part : section.body().parts()) {
    const auto name_of = [](const LocalRegion& local) { return local.region.name; };
    if (std::ranges::count(beam.regions, part.region.name, name_of) > 0) continue;
    throughout.push_back(part.region);
  }
  const Point axis = (throughout.empty() ? section.body() : Body(throughout)).gross().centroid;
  std::vector<double> ends{beam.span};
  for (const LocalRegion& local : beam.regions) {
    ends.insert(ends.end(), {local.extent.from, local.extent.to});
  }
  std::ranges::sort(ends);
  double from = 0;
  for (const double to : ends) {
    if (to - from <= kSamePlace * beam.span) continue;
    std::vector<Region> regions = throughout;
    for (const LocalRegion& local : beam.regions) {
      if (contains(local.extent, (from + to) / 2)) regions.push_back(local.region);
    }
    if (regions.empty()) {
      throw InvalidParameter("regions",
                             "their extents leave no concrete " + range_text({from, to}));
    }
    try {
      lengths.push_back(
          {{from, to}, section.in_body(Body(std::move(regions), section.body().layers(), axis))});
    } catch (const InvalidParameter& error) {
      throw InvalidParameter(error.key(), range_text({from, to}) + ", it " + error.cause());
    }
    from = to;
  }
}

const SectionsAlong::Length& SectionsAlong::length_at(double x) const {
  return *std::ranges::lower_bound(lengths.begin(), lengths.end() - 1, x, {},
                                   [](const Length& length) { return length.range.to; });
}

double SectionsAlong::greatest_strain(const SteelFibre& fibre) const {
  const auto found = jacked.find(fibre.group);
  if (found == jacked.end()) return fibre.prestrain;
  return strain_under(*fibre.group, found->second.tendon.greatest_stress);
}

void SectionsAlong::place(Section& section, std::size_t index, const TendonRoute& route, double x,
                          double inside) const {
  SteelFibre& fibre = section.fibres()[index];
  const SteelGroup& group = *fibre.group;
  if (!contains(extent_of(beam_, &route), inside)) {
    remove(fibre);
    return;
  }
  if (!route.path.empty()) section.lift(index, rise_at(section_, group, &route, x));
  double stress = route.jacking ? jacked.at(&group).stress_at(inside) : group.prestress;
  if (route.transfer_length > 0) {
    const Interval reach = bonded_reach(beam_, route);
    stress *= std::clamp(std::min(x - reach.from, reach.to - x) / route.transfer_length, 0.0, 1.0);
  }
  if (stress != group.prestress) {
    fibre.prestrain = strain_under(group, stress);
    if (fibre.held_stress) hold(fibre, fibre.prestrain);
  }
  if (route.duct_diameter == 0) return;
  const double ducts =
      fibre.area / group.area * std::numbers::pi / 4 * std::pow(route.duct_diameter, 2);
  const Body::Part* host = section.host_of(fibre);
  section.ducts().push_back({index, fibre.at, route.duct_diameter,
                             ducts - (fibre.displaced != nullptr ? fibre.area : 0), host,
                             host != nullptr && can_crack(host->region.law.features())});
}

Section SectionsAlong::at(double x, double side) const {
  const double inside = just_off(beam_, x, side);
  Section section = length_at(inside).section;
  for (SteelFibre& fibre : section.fibres()) fibre.displaced_cracks_slowly = true;
  for (std::size_t i = 0; i < routes_.size(); ++i) {
    if (routes_[i] != nullptr) place(section, i, *routes_[i], x, inside);
  }
  return section;
}

}  // namespace mphi
