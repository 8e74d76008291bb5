#include "mphi/solvers/beam/tension_stiffening.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/solvers/rising_root.hpp"

namespace mphi {
namespace {

Law stiffened(const Law& law) {
  const auto stiffen = [&](auto curve) {
    if constexpr (requires { curve.tension(); }) curve.tension().stiffen();
    return Law(curve, law.features().stated);
  };
  return std::visit(stiffen, law.curve());
}

std::optional<PathPoint> first_below(const Equilibrium& equilibrium, const PathPoint& bare,
                                     double tolerance) {
  std::optional<PathPoint> point = bare;
  const auto excess = [&](double curvature) -> std::optional<Sample> {
    point = equilibrium.at_curvature(curvature,
                                     point->plane + (curvature - point->curvature) * point->rate);
    return point ? std::optional(Sample{point->moment - bare.moment, point->stiffness})
                 : std::nullopt;
  };
  const double size = std::abs(bare.curvature);
  const RootSearch search{bare.curvature, size / 4, 2 * size, tolerance * std::abs(bare.moment)};
  return find_rising_root(excess, search) ? point : std::nullopt;
}

}  // namespace

TensionStiffening::TensionStiffening(const Member& member) : member_(member) {
  if (!member.beam.tension_stiffening) return;
  memories_.resize(member.quadrature.places.size());
  for (std::size_t i = 0; i < memories_.size(); ++i) memories_[i].at_rest = relief_at(i);
}

const Section& TensionStiffening::stiffened_at(const Station& station) {
  const Section& bare = station.section;
  auto found = stiffened_.find(&bare.body());
  if (found == stiffened_.end()) {
    found =
        stiffened_.emplace(&bare.body(), bare.with_body(bare.body().with_laws(stiffened))).first;
  }
  found->second.fibres() = bare.fibres();
  found->second.ducts() = bare.ducts();
  return found->second;
}

double TensionStiffening::relief_at(std::size_t index) {
  if (index >= memories_.size()) return 0;
  const Station& station = member_.stations.all[index];
  const Station::State& state = station.trial;
  Memory& memory = memories_[index];
  if (!state.cracked || station.crack_control == 0) return -memory.at_rest;
  // Steel yields at a crack whatever lies between cracks, so the effect stops growing there.
  if (!memory.yielded) {
    memory.yielded = state.yielding.has_value();
    PathPoint bare{{state.plane}, state.plane.curvature, station.moment};
    if (state.yielding) {
      const StrainPlane& plane = state.yielding->plane;
      bare =
          station.equilibrium(station.section).at_curvature(plane.curvature, plane).value_or(bare);
    }
    const Equilibrium equilibrium = station.equilibrium(stiffened_at(station));
    // Between cracks it is stiffer, so it is sought from the bare state down.
    const StrainPlane guess =
        memory.stiffened ? *memory.stiffened + bare.plane - memory.bare : bare.plane;
    std::optional<PathPoint> point =
        equilibrium.near_moment(bare.moment, guess, 3 * std::sqrt(member_.beam.tolerance));
    const auto fits = [&] {
      const double share = point->curvature / bare.curvature;
      return point->stable && point->stiffness > 0 && share > 0 && share <= 1;
    };
    if (!point || !fits()) point = first_below(equilibrium, bare, member_.beam.tolerance);
    if (point) {
      memory.stiffened = point->plane;
      memory.bare = bare.plane;
      memory.relief = station.direction *
                      std::max(0.0, station.direction * (bare.curvature - point->curvature));
    }
  }
  const double opened = state.opening
                            ? std::abs(state.plane.curvature - station.uncracked_plane().curvature)
                            : kInfinity;
  return station.crack_control * member_.hinges.parts[index].cracked_share *
             std::clamp(memory.relief, -opened, opened) -
         memory.at_rest;
}

}  // namespace mphi
