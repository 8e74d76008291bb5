#include "mphi/engine/analyses/internal_forces.hpp"

#include <algorithm>
#include <cmath>

namespace mphi {
namespace {

void add_to(Forces& sum, const Forces& part, double factor = 1) {
  sum = {sum.axial + factor * part.axial, sum.moment + factor * part.moment,
         sum.moment_y + factor * part.moment_y};
}

Forces point_force(double force, Point at) { return {force, -force * at.y, -force * at.x}; }

Resultants region_sum(const Body::Part& part, const Law& law, const StrainPlane& plane) {
  Resultants sum;
  part.fixed ? part.fixed->add(law, plane, sum) : part.adaptive.add(law, plane, sum);
  return sum;
}

}  // namespace

std::vector<InternalForce> internal_forces(const Section& section, const StrainPlane& plane) {
  constexpr double kRoundOff = 1e-12;
  const double least = kRoundOff * section.squash_load();
  std::vector<InternalForce> found;
  const auto add = [&](const std::string& part, const Forces& forces) {
    const double turning =
        std::hypot(forces.moment, forces.moment_y) / section.body().gross().height;
    if (std::abs(forces.axial) + turning > least) found.push_back({part, forces});
  };
  for (const Body::Part& part : section.body().parts()) {
    const StrainPlane own = own_plane(part.own, plane);
    const Forces compression = region_sum(part, cracked(part.region.law), own).forces;
    Forces tension = region_sum(part, part.region.law, own).forces;
    add_to(tension, compression, -1);
    for (const Forces& forces : {compression, tension}) add("regions." + part.region.name, forces);
  }
  Resultants voids;
  std::vector<std::array<Forces, 2>> steel(section.steel().size());
  for (const SteelFibre& fibre : section.fibres()) {
    const double stress =
        fibre.held_stress.value_or(fibre.group->law.at(strain_of(fibre, plane)).stress);
    const auto group = static_cast<std::size_t>(fibre.group - section.steel().data());
    add_to(steel[group][stress > 0 ? 1 : 0], point_force(fibre.area * stress, fibre.at));
    if (fibre.displaced == nullptr) continue;
    const StrainPlane own =
        fibre.displaced_strain ? own_plane(*fibre.displaced_strain, plane) : plane;
    const double displaced = displaced_at(fibre, strain_at(own, fibre.at)).stress;
    add_to(voids.forces, point_force(-fibre.area * displaced, fibre.at));
  }
  for (const Duct& duct : section.ducts()) duct.deduct(plane, voids);
  add("voids", voids.forces);
  for (std::size_t i = 0; i < steel.size(); ++i) {
    for (const Forces& forces : steel[i]) add(key_of(section.steel()[i]), forces);
  }
  return found;
}

std::optional<double> lever_arm(const Section& section, const std::vector<InternalForce>& forces) {
  const auto is_steel = [](const Body::Part& part) {
    return !can_crack(part.region.law.features());
  };
  Forces compression;
  Forces tension;
  for (const auto& [part, own] : forces)
    add_to(own.axial < 0 || part == "voids" ? compression : tension, own);
  if (compression.axial >= 0 || tension.axial <= 0 ||
      std::ranges::any_of(section.body().parts(), is_steel))
    return std::nullopt;
  return std::hypot(tension.moment / tension.axial - compression.moment / compression.axial,
                    tension.moment_y / tension.axial - compression.moment_y / compression.axial);
}

TransformedSection transformed(const Section& section) {
  const std::vector<Body::Part>& parts = section.body().parts();
  const double modulus =
      std::ranges::max_element(parts, {}, &Body::Part::area)->region.law.features().modulus;
  double area = 0;
  double first = 0;
  double second = 0;
  for (const Body::Part& part : parts) {
    Resultants sum;
    part.adaptive.add(Elastic({part.region.law.features().modulus / modulus}), {-1, 0, 0}, sum);
    area += sum.tangent[0].axial;
    first -= sum.tangent[0].curvature;
    second += sum.tangent[1].curvature;
  }
  for (const SteelFibre& fibre : section.fibres()) {
    if (!fibre.group->bonded) continue;
    const double displaced = fibre.displaced != nullptr ? fibre.displaced->features().modulus : 0;
    const double own = fibre.area * (fibre.group->law.features().modulus - displaced) / modulus;
    area += own;
    first += own * fibre.at.y;
    second += own * fibre.at.y * fibre.at.y;
  }
  return {modulus, area, first / area, second - first * first / area};
}

}  // namespace mphi
