#include "mphi/engine/model/model.hpp"

#include <array>
#include <utility>

#include "mphi/engine/model/readers.hpp"
#include "mphi/engine/model/slips.hpp"

namespace mphi {
namespace {

using namespace declare;

/// The version of the model file's keys that this release reads.
constexpr int kModelFormat = 1;

/// In the order of UnitSystem.
constexpr std::array kUnitNames{"N-mm", "kN-m", "kgf-cm", "kip-in"};

constexpr Keys kDisplayKeys = {
    text("force", "Such as tf or kip").optional(),
    text("moment", "Such as tf*m or kip*ft").optional(),
    text("length", "Such as cm or in").optional(),
    text("stress", "Such as kgf/cm2 or psi").optional(),
    text("curvature", "Such as 1/mm").optional(),
    text("area", "Such as cm2").optional(),
    text("line_load", "Such as tf/m or klf").optional(),
    text("rigidity", "Such as kip*ft2").optional(),
};

constexpr Keys kTitleBlockKeys = {
    text("project", "The project's name or number").optional(),
    text("member", "The member's mark").optional(),
    text("by", "Who made the calculation").optional(),
    text("checked", "Who checked it").optional(),
    text("date", "In quotes, as it should be printed").optional(),
};

void read_display(Fields& table, DisplayUnits& units) {
  for (const auto& [key, dimension] : kDisplayed) {
    if (!table.has(key)) continue;
    try {
      const std::string unit = table.text(key);
      if (text_of(table.input(), key) != nullptr) units.choose(dimension, unit);
    } catch (const BadQuantity& error) {
      table.refuse(key, error.what());
    }
  }
}

void read_analyses(Fields& fields, Model& model) {
  const auto add = [&](std::string_view name, auto& input, auto read) {
    if (fields.table(name, [&](Fields& table) { input = read(table, model); })) {
      model.analyses.push_back({name});
    }
  };
  add("beam", model.beam, read_beam);
  complete_beam(fields, model);
  add("moment_curvature", model.curve, read_moment_curvature);
  add("ultimate", model.ultimate, read_ultimate);
  add("state", model.state, read_state);
  add("interaction", model.interaction, read_interaction);
  add("cyclic", model.cyclic, read_cyclic);
  add("shear", model.shear, read_shear);
  if (!model.analyses.empty()) return;
  fields.assume_table("moment_curvature");
  add("moment_curvature", model.curve, read_moment_curvature);
}

Findings read_into(Model& model, BuiltParts* built = nullptr) {
  Findings findings{.source = model.source.get(), .keeps_values = model.detail == Detail::full};
  Fields fields(model.source->root, kModelKeys, findings);
  fields.number("format_version");
  model.title = fields.text("title");
  model.units = findings.units = static_cast<UnitSystem>(fields.choice("units").value_or(0));
  findings.display = model.units;
  fields.table("display", [&](Fields& table) { read_display(table, findings.display); });
  model.display = findings.display;
  fields.table("title_block", [](Fields& table) {
    for (const Key& key : kTitleBlockKeys) table.text(key.name);
  });
  blaming_slips(findings.slips, [&] {
    read_section(fields, model, built);
    read_analyses(fields, model);
  });
  model.inputs = fields.finish();
  return findings;
}

Model checked_model(std::shared_ptr<const Source> source, Detail detail, BuiltParts* built) {
  Model model{.source = std::move(source), .detail = detail};
  Findings findings = read_into(model, built);
  if (!findings.problems.empty()) throw_problems(std::move(findings.problems));
  model.defaults = std::move(findings.defaults);
  model.warnings = std::move(findings.warnings);
  model.slips = std::move(findings.slips);
  return model;
}

}  // namespace

constexpr Keys kModelKeys = {
    number("format_version", kRatio, "The version of the file's keys")
        .optional(kModelFormat)
        .within({kModelFormat, kModelFormat, "this release of mphi reads only version 1"}),
    text("title", "For summaries and reports").optional(),
    choice<kUnitNames>("units", "The consistent system of bare numbers").assumed(0),
    table("display", kDisplayKeys, "Units for people to read; results stay in N and mm"),
    table("title_block", kTitleBlockKeys, "For the head of the report"),
    group(kPartKeys),
    table("beam", kBeamKeys, "Load against deflection"),
    table("loads", kLoadKeys, "A beam's loads of real size, by name").as(named),
    table("limits", kLimitKeys, "What a beam may not exceed, by the stage's name or service")
        .as(named),
    table("moment_curvature", kCurveKeys, "The curve to failure; it runs if nothing else does"),
    table("ultimate", kAnyBendingKeys, "The ultimate state alone"),
    table("state", kStateKeys, "The strain plane under given loads"),
    table("interaction", kInteractionKeys, "Capacity under axial force and moments"),
    table("cyclic", kCyclicKeys, "Reversed curvature"),
    table("shear", kShearKeys, "Shear checks, and which failure governs"),
};

Model read_model(std::shared_ptr<const Source> source, Detail detail) {
  return checked_model(std::move(source), detail, nullptr);
}

Model read_model(std::shared_ptr<const Source> source, BuiltParts& built) {
  return checked_model(std::move(source), Detail::scalars, &built);
}

Model read_model(Source source, Detail detail) {
  return read_model(std::make_shared<const Source>(std::move(source)), detail);
}

Model read_unrecorded(std::shared_ptr<const Source> source) {
  Model model = read_model(std::move(source), Detail::scalars);
  model.detail = Detail::full;
  return model;
}

std::vector<std::string> unknown_keys_of(std::shared_ptr<const Source> source) {
  Model model{.source = std::move(source), .detail = Detail::scalars};
  return read_into(model).unknown_keys;
}

}  // namespace mphi
