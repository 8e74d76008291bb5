#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/materials/bracketed_root.hpp"
#include "mphi/solvers/interaction.hpp"

namespace mphi {

Utilisation utilisation(const CapacityFinder& finder, const Forces& load, NeutralAxis axis) {
  const double moment = std::hypot(load.moment, load.moment_y);
  Bending bending{.axis = axis};
  if (moment > 0) bending = {0, load.moment / moment, load.moment_y / moment, axis};
  const AxialTips tips = finder.tips(bending);
  const double span = tips.tension.axial_force - tips.compression.axial_force;
  std::array<std::optional<StrainPlane>, 2> guesses;
  const auto most_moment = [&](double axial_force, bool back) {
    Bending side = back ? reversed(bending) : bending;
    side.axial_force = axial_force;
    const Capacity capacity = finder.at(side, guesses.at(back ? 1 : 0));
    guesses.at(back ? 1 : 0) = capacity.plane;
    return moment_along(capacity.forces, side);
  };
  // Positive while that multiple of the load lies between the two sides of the envelope.
  const auto spare = [&](double factor) {
    return std::min(most_moment(factor * load.axial, false) - factor * moment,
                    most_moment(factor * load.axial, true) + factor * moment);
  };
  const double inset = 1e-6 * span;
  const double most_tension = tips.tension.axial_force - inset;
  const double most_compression = tips.compression.axial_force + inset;
  // Plain concrete has its tip at zero load.
  const bool takes_tension = most_tension > 0;
  if (takes_tension ? spare(0) < 0 : tips.tension.axial_force < -inset) {
    throw CapacityError(
        "the prestress breaks the section unless a load acts, so no load can be scaled from zero");
  }
  Utilisation used;
  if (load.axial >= most_compression && load.axial <= most_tension) {
    used.moment_capacity = most_moment(load.axial, false);
  }
  if (load.axial == 0 && moment == 0) return used;

  double factor = 0;
  if (load.axial == 0) {
    factor = used.moment_capacity.value_or(0) / moment;
  } else if (load.axial < 0 || takes_tension) {
    // An envelope need not be convex, so look for the first crossing.
    constexpr int kSteps = 8;
    const double last = (load.axial < 0 ? most_compression : most_tension) / load.axial;
    double within = takes_tension ? 0 : 100 * inset / -load.axial;
    const bool starts = takes_tension || spare(within) >= 0;
    if (starts)
      factor = (load.axial < 0 ? tips.compression : tips.tension).axial_force / load.axial;
    for (int step = 1; step <= kSteps && starts; ++step) {
      const double next = last * step / kSteps;
      if (spare(next) < 0) {
        factor = bracketed_root(spare, within, next, 30);
        break;
      }
      within = next;
    }
  }
  used.ratio = factor > 0 ? 1 / factor : kInfinity;
  used.limit = {factor * load.axial, factor * load.moment, factor * load.moment_y};
  return used;
}

}  // namespace mphi
