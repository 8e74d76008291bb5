#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/warnings.hpp"

namespace mphi {
namespace {

double greatest_strain(const Body::Part& part, const StrainPlane& plane) {
  return read({.extent = &part.extent, .part = &part}, plane).excess;
}

/// Where a part is stretched past `strain`: "at the top", or "right through".
std::string crack_place(const Body::Part& part, const StrainPlane& plane, double strain) {
  const StrainPlane own = own_plane(part.own, plane);
  const Point uphill = gradient_of(own);
  if (strain_at(own, farthest(part.extent, -1 * uphill)) > strain) return "right through";
  if (std::abs(uphill.x) > std::abs(uphill.y)) return uphill.x > 0 ? "on the right" : "on the left";
  return uphill.y > 0 ? "at the top" : "at the bottom";
}

/// A law with no tension still stands for concrete that has some, so EC2's mean strength serves.
std::optional<double> strength_against_cracking(const Law& law) {
  constexpr double kUsualCrackingStrain = 1e-4;  // for a law that states no strength at all
  const LawFeatures& features = law.features();
  if (!can_crack(features)) return std::nullopt;
  if (features.cracking_strain < kInfinity) return cracking_stress(law);
  if (features.stated.fc <= 0) return kUsualCrackingStrain * features.modulus;
  return ec2_class(std::min(features.stated.fc, kLastEc2Class)).fctm;
}

bool has_prestress(const Model& model) {
  return std::ranges::any_of(model.section->steel(),
                             [](const SteelGroup& group) { return group.prestress > 0; });
}

}  // namespace

Law never_cracking(const Law& law) {
  const LawFeatures& features = law.features();
  if (features.cracking_strain < kInfinity) return uncracked(law);
  return can_crack(features) ? Law(Elastic({features.modulus})) : law;
}

void warn_of_resting_cracks(const Context& context, const Section& section, NeutralAxis axis) {
  const Model& model = context.model;
  if (!has_prestress(model)) return;
  const Section uncracked_section = section.with_body(section.body().with_laws(never_cracking));
  const auto rest = Equilibrium(uncracked_section, {.axis = axis}).at_moment(model.dead_moment, {});
  if (!rest) return;  // the analysis itself refuses a section that cannot stand
  const bool by_fpe = std::ranges::any_of(section.steel(), [](const SteelGroup& group) {
    return group.prestress > 0 && group.datum == PrestressDatum::effective;
  });
  for (const Body::Part& part : section.body().parts()) {
    const std::optional<double> strength = strength_against_cracking(part.region.law);
    const double strain = greatest_strain(part, rest->plane);
    if (!strength || strain <= kSameStrain) continue;
    const double stress = never_cracking(part.region.law).at(strain).stress;
    if (stress <= *strength) continue;
    const bool by_load = model.dead_moment * rest->plane.curvature > 0;
    std::string advice;
    if (!by_load) {
      advice = fmt::format(". {}heck section.dead_moment, the load that acts with the prestress",
                           by_fpe ? "fpe is then anchored on a cracked section: c" : "C");
    }
    context.warn(
        "regions.{}: at rest the {} cracks it {}, where uncracked concrete would have {} "
        "of tension against a strength of {}{}",
        part.region.name, by_load ? "dead_moment" : "prestress",
        crack_place(part, rest->plane, strain * *strength / stress), context.shown(stress, kStress),
        context.shown(*strength, kStress), advice);
  }
}

void warn_of_initial_cracks(const Context& context, const Section& section, const Bending& bending,
                            const StrainPlane& initial) {
  if (context.model.stages.empty() && context.model.dead_moment == 0 && bending.axial_force == 0)
    return;
  for (const Body::Part& part : section.body().parts()) {
    const double cracking = part.region.law.features().cracking_strain;
    if (greatest_strain(part, initial) <= cracking) continue;
    context.warn("regions.{}: the prestress or axial force cracks it at zero moment, {}",
                 part.region.name, crack_place(part, initial, cracking));
  }
}

void warn_of_staged_cracks(const Context& context, const StagedSection& staged) {
  for (const Body::Part& given : context.model.section->body().parts()) {
    const std::string key = "regions." + given.region.name;
    if (std::ranges::count(staged.cracked, key) == 0) continue;
    std::string place;
    for (auto step = staged.history.begin(); step != staged.history.end() && place.empty();
         ++step) {
      for (const Body::Part& part : step->section.body().parts()) {
        const bool is_uncracked = part.region.law.features().cracking_strain < kInfinity;
        if (part.region.name != given.region.name || is_uncracked) continue;
        place =
            fmt::format("; the crack opens {} in stage {}", crack_place(part, step->state.plane, 0),
                        context.model.stages[step->stage].name);
      }
    }
    context.warn(
        "{}: it cracks during the stages or as it shrinks, so it takes no tension from then on{}",
        key, place);
  }
}

void warn_of_cracked_beam(const Context& context, const LoadDeflection& curve) {
  if (!curve.cracked_at_rest) return;
  const bool is_staged = !curve.stages.empty();
  std::string text =
      is_staged ? "beam: it cracks during the stages, and there takes no tension from then on"
                : "beam: the prestress and self-weight crack it before any load";
  const SpanDiagram& diagram = curve.events.front().diagram;
  double most = 0;
  std::string place;
  for (std::size_t i = 0; i < diagram.states.size(); ++i) {
    const auto& [section, state, deflection] = diagram.states[i];
    for (const Body::Part& part : section.body().parts()) {
      const FaceValues faces = face_values(part, state.plane);
      const double stretch = std::max(faces.top_strain, faces.bottom_strain);
      if (stretch <= most * (1 + 1e-9) || !can_crack(part.region.law.features())) continue;
      most = stretch;
      place = fmt::format(", most at the {}{}, {} from the left end",
                          faces.top_strain > faces.bottom_strain ? "top" : "bottom",
                          is_staged ? " of regions." + part.region.name : "",
                          context.shown(diagram.position[i], kLength));
    }
  }
  text += place;
  context.warn("{}", text);
}

}  // namespace mphi
