#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "mphi/engine/model/readers.hpp"
#include "mphi/engine/model/suggestions.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr Range kCreep{0, 10, "is a coefficient, and must lie between 0 and 10"};
constexpr Range kShrinkage{0, 0.003,
                           "is a strain, such as 400e-6, and must lie between 0 and 0.003"};

std::optional<TimeEffect> read_time(Fields& fields) {
  const auto creep = fields.optional_number("creep");
  const auto shrinkage = fields.optional_number("shrinkage");
  TimeEffect time{creep.value_or(0), shrinkage.value_or(0)};
  if (creep) {
    time.aging = fields.number("aging");
  } else if (fields.has("aging")) {
    fields.refuse("aging", "has no use without creep");
  }
  return creep || shrinkage ? std::optional(time) : std::nullopt;
}

bool is_given(const Model& model, std::string_view table, std::string_view key) {
  const Input* parent = child_of(model.source->root, table);
  return parent != nullptr && child_of(*parent, key) != nullptr;
}

}  // namespace

constexpr Keys kTimeKeys = {
    number("creep", kRatio, "Creep coefficient, on the law's modulus").optional(0).within(kCreep),
    number("shrinkage", kRatio, "Free shortening").optional(0).within(kShrinkage),
    number("aging", kRatio, "Aging coefficient")
        .assumed(TimeEffect().aging)
        .within({0.5, 1, "must lie between 0.5 and 1"}),
};
constexpr Keys kStageRegionKeys = {
    group(kTimeKeys),
    text("material", "The NAME of a younger concrete that it has in this stage").optional(),
};
constexpr Keys kStageKeys = {
    whole("order", 1, kMostTables, "The lowest comes first"),
    group(kAxialForceKeys),
    number("moment", kBendingMoment, "The total; by default the previous stage's").optional(),
    table("regions", kStageRegionKeys, "What holds for each until the next stage").as(named),
};

StageReader::StageReader(Fields& top, const Model& model) {
  struct Given {
    Stage stage;
    bool has_force = false;
    bool has_moment = false;
  };
  std::map<int, Given> by_order;
  top.table("stages", [&](Fields& fields) {
    const auto order = static_cast<int>(fields.number("order"));
    if (fields.ok() && by_order.contains(order)) {
      fields.refuse("order", "is also that of stages." + by_order[order].stage.name);
    }
    // A stage whose order is wrong is kept, so that the parts which name it are not blamed.
    Given& given = by_order[fields.ok() ? order : -static_cast<int>(by_order.size())];
    given = {{.name = fields.name(),
              .axial_force = read_axial_force(fields),
              .moment = fields.optional_number("moment").value_or(0)},
             fields.has("compression") || fields.has("tension"),
             fields.has("moment")};
    for (const char* key : {"moment", "compression", "tension"}) {
      if (!fields.has(key) || child_of(model.source->root, "beam") == nullptr) continue;
      fields.refuse(key,
                    "has no use in a beam, which takes [loads] with a stage, and the axial "
                    "force of [beam]");
    }
    fields.table("regions", [&](Fields& region) {
      if (region.has("material")) {
        younger_.push_back({given.stage.name, region.name(), region.text("material")});
      }
      if (!is_given(model, "regions", region.name())) {
        region.refuse("", fmt::format("there is no [regions.{}]", region.name()));
      }
      if (const auto time = read_time(region)) given.stage.effects[region.name()] = *time;
    });
  });
  for (auto& [order, given] : by_order) {
    if (!stages_.empty() && !given.has_force) given.stage.axial_force = stages_.back().axial_force;
    if (!stages_.empty() && !given.has_moment) given.stage.moment = stages_.back().moment;
    stages_.push_back(std::move(given.stage));
  }
}

void StageReader::read_joining(Fields& part, const std::string& kind) {
  if (!part.has("stage")) return;
  const std::string name = part.text("stage");
  if (const auto found = std::ranges::find(stages_, name, &Stage::name); found != stages_.end()) {
    found->joining.push_back(kind + "." + part.name());
    return;
  }
  part.refuse("stage", fmt::format("there is no [stages.{}]{}", name,
                                   stages_.empty() ? "" : suggest(name, stages_, &Stage::name)));
}

void StageReader::read_region(Fields& region) {
  read_joining(region, "regions");
  const std::optional<TimeEffect> time = read_time(region);
  if (!time) return;
  last_.effects[region.name()] = *time;
  if (!stages_.empty() && stages_.back().effects.contains(region.name())) {
    region.refuse(region.has("creep") ? "creep" : "shrinkage",
                  fmt::format("acts in the last stage, for which stages.{}.regions.{} already "
                              "gives creep or shrinkage",
                              stages_.back().name, region.name()));
  }
}

void StageReader::read_steel(Fields& steel, SteelKind kind) {
  read_joining(steel, kind == SteelKind::bar ? "bars" : "tendons");
  if (kind == SteelKind::bar) return;
  if (const auto loss = steel.optional_number("relaxation")) {
    last_.relaxation["tendons." + steel.name()] = *loss;
  }
}

void StageReader::add_younger_laws(Fields& top, const Model& model) {
  for (const auto& [stage, region, material] : younger_) {
    const std::string key = fmt::format("stages.{}.regions.{}.material", stage, region);
    const auto found = model.materials.find(material);
    const auto names = names_in(child_of(model.source->root, "materials"));
    if (found == model.materials.end()) {
      if (std::ranges::count(names, material) > 0) continue;
      top.refuse(key,
                 fmt::format("there is no [materials.{}]{}", material, suggest(material, names)));
    } else if (found->second.features().ultimate_only) {
      top.refuse(key, "a stress block describes the ultimate state alone");
    } else if (const auto own = std::ranges::find(stages_, stage, &Stage::name);
               own != stages_.end()) {
      own->laws.emplace(region, found->second);
    }
  }
}

void StageReader::finish(Fields& top, Model& model) {
  const bool has_dead_moment = is_given(model, "section", "dead_moment");
  const bool in_beam = child_of(model.source->root, "beam") != nullptr;
  add_younger_laws(top, model);
  if (stages_.empty()) {
    if (last_.effects.empty() && last_.relaxation.empty()) return;
    stages_.push_back({.name = "sustained", .moment = model.dead_moment});
    const auto creeps = [](const auto& entry) { return entry.second.creep > 0; };
    if (!has_dead_moment && !in_beam && std::ranges::any_of(last_.effects, creeps)) {
      top.warn("section.dead_moment",
               "is not given, so the concrete creeps under no load but the prestress");
    }
  } else if (has_dead_moment) {
    top.refuse("section.dead_moment", "has no use with [stages]: each stage gives its moment");
  }
  stages_.back().effects.merge(last_.effects);
  stages_.back().relaxation = std::move(last_.relaxation);
  model.stages = std::move(stages_);
  if (!model.section) return;
  const std::map<std::string, double>& relaxation = model.stages.back().relaxation;
  for (const SteelGroup& group : model.section->steel()) {
    const auto loss = relaxation.find(key_of(group));
    if (loss != relaxation.end() && loss->second > group.prestress) {
      top.refuse_conflict(loss->first + ".relaxation", "is more than the tendon's prestress");
    }
  }
  if (!in_beam) top.build([&] { check_stages(*model.section, model.stages); });
}

}  // namespace mphi
