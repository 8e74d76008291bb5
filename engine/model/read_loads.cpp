// The [loads] of a beam, and the [limits] on what they do to it.

#include <fmt/format.h>

#include <algorithm>

#include "mphi/engine/model/readers.hpp"
#include "mphi/engine/model/suggestions.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr Measure kAllowedStress{kStress, 0.05, 250};

constexpr Keys kConcreteLimitKeys = {
    positive<&ConcreteLimits::compression>("compression", kAllowedStress,
                                           "Greatest in the concrete"),
    magnitude<&ConcreteLimits::tension>("tension", kAllowedStress, "Greatest, as if uncracked"),
};
constexpr Keys kStateLimitKeys = {
    group(kConcreteLimitKeys),
    table("regions", kConcreteLimitKeys, "Limits of their own, by the region's name").as(named),
    positive<&LimitSet::tendon_stress>("tendon_stress", kFpe, "Greatest in any tendon"),
    positive<&LimitSet::deflection>("deflection", kLength, "Greatest, up or down"),
    positive<&LimitSet::span_over_deflection>("span_over_deflection", kRatio, "Least, such as 250"),
    magnitude<&LimitSet::crack_width>("crack_width", {kLength, 0.01, 3},
                                      "Greatest, by EN 1992-1-1"),
    table("cracks", kCrackOptionKeys, "Options of the crack width"),
};

std::optional<std::size_t> stage_named(const std::vector<Stage>& stages, const std::string& name) {
  const auto found = std::ranges::find(stages, name, &Stage::name);
  return found != stages.end() ? std::optional<std::size_t>(found - stages.begin()) : std::nullopt;
}

LimitSet read_limit_set(Fields& table, const Model& model, LimitSet set) {
  table.fill(set);
  table.fill(set.concrete);
  table.table("regions", [&](Fields& region) {
    const auto names = names_in(child_of(model.source->root, "regions"));
    if (std::ranges::count(names, region.name()) == 0) {
      region.refuse("", fmt::format("there is no [regions.{}]{}", region.name(),
                                    suggest(region.name(), names)));
    }
    region.fill(set.regions[region.name()]);
  });
  const bool has_options =
      table.table("cracks", [&](Fields& cracks) { set.cracks = read_crack_options(cracks); });
  if (has_options && !set.crack_width) table.refuse("cracks", "has no use without crack_width");
  if (set.tendon_stress && model.tendon_plans.empty()) {
    table.warn("tendon_stress", "is not used, because there is no tendon");
  }
  return set;
}

}  // namespace

constexpr Keys kLoadKeys = {
    number("force", {kForce, 50, 1e10}, "Downward, at a point"),
    number("intensity", kLineLoad, "Downward force per length").instead_of("force"),
    number("at", kLength, "Where the force acts, from the left end").optional(),
    pair("extent", kLength, "[from, to] of the intensity; by default the whole beam")
        .optional()
        .instead_of("at"),
    flag("permanent", "Whether it is applied first and stays").optional(0),
    text("stage", "The NAME of the [stages.NAME] from which it acts").optional(),
};

BeamLoad read_load(Fields& table, const Beam& beam) {
  BeamLoad load{.extent = {0, beam.span}, .name = table.name()};
  const std::string_view size = table.one_of("force");
  if (size == "force") {
    load.force = table.number(size);
    const std::optional<double> at = table.optional_number("at");
    if (!at)
      table.refuse("at", "is missing: a force needs its place; to spread it, give intensity");
    load.extent = {at.value_or(0), at.value_or(0)};
  } else if (size == "intensity") {
    if (table.has("at"))
      table.refuse("at", "is for a force; an intensity takes extent = [from, to]");
    load.extent = read_extent(table).value_or(load.extent);
    load.force = table.number(size) * (load.extent.to - load.extent.from);
  }
  load.permanent = table.flag("permanent");
  if (table.has("stage")) {
    const std::string name = table.text("stage");
    load.stage = stage_named(beam.stages, name);
    if (!load.stage) {
      table.refuse(
          "stage",
          fmt::format("there is no [stages.{}]{}", name,
                      beam.stages.empty() ? "" : suggest(name, beam.stages, &Stage::name)));
    } else if (table.has("permanent") && !load.permanent) {
      table.refuse("permanent", "a load with a stage is always permanent");
    }
  }
  if (grows(load) && load.force < 0 && table.ok()) {
    table.refuse(size, "a load that grows must act downward, which is positive");
  }
  return load;
}

std::optional<Interval> read_extent(Fields& table) {
  if (!table.has("extent")) return std::nullopt;
  const auto [from, to] = table.pair("extent");
  if (!(from >= 0 && to > from)) {
    table.refuse("extent", "needs [from, to] along the beam, with from before to");
  }
  return Interval{from, to};
}

constexpr Keys kLimitKeys = {
    group(kStateLimitKeys),
    table("long_term", kStateLimitKeys, "After the stage's creep, shrinkage and relaxation"),
};

void read_limits(Fields& table, Model& model) {
  const std::vector<Stage>& stages = model.beam->stages;
  LimitSet set{.name = table.name(), .stage = stage_named(stages, table.name())};
  const bool is_event = set.name == "service" || set.name == "initial";
  if (set.stage && is_event) {
    table.refuse("", "is the name of a stage and of an event; give the stage another");
  } else if (!set.stage && !is_event) {
    std::vector<std::string_view> names{"service", "initial"};
    for (const Stage& stage : stages) names.push_back(stage.name);
    table.refuse("",
                 "must be named for a stage, or be service or initial" + suggest(set.name, names));
  } else if (set.name == "service" && child_of(model.source->root, "loads") == nullptr) {
    table.refuse("", "needs [loads] of real size, at which the beam is in service");
  }
  model.limits.push_back(read_limit_set(table, model, set));
  table.table("long_term", [&](Fields& later) {
    set.long_term = true;
    if (!set.stage || !takes_time(stages[*set.stage])) {
      later.refuse("", "needs a stage with creep, shrinkage or relaxation");
    }
    model.limits.push_back(read_limit_set(later, model, set));
  });
}

}  // namespace mphi
