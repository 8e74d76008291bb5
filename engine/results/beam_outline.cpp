#include "mphi/engine/results/beam_outline.hpp"

#include <algorithm>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

void add_checks(const Tree& group, const std::string& path, std::vector<NamedTree>& checks) {
  for (const auto& [name, tree] : group.children()) {
    const Tree* verdict = tree.find("verdict");
    if (verdict != nullptr && verdict->children().empty()) {
      checks.push_back({path + name, &tree});
    } else {
      add_checks(tree, path + name + ".", checks);
    }
  }
}

}  // namespace

bool is_permanent(const Tree& load) {
  const Tree* flag = load.find("permanent");
  return load.find("stage") != nullptr || (flag != nullptr && flag->text("") == "true");
}

BeamOutline::BeamOutline(const Tree& results) {
  const Tree& beam = results.at("inputs.beam");
  if (beam.find("spans") != nullptr) {
    for (const double span : beam.numbers("spans")) span_ends.push_back(length() + span);
    if (beam.find("ends") != nullptr)
      std::ranges::transform(beam.texts("ends"), ends.begin(), folded);
  } else {
    span_ends.push_back(beam.number("span"));
    is_antisymmetric = beam.text("support") == "antisymmetric";
    if (beam.text("support") != "simple") ends = {"fixed", is_antisymmetric ? "fixed" : "free"};
  }
  if (const Tree* tension = beam.find("tension")) axial_force += tension->number("");
  if (const Tree* compression = beam.find("compression")) axial_force -= compression->number("");
  if (const Tree* loads = results.find("inputs.loads")) {
    for (const auto& [name, load] : loads->children()) {
      const double size = load.number(load.find("force") != nullptr ? "force" : "intensity");
      if (!is_permanent(load) && size != 0) growing.push_back(name);
    }
  }
  if (beam.find("point_loads") != nullptr) point_loads = beam.numbers("point_loads");
  has_uniform_load = !is_antisymmetric && growing.empty() && point_loads.empty();
}

std::string BeamOutline::loading_sentence(const DisplayUnits& units) const {
  if (is_antisymmetric) return "The load is the shear between the ends.";
  if (has_uniform_load) return "The load is the total of a uniform load.";
  if (!growing.empty()) return "The load is the total of " + listed(growing) + ".";
  return (point_loads.size() > 1 ? "The load is shared equally between points at "
                                 : "The load acts at ") +
         listed(point_loads, [&](double x) { return display(x, kLength, units); }) + ".";
}

std::vector<NamedTree> stages_of(const Tree& beam) {
  std::vector<NamedTree> stages;
  if (beam.find("stages") == nullptr) return stages;
  for (const auto& [name, stage] : beam.at("stages").children()) {
    stages.push_back({name, &stage});
    if (const Tree* later = stage.find("long_term"))
      stages.push_back({name + ", long term", later});
  }
  return stages;
}

std::vector<NamedTree> limits_of(const Tree& beam) {
  std::vector<NamedTree> checks;
  if (const Tree* limits = beam.find("limits")) add_checks(*limits, "", checks);
  return checks;
}

}  // namespace mphi
