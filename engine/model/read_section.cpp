#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "mphi/engine/model/read_law.hpp"
#include "mphi/engine/model/readers.hpp"
#include "mphi/engine/model/suggestions.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr Key kMaterial = text("material", "The NAME of a [materials.NAME]").that(Key::kAddsTable);
constexpr Key kStage = text("stage", "The NAME of the [stages.NAME] in which it joins").optional();
constexpr Key kExtent =
    pair("extent", kLength, "[from, to] along a beam; by default all").optional();
constexpr Keys kRegionKeys = {kMaterial, group(kShapeKeys), kExtent, kStage, group(kTimeKeys)};
constexpr Keys kBarKeys = {
    kMaterial, group(kBarSizeKeys), group(kPlaceKeys), group(kCourseKeys), kExtent, kStage,
};
constexpr Keys kTendonKeys = {
    group(kBarKeys),
    group(kPrestressKeys),
    group(kTendonPlanKeys),
    magnitude("relaxation", kStress, "Stress lost at constant length").optional(0),
};
constexpr Keys kSectionKeys = {
    flag("displace_concrete", "Whether to deduct the concrete that steel replaces").assumed(0),
    number("dead_moment", kBendingMoment, "The moment under which fpe holds").optional(0),
    whole("layers", 2, kMostLayers, "Fixed layers over the height; by default adaptive").optional(),
};

/// The law that a table's `material` names, or null if that or the material has a mistake.
const Law* material_of(Fields& fields, const Model& model) {
  const std::string name = fields.text("material");
  if (const auto found = model.materials.find(name); found != model.materials.end()) {
    return &found->second;
  }
  const auto names = names_in(child_of(model.source->root, "materials"));
  if (std::ranges::find(names, name) == names.end()) {
    fields.refuse("material",
                  fmt::format("there is no [materials.{}]{}", name, suggest(name, names)));
  }
  return nullptr;
}

SteelMaterial steel_material_of(Fields& fields, const Model& model) {
  const Law* law = material_of(fields, model);
  if (law == nullptr) return {};
  const auto& name = *text_of(fields.input(), "material");
  return {law, child_of(*child_of(model.source->root, "materials"), name)};
}

/// Refuses each group that does not fit the body, where the section itself would stop at the first.
void refuse_misplaced_steel(Fields& top, const Model& model, const Body& body,
                            const std::vector<SteelGroup>& steel) {
  for (const SteelGroup& group : steel) {
    try {
      const Section alone(body, {group});
    } catch (const InvalidParameter& error) {
      top.refuse_conflict(key_as_given(model, error.key()), error.cause());
    }
  }
}

/// Adds those of the regions with an extent that fit beside the others. The highest come first,
/// since depths count from the top of the drawing, and then the largest.
void add_local_regions(std::vector<Region>& regions, const std::vector<LocalRegion>& locals) {
  std::vector<std::pair<std::pair<double, double>, const Region*>> ranked;
  for (const LocalRegion& local : locals) {
    const GrossProperties gross = Body({local.region}).gross();
    ranked.push_back({{-gross.upper_right.y, -gross.area}, &local.region});
  }
  std::ranges::sort(ranked);
  for (const auto& [rank, region] : ranked) {
    regions.push_back(*region);
    try {
      const Body fitted(regions);
    } catch (const InvalidParameter&) {
      regions.pop_back();
    }
  }
  std::ranges::sort(regions, {}, &Region::name);
}

/// Nothing if any region or its material has a mistake.
std::optional<std::vector<Region>> read_regions(Fields& top, Model& model, StageReader& stages) {
  std::vector<Region> regions;
  bool whole_body = true;
  std::size_t vertices = 0;
  const auto add_region = [&](Fields& fields) {
    if (vertices > kMostVertices) return fields.skip_the_rest();
    const Law* law = material_of(fields, model);
    std::optional<Shape> shape = read_shape(fields);
    stages.read_region(fields);
    for (std::size_t i = 0; shape && i < shape->loops.size(); ++i)
      vertices += shape->loops[i].size();
    if (vertices > kMostVertices) {
      fields.refuse("",
                    fmt::format("brings the section past the limit of {} vertices", kMostVertices));
    }
    whole_body &= law != nullptr && shape && vertices <= kMostVertices;
    const std::optional<Interval> extent = read_extent(fields);
    if (extent && child_of(model.source->root, "beam") == nullptr) {
      fields.refuse("extent", "needs a [beam]");
    }
    if (!whole_body) return;
    Region region{fields.name(), *law, std::move(*shape)};
    extent ? model.local_regions.push_back({std::move(region), *extent})
           : regions.push_back(std::move(region));
  };
  top.table("regions", add_region);
  if (!whole_body) return std::nullopt;
  if (!model.local_regions.empty()) add_local_regions(regions, model.local_regions);
  return regions;
}

/// An L can turn about such steel as no real one would.
void warn_of_steel_in_air(Fields& top, const Section& section) {
  if (section.is_balanced()) return;
  for (const SteelFibre& fibre : section.fibres()) {
    const SteelGroup& group = *fibre.group;
    if (!group.at.empty() || group.external || section.body().part_at(fibre.at) != nullptr)
      continue;
    top.warn(key_of(group) + ".depth",
             "steel given by depth acts below or above the centroid, which is outside the concrete "
             "of this unsymmetric section; place it with at or row");
  }
}

/// Whether absent steel names the material and nothing else does. A table of tests gives such a
/// material a strength of zero.
bool serves_only_absent_steel(const Input& root, const std::string& material) {
  bool named = false;
  for (const std::string_view kind : {"bars", "tendons", "regions"}) {
    for (const auto& [key, part] : entries_of(child_of(root, kind))) {
      const std::string* name = text_of(part, "material");
      if (name == nullptr || *name != material) continue;
      if (kind == "regions" || !is_absent_steel(part)) return false;
      named = true;
    }
  }
  return named;
}

void read_material(Fields& fields, Model& model, BuiltParts* built) {
  const std::string name = fields.name();
  if (built != nullptr) {
    const auto earlier = built->laws.find(name);
    if (earlier != built->laws.end() && earlier->second.first == fields.input()) {
      model.materials.emplace(name, earlier->second.second);
      return fields.skip_the_rest();
    }
  }
  const auto read = [&] {
    std::optional<Law> law = read_law(fields);
    if (!law) return;
    if (built != nullptr && fields.is_faultless()) {
      built->laws.insert_or_assign(name, std::pair<const Input&, const Law&>(fields.input(), *law));
    }
    model.materials.emplace(name, std::move(*law));
  };
  serves_only_absent_steel(model.source->root, name) ? fields.read_unused(read) : read();
}

/// Only the laws change if the shapes are those of the last body. `regions` are in their names'
/// order.
Body body_of(const std::vector<Region>& regions, int layers, BuiltParts* built) {
  if (built == nullptr) return Body(regions, layers);
  const auto is_same_disc = [](const Disc& one, const Disc& other) {
    return one.centre == other.centre && one.radius == other.radius && one.sign == other.sign;
  };
  const auto has_same_shape = [&](const Region& region, const Body::Part& part) {
    return region.name == part.region.name && region.shape.loops == part.region.shape.loops &&
           std::ranges::equal(region.shape.discs, part.region.shape.discs, is_same_disc);
  };
  std::optional<Body>& last = built->body;
  if (!last || last->layers() != layers ||
      !std::ranges::equal(regions, last->parts(), has_same_shape)) {
    return last.emplace(regions, layers);
  }
  auto region = regions.begin();
  return last->with_laws([&](const Law& /*earlier*/) -> const Law& { return (region++)->law; });
}

void read_parts(Fields& top, Model& model, StageReader& stages, BuiltParts* built) {
  top.table("materials", [&](Fields& fields) { read_material(fields, model, built); });
  std::optional<std::vector<Region>> regions = read_regions(top, model, stages);

  std::vector<SteelGroup> steel;
  std::size_t bars = 0;
  const auto add_steel = [&](Fields& fields, SteelKind kind) {
    if (bars > kMostBars) return fields.skip_the_rest();
    const bool in_beam = child_of(model.source->root, "beam") != nullptr;
    TendonPlan plan;
    std::optional<SteelGroup> group;
    const auto read = [&] {
      plan = kind == SteelKind::tendon ? read_tendon_plan(fields) : read_course(fields, kind);
      group = read_steel(fields, kind, steel_material_of(fields, model), deepest_of(plan),
                         regions ? &*regions : nullptr);
      stages.read_steel(fields, kind);
    };
    if (is_absent_steel(fields.input())) return fields.read_unused(read);
    read();
    if (!group) return;
    if (kind == SteelKind::tendon) {
      complete_tendon(fields, in_beam, plan, *group);
      model.tendon_plans.push_back(std::move(plan));
    } else if (complete_bars(fields, in_beam, plan)) {
      model.bar_plans.push_back(std::move(plan));
    }
    group->local = !model.local_regions.empty();
    bars += group->at.size();
    if (bars > kMostBars) {
      fields.refuse("", fmt::format("brings the section past the limit of {} bars", kMostBars));
      return;
    }
    steel.push_back(std::move(*group));
  };
  top.table("bars", [&](Fields& fields) { add_steel(fields, SteelKind::bar); });
  top.table("tendons", [&](Fields& fields) { add_steel(fields, SteelKind::tendon); });

  bool displace_concrete = false;
  int layers = 0;
  top.table("section", [&](Fields& fields) {
    displace_concrete = fields.flag("displace_concrete");
    model.dead_moment = fields.number("dead_moment");
    layers = static_cast<int>(fields.number("layers", 0));
  });

  if (!regions || bars > kMostBars || (regions->empty() && top.has("regions") && !top.ok())) return;
  std::optional<InvalidParameter> refusal;
  try {
    if (top.ok()) {
      model.section.emplace(body_of(*regions, layers, built), steel, displace_concrete);
      return warn_of_steel_in_air(top, *model.section);
    }
  } catch (const InvalidParameter& error) {
    refusal = error;
  }
  try {
    refuse_misplaced_steel(top, model, Body(*regions, layers), steel);
  } catch (const InvalidParameter& error) {
    top.refuse_conflict(error.key(), error.cause());
  }
  if (refusal && top.ok()) top.refuse_conflict(refusal->key(), refusal->cause());
}

}  // namespace

std::string key_as_given(const Model& model, const std::string& key) {
  const std::size_t dot = key.find('.');
  if (!key.ends_with(".at") && !key.ends_with(".depth")) return key;
  const std::string group = key.substr(0, key.rfind('.'));
  const Input* table =
      child_of(*child_of(model.source->root, key.substr(0, dot)), group.substr(dot + 1));
  for (const char* pattern : {"row", "ring", "top_cover", "bottom_cover"}) {
    if (child_of(*table, pattern) != nullptr) return group + "." + pattern;
  }
  return key;
}

constexpr Keys kPartKeys = {
    table("stages", kStageKeys, "Stages of construction, by name").as(named),
    table("materials", kMaterialKeys, "Materials, by name").as(named),
    table("regions", kRegionKeys, "Areas of one material, by name")
        .as(named)
        .within({0, kMostRegions}),
    table("bars", kBarKeys, "Groups of reinforcing bars, by name").as(named),
    table("tendons", kTendonKeys, "Groups of tendons, by name").as(named),
    table("section", kSectionKeys, "Options of the whole section"),
};

void read_section(Fields& top, Model& model, BuiltParts* built) {
  StageReader stages(top, model);
  read_parts(top, model, stages, built);
  stages.finish(top, model);
}

}  // namespace mphi
