#include "support/section_demand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

namespace mphi::test {

std::string line_of(const Demand& demand) {
  const Bending& bending = demand.bending;
  return fmt::format("# N {} towards {} {} level {:d} state {} twin {} mirrored {:d}\n",
                     bending.axial_force, bending.towards_x, bending.towards_y,
                     bending.axis == NeutralAxis::level, demand.share, demand.twin.scale,
                     demand.twin.mirrored);
}

Demand demand_in(const std::string& text) {
  std::istringstream line(text);
  Demand demand;
  Bending& bending = demand.bending;
  std::string word;
  bool level = false;
  line >> word >> word >> bending.axial_force >> word >> bending.towards_x >> bending.towards_y >>
      word >> level >> word >> demand.share >> word >> demand.twin.scale >> word >>
      demand.twin.mirrored;
  if (line.fail()) throw std::invalid_argument("a stored model begins with its demand");
  if (level) bending.axis = NeutralAxis::level;
  return demand;
}

Section twin_of(const Model& model, const Drawing& drawing) {
  const auto redraw = [&](Point& at) {
    at = drawing.scale * Point{drawing.mirrored ? -at.x : at.x, at.y};
  };
  std::vector<Region> regions;
  for (const Body::Part& part : model.section->body().parts()) {
    Shape& shape = regions.emplace_back(part.region).shape;
    for (Loop& loop : shape.loops) {
      std::ranges::for_each(loop, redraw);
      if (drawing.mirrored) std::ranges::reverse(loop);
    }
    for (Disc& disc : shape.discs) {
      redraw(disc.centre);
      disc.radius *= drawing.scale;
    }
  }
  std::vector<SteelGroup> steel = model.section->steel();
  for (SteelGroup& group : steel) {
    std::ranges::for_each(group.at, redraw);
    group.depth *= drawing.scale;
    group.area *= drawing.scale * drawing.scale;
  }
  return {Body(regions, model.section->body().layers()), steel,
          model.section->displaces_concrete()};
}

}  // namespace mphi::test
