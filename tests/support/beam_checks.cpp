#include "support/beam_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/brute_force.hpp"

namespace mphi::test {
namespace {

void expect(bool holds, const std::string& property) {
  if (!holds) throw std::logic_error(property);
}

double peak_load(const LoadDeflection& curve) {
  return curve.points.at(std::ranges::find(curve.events, "peak", &BeamEvent::name)->point).load;
}

/// All that acts before the load grows.
double constant_load(const Beam& beam) {
  double sum = beam.self_weight * beam.span;
  for (const BeamLoad& load : beam.loads) sum += grows(load) ? 0 : load.force;
  return sum;
}

/// Cuts the beam at each station, and takes moments of all that acts on the left of the cut.
void check_free_bodies(const Beam& beam, const LoadDeflection& curve, const BeamEvent& event) {
  const double load = curve.points.at(event.point).load;
  std::vector<BeamLoad> forces{{beam.self_weight * beam.span, {0, beam.span}}};
  for (BeamLoad one : beam.loads) {
    if (grows(one)) one.force *= load / curve.service_load;
    if (one.stage || event.name != "initial") forces.push_back(one);
  }
  double support = 0;
  for (std::size_t k = 0; k < event.reactions.size(); ++k) {
    forces.push_back({-event.reactions[k], {support, support}});
    if (k < beam.spans.size()) support += beam.spans[k];
  }
  double total = 0;
  for (const BeamLoad& one : forces) total += one.force;
  const double noise = 1e-7 * (constant_load(beam) + std::abs(load));
  expect(std::abs(total) <= noise, "the reactions carry the loads");
  for (std::size_t i = 0; i < event.diagram.position.size() && beam.axial_force == 0; ++i) {
    const double x = event.diagram.position[i];
    double moment = event.support_moments.front();
    for (const BeamLoad& one : forces) {
      const auto [from, to] = one.extent;
      if (x <= from) continue;
      moment -=
          one.force * (x >= to ? x - (from + to) / 2 : std::pow(x - from, 2) / (to - from) / 2);
    }
    expect(std::abs(moment - event.diagram.moment[i]) <= noise * beam.span,
           "the moment of statics");
  }
}

}  // namespace

void check_curve(const Beam& beam, const LoadDeflection& curve) {
  expect(curve.end && curve.summary.stop != BeamStop::endless_hinge, "a physical limit");
  const double peak = peak_load(curve);
  const double weight = constant_load(beam);
  bool dropped = false;
  for (const BeamPoint& point : curve.points) {
    expect(std::isfinite(point.load + point.deflection), "finite results");
    dropped |= curve.load_before_drop && point.load >= peak;
    expect(dropped || point.load + weight < 1.001 * (peak + weight), "the peak is highest");
    for (std::size_t j = 0; j < point.free_strains.size(); ++j) {
      const double limit = curve.free_lengths[j].group->law.features().tension_limit;
      expect(point.free_strains[j] >= 0 && point.free_strains[j] <= limit * (1 + 1e-9),
             "tendon within bounds");
    }
  }
  const double x = curve.critical_position;
  for (const BeamPoint& point : curve.points) {
    const Forces forces = point.section.resultants(point.state.plane).forces;
    const double tolerance = 1e-9 * point.section.squash_load();
    expect(std::abs(forces.axial - beam.axial_force) <= tolerance, "the axial force");
    expect(!is_plain(beam) ||
               std::abs(forces.moment - point.load * unit_moment(beam, x) - dead_moment(beam, x)) <=
                   tolerance * point.section.body().gross().height,
           "the moment of statics");
  }
  for (const BeamEvent& event : curve.events) {
    const BeamPoint& point = curve.points.at(event.point);
    if (!is_plain(beam)) check_free_bodies(beam, curve, event);
    if (point.section.body().is_staged() || !point.section.ducts().empty()) continue;
    const auto [forces, size] = brute_forces(point.section, point.state.plane);
    const double noise = 1e-5 * size + 1e-9 * point.section.squash_load();
    expect(std::abs(forces.axial - beam.axial_force) <= noise, "the axial force, by brute force");
    expect(std::abs(forces.moment - point.state.forces.moment) <=
               noise * point.section.body().gross().height,
           "the moment, by brute force");
  }
}

bool check_alike(const Beam& beam, const LoadDeflection& curve, const LoadDeflection& other,
                 double scale, const std::string& what, Likeness within) {
  const auto differ = [](double first, double second) { return std::abs(first / second - 1); };
  // What a beam carries includes its weight, beside which the load can be next to nothing.
  const double weight = constant_load(beam);
  const double load = differ(peak_load(other) / scale / scale + weight, peak_load(curve) + weight);
  const double deflection =
      differ(other.points.back().deflection, scale * curve.points.back().deflection);
  expect(load < within.load, fmt::format("{}: the peak load differs by {:.2g}", what, load));
  expect(deflection < within.deflection,
         fmt::format("{}: the deflection differs by {:.2g}", what, deflection));
  return load < Likeness().load && deflection < Likeness().deflection;
}

}  // namespace mphi::test
