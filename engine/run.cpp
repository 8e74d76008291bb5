#include "mphi/engine/run.hpp"

#include "mphi/engine/results/description.hpp"

namespace mphi {

std::string version() { return MPHI_VERSION; }

Tree run(const Model& model) { return tree_of(model, analyse(model)); }

Tree tree_of(const Model& model, const Results& results, const Selection& wanted) {
  Tree tree;
  const Writer root(tree, wanted);
  if (model.detail == Detail::full) {
    root.value("format_version", static_cast<long long>(kFormatVersion));
    root.text("version", MPHI_VERSION);
    root.text("title", model.title);
    if (root.wants("model")) root.text("model", toml_text(*model.source));
  }
  root.array("warnings", results.warnings, std::identity());
  describe_results(model, results, root);
  return tree;
}

void describe_results(const Model& model, const Results& results, const Writer& root) {
  describe_model(model, results, root);
  if (results.beam) describe_beam(model, results, root);
  describe_section_analyses(model, results, root);
  if (results.shear) describe_shear(model, *results.shear, root);
}

Request request_for(const Selection& wanted) {
  const auto wants = [&](std::string_view group, std::string_view part = "") {
    const Selection* found = wanted.under(group);
    return found != nullptr && (part.empty() || found->under(part) != nullptr);
  };
  return {.beam = wants("beam"),
          .beam_rules = wants("beam", "rules"),
          .curve = wants("moment_curvature"),
          .bilinear = wants("moment_curvature", "bilinear"),
          .ultimate = wants("ultimate"),
          .state = wants("state"),
          .interaction = wants("interaction"),
          .contour = wants("interaction", "contour"),
          .load_cases = wants("interaction", "loads"),
          .cyclic = wants("cyclic"),
          .shear = wants("shear") || wants("checks") || wants("beam", "shear_failure")};
}

}  // namespace mphi
