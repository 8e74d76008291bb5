#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/engine/results/summary_text.hpp"

namespace mphi {
namespace {

/// "sagging" or "moment at 30°", from an analysis's inputs.
std::string direction_text(const Tree& inputs) {
  const Tree* angle = inputs.find("angle");
  return angle != nullptr ? fmt::format("moment at {:g}°", angle->number(""))
                          : inputs.text("direction");
}

/// "sagging, compression 500 kN, free neutral axis".
std::string conditions_of(const Tree& results, const std::string& analysis, double force,
                          const SummaryText& text) {
  const Tree& inputs = results.at("inputs").at(analysis);
  return fmt::format(
      "{}{}, {} neutral axis",
      analysis == "state" || analysis == "cyclic" ? "" : direction_text(inputs) + ", ",
      force == 0 ? "no axial force"
                 : (force < 0 ? "compression " : "tension ") + text.shown(std::abs(force), kForce),
      inputs.text("neutral_axis"));
}

void summarise_stages(const Tree& state, SummaryText& text) {
  TextRows rows{
      {"", "region", "top stress", "bottom stress", "moment", "curvature"},
      {"", "", text.unit(kStress), text.unit(kStress), text.unit(kMoment), text.unit(kCurvature)}};
  const bool has_tendons = state.find("tendons") != nullptr;
  if (has_tendons) {
    rows[0].emplace_back("tendon stress");
    rows[1].push_back(text.unit(kStress));
  }
  const auto add = [&](const std::string& name, const Tree& step) {
    const std::size_t first = rows.size();
    for (const Tree::Entry& region : step.at("regions").children()) {
      rows.push_back({"", region.name, text.cell(region.tree.at("top_stress")),
                      text.cell(region.tree.at("bottom_stress"))});
    }
    std::vector<std::string>& row = rows[first];
    row[0] = name;
    row.insert(row.end(), {text.cell(step.at("moment")), text.cell(step.at("curvature"))});
    if (has_tendons) row.push_back(text.cell(*leaf_of(step, "tendons")));
  };
  for (const Tree::Entry& stage : state.at("stages").children()) {
    add(stage.name, stage.tree);
    if (const Tree* later = stage.tree.find("long_term")) add("  long term", *later);
  }
  add("state", state);
  text.heading("Stages");
  text.table(rows, 2);
  if (!has_tendons) return;
  for (const Tree::Entry& tendon : state.at("tendons").children()) {
    if (const Tree* loss = tendon.tree.find("loss")) {
      text.line(fmt::format("tendons.{} loses {} with time.", tendon.name, text.shown(*loss)));
    }
  }
}

/// A section with a steel region gets a line for each region, since its faces may be of either.
void summarise_stresses(const Tree& results, SummaryText& text) {
  const auto add = [&](const std::string& label, const Tree& faces) {
    text.line(fmt::format("{}: top {}, bottom {}.", label, text.shown(faces.at("top_stress")),
                          text.shown(faces.at("bottom_stress"))));
  };
  const auto is_steel = [&](const Tree::Entry& region) {
    const std::string& material = results.at("inputs.regions").at(region.name).text("material");
    const Tree* kind = results.at("materials").at(material).find("kind");
    return kind != nullptr && kind->text("") == "steel";
  };
  const Tree::Group& regions = results.at("state.regions").children();
  if (std::ranges::none_of(regions, is_steel)) return add("Concrete stress", results.at("state"));
  for (const Tree::Entry& region : regions) {
    add(fmt::format("{} stress in regions.{}", is_steel(region) ? "Steel" : "Concrete",
                    region.name),
        region.tree);
  }
}

void summarise_cracks(const Tree& crack, SummaryText& text) {
  const auto shown = [&](std::string_view key) { return text.shown(crack.at(key)); };
  const std::string title = crack_title(crack);
  if (crack.find("crack_spacing") == nullptr) {
    text.line(title + (crack.number("width") == 0 ? ": no crack opens."
                                                  : ": not defined; see the warnings."));
    return;
  }
  const bool is_uncracked = crack.number("width") != crack.number("width_if_cracked");
  const bool is_jsce = crack.find("layers") != nullptr;
  const std::string terms =
      is_jsce ? fmt::format("k1 {}, k2 {}, k3 {}", shown("k1"), shown("k2"), shown("k3"))
              : fmt::format("effective height {}, ratio {}, fct {}", shown("effective_height"),
                            shown("ratio"), shown("fct"));
  text.line(fmt::format(
      "{}: {}{} = crack spacing {} × strain {}. Steel stress {}, {}, cover {}, diameter {}, "
      "{}spacing {}.",
      title,
      is_uncracked ? "this load does not crack the section; an earlier crack would open " : "",
      shown("width_if_cracked"), shown("crack_spacing"), shown("strain_difference"),
      shown("steel_stress"), terms, shown("cover"), shown("diameter"),
      is_jsce ? "" : shown("spacing_rule") + " ", shown("spacing")));
}

/// A row for each child, with a column for each of `keys`.
TextRows rows_of(const Tree& group, const std::vector<std::string>& keys, double noise,
                 const SummaryText& text) {
  TextRows rows{{""}, {""}};
  for (const Tree::Entry& entry : group.children()) rows.push_back({entry.name});
  for (const std::string& key : keys) {
    const auto is_zero = [&](const Tree::Entry& entry) {
      return std::abs(entry.tree.number(key)) < noise;
    };
    if (key == "moment_y" && std::ranges::all_of(group.children(), is_zero)) continue;
    const Dimension dimension = group.children().front().tree.at(key).dimension();
    std::string title = key;
    if (key != "moment_y") std::ranges::replace(title, '_', ' ');
    rows[0].push_back(title);
    rows[1].push_back(text.unit(dimension));
    std::size_t row = 2;
    for (const Tree::Entry& entry : group.children()) {
      const double value = dimension == kMoment && is_zero(entry) ? 0 : entry.tree.number(key);
      rows[row++].push_back(text.figure(value, dimension));
    }
  }
  return rows;
}

}  // namespace

void summarise_moment_curvature(const Tree& results, SummaryText& text) {
  const Tree& curve = results.at("moment_curvature");
  text.heading("Moment-curvature: " + conditions_of(results, "moment_curvature",
                                                    curve.number("events.initial.axial_force"),
                                                    text));
  if (curve.find("moment_along") == nullptr) {
    text.states(curve.at("events"));
  } else {
    text.states(curve.at("events"),
                {{"moment", "moment"},
                 {"moment_y", "moment_y"},
                 {"moment along", "moment_along"},
                 {"curvature along", "curvature_along"}},
                "curvature_along");
  }
  if (const Tree* ultimate = curve.find("events.ultimate")) text.failure(*ultimate);
  std::string line;
  if (const Tree* ductility = curve.find("ductility")) {
    line =
        "Curvature ductility " + text.shown(*ductility) +
        (curve.find("events.strength_loss") != nullptr ? ", up to the loss of strength. " : ". ");
  }
  if (const Tree* bilinear = curve.find("bilinear")) {
    line += fmt::format("Bilinear idealisation: yield at {} and {}.",
                        text.shown(bilinear->at("yield_moment")),
                        text.shown(bilinear->at("yield_curvature")));
  }
  if (!line.empty()) text.line(line);
}

void summarise_ultimate(const Tree& results, SummaryText& text) {
  const Tree& state = results.at("ultimate");
  text.heading("Ultimate state: " +
               conditions_of(results, "ultimate", state.number("axial_force"), text));
  text.state("ultimate", state);
  text.failure(state);
}

void summarise_state(const Tree& results, SummaryText& text) {
  const Tree& state = results.at("state");
  text.heading("State: " + conditions_of(results, "state", state.number("axial_force"), text));
  text.state("state", state);
  summarise_stresses(results, text);
  std::string list;
  for (const Tree::Entry& entry : state.at("stiffness").children()) {
    list += fmt::format("{} {} {}", list.empty() ? "" : ",", entry.name, text.cell(entry.tree));
  }
  text.line(fmt::format("Stiffness in {}:{}.", text.unit(kRigidity), list));
  if (const Tree* crack = state.find("crack_width")) summarise_cracks(*crack, text);
  if (state.find("stages") != nullptr) summarise_stages(state, text);
}

void summarise_interaction(const Tree& results, SummaryText& text) {
  const Tree& tree = results.at("interaction");
  const Tree& inputs = results.at("inputs.interaction");
  const double noise =
      1e-8 * results.number("section.squash_load") * results.number("section.height");
  text.heading(fmt::format("Interaction: {} and its reverse, {} neutral axis",
                           direction_text(inputs), inputs.text("neutral_axis")));
  TextRows rows = rows_of(tree.at("points"),
                          {"axial_force", "moment", "moment_y", "neutral_axis_depth"}, noise, text);
  std::size_t row = 2;
  for (const Tree::Entry& entry : tree.at("points").children()) {
    rows[row].insert(rows[row].begin() + 1, entry.tree.text("cause"));
    ++row;
  }
  for (const std::size_t head : {0U, 1U}) rows[head].insert(rows[head].begin() + 1, "");
  text.table(rows, 2);
  if (const Tree* cut = tree.find("contour")) {
    const auto extremes = [&](std::string_view key) {
      const auto [least, most] = std::ranges::minmax(cut->numbers(key));
      return fmt::format("{} from {} to {}", key, text.shown(least, kMoment),
                         text.shown(most, kMoment));
    };
    text.line(fmt::format("Contour at an axial force of {}: {}, {}.",
                          text.shown(cut->at("axial_force")), extremes("moment"),
                          extremes("moment_y")));
  }
  if (const Tree* loads = tree.find("loads")) {
    text.heading("Load cases");
    text.table(rows_of(*loads,
                       {"axial_force", "moment", "moment_y", "moment_capacity", "utilisation"},
                       noise, text));
  }
}

void summarise_cyclic(const Tree& results, SummaryText& text) {
  constexpr std::size_t kMostRows = 40;
  constexpr std::array<std::string_view, 4> kColumns{"curvature", "moment", "residual_curvature",
                                                     "dissipated_energy"};
  const Tree& tree = results.at("cyclic");
  text.heading("Cycles: " + conditions_of(results, "cyclic", tree.numbers("axial_force")[0], text));
  const Tree& reversals = tree.at("reversals");
  const std::size_t count = reversals.numbers("moment").size();
  const std::size_t first = count - std::min(count, kMostRows);
  TextRows rows{{"reversal", "curvature", "moment", "residual curvature", "energy so far"}, {""}};
  for (std::size_t i = first; i < count; ++i) rows.push_back({std::to_string(i + 1)});
  for (const std::string_view name : kColumns) {
    const Dimension dimension = reversals.at(name).dimension();
    const std::string per_length = fmt::format("·{0}/{0}", text.unit(kCurvature).substr(2));
    rows[1].push_back(text.unit(dimension) + (name == "dissipated_energy" ? per_length : ""));
    for (std::size_t i = first; i < count; ++i) {
      rows[i - first + 2].push_back(text.figure(reversals.numbers(name)[i], dimension));
    }
  }
  if (count > 0) text.table(rows);
  if (first > 0) text.line(fmt::format("The first {} reversals are in the results file.", first));
  if (const Tree* failure = tree.find("failure")) text.failure(*failure);
}

}  // namespace mphi
