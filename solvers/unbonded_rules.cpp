#include "mphi/solvers/unbonded_rules.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/materials/bracketed_root.hpp"
#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

/// ACI 318 gives its rule for an fpe of at least half of fpu. Rounding must not decide that.
bool is_in_aci_range(double fpe, double fpu) {
  constexpr double kLeastShare = 0.5 - 1e-9;
  return fpe >= kLeastShare * fpu;
}

/// A rule's upper bound never takes away prestress.
double capped(const RuleInput& input, double increase, double bound) {
  return std::min(input.fpe + increase, std::max(bound, input.fpe));
}

/// The width of the compressed face: the largest within a twentieth of the height from it, so that
/// a chamfer or a crown does not count as the face.
double face_width(const Body& body, double face, double up) {
  double widest = 0;
  for (const double share : {1e-6, 0.025, 0.05}) {
    double width = 0;
    for (const Body::Part& part : body.parts()) {
      width += width_at(part.net, up * (face - share * body.gross().height));
    }
    widest = std::max(widest, width);
  }
  return widest;
}

RuleInput input_for(const Section& section, const Bending& bending, const UnbondedTendon& tendon) {
  const Body& body = section.body();
  const double up = bending.towards_x < 0 ? -1 : 1;
  const double face = up * farthest(body.extent(), {0, up}).y;
  const Body::Part* part = body.part_at_level(up * (face - 0.025 * body.gross().height));
  if (part != nullptr && part->region.law.features().steel) {
    // The rules are about the concrete behind a steel plate or inside a tube.
    part = &*std::ranges::max_element(body.parts(), {}, [&](const Body::Part& other) {
      return other.region.law.features().steel ? -kInfinity
                                               : up * farthest(other.extent, {0, up}).y;
    });
  }
  const Law& concrete = (part != nullptr ? part : &body.parts().front())->region.law;
  const StatedStrengths& stated = concrete.features().stated;
  RuleInput input{
      .fc = stated.fc > 0 ? stated.fc / stated.partial_factor : concrete.features().strength,
      .eps_cu = -concrete.features().compression_limit,
      .height = body.gross().height,
      .span = tendon.span,
      .length = tendon.length,
      .one_point_load = tendon.one_point_load,
      .support_hinges = tendon.support_hinges};
  double own_area = 0;
  double tension_area = 0;
  double tension_moment = 0;
  for (const SteelFibre& fibre : section.fibres()) {
    if (fibre.group->kind != SteelKind::tendon) continue;
    const double depth = face - up * fibre.at.y;
    const bool own = fibre.group->name == tendon.name;
    if (own || depth >= face) {
      tension_area += fibre.area;
      tension_moment += fibre.area * depth;
    }
    if (!own) continue;
    const Law& law = fibre.group->law;
    const double yield_strain = law.features().yield_strain;
    own_area += fibre.area;
    input.depth += fibre.area * depth;
    input.fpe = law.at(fibre.prestrain).stress;
    input.fpu = law.tensile_strength();
    input.fpy = yield_strain < kInfinity ? law.at(yield_strain).stress : input.fpu;
    input.modulus = law.features().modulus;
  }
  input.depth /= own_area;
  input.ratio = tension_area * tension_area / (face_width(body, face, up) * tension_moment);
  return input;
}

double neutral_axis_depth(const Body& body, const StrainPlane& plane) {
  const Body::Part& compressed = body.outermost(-1 * gradient_of(plane));
  const StrainPlane own = own_plane(compressed.own, plane);
  const Point gradient = gradient_of(own);
  return -strain_at(own, farthest(compressed.extent, -1 * gradient)) /
         std::hypot(gradient.x, gradient.y);
}

}  // namespace

bool is_in_range(const UnbondedTendon& tendon, const Section& section) {
  return tendon.rule != TendonRule::aci318 ||
         std::ranges::all_of(section.steel(), [&](const SteelGroup& group) {
           return group.kind != SteelKind::tendon || group.name != tendon.name ||
                  is_in_aci_range(group.prestress, group.law.features().stated.tensile);
         });
}

double stress_by(TendonRule rule, const RuleInput& input) {
  const double below_axis = input.depth - input.neutral_axis_depth;
  const bool needs_crushing = rule == TendonRule::naaman || rule == TendonRule::pannell;
  require(!needs_crushing || input.eps_cu < kInfinity, "rule",
          "this rule needs a concrete law with a crushing strain");
  switch (rule) {
    case TendonRule::takemoto:
      require(input.fpy < kInfinity, "rule", "takemoto needs a tendon law with a yield stress");
      return 0.75 * input.fpe + 0.25 * input.fpy;
    case TendonRule::aci318: {
      require(is_in_aci_range(input.fpe, input.fpu), "rule",
              "aci318 holds only for fpe of 0.5 fpu or more");
      const bool slender = input.span > 35 * input.height;
      const double increase = 70 + input.fc / ((slender ? 300 : 100) * input.ratio);
      return capped(input, std::min(increase, slender ? 210.0 : 420.0), input.fpy);
    }
    case TendonRule::aashto:
      return capped(input, 6205 * below_axis * (2 + input.support_hinges) / (2 * input.length),
                    input.fpy);
    case TendonRule::ec2:
      return input.fpe + 100;
    case TendonRule::naaman: {
      const double bond_reduction = (input.one_point_load ? 1.5 : 3.0) * input.depth / input.span;
      const double strain = input.eps_cu * below_axis / input.neutral_axis_depth;
      return capped(input, bond_reduction * input.modulus * strain * input.span / input.length,
                    0.94 * input.fpy);
    }
    case TendonRule::pannell:
      return input.fpe + 10.5 * input.eps_cu * input.modulus * below_axis / input.length;
  }
  return input.fpe;
}

RuledUltimate ultimate_by_rules(const Section& section, const Bending& bending,
                                const std::vector<UnbondedTendon>& tendons) {
  std::vector<RuleInput> inputs;
  inputs.reserve(tendons.size());
  for (const UnbondedTendon& tendon : tendons)
    inputs.push_back(input_for(section, bending, tendon));
  RuledUltimate ruled{section};
  std::optional<std::vector<double>>
      solved_at;  // the stresses, which half of the rules never change
  const auto misfit = [&](double axis_depth) {
    std::vector<double> stresses;
    for (std::size_t i = 0; i < tendons.size(); ++i) {
      inputs[i].neutral_axis_depth = axis_depth;
      double stress = 0;
      try {
        stress = tendons[i].stress ? *tendons[i].stress : stress_by(tendons[i].rule, inputs[i]);
      } catch (const InvalidParameter& error) {
        throw InvalidParameter("tendons." + tendons[i].name + "." + error.key(), error.cause());
      }
      // No rule may take a tendon past its strength.
      stress = std::clamp(stress, 0.0, inputs[i].fpu * (1 - 1e-9));
      stresses.push_back(stress);
      for (SteelFibre& fibre : ruled.section.fibres()) {
        if (fibre.group->kind != SteelKind::tendon || fibre.group->name != tendons[i].name)
          continue;
        hold(fibre, fibre.group->law.strain_at(stress).value());
      }
    }
    if (solved_at != stresses) ruled.ultimate = ultimate_state(ruled.section, bending);
    solved_at = std::move(stresses);
    return neutral_axis_depth(section.body(), ruled.ultimate.state.plane) - axis_depth;
  };
  // A deeper axis gives less stress and so a shallower axis: one step brackets the answer.
  const double first = section.body().gross().height / 2;
  const double second = first + misfit(first);
  if (second > 0 && (second - first) * misfit(second) < 0) {
    misfit(bracketed_root(misfit, std::min(first, second), std::max(first, second), 36));
  }
  ruled.inputs = std::move(inputs);
  return ruled;
}

Section follow_curvature(Section section, const StrainPlane& resting, const Bending& bending,
                         const RuledUltimate& ruled) {
  const StrainPlane along{0, bending.towards_x, bending.towards_y};
  const double travel = dot(along, ruled.ultimate.state.plane - resting);
  for (std::size_t i = 0; i < section.fibres().size() && travel > 0; ++i) {
    SteelFibre& fibre = section.fibres()[i];
    if (!fibre.held_stress) continue;
    fibre.gain = (ruled.section.fibres()[i].prestrain - fibre.prestrain) / travel * along;
    fibre.prestrain -= dot(fibre.gain, resting);
    fibre.held_stress.reset();
  }
  section.set_first_guess(resting);
  return section;
}

}  // namespace mphi
