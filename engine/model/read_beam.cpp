#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/readers.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr std::array kSupports{"simple", "cantilever", "antisymmetric"};
/// In the order of BeamEnd.
constexpr std::array kEnds{"pinned", "fixed", "free"};

/// Lays the steel along the beam, and checks it.
void lay_out(const Model& model, Beam& beam) {
  const std::array lists{&model.tendon_plans, &model.bar_plans};
  for (const auto* plans : lists) {
    for (const TendonPlan& plan : *plans)
      beam.routes.push_back(route_along(beam, plan, *model.section));
  }
  try {
    check_beam(beam, *model.section);
  } catch (const InvalidParameter& error) {
    // A path that was made from a profile is mended through that profile's keys.
    for (const auto* plans : lists) {
      for (const TendonPlan& plan : *plans) {
        const std::string key = (plans == lists[0] ? "tendons." : "bars.") + plan.route.name;
        if (!plan.route.path.empty() || error.key() != key + ".path") continue;
        throw InvalidParameter(key + ".end_depth", error.cause());
      }
    }
    throw InvalidParameter(key_as_given(model, error.key()), error.cause());
  }
}

void read_supports(Fields& table, Beam& beam) {
  if (table.one_of("span") != "spans") {
    beam.support = static_cast<Support>(table.choice("support").value_or(0));
    if (table.has("span")) beam.span = table.number("span");
    if (table.has("ends")) table.refuse("ends", "goes with spans; write spans = [...] for span");
    return;
  }
  beam.spans = table.numbers("spans");
  beam.span = std::accumulate(beam.spans.begin(), beam.spans.end(), 0.0);
  if (beam.spans.empty() || beam.spans.size() > kMostSpans) {
    table.refuse("spans", fmt::format("needs from 1 to {} spans, which is the limit", kMostSpans));
  }
  if (!table.has("ends")) return;
  const std::vector<std::string> ends = table.texts("ends");
  if (ends.size() != beam.ends.size()) {
    return table.refuse("ends", R"(needs the left and the right, such as ["fixed", "pinned"])");
  }
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const auto found = std::ranges::find(kEnds, folded(ends[i]));
    if (found == kEnds.end()) return table.refuse_choice("ends", ends[i]);
    beam.ends.at(i) = static_cast<BeamEnd>(found - kEnds.begin());
  }
}

void read_short_loads(Fields& table, Model& model, Beam& beam) {
  const bool uniform = model.has_uniform_load = table.flag("uniform");
  beam.point_loads = table.numbers("point_loads");
  if (beam.support == Support::antisymmetric) {
    if (uniform) table.refuse("uniform", "an antisymmetric beam is loaded by its ends alone");
  } else if (!uniform && !table.has("point_loads") &&
             child_of(model.source->root, "loads") == nullptr) {
    table.refuse(
        "point_loads",
        "is missing; give the loads' positions, or uniform = true, or [loads] of real size");
  }
}

void read_probes(Fields& table, const Model& model, Beam& beam) {
  table.each_name("probes", [&](Fields& probes, std::string_view name) {
    beam.probes.push_back({std::string(name), probes.number(name)});
  });
  const std::size_t groups = 1 + (model.section ? model.section->steel().size() : 0);
  if (beam.probes.size() > kMostProbes) {
    table.refuse("probes", fmt::format("are more than {}, which is the limit", kMostProbes));
  } else if (beam.probes.size() * beam.points * groups > kMostProbePoints) {
    table.refuse("points",
                 fmt::format("times the probes and the groups of steel pass the limit of {}",
                             kMostProbePoints));
  }
}

/// A beam has one weight per length, so its section must be the same everywhere and at all times.
void weigh_section(Fields& table, const Model& model) {
  const std::optional<double> unit_weight = table.optional_number("unit_weight");
  if (!unit_weight || !model.section) return;
  for (const auto& [name, region] : entries_of(child_of(model.source->root, "regions"))) {
    if (child_of(region, "extent") == nullptr && child_of(region, "stage") == nullptr) continue;
    return table.refuse("unit_weight", "cannot weigh regions." + name +
                                           ", which has an extent or a stage; give self_weight, "
                                           "and that region's weight as a load");
  }
  table.preset("self_weight", *unit_weight * model.section->body().gross().area);
}

}  // namespace

constexpr Keys kBeamKeys = {
    choice<kSupports>("support", "A cantilever is fixed at its left end").assumed(0),
    positive("span", kSpan, "Between the supports"),
    positive("spans", kSpan, "Of a continuous beam, from the left")
        .as(list)
        .instead_of("span support"),
    text_among<kEnds>("ends", "The left and right end of spans; by default pinned")
        .as(list)
        .optional(),
    number("point_loads", kAlongSpan, "Positions of equal loads")
        .as(list)
        .optional()
        .dropped_by("support", "antisymmetric"),
    flag("uniform", "Whether the load is spread over the span")
        .optional(0)
        .instead_of("point_loads")
        .dropped_by("support", "antisymmetric"),
    number<&Beam::self_weight>("self_weight", kLineLoad, "Force per length").assumed(),
    magnitude("unit_weight", {kUnitWeight, 3e-6, 1e-4}, "Weight per volume of the regions")
        .optional()
        .instead_of("self_weight"),
    group(kAxialForceKeys),
    flag<&Beam::second_order>("second_order", "Whether the axial force acts on the deflected beam")
        .optional(),
    number("joints", kLength, "Positions of precast joints").as(list).optional(),
    magnitude<&Beam::hinge_length>("hinge_length", kWidth, "Each way; by default 0.5 d + 0.05 z"),
    flag<&Beam::tension_stiffening>("tension_stiffening", "For deflections only").optional(),
    number<&Beam::deflection_at>("deflection_at", kLength, "By default the span that moves most"),
    number("probes", kLength, "Places to report, by name").as(named).optional(),
    group(kAxisKeys),
    whole("points", 2, kMostBeamPoints, "Of the curve").assumed(100),
    positive<&Beam::tolerance>("tolerance", kRatio, "Sets the steps and the stations").optional(),
};

Beam read_beam(Fields& table, Model& model) {
  Beam beam;
  read_supports(table, beam);
  read_short_loads(table, model, beam);
  weigh_section(table, model);
  table.fill(beam);
  beam.axial_force = read_axial_force(table);
  beam.joints = table.numbers("joints");
  beam.axis = read_neutral_axis(table);
  beam.points = static_cast<std::size_t>(table.number("points"));
  read_probes(table, model, beam);
  return beam;
}

void complete_beam(Fields& top, Model& model) {
  if (!model.beam) {
    for (const char* key : {"loads", "limits"}) {
      top.table(key, [](Fields& table) {
        table.skip_the_rest();
        table.refuse("", "needs a [beam]");
      });
    }
    return;
  }
  Beam& beam = *model.beam;
  beam.stages = std::exchange(model.stages, {});
  beam.regions = model.local_regions;
  top.table("loads", [&](Fields& table) {
    // A table of cases takes a load away by giving it no size.
    if (BeamLoad load = read_load(table, beam); load.force != 0)
      beam.loads.push_back(std::move(load));
  });
  const auto growing = std::ranges::find_if(beam.loads, grows);
  if (growing != beam.loads.end() && (!beam.point_loads.empty() || model.has_uniform_load)) {
    top.refuse_in_model(
        beam.point_loads.empty() ? "beam.uniform" : "beam.point_loads",
        fmt::format("has no size, so it cannot grow with loads.{}; give it as one of "
                    "[loads], or make that load permanent",
                    growing->name));
  }
  top.table("limits", [&](Fields& table) { read_limits(table, model); });
  try {
    if (model.section && top.ok()) lay_out(model, beam);
  } catch (const InvalidParameter& error) {
    top.refuse_in_model(error.key(), error.cause());
  }
}

}  // namespace mphi
