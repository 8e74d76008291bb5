#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/readers.hpp"
#include "mphi/solvers/capacity.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr std::array kAxes{"free", "level"};
constexpr std::array kDirections{"sagging", "hogging"};
/// In the order of CrackCode.
constexpr std::array kCrackCodes{"ec2", "jsce"};
constexpr std::array kDurations{"long", "short"};
constexpr std::array kSurfaces{"ribbed", "plain"};
constexpr int kFewestEnvelopePoints = 12;

constexpr Keys kCrackKeys = {
    group(kCrackOptionKeys),
    positive<&StatePlan::crack_limit>("limit", kLength, "The greatest width allowed"),
};
constexpr Key kMomentY = number("moment_y", kBendingMoment, "About the vertical axis").optional(0);
constexpr Keys kLoadCaseKeys = {
    group(kAxialForceKeys),
    number("moment", kBendingMoment, "Sagging is positive").optional(0),
    kMomentY,
};

/// Refuses `key` if a curve of so many points would take too much memory.
void limit_points(Fields& table, std::string_view key, std::size_t points, const Model& model) {
  const std::size_t groups = model.section ? model.section->steel().size() : 0;
  if (points * groups <= kMostSteelPoints) return;
  table.refuse(key, fmt::format("{} points for each of {} groups of steel pass the limit of {}",
                                points, groups, kMostSteelPoints));
}

double read_moment_y(Fields& table, NeutralAxis axis) {
  const double moment = table.number("moment_y");
  if (moment != 0 && axis == NeutralAxis::level) {
    table.refuse("moment_y", "needs neutral_axis = \"free\": a level axis sets moment_y itself");
  }
  return moment;
}

Bending read_any_bending(Fields& table, const Model& model) {
  if (!table.has("angle")) return read_bending(table);
  const Bending bending =
      towards({.axial_force = read_axial_force(table), .axis = read_neutral_axis(table)},
              table.number("angle"));
  const auto by_rule = [](const TendonPlan& plan) { return plan.rule.has_value(); };
  if (bending.towards_y != 0 && table.name() != "interaction" &&
      std::ranges::any_of(model.tendon_plans, by_rule)) {
    table.refuse("angle", "an unbonded tendon's rule holds only for sagging and hogging");
  }
  return bending;
}

}  // namespace

constexpr Key kCompression = magnitude("compression", kAxialForce, "Axial force at the centroid")
                                 .optional(0)
                                 .that(Key::kIdleAtZero);
constexpr Keys kAxialForceKeys = {
    kCompression, kCompression.with(&Key::name, "tension").instead_of("compression")};
constexpr Keys kAxisKeys = {
    choice<kAxes>("neutral_axis", "Free to tilt, or held level by a restraint").assumed(0)};
constexpr Keys kBendingKeys = {
    group(kAxialForceKeys),
    choice<kDirections>("direction", "Of bending").assumed(0),
    group(kAxisKeys),
};
constexpr Keys kAnyBendingKeys = {
    group(kBendingKeys),
    number("angle", kAngle, "Direction of the moment; 0 is sagging")
        .optional()
        .instead_of("direction"),
};

NeutralAxis read_neutral_axis(Fields& table) {
  return table.choice("neutral_axis") == 1 ? NeutralAxis::level : NeutralAxis::free;
}

double read_axial_force(Fields& table) {
  const double compression = table.number("compression");
  return table.number("tension") - compression;
}

Bending read_bending(Fields& table) {
  return {.axial_force = read_axial_force(table),
          .towards_x = table.choice("direction") == 1 ? -1.0 : 1.0,
          .axis = read_neutral_axis(table)};
}

constexpr Keys kCurveKeys = {
    group(kAnyBendingKeys),
    whole("points", 2, kMostPoints, "Of the curve").assumed(100).instead_of("curvatures"),
    number("curvatures", kCurvature, "Exactly these points").as(list).optional(),
    number<&CurveOptions::strength_loss>("strength_loss", kRatio, "Loss that ends the ductility")
        .assumed()
        .within({0, 1, "is a share, such as 0.2, and must be above 0 and at most 1", true}),
};

CurveInput read_moment_curvature(Fields& table, const Model& model) {
  CurveOptions options{.bending = read_any_bending(table, model)};
  if (table.has("curvatures")) {
    options.curvatures = table.numbers("curvatures");
    limit_points(table, "curvatures", options.curvatures.size(), model);
    const bool is_signed = std::ranges::any_of(options.curvatures, [](double k) { return k < 0; });
    if (is_signed && options.bending.towards_x == -1) {
      for (double& curvature : options.curvatures) curvature = -curvature;
    }
  } else {
    options.points = static_cast<std::size_t>(table.number("points"));
    limit_points(table, "points", options.points, model);
  }
  table.fill(options);
  return {std::move(options), table.has("angle")};
}

UltimateInput read_ultimate(Fields& table, const Model& model) {
  return {read_any_bending(table, model), table.has("angle")};
}

constexpr Keys kCrackOptionKeys = {
    choice<kCrackCodes>("code", "Whose formula gives the width").optional(0),
    choice<kSurfaces>("bars", "Their surface, which sets k1").assumed(0),
    magnitude<&CrackOptions::cover>("cover", {kLength, 3, 500}, "By default the least in tension"),
    positive<&CrackOptions::diameter>("diameter", kDiameter, "Of a bar; by default from its area"),
    positive<&CrackOptions::spacing>("spacing", kSpacing, "Of the bars; by default the widest"),
    positive<&CrackOptions::tendon_diameter>("tendon_diameter", kLength, "By default 1.6 √area"),
    choice<kDurations>("duration", "ec2: of the load, for a kt of 0.4 or 0.6").assumed(0),
    magnitude<&CrackOptions::k3>("k3", kRatio, "ec2: factor on the cover").optional(),
    positive<&CrackOptions::k4>("k4", kRatio, "ec2: factor on diameter over ratio").optional(),
    number("xi", kRatio, "ec2: tendons' bond over bars'").assumed(CrackOptions().xi).within(kShare),
    magnitude<&CrackOptions::fct>("fct", kFt,
                                  "ec2: tensile strength; by default the law's, or fctm"),
    number("shrinkage", kRatio, "jsce: the strain by which shrinkage and creep widen a crack")
        .assumed(CrackOptions().shrinkage)
        .within({0, 0.003, "is a strain between 0 and 0.003, such as 150e-6"}),
    whole<&CrackOptions::layers>("layers", 1, 100, "jsce: of tension steel; by default counted"),
};

CrackOptions read_crack_options(Fields& table) {
  CrackOptions options{.code = static_cast<CrackCode>(table.choice("code").value_or(0))};
  const bool is_jsce = options.code == CrackCode::jsce;
  if (is_jsce) {
    options.shrinkage = table.number("shrinkage");
  } else {
    if (table.choice("duration") == 1) options.kt = 0.6;
    options.xi = table.number("xi");
  }
  for (const auto key : split(is_jsce ? "duration k3 k4 xi fct" : "shrinkage layers", " ")) {
    if (table.has(key)) table.warn(key, is_jsce ? "is not used by jsce" : "is used only by jsce");
  }
  if (table.choice("bars") == 1) options.k1 = 1.6;
  return table.fill(options);
}

constexpr Keys kStateKeys = {
    group(kAnyBendingKeys),
    number("moment", kBendingMoment, "By default the last stage's, or 0").assumed(0),
    kMomentY,
    table("crack_width", kCrackKeys, "Crack width by EN 1992-1-1 or JSCE"),
};

StatePlan read_state(Fields& table, const Model& model) {
  StatePlan plan{.bending = read_any_bending(table, model)};
  Bending& bending = plan.bending;
  const Stage* last = model.stages.empty() ? nullptr : &model.stages.back();
  const bool directed = table.has("angle") || bending.towards_x < 0;
  plan.moment = table.number("moment", last != nullptr && !directed ? last->moment : 0);
  if (last != nullptr && !table.has("compression") && !table.has("tension")) {
    bending.axial_force = last->axial_force;
  }
  const double moment_y = read_moment_y(table, bending.axis);
  if (table.has("angle")) {
    if (moment_y != 0) table.refuse("angle", "give only one of moment_y, angle");
  } else if (directed) {
    plan.moment = -std::abs(plan.moment);
    bending.towards_x = 1;
  }
  if (moment_y != 0) {
    const double resultant = std::hypot(plan.moment, moment_y);
    bending.towards_x = plan.moment / resultant;
    bending.towards_y = moment_y / resultant;
    plan.moment = resultant;
  }
  table.table("crack_width", [&](Fields& cracks) {
    plan.cracks = read_crack_options(cracks);
    cracks.fill(plan);
  });
  return plan;
}

constexpr Keys kInteractionKeys = {
    group(kAnyBendingKeys),
    whole("points", kFewestEnvelopePoints, kMostPoints, "Of the envelope").assumed(100),
    whole("contour_points", kFewestEnvelopePoints, kMostPoints, "Of the Mx-My contour").assumed(72),
    table("loads", kLoadCaseKeys, "Load cases to check, by name").as(named),
};

InteractionPlan read_interaction(Fields& table, const Model& model) {
  InteractionPlan plan{.bending = read_any_bending(table, model),
                       .points = static_cast<std::size_t>(table.number("points"))};
  if (table.has("compression") || table.has("tension") || table.has("contour_points")) {
    plan.contour_points = static_cast<std::size_t>(table.number("contour_points"));
  }
  table.table("loads", [&](Fields& load) {
    plan.loads.push_back(
        {load.name(),
         {read_axial_force(load), load.number("moment"), read_moment_y(load, plan.bending.axis)}});
  });
  return plan;
}

constexpr Keys kCyclicKeys = {
    group(kBendingKeys),
    number("curvatures", kCurvature, "The reversals in order; sagging is positive").as(list),
    whole<&CyclicOptions::steps>("steps", 1, kMostPoints, "From one reversal to the next")
        .assumed(),
    whole("layers", 2, kMostLayers, "Over the height; by default section.layers, or 200").assumed(),
};

CyclicOptions read_cyclic(Fields& table, const Model& model) {
  const Bending bending = read_bending(table);
  if (bending.towards_x < 0) {
    table.refuse("direction", "has no use here: give hogging curvatures a minus sign");
  }
  CyclicOptions options{.axial_force = bending.axial_force,
                        .axis = bending.axis,
                        .curvatures = table.numbers("curvatures")};
  table.fill(options);
  const std::size_t points = options.curvatures.size() * static_cast<std::size_t>(options.steps);
  limit_points(table, "steps", points, model);
  if (points > 10 * kMostPoints) {
    table.refuse("steps", fmt::format("times the number of curvatures is more than {}, which is "
                                      "the limit",
                                      10 * kMostPoints));
  }
  if (model.section && model.section->body().layers() > 0) {
    options.layers = model.section->body().layers();
  }
  options.layers = static_cast<int>(table.number("layers", options.layers));
  const double height = model.section ? model.section->body().gross().height : 0;
  if (std::ranges::any_of(options.curvatures, [&](double k) { return std::abs(k) * height > 2; })) {
    table.refuse("curvatures",
                 "one of them strains a face by more than 100 %; check their unit, "
                 "or write it: \"0.02 1/m\"");
  }
  return options;
}

}  // namespace mphi
