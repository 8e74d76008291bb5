#include "mphi/solvers/beam/span_diagram.hpp"

#include <cmath>

#include "mphi/solvers/beam/deflected_shape.hpp"

namespace mphi {

SpanDiagram diagram_of(const Member& member, const Member::State& state,
                       const Statics::Loading& loading, std::span<const Section> sections,
                       std::span<const RegionPasts> pasts) {
  const Beam& beam = member.beam;
  const std::vector<Quadrature::Place>& places = member.quadrature.places;
  std::vector<double> bends(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) bends[i] = state.stations[i].bend;
  const std::vector<double> shape = deflected_shape(beam, member.statics, member.quadrature, bends);
  SpanDiagram diagram;
  diagram.states.reserve(places.size());
  diagram.pasts.reserve(places.size());
  const auto add = [&](std::size_t i, double side) {
    const Member::StationRecord& record = state.stations[i];
    const double x = places[i].x;
    diagram.position.push_back(x);
    diagram.moment.push_back(record.moment);
    diagram.curvature.push_back(record.curvature);
    diagram.deflection.push_back(shape[i]);
    diagram.shear.push_back(member.statics.shear(loading, just_off(beam, x, side)));
    diagram.states.push_back(
        {sections.empty() ? member.stations.all[i].acting(record.without_tension) : sections[i],
         {record.plane, {beam.axial_force, record.moment}},
         shape[i]});
    RegionPasts& past = diagram.pasts.emplace_back(pasts.empty() ? RegionPasts() : pasts[i]);
    for (const Body::Part& part : member.stations.all[i].section.body().parts()) {
      const double ft = record.without_tension ? cracking_stress(part.region.law) : 0;
      if (ft > 0) past[part.region.name].ft = ft;
    }
  };
  const bool plain = is_plain(beam);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const bool is_last = i + 1 == places.size();
    const bool repeats = i > 0 && places[i].x == places[i - 1].x;
    if (plain) {
      if (!repeats) add(i, is_last ? 0 : kInfinity);
      continue;
    }
    const bool has_left = i > 0 && !repeats;
    const bool has_right = !is_last && places[i + 1].x > places[i].x;
    if (has_left && (places[i].at_corner || !has_right)) add(i, 0);
    if (has_right) add(i, kInfinity);
  }
  return diagram;
}

}  // namespace mphi
