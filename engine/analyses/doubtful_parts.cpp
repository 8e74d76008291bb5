#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/sections/cover.hpp"

// Keys are looked up in the source, because a table of cases keeps no record of inputs.

namespace mphi {
namespace {

/// `kind` is "regions", "bars" or "tendons".
const std::string& material_name(const Model& model, std::string_view kind, std::string_view name) {
  const Input* part = child_of(*child_of(model.source->root, kind), name);
  return std::get<std::string>(child_of(*part, "material")->value);
}

const std::string& material_name(const Model& model, const SteelGroup& group) {
  return material_name(model, group.kind == SteelKind::bar ? "bars" : "tendons", group.name);
}

/// A region, with its material's name and keys.
struct GivenRegion {
  const Body::Part& part;
  const std::string& material;
  const Input& keys;
};

void warn_of_points(const Context& context, const GivenRegion& region) {
  constexpr double kStrongestConcrete = 250;  // MPa
  const Law& law = region.part.region.law;
  const LawFeatures& features = law.features();
  const auto* points = std::get_if<Points>(&law.curve());
  if (points == nullptr || features.modulus >= kStifferThanConcrete) return;
  const double tensile = features.stated.tensile;
  const bool upside_down = tensile > 2 * features.strength && tensile < kStrongestConcrete;
  if (points->is_mirrored() || upside_down) {
    context.warn(
        "materials.{}.strain: {}, so regions.{} carries {} in tension; for "
        "concrete, give compression a minus sign",
        region.material,
        points->is_mirrored() ? "no strain is negative and the curve is mirrored"
                              : "positive values are tension",
        region.part.region.name, context.shown(tensile, kStress));
  } else if (!features.steel && features.slack_strain == kInfinity &&
             !context.model.section->steel().empty()) {
    context.warn(
        "materials.{}.stress: ends in tension, so the section fails "
        "when regions.{} reaches the last strain; for concrete that "
        "only cracks there, end with a stress of zero",
        region.material, region.part.region.name);
  }
}

/// The share of the area within a shape's outline that its holes take.
double hollow_share(Shape shape) {
  const double area = moments_of(shape).area;
  std::erase_if(shape.loops, [](const Loop& loop) { return moments_of(loop).area < 0; });
  std::erase_if(shape.discs, [](const Disc& disc) { return disc.sign < 0; });
  return 1 - area / moments_of(shape).area;
}

/// Hoops state their own core's size, which may not be that of the region they are meant for.
void warn_of_core(const Context& context, const GivenRegion& region) {
  constexpr double kSlack = 0.1;  // a core may be drawn to the inside or the outside of its hoops
  constexpr double kDuctShare = 0.05;  // of the core's area: a smaller hole does not make it hollow
  const Input* given = child_of(region.keys, "hoops");
  if (given == nullptr) return;
  const Body::Part& part = region.part;
  for (const auto& [side, way] : {std::pair{"core_b", Point{1, 0}}, {"core_h", Point{0, 1}}}) {
    const char* key = child_of(*given, side) != nullptr ? side : "core_diameter";
    const double size = quantity_of(*child_of(*given, key), kLength, context.model.units);
    const double drawn = dot(farthest(part.extent, way) - farthest(part.extent, -1 * way), way);
    if (std::abs(size - drawn) <= kSlack * drawn) continue;
    context.warn(
        "materials.{}.hoops.{}: is {}, but regions.{}, which it "
        "confines, is {} across",
        region.material, key, context.shown(size, kLength), part.region.name,
        context.shown(drawn, kLength));
  }
  if (hollow_share(part.region.shape) > kDuctShare) {
    context.warn(
        "materials.{}.hoops: the formulas assume a solid core, but "
        "regions.{} is hollow and can crush inward at a much lower "
        "strain; give fcc and eps_cu, or use an unconfined law",
        region.material, part.region.name);
  }
}

/// A curve for strength gets its initial slope from its peak, which can be far from the concrete's.
void warn_of_design_modulus(const Context& context, const GivenRegion& region) {
  constexpr double kSlack = 0.2;  // the kind of aggregate alone moves Ecm by about this much
  const Law& law = region.part.region.law;
  const LawFeatures& features = law.features();
  const bool is_parabola = std::holds_alternative<ParabolaRectangle>(law.curve()) ||
                           std::holds_alternative<ParabolaLinear>(law.curve());
  const bool has_own_slope =
      child_of(region.keys, "E") != nullptr || child_of(region.keys, "eps_c0") != nullptr;
  const bool is_factored = features.stated.partial_factor != 1;
  if (features.steel || features.ultimate_only ||
      !(is_factored || (is_parabola && !has_own_slope))) {
    return;
  }
  const double ecm = ec2_modulus(features.stated.fc);
  if (std::abs(features.modulus - ecm) <= kSlack * ecm) return;
  for (const bool in_beam : {true, false}) {
    if (in_beam ? !context.model.beam : !context.model.state) continue;
    context.warn(
        "materials.{}: this curve for strength starts at a modulus of {}, but "
        "Ecm is about {}, so {} far off; for service use law = \"ec2-sargin\", "
        "or \"popovics\" with E{}",
        region.material, context.shown(features.modulus, kStress), context.shown(ecm, kStress),
        in_beam ? "deflection and camber are" : "stiffness and curvature are",
        is_factored ? ", and no factor" : "");
  }
}

/// Where the concrete has no limit either, the whole model is elastic on purpose.
void warn_of_endless_steel(const Context& context) {
  const Model& model = context.model;
  const auto gives_way = [](const Body::Part& part) {
    const LawFeatures& law = part.region.law.features();
    return std::max(law.compression_limit, law.softening_strain) > -kInfinity;
  };
  const std::vector<Body::Part>& parts = model.section->body().parts();
  if (std::ranges::none_of(parts, gives_way)) return;
  const auto warn = [&](const std::string& material, const std::string& key) {
    context.warn(
        "materials.{}: has no limit, so {} never ruptures and may pass "
        "any strength; give fu or eps_u",
        material, key);
  };
  for (const Body::Part& part : parts) {
    const LawFeatures& law = part.region.law.features();
    if (!law.steel || law.tension_limit < kInfinity) continue;
    warn(material_name(model, "regions", part.region.name), "regions." + part.region.name);
  }
  for (const SteelGroup& group : model.section->steel()) {
    const LawFeatures& law = group.law.features();
    if (can_crack(law)) {
      context.warn("{}.material: materials.{} is concrete, which cracks", key_of(group),
                   material_name(model, group));
    } else if (law.tension_limit == kInfinity) {
      warn(material_name(model, group), key_of(group));
    }
  }
}

void warn_of_overlaps(const Context& context) {
  const Model& model = context.model;
  // Steel with a course or an extent of its own need not meet the other where the section has it.
  const auto may_meet = [&](const SteelGroup& one, const SteelGroup& other) {
    if (!model.beam || is_plain(*model.beam) || &one == &other) return true;
    const std::array routes{route_of(*model.beam, one), route_of(*model.beam, other)};
    const auto path_of = [](const TendonRoute* route) {
      return route != nullptr ? route->path : std::vector<Point>();
    };
    const Interval first = extent_of(*model.beam, routes[0]);
    const Interval second = extent_of(*model.beam, routes[1]);
    return first.from < second.to && second.from < first.to &&
           path_of(routes[0]) == path_of(routes[1]);
  };
  for (const auto& [first, second] : overlapping_steel(*model.section)) {
    if (!may_meet(*first, *second)) continue;
    context.warn("{}",
                 first == second
                     ? key_of(*first) + ": its members overlap each other, and each counts in full"
                     : fmt::format("{}: overlaps {}, and both count in full; was it entered twice?",
                                   key_of(*second), key_of(*first)));
  }
  // Groups placed by depth may share it, so only a copy is suspect.
  const std::vector<SteelGroup>& steel = model.section->steel();
  for (auto group = steel.begin(); group != steel.end() && group->kind == SteelKind::bar; ++group) {
    const auto twin = std::find_if(steel.begin(), group, [&](const SteelGroup& other) {
      return group->at.empty() && other.at.empty() && other.depth == group->depth &&
             other.area == group->area && other.count == group->count &&
             material_name(model, other) == material_name(model, *group) && may_meet(other, *group);
    });
    if (twin == group) continue;
    context.warn(
        "{}: is the same steel in the same place as {}, and both count "
        "in full; was it entered twice?",
        key_of(*group), key_of(*twin));
  }
}

}  // namespace

void warn_of_doubtful_parts(const Context& context) {
  const Model& model = context.model;
  for (const Body::Part& part : model.section->body().parts()) {
    const std::string& material = material_name(model, "regions", part.region.name);
    const GivenRegion region{part, material,
                             *child_of(*child_of(model.source->root, "materials"), material)};
    warn_of_points(context, region);
    warn_of_core(context, region);
    warn_of_design_modulus(context, region);
  }
  warn_of_endless_steel(context);
  warn_of_overlaps(context);
}

void warn_of_spread_steel(const Context& context) {
  for (const SteelGroup& group : context.model.section->steel()) {
    if (!group.at.empty() || group.count == 1) continue;
    context.warn(
        "{}.depth: puts all of the group on the vertical through the centroid; for bending with "
        "moment_y, place it with at, row or ring",
        key_of(group));
  }
}

}  // namespace mphi
