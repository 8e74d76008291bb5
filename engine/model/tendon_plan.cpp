#include "mphi/engine/model/tendon_plan.hpp"

#include <algorithm>
#include <array>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/readers.hpp"

namespace mphi {
namespace {

using namespace declare;
using Profile = TendonPlan::Profile;

constexpr std::array kProfiles{"straight", "harped", "parabolic"};
constexpr std::array kLoadings{"one-point", "third-point"};
/// In the order of JackEnd.
constexpr std::array kJackEnds{"left", "right", "both"};

// From greased strand in plastic to bars in bare steel ducts, with room to spare.
constexpr Interval kUsualFriction{0.03, 0.6};
constexpr double kUsualWobble = 1e-5;   // per mm
constexpr double kUsualAnchorSet = 20;  // mm

std::optional<Jacking> read_jacking(Fields& fields) {
  if (!fields.has("fpj")) {
    for (const char* key : {"jack", "friction", "wobble", "anchor_set"}) {
      if (fields.has(key)) fields.refuse(key, "goes with fpj, the stress at the jack");
    }
    return std::nullopt;
  }
  Jacking jacking{static_cast<JackEnd>(fields.choice("jack").value_or(0))};
  fields.fill(jacking);
  if (jacking.friction > 0 && !contains(kUsualFriction, jacking.friction)) {
    fields.warn("friction", "is unusual: it is about 0.05 for greased strand and 0.2 in a duct");
  }
  if (jacking.wobble > kUsualWobble) {
    fields.warn("wobble", R"(is unusual: K is about "0.001 1/m" to "0.005 1/m", and EC2's k must )"
                          "be multiplied by the friction");
  }
  if (jacking.anchor_set > kUsualAnchorSet) {
    fields.warn("anchor_set", "is unusual: wedges draw in by about 6 mm");
  }
  return jacking;
}

std::optional<UnbondedTendon> read_rule(Fields& fields, std::optional<double> length) {
  const std::optional<double> span = fields.optional_number("span");
  const bool has_loading = fields.has("loading");
  if (!fields.has("rule")) {
    if (fields.has("support_hinges")) fields.refuse("support_hinges", "serves only a rule");
    if (span || has_loading) fields.refuse(span ? "span" : "loading", "serves only a rule");
    const std::optional<double> stress = fields.optional_number("fps");
    return stress ? std::optional<UnbondedTendon>({.name = fields.name(), .stress = stress})
                  : std::nullopt;
  }
  UnbondedTendon tendon{.name = fields.name(),
                        .rule = static_cast<TendonRule>(fields.choice("rule").value_or(0)),
                        .span = span.value_or(length.value_or(0)),
                        .length = length.value_or(span.value_or(0))};
  tendon.support_hinges = static_cast<int>(fields.number("support_hinges"));
  if (tendon.length < tendon.span) fields.refuse("length", "is shorter than the span");
  if (has_loading || tendon.rule == TendonRule::naaman) {
    tendon.one_point_load = fields.choice("loading") == 0;
  }
  return tendon;
}

}  // namespace

constexpr Keys kCourseKeys = {
    choice<kProfiles>("profile", "Its course along a beam").optional(0),
    number("end_depth", kDepth, "Depth at the supports")
        .optional()
        .dropped_by("profile", "straight"),
    number("deviators", kAlongSpan, "Where it bends or is held")
        .as(list)
        .optional()
        .dropped_by("profile", "straight parabolic"),
    pair("path", kLength, "Its course as points [x, depth]")
        .as(list)
        .optional()
        .instead_of("end_depth deviators")
        .dropped_by("profile", "straight"),
};
constexpr Keys kTendonPlanKeys = {
    positive("length", {kLength, 150, 1e6}, "Between the anchors; by default the span").optional(),
    choice<kJackEnds>("jack", "The end at which fpj acts").assumed(0),
    number<&Jacking::friction>("friction", kRatio, "Coefficient, per radian")
        .assumed()
        .within({0, 1, "is a coefficient, such as 0.2, and must lie between 0 and 1"}),
    number<&Jacking::wobble>("wobble", kCurvature, "K, the share of stress lost per length")
        .assumed()
        .within({0, 1e-4, R"(must lie between 0 and 0.1 per metre; write it as "0.002 1/m")"}),
    magnitude<&Jacking::anchor_set>("anchor_set", {kLength, 0.3, 100}, "The draw-in on seating")
        .assumed(),
    magnitude<&TendonRoute::transfer_length>("transfer_length", {kLength, 50, 5000},
                                             "Over which a pretensioned strand takes up its force")
        .optional(),
    magnitude<&TendonRoute::duct_diameter>("duct_diameter", {kLength, 8, 400},
                                           "Outside, of each duct")
        .optional(),
    pair("sheathed", kLength, "Lengths [from, to] in which a bonded strand slides")
        .as(list)
        .optional()
        .dropped_by("bonded", "false"),
    positive("span", kSpan, "The span that a rule uses; by default the length").optional(),
    choice<kLoadings>("loading", "The loads that the naaman rule assumes").assumed(0),
    choice<kTendonRuleNames>("rule", "Gives an unbonded tendon's stress at ultimate").optional(),
    whole("support_hinges", 0, 2, "Those that it crosses at failure, for the aashto rule")
        .optional(0),
    positive("fps", kFpe, "An unbonded tendon's stress at ultimate").optional().instead_of("rule"),
};

TendonPlan read_course(Fields& fields, SteelKind kind) {
  TendonPlan plan{.route = {.name = fields.name(), .kind = kind, .extent = read_extent(fields)}};
  plan.profile = static_cast<Profile>(fields.choice("profile").value_or(0));
  plan.end_depth = fields.optional_number("end_depth");
  plan.deviators = fields.numbers("deviators");
  if (fields.has("path")) {
    plan.route.path = fields.pairs("path");
    plan.route.parabolic = plan.profile == Profile::parabolic;
  } else if (plan.profile != Profile::straight && !plan.end_depth) {
    fields.refuse("end_depth", "is missing: a harped or parabolic tendon needs it, or a path");
  } else if (plan.profile == Profile::straight && plan.end_depth && fields.ok()) {
    fields.refuse("end_depth", R"(needs profile = "harped" or "parabolic")");
  }
  if (plan.profile == Profile::parabolic && !plan.deviators.empty()) {
    fields.refuse("deviators", "a parabolic tendon has none");
  }
  return plan;
}

TendonPlan read_tendon_plan(Fields& fields) {
  TendonPlan plan = read_course(fields, SteelKind::tendon);
  plan.route.length = fields.optional_number("length");
  plan.route.jacking = read_jacking(fields);
  fields.fill(plan.route);
  for (const auto [from, to] : fields.pairs("sheathed")) plan.route.sheathed.push_back({from, to});
  plan.rule = read_rule(fields, plan.route.length);
  return plan;
}

std::optional<double> deepest_of(const TendonPlan& plan) {
  if (plan.route.path.empty()) return std::nullopt;
  return std::ranges::max(plan.route.path, {}, &Point::y).y;
}

void complete_tendon(Fields& fields, bool in_beam, TendonPlan& plan, const SteelGroup& group) {
  if (group.bonded) {
    // A table of cases may well grout a tendon and leave its length and rule in place.
    if (plan.rule) {
      fields.warn(plan.rule->stress ? "fps" : "rule", "is not used, because the tendon is bonded");
    }
    plan.rule.reset();
    if (!plan.route.jacking) plan.route.length.reset();
  }
  if (plan.rule && plan.rule->stress &&
      !contains({plan.route.jacking ? 0 : group.prestress, group.law.tensile_strength()},
                *plan.rule->stress)) {
    fields.refuse_conflict("fps", "must lie between the tendon's prestress and its strength");
  }
  if (in_beam) return;
  const TendonRoute& route = plan.route;
  const char* const along = !route.sheathed.empty()     ? "sheathed"
                            : route.extent              ? "extent"
                            : route.jacking             ? "fpj"
                            : route.transfer_length > 0 ? "transfer_length"
                                                        : nullptr;
  if (along != nullptr) fields.refuse(along, "needs a [beam]");
  if (route.duct_diameter > 0) {
    fields.warn("duct_diameter", "without a [beam] only [shear] deducts it");
  }
  if (group.bonded) return;
  if (!plan.rule) {
    fields.refuse("bonded",
                  "an unbonded tendon's stress depends on the whole member: add a [beam], or give "
                  "the tendon fps or a rule (" +
                      listed(kTendonRuleNames) + ")");
  } else if (group.datum != PrestressDatum::effective) {
    fields.refuse("fp0", "a rule starts from the effective stress; give fpe");
  } else if (plan.rule->length == 0 && !plan.rule->stress &&
             plan.rule->rule != TendonRule::takemoto && plan.rule->rule != TendonRule::ec2) {
    fields.refuse("length", "is missing: this rule needs the length between the anchors");
  }
}

bool complete_bars(Fields& fields, bool in_beam, const TendonPlan& plan) {
  const char* const along = plan.route.extent                   ? "extent"
                            : !plan.route.path.empty()          ? "path"
                            : plan.profile != Profile::straight ? "profile"
                                                                : nullptr;
  if (along != nullptr && !in_beam) fields.refuse(along, "needs a [beam]");
  return along != nullptr;
}

TendonRoute route_along(const Beam& beam, const TendonPlan& plan, const Section& section) {
  TendonRoute route = plan.route;
  const SteelGroup& group = *std::ranges::find_if(section.steel(), [&](const SteelGroup& steel) {
    return steel.kind == route.kind && steel.name == route.name;
  });
  if (!route.path.empty() || (plan.profile == Profile::straight && !group.external)) return route;
  if (plan.profile != Profile::straight && !route.extent &&
      (beam.spans.size() > 1 || beam.ends[0] == BeamEnd::free)) {
    throw InvalidParameter(key_of(group) + ".end_depth",
                           "describes one span; give the course over all of them as a path");
  }
  const auto [from, to] = extent_of(beam, &route);
  const double middle = (from + to) / 2;
  const double depth = depth_of(group, section.body().gross().upper_right.y);
  const double end_depth = plan.end_depth.value_or(depth);
  const bool cantilever = beam.support == Support::cantilever ||
                          (beam.spans.size() == 1 && beam.ends[1] == BeamEnd::free);
  route.parabolic = plan.profile == Profile::parabolic;
  // `depth` holds where the moment is greatest, which for a cantilever is at the fixed end.
  route.path.push_back({from, cantilever ? depth : end_depth});
  if (route.parabolic) {
    route.path.push_back({middle, cantilever ? depth + (end_depth - depth) / 4 : depth});
  } else if (plan.profile == Profile::harped && plan.deviators.empty() && !cantilever) {
    route.path.push_back({middle, depth});
  }
  for (const double x : plan.deviators) {
    if (!(x > route.path.back().x && x < to)) {
      throw InvalidParameter(key_of(group) + ".deviators", "must lie within the span, in order");
    }
    route.path.push_back({x, depth});
  }
  route.path.push_back({to, end_depth});
  return route;
}

}  // namespace mphi
