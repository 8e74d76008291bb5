#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/readers.hpp"

namespace mphi {
namespace {

using namespace declare;

using checks::Chord, checks::DeepBeam, checks::JsceLimits, checks::Opening, checks::OpeningBars,
    checks::Plate, checks::Stirrups, checks::Tendon;
using checks::exceeds, checks::falls_below, checks::kMethods;
using Web = checks::Input;

constexpr Range kSizeOrNone{0, kInfinity, "must not be negative; 0 means none"};
constexpr Range kSlope{0, 90 * (1 + checks::kRounding), "must be above 0 and at most 90 degrees",
                       true};
constexpr Key kSlopeKey = number("angle", kAngle, "To the beam's axis").within(kSlope);
constexpr std::array kForms{"simplified", "ku-kp"};

constexpr Keys kStirrupKeys = {
    number<&Stirrups::area>("area", kSteelArea, "All the legs of one set").within(kSizeOrNone),
    group(kLegKeys),
    positive<&Stirrups::spacing>("spacing", kSpacing, "Between sets"),
    positive<&Stirrups::fy>("fy", kFy, "Yield strength"),
    kSlopeKey.into<&Stirrups::angle>().assumed(),
    positive<&Stirrups::wft>("wft", kStress, "Short-term allowable stress; by default fy"),
};
constexpr Keys kOpeningBarKeys = {
    number<&OpeningBars::area>("area", kSteelArea, "Within c on one side").within(kSizeOrNone),
    positive<&OpeningBars::fy>("fy", kFy, "Yield strength"),
    kSlopeKey.into<&OpeningBars::angle>().assumed(),
};
constexpr Keys kChordKeys = {
    number<&Chord::area>("area", kSteelArea, "All the legs of one stirrup").within(kSizeOrNone),
    group(kLegKeys),
    positive<&Chord::spacing>("spacing", kSpacing, "Between stirrups"),
    positive<&Chord::fy>("fy", kFy, "Yield strength"),
    positive<&Chord::j>("j", kHeight, "Between the chord's upper and lower bars"),
};
constexpr Keys kPlateKeys = {
    number<&Plate::anchor_area>("anchor_area", kArea, "Of one anchor").within(kSizeOrNone),
    positive<&Plate::anchor_fy>("anchor_fy", kFy, "The anchors' yield strength"),
    number<&Plate::bonded_area>("bonded_area", kArea, "Glued area around one anchor")
        .within({0, kInfinity, "must not be negative"}),
    kSlopeKey.into<&Plate::angle>(),
};
constexpr Keys kOpeningKeys = {
    number("diameter", kDiameter, "0 means no opening").within(kSizeOrNone),
    number("position", kLength, "Of its centre along a beam; by default the worst").optional(),
    table("bars", kOpeningBarKeys, "The steel beside it, stirrups included").as(list),
    positive<&Opening::c>("c", kLength, "The range in which bars count; by default d - h/2"),
    positive<&Opening::wft>("wft", kStress, "The bars' long-term allowable stress"),
    table("upper_chord", kChordKeys, "The stirrups above it"),
    table("lower_chord", kChordKeys, "The stirrups below it"),
    table("plate", kPlateKeys, "A steel plate on each face of the web"),
};
constexpr Keys kShearTendonKeys = {
    positive<&Tendon::area>("area", kSteelArea, "Of the whole group"),
    positive<&Tendon::depth>("depth", kDepth, "From the compressed face"),
    magnitude<&Tendon::fpe>("fpe", kFpe, "Effective stress"),
    positive<&Tendon::fpy>("fpy", kFpy, "Yield strength"),
    positive<&Tendon::fpu>("fpu", kFpu, "Tensile strength"),
    flag<&Tendon::bonded>("bonded", "Whether it is bonded").assumed(),
};
/// The values that come from the section or the beam unless they are given.
constexpr Keys kOverrideKeys = {
    positive<&Web::shear_span>("shear_span", {kLength, 50, 2e5}, "M/V; by default the beam's"),
    positive<&Web::b>("b", kWidth, "The web's width; by default the section's"),
    positive<&Web::h>("h", kHeight, "Overall depth; by default the section's"),
    positive<&Web::d>("d", kHeight, "Effective depth; by default the section's"),
    positive<&Web::j>("j", kHeight, "Lever arm; by default each method's own"),
    positive<&Web::fc>("fc", kFc, "Concrete strength; by default the web's"),
    magnitude<&Web::bar_area>("bar_area", kArea, "Of the tension bars; by default the section's"),
    positive<&Web::fy>("fy", kFy, "Of the tension bars; by default the section's"),
    table("tendons", kShearTendonKeys, "In place of the section's tendons").as(list),
    magnitude<&Web::prestress>("prestress", kAxialForce, "By default the sum of area × fpe"),
    positive<&Web::dp>("dp", kHeight, "Depth of the tendons; by default their centroid's"),
    positive<&Web::gross_area>("gross_area", kArea, "By default the section's"),
    positive<&Web::inertia>("inertia", kInertia, "Of the gross section; by default the section's"),
    positive<&Web::first_moment>("first_moment", checks::kFirstMoment, "S at the centroid"),
    positive<&Web::yt>("yt", kLength, "From the centroid to the tension face"),
    positive<&Web::flange_width>("flange_width", kLength, "Of the compressed face"),
    positive<&Web::flange_thickness>("flange_thickness", kLength, "Over which that width holds"),
    magnitude<&Web::decompression_moment>("decompression_moment", kBendingMoment, "For jsce"),
    positive<&Web::ultimate_moment>("ultimate_moment", kBendingMoment, "By default the peak"),
    number<&ShearPlan::dead_shear>("dead_shear", kForce, "By default the self-weight's"),
    number<&ShearPlan::dead_moment>("dead_moment", kBendingMoment, "By default the self-weight's"),
    number<&ShearPlan::vertical_prestress>("vertical_prestress", kForce, "Vp, against the shear"),
};
constexpr Keys kJsceCapKeys = {
    positive<&JsceLimits::fy>("fy", kFy, "Cap on the stirrups' strength").optional(),
    positive<&JsceLimits::fy_over_fc>("fy_over_fc", kRatio, "Cap on fy/fc").optional(),
    positive<&JsceLimits::pw_fy_over_fc>("pw_fy_over_fc", kRatio, "Cap on pw fy/fc").optional(),
};
constexpr Keys kDeepBeamKeys = {
    positive<&DeepBeam::second_shear_span>("second_shear_span", kLength, "On the other side"),
    positive<&DeepBeam::second_d>("second_d", kLength, "On the other side; by default d"),
    positive<&DeepBeam::xi>("xi", kRatio,
                            "Lever arm over d; by default 0.9, or 0.6 with two depths"),
    positive<&DeepBeam::second_xi>("second_xi", kRatio, "xi on the other side").optional(),
    positive<&DeepBeam::beta>("beta", kRatio, "Crushing stress over fc").optional(),
    positive<&DeepBeam::nu>("nu", kRatio, "The strut's stress over fc").optional(),
};
constexpr Keys kMethodOptionKeys = {
    flag<&Web::code_limits>("code_limits", "Whether the codes' caps apply").assumed(),
    choice<kForms>("form", "Of the Hirosawa and Ohno-Arakawa formulas").optional(0),
    positive<&Web::kc>("kc", kRatio, "Tsumura's size factor; by default 0.72"),
    positive<&Web::ku>("ku", kRatio, "The size factor of the ku-kp form; by default 0.72"),
    positive<&Web::bar_stress_cap>("bar_stress_cap", kStress, "Cap on fy in 0.85 √(ps fy)"),
    positive<&Web::strut_angle>("strut_angle", kAngle, "Of the truss; in ec2 by default the best"),
    positive<&Web::strut_strength>("strut_strength", kStress, "Of the cracked web"),
    positive<&Web::placas_depth>("placas_depth", kLength, "d′ of placas; by default d"),
    flag<&Web::minimum_stirrups>("minimum_stirrups", "Whether ACI's least stirrups are there"),
    positive<&Web::gamma_c>("gamma_c", kRatio, "EC2's partial factor for concrete").optional(),
    positive<&Web::gamma_s>("gamma_s", kRatio, "EC2's partial factor for steel").optional(),
    magnitude<&Web::takemoto_share>("takemoto_share", kRatio, "Gain over fpy - fpe").optional(),
    table("jsce", kJsceCapKeys, "JSCE's caps on the stirrups"),
    table("deep_beam", kDeepBeamKeys, "Constants of the strut-tie-arch model"),
};

std::vector<const checks::Method*> read_methods(Fields& table, std::string_view key) {
  std::vector<const checks::Method*> methods;
  const std::vector<std::string> given = table.texts(key);
  if (table.has(key) && given.empty())
    table.refuse(key, "is empty; name a method, or leave the key out");
  for (const std::string& name : given) {
    const auto method = std::ranges::find(kMethods, folded(name), &checks::Method::name);
    if (method == kMethods.end()) {
      table.refuse_choice(key, name);
    } else if (std::ranges::find(methods, &*method) == methods.end()) {
      methods.push_back(&*method);
    }
  }
  return methods;
}

std::optional<double> read_position(Fields& table, const Model& model, double margin) {
  const std::optional<double> position = table.optional_number("position");
  if (position && !model.beam) {
    table.refuse("position", "is a place along a beam, so it needs a [beam]");
    return std::nullopt;
  }
  if (position &&
      (falls_below(*position, margin) || exceeds(*position + margin, model.beam->span))) {
    table.refuse("position", margin > 0 ? "puts the opening past an end of the span"
                                        : "is off the span; positions run from the left support");
  }
  return position;
}

/// A part of the web whose `size` is 0 is absent, and its other keys may hold anything or be left
/// out, as in a table of tests.
template <class Part>
std::optional<Part> part_of(Fields& table, std::string_view size) {
  if constexpr (requires { &Part::spacing; }) preset_legs(table);
  if (table.number(size) == 0 && table.ok()) return std::nullopt;
  return table.filled<Part>();
}

template <class Part>
void read_part(Fields& parent, std::string_view key, std::string_view size,
               std::optional<Part>& part, ShearPlan& plan) {
  if (!parent.table(key, [&](Fields& table) { part = part_of<Part>(table, size); }) || part) return;
  plan.absent.push_back((parent.name() == "opening" ? "opening." : "") + std::string(key));
}

/// The least distance from the opening's centre to a fibre's axis, in the beam's elevation. Without
/// a position the opening may be anywhere along the span.
double distance_to(const Model& model, const SteelFibre& fibre, std::optional<double> position,
                   double radius) {
  const Body& body = model.section->body();
  const double above = fibre.at.y - body.level_of(body.gross().height / 2);
  const TendonRoute* route = model.beam ? route_of(*model.beam, *fibre.group) : nullptr;
  if (route == nullptr || route->path.empty()) return std::abs(above);
  constexpr int kSteps = 200;
  double least = kInfinity;
  for (int i = 0; i <= kSteps; ++i) {
    const double share = static_cast<double>(i) / kSteps;
    const double along = position ? (2 * share - 1) * radius : 0;
    const double x = position ? *position + along : share * model.beam->span;
    least =
        std::min(least, std::hypot(along, above + rise_at(*model.section, *fibre.group, route, x)));
  }
  return least;
}

void refuse_cut_steel(Fields& table, const Model& model, double diameter,
                      std::optional<double> position) {
  const auto shown = [&](double length) { return table.shown(length, kLength); };
  const double height = model.section->body().gross().height;
  if (!falls_below(diameter, height)) {
    return table.refuse("diameter", "must be less than the section's depth, " + shown(height));
  }
  for (const SteelFibre& fibre : model.section->fibres()) {
    const SteelGroup& group = *fibre.group;
    const TendonRoute* route = model.beam ? route_of(*model.beam, group) : nullptr;
    if (position && !contains(extent_of(*model.beam, route), *position)) continue;
    const double room = distance_to(model, fibre, position, diameter / 2) -
                        std::sqrt(group.area / std::numbers::pi);
    if (group.external || !falls_below(room, diameter / 2)) continue;
    if (!position && route != nullptr && !route->path.empty()) {
      return table.refuse("position", "is missing: somewhere along the span this opening cuts " +
                                          key_of(group) + ", so say where it is");
    }
    return table.refuse(
        "diameter",
        fmt::format("an opening of {} at mid-depth cuts {}, which leaves {}", shown(diameter),
                    key_of(group), room > 0 ? "room for " + shown(2 * room) : "no room for one"));
  }
}

void read_opening(Fields& table, const Model& model, ShearPlan& plan) {
  const double diameter = table.number("diameter");
  if (diameter == 0 && table.ok()) {
    plan.absent.emplace_back("opening");
    return;
  }
  Opening& opening = plan.given.opening.emplace(Opening{diameter});
  plan.opening_position = read_position(table, model, opening.diameter / 2);
  if (model.section && table.ok()) {
    refuse_cut_steel(table, model, opening.diameter, plan.opening_position);
  }
  table.table("bars", [&](Fields& bars) {
    if (const auto set = part_of<OpeningBars>(bars, "area")) opening.bars.push_back(*set);
  });
  table.fill(opening);
  read_part(table, "upper_chord", "area", opening.upper_chord, plan);
  read_part(table, "lower_chord", "area", opening.lower_chord, plan);
  read_part(table, "plate", "anchor_area", opening.plate, plan);
}

}  // namespace

constexpr Keys kShearKeys = {
    text_among<kMethods>("methods", "Those to run; by default all that apply")
        .as(one_or_list)
        .optional(),
    text_among<kMethods>("verdict_methods", "Those that decide in place of their rivals")
        .as(one_or_list)
        .optional(),
    choice<checks::kCodeNames>("code", "Keeps the default methods to one family").optional(),
    positive<&ShearPlan::design_shear>("design_shear", kShearForce, "For the ultimate capacities"),
    positive<&ShearPlan::service_shear>("service_shear", kShearForce, "For cracking and long term"),
    number("position", kLength, "Where a beam is checked; by default all along").optional(),
    table("stirrups", kStirrupKeys, "The web's stirrups"),
    table("opening", kOpeningKeys, "A round opening at mid-depth"),
    group(kBendingKeys),
    group(kOverrideKeys),
    group(kMethodOptionKeys),
};

ShearPlan read_shear(Fields& table, const Model& model) {
  ShearPlan plan;
  plan.methods = read_methods(table, "methods");
  plan.verdict_methods = read_methods(table, "verdict_methods");
  if (std::ranges::count(plan.verdict_methods, checks::Mode::flexure, &checks::Method::mode) > 0) {
    table.refuse("verdict_methods",
                 "takes only shear methods; to replace the fibre result, give ultimate_moment");
  }
  if (const std::optional<std::size_t> code = table.choice("code")) {
    plan.code = static_cast<checks::Code>(*code);
    if (!plan.methods.empty()) table.warn("code", "is not used, because methods is given");
  }
  table.fill(plan);
  plan.position = read_position(table, model, 0);
  read_part(table, "stirrups", "area", plan.given.stirrups, plan);
  table.table("opening", [&](Fields& opening) { read_opening(opening, model, plan); });
  plan.bending = read_bending(table);
  plan.follows_beam = model.beam && !table.has("direction");
  if (plan.follows_beam) table.record("direction", std::string("as the beam"));
  if (model.beam && !table.has("compression") && !table.has("tension")) {
    plan.bending.axial_force = model.beam->axial_force;
  }
  plan.given.tension = std::max(0.0, plan.bending.axial_force);
  plan.given.compression = std::max(0.0, -plan.bending.axial_force);
  if (model.beam && plan.bending.axial_force != model.beam->axial_force) {
    table.warn(plan.given.tension > 0 ? "tension" : "compression",
               "enters the shear formulas, but not the beam's flexural strength");
  }
  Web& web = plan.given;
  table.table("tendons", [&](Fields& tendon) { web.tendons.push_back(tendon.filled<Tendon>()); });
  table.fill(web);
  if (table.choice("form") == 1) web.form = checks::Form::ku_kp;
  table.table("jsce", [&](Fields& caps) { caps.fill(web.jsce); });
  table.table("deep_beam", [&](Fields& constants) { constants.fill(web.deep_beam); });
  return plan;
}

}  // namespace mphi
