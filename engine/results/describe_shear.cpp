#include <cmath>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/results/description.hpp"

namespace mphi {
namespace {

/// "bars[0].fy" goes to bars.0.fy.
void describe_values(const std::vector<checks::NamedValue>& values, const Writer& out) {
  for (const checks::NamedValue& each : values) {
    const std::string key = dotted_key(each.name);
    const std::vector<std::string_view> names = split(key, ".");
    Writer group = out;
    for (const auto name : std::span(names).first(names.size() - 1)) group = group.group(name);
    group.value(names.back(), each.value, each.dimension);
  }
}

void describe_ratios(const ShearCheck& check, const Writer& out) {
  const double capacity = check.result.capacity;
  out.number("capacity", capacity, check.result.dimension);
  out.number("demand", check.demand, check.result.dimension);
  if (check.demand > 0.0) out.number("ratio", capacity / *check.demand);
  if (check.mode == checks::Mode::flexure) return;
  out.number(check.is_ultimate() ? Literal("design_ratio") : Literal("service_ratio"),
             check.given_ratio);
  if (check.place) out.number("position", check.place->position, kLength);
  if (check.relief != 0) out.number("vertical_prestress", check.relief, kForce);
  if (check.load && std::isfinite(*check.load)) out.number("load", check.load, kForce);
}

void describe_choice(const ShearCheck& check, const Writer& out) {
  out.text("method", check.method->name);
  describe_ratios(check, out);
}

void describe_check(const ShearCheck& check, Detail detail, const Writer& out) {
  constexpr std::array kLimitStates{"cracking", "long-term", "ultimate"};
  if (!out) return;
  describe_ratios(check, out);
  out.text("mode", name_of(check.mode));
  out.text("limit_state", kLimitStates.at(static_cast<std::size_t>(check.result.limit_state)));
  describe_values(check.result.terms, out.group("terms"));
  if (detail == Detail::full) describe_values(check.result.inputs, out.group("inputs"));
  out.value("in_range", check.result.is_in_range ? 1LL : 0LL);
  out.value("warnings", check.result.warnings);
  if (check.span.empty()) return;
  const Writer span = out.group("span");
  span.array("position", check.span, &ShearCheck::Station::position, kLength);
  span.array("capacity", check.span, &ShearCheck::Station::capacity, kForce);
  span.array("demand", check.span, &ShearCheck::Station::demand, kForce);
}

}  // namespace

void describe_shear(const Model& model, const ShearResult& shear, const Writer& root) {
  const Writer all = root.group("checks");
  for (const ShearCheck& check : shear.checks) {
    describe_check(check, model.detail, all.group(check.method->name));
  }
  const Writer out = root.group("shear");
  out.text("direction", shear.section.hogging ? "hogging" : "sagging");
  out.number("b", shear.section.input.b, kLength);
  out.number("d", shear.section.input.d, kLength);
  out.number("d_with_tendons", shear.section.d_with_tendons, kLength);
  out.number("shear_span", shear.section.input.shear_span, kLength);
  if (shear.flexure) {
    const Writer flexure = out.group("flexure");
    flexure.text("source", shear.flexure->source);
    flexure.number("moment", shear.flexure->moment, kMoment);
    flexure.number("shear", shear.flexural_shear, kForce);
    flexure.number("load", shear.flexure->load, kForce);
  }
  for (const ShearCheck* check : shear.deciding) {
    describe_choice(*check, out.group("modes").group(name_of(check->mode)));
  }
  if (shear.cracking != nullptr) describe_choice(*shear.cracking, out.group("cracking"));
  if (shear.long_term != nullptr) describe_choice(*shear.long_term, out.group("long_term"));
  if (shear.first == nullptr) {
    out.text("no_verdict", shear.no_verdict);
  } else {
    const Writer verdict = out.group("verdict");
    verdict.text("mode", name_of(shear.fails ? shear.first->mode : checks::Mode::flexure));
    describe_choice(*shear.first, verdict);
  }
  if (shear.design) {
    const ShearCheck* check = shear.design->check;
    const Writer design = out.group("design");
    design.number("shear", model.shear->design_shear, kForce);
    design.text("mode", name_of(check != nullptr ? check->mode : checks::Mode::flexure));
    if (check != nullptr) design.text("method", check->method->name);
    design.number("capacity", shear.design->capacity, kForce);
    design.number("ratio", shear.design->capacity / *model.shear->design_shear);
  }
  for (const auto& [method, why] : shear.skipped) out.group("skipped").text(method, why);
}

}  // namespace mphi
