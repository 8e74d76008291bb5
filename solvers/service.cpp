#include "mphi/solvers/service.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/sections/cover.hpp"
#include "mphi/solvers/capacity.hpp"

namespace mphi {
namespace {

using Part = Body::Part;

bool can_crack(const Law& law) { return can_crack(law.features()); }

/// The stiffness without load or prestress, where concrete cracks at `ft`: zero or never.
double linear_stiffness(const Section& section, Bending bending, double ft) {
  constexpr double kSmallStrain = 1e-5;
  Section linear = section;
  for (SteelFibre& fibre : linear.fibres()) {
    fibre.prestrain = 0;
    if (!fibre.group->bonded) hold(fibre, 0);
  }
  linear = linear.with_body(section.body().with_parts([&](Part& part) {
    Law& law = part.region.law;
    const double endless = kInfinity;
    law = Elastic({law.features().modulus, can_crack(law) ? ft : endless});
    part.own = {};
    return true;
  }));
  bending.axial_force = 0;
  const Equilibrium equilibrium(linear, bending);
  const auto point = equilibrium.at_curvature(kSmallStrain / equilibrium.depth(), {});
  return point && point->moment > kNoMoment * equilibrium.moment_tolerance() ? point->stiffness : 0;
}

/// Where the concrete is stretched most.
struct TensionFace {
  const Part* part = nullptr;
  StrainPlane plane;  ///< the part's own
  Point outward;      ///< a unit vector
  Point at;
  double strain = kSameStrain;
  RegionPast past;
};

/// How far steel has stretched past the stress-free concrete beside it, which shrinkage and creep
/// in compression have shortened. Concrete cannot creep across a crack, so what the stages count as
/// creep in tension is part of the opening.
double opening_strain(const TensionFace& face, Point at) {
  return strain_at(face.plane, at) + std::max(0.0, strain_at(face.past.creep, at));
}

TensionFace tension_face(const Body& body, const StrainPlane& plane, const Bending& bending) {
  TensionFace face;
  for (const Part& part : body.parts()) {
    if (!can_crack(part.region.law)) continue;
    const StrainPlane own = own_plane(part.own, plane);
    Point outward = gradient_of(own);
    const double slope = std::hypot(outward.x, outward.y);
    // A tie has no tension face of its own; the direction of bending picks one.
    outward = slope * body.gross().height > 1e-6 * std::abs(own.axial)
                  ? 1 / slope * outward
                  : gradient_of({0, bending.towards_x, bending.towards_y});
    const Point at = farthest(part.extent, outward);
    if (strain_at(own, at) > face.strain) face = {&part, own, outward, at, strain_at(own, at)};
  }
  return face;
}

/// Bonded steel that a crack crosses.
struct Crossing {
  const SteelFibre* fibre = nullptr;
  double inset = 0;  ///< of its centre, from the tension face
  double diameter = 0;
  double count = 0;
};

bool is_bar(const Crossing& steel) { return steel.fibre->group->kind == SteelKind::bar; }

std::vector<Crossing> crossings_of(const Section& section, const TensionFace& face,
                                   const CrackOptions& options) {
  std::vector<Crossing> crossings;
  for (const SteelFibre& fibre : section.fibres()) {
    const double inset = dot(face.at - fibre.at, face.outward);
    if (!fibre.group->bonded || inset < 0 || strain_at(face.plane, fibre.at) <= 0) continue;
    const double area = fibre.group->area;
    const double diameter = fibre.group->kind == SteelKind::bar
                                ? options.diameter.value_or(std::sqrt(4 * area / std::numbers::pi))
                                : options.tendon_diameter.value_or(1.6 * std::sqrt(area));
    crossings.push_back({&fibre, inset, diameter, fibre.area / area});
  }
  return crossings;
}

/// The concrete within `height` of the face, by a unit stress over just that.
double area_beside(const Body& body, const TensionFace& face, double height) {
  const Law unit = StressBlock({.fc = 1, .alpha = 1, .beta = 1, .eps_cu = 1});
  const StrainPlane plane{dot(face.at, face.outward) - height, face.outward.y, face.outward.x};
  Resultants sum;
  for (const Part& part : body.parts()) {
    if (can_crack(part.region.law)) part.adaptive.add(unit, plane, sum);
  }
  return -sum.forces.axial;
}

/// The widest gap round a ring or across the face, or for a lone bar or steel placed by depth, the
/// width for each.
double spacing_of(const Section& section, const std::vector<Crossing>& steel,
                  const TensionFace& face, double width) {
  const SteelFibre& nearest = *std::ranges::min(steel, {}, &Crossing::inset).fibre;
  if (const auto round = spacing_round(section, *face.part, nearest)) return *round;
  const double outermost = std::ranges::min(steel, {}, &Crossing::inset).inset;
  std::vector<double> places;
  double in_outer_layer = 0;
  bool spread = false;
  for (const Crossing& member : steel) {
    places.push_back(dot(member.fibre->at, {face.outward.y, -face.outward.x}));
    spread |= member.fibre->group->at.empty();
    if (member.inset < outermost + member.diameter) in_outer_layer += member.count;
  }
  std::ranges::sort(places);
  double gap = 0;
  for (std::size_t i = 1; i < places.size(); ++i) gap = std::max(gap, places[i] - places[i - 1]);
  return spread || gap < 1e-9 * width ? width / in_outer_layer : gap;
}

double tensile_strength_of(const Law& concrete) {
  const LawFeatures& law = concrete.features();
  if (law.cracking_strain < kInfinity) return cracking_stress(concrete);
  require(law.stated.fc > 0 && law.stated.fc <= kLastEc2Class, "fct",
          "is missing, and the concrete has neither ft nor an fc up to class C90/105 to give it");
  return ec2_class(law.stated.fc).fctm;
}

/// Sets the depths and k2, and keeps only the steel in the effective area.
void find_effective_area(const Body& body, const TensionFace& face, std::vector<Crossing>& steel,
                         CrackTerms& terms) {
  const Point far = farthest(body.extent(), -1 * face.outward);
  const double height = dot(face.at - far, face.outward);
  const double far_strain = strain_at(face.plane, far);
  const double stretched = height * face.strain / (face.strain - std::min(far_strain, 0.0));
  // d belongs to the steel of this face: the bars in its half of the section, if it has any.
  const double outermost = std::ranges::min(steel, {}, &Crossing::inset).inset;
  std::erase_if(steel,
                [&](const Crossing& at) { return at.inset > std::max(height / 2, outermost); });
  const bool has_bars = std::ranges::any_of(steel, is_bar);
  double area = 0;
  double moment = 0;
  for (const Crossing& member : steel) {
    if (is_bar(member) != has_bars) continue;
    area += member.fibre->area;
    moment += member.fibre->area * member.inset;
  }
  const double centre = moment / area;
  terms.height = height;
  terms.neutral_axis_depth = height - stretched;
  terms.k2 = (1 + std::max(far_strain, 0.0) / face.strain) / 2;
  terms.effective_height =
      std::min({2.5 * centre, height / 2, far_strain < 0 ? stretched / 3 : kInfinity});
  terms.effective_area = area_beside(body, face, terms.effective_height);
  // In a thin slab the effective height stops short of the bars, which count all the same.
  const double reach = std::max(terms.effective_height, centre) + 1e-9 * height;
  std::erase_if(steel, [&](const Crossing& member) { return member.inset > reach; });
}

int layers_of(std::vector<Crossing> steel) {
  std::ranges::sort(steel, {}, &Crossing::inset);
  int layers = 0;
  double reach = -kInfinity;
  for (const Crossing& member : steel) {
    if (member.inset < reach) continue;
    ++layers;
    reach = member.inset + member.diameter;
  }
  return layers;
}

/// w = 1.1 k1 k2 k3 [4 c + 0.7 (cs - diameter)] (stress/E + eps'csd)
void apply_jsce(const CrackOptions& options, bool is_ribbed, double fc, double modulus,
                CrackTerms& terms) {
  require(fc > 0, "code", "jsce needs the concrete's fc, which its law does not state");
  terms.fc = fc;
  terms.k1 = is_ribbed ? 1.0 : 1.3;
  terms.k2 = 15 / (fc + 20) + 0.7;
  terms.k3 = 5.0 * (terms.layers + 2) / (7 * terms.layers + 8);
  terms.crack_spacing = 1.1 * terms.k1 * terms.k2 * terms.k3 *
                        (4 * terms.cover + 0.7 * std::max(0.0, terms.spacing - terms.diameter));
  terms.strain_difference = std::max(0.0, terms.steel_stress) / modulus + options.shrinkage;
  terms.width = terms.crack_spacing * terms.strain_difference;
}

CrackTerms terms_of(const Section& section, const StrainPlane& plane, const TensionFace& face,
                    std::vector<Crossing> steel, const CrackOptions& options) {
  CrackTerms terms;
  find_effective_area(section.body(), face, steel, terms);
  const bool has_bars = std::ranges::any_of(steel, is_bar);
  std::vector<Crossing> leading = steel;
  std::erase_if(leading, [&](const Crossing& member) { return is_bar(member) != has_bars; });

  double squares = 0;
  double diameters = 0;
  double modulus = 0;
  terms.steel_stress = -kInfinity;
  terms.cover = kInfinity;
  for (const Crossing& member : leading) {
    const Law& law = member.fibre->group->law;
    const double strain = strain_of(*member.fibre, plane);
    const double before = strain - opening_strain(face, member.fibre->at);
    if (const double stress = law.at(strain).stress - law.at(before).stress;
        stress > terms.steel_stress) {
      terms.steel_stress = stress;
      modulus = law.features().modulus;
    }
    terms.yielded |= strain > law.features().yield_strain;
    const double inset = std::min(
        member.inset, distance_to_face(section.body(), *face.part, member.fibre->at, face.outward));
    terms.cover = std::min(terms.cover, std::max(0.0, inset - member.diameter / 2));
    squares += member.count * member.diameter * member.diameter;
    diameters += member.count * member.diameter;
  }
  terms.steel_modulus = modulus;
  terms.diameter = squares / diameters;  // 7.12
  terms.cover = options.cover.value_or(terms.cover);
  terms.spacing = options.spacing.value_or(
      spacing_of(section, leading, face, terms.effective_area / terms.effective_height));
  const auto given = std::ranges::find(section.body().parts(), face.part->region.name,
                                       [](const Part& part) { return part.region.name; });
  if (options.code == CrackCode::jsce) {
    terms.layers = options.layers.value_or(layers_of(leading));
    apply_jsce(options, has_bars && options.k1 <= CrackOptions().k1,
               given->region.law.features().stated.fc, modulus, terms);
    return terms;
  }
  for (const Crossing& member : steel) {  // 7.5 and 7.10
    const double bond = options.xi * (has_bars ? terms.diameter / member.diameter : 1);
    terms.ratio += (is_bar(member) ? 1 : bond) * member.fibre->area / terms.effective_area;
  }
  const std::optional<double> fct = options.fct ? options.fct : face.past.ft;
  terms.fct = fct ? *fct : tensile_strength_of(given->region.law);
  terms.modular_ratio = modulus / face.part->region.law.features().modulus;
  terms.k1 = has_bars ? options.k1 : 1.6;

  const double relief = options.kt * terms.fct * (1 / terms.ratio + terms.modular_ratio);
  terms.strain_difference =  // 7.9
      std::max({terms.steel_stress - relief, 0.6 * terms.steel_stress, 0.0}) / modulus;
  terms.widely_spaced = terms.spacing > 5 * (terms.cover + terms.diameter / 2);
  terms.crack_spacing =  // 7.14 and 7.11
      terms.widely_spaced ? 1.3 * (terms.height - terms.neutral_axis_depth)
                          : options.k3 * terms.cover +
                                options.k4 * terms.k1 * terms.k2 * terms.diameter / terms.ratio;
  terms.width = terms.crack_spacing * terms.strain_difference;
  return terms;
}

}  // namespace

Stiffness stiffness_at(const Section& section, const Bending& bending, double moment,
                       const SectionState& state) {
  const Bending way = moment < 0 ? reversed(bending) : bending;
  Stiffness stiffness{linear_stiffness(section, way, kInfinity), linear_stiffness(section, way, 0)};
  const Equilibrium equilibrium(section, way);
  const double curvature = dot(state.plane, equilibrium.along());
  if (const auto point = equilibrium.at_curvature(curvature, state.plane)) {
    stiffness.tangent = point->stiffness;
  }
  if (std::abs(moment) <= kNoMoment * equilibrium.moment_tolerance()) {
    stiffness.secant = stiffness.tangent;
  } else if (const auto start = find_initial_state(equilibrium)) {
    stiffness.secant = std::abs(moment) / (curvature - start->curvature);
  }
  return stiffness;
}

CrackWidth crack_width(const Section& section, const Bending& bending, double moment,
                       const SectionState& state, const CrackOptions& options,
                       const RegionPasts& pasts) {
  CrackWidth crack;
  for (const Part& part : section.body().parts()) {
    const LawFeatures& law = part.region.law.features();
    if (!can_crack(law)) continue;
    const Gauge limit{.strain = std::min(law.cracking_strain, law.slack_strain),
                      .extent = &part.extent,
                      .part = &part};
    crack.cracked |= read(limit, state.plane).excess > kSameStrain;
  }
  const Section open = without_concrete_tension(section);
  StrainPlane plane;
  try {
    plane = state_under(open, bending, moment).plane;
  } catch (const CapacityError&) {
    crack.opens = true;  // without end: only the concrete's tension holds the section
    return crack;
  }
  TensionFace face = tension_face(open.body(), plane, moment < 0 ? reversed(bending) : bending);
  crack.opens = face.part != nullptr;
  if (!crack.opens) return crack;
  if (const auto past = pasts.find(face.part->region.name); past != pasts.end()) {
    face.past = past->second;
  }
  std::vector<Crossing> steel = crossings_of(section, face, options);
  if (!steel.empty()) crack.terms = terms_of(section, plane, face, std::move(steel), options);
  return crack;
}

}  // namespace mphi
