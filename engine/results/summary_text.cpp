#include "mphi/engine/results/summary_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/run.hpp"

namespace mphi {
namespace {

constexpr const char* kLeastOfBars = "least of bars";

/// Whether a group of bars has members in tension and in compression.
bool has_bars_on_both_sides(const Tree& state) {
  const Tree* bars = state.find("bars");
  return bars != nullptr && std::ranges::any_of(bars->children(), [](const Tree::Entry& group) {
           return group.tree.find("min_stress") != nullptr && group.tree.number("min_stress") < 0 &&
                  group.tree.number("max_stress") > 0;
         });
}

/// "concrete: eps_c0 0.002, ft 0 MPa; rebar: E 200000 MPa". The analyses' headings show theirs.
std::string defaults_text(const Tree& results, const SummaryText& text) {
  std::string list;
  std::string_view previous;
  for (const std::string_view key : results.texts("defaults")) {
    const std::size_t dot = key.rfind('.');
    const std::string_view name = key.substr(dot + 1);
    if (dot == std::string_view::npos || name == "direction" || name == "neutral_axis") continue;
    const std::string_view table = key.substr(0, dot);
    list += table == previous ? "," : fmt::format("{} {}:", list.empty() ? "" : ";", table);
    list += fmt::format(" {} {}", name, text.shown(results.at("inputs").at(key)));
    previous = table;
  }
  return list;
}

}  // namespace

DisplayUnits display_units_of(const Tree& results) {
  DisplayUnits units = unit_system_named(results.text("inputs.units")).value();
  const Tree* display = results.find("inputs.display");
  for (const auto& [key, dimension] : kDisplayed) {
    if (display != nullptr && display->find(key) != nullptr)
      units.choose(dimension, display->text(key));
  }
  return units;
}

const Tree* leaf_of(const Tree& state, const std::string& path) {
  if (path == kLeastOfBars) {
    const auto least = [](const Tree::Entry& group) { return group.tree.number("min_stress"); };
    return &std::ranges::min_element(state.at("bars").children(), {}, least)->tree.at("min_stress");
  }
  const Tree* node = state.find(path);
  if (node == nullptr || node->children().empty()) return node;
  // A file of an earlier release has only the stress of each group's most strained member.
  const char* key =
      node->children().front().tree.find("max_stress") != nullptr ? "max_stress" : "stress";
  const auto stress = [&](const Tree::Entry& group) { return group.tree.number(key); };
  return &std::ranges::max_element(node->children(), {}, stress)->tree.at(key);
}

std::vector<const Tree::Entry*> in_order(const Tree& states, std::string_view key) {
  std::vector<const Tree::Entry*> order;
  for (const Tree::Entry& entry : states.children()) order.push_back(&entry);
  if (key.empty()) return order;
  const double start = order.front()->tree.number(key);
  std::ranges::stable_sort(order, {}, [&](const Tree::Entry* entry) {
    return std::abs(entry->tree.number(key) - start);
  });
  return order;
}

std::string spaced(std::string_view name) {
  std::string text(name);
  std::ranges::replace(text, '_', ' ');
  return text;
}

const Tree::Group& children_of(const Tree& tree, std::string_view path) {
  static const Tree::Group kNone;
  const Tree* node = tree.find(path);
  return node != nullptr ? node->children() : kNone;
}

std::string aligned(const TextRows& rows, std::string_view indent, std::size_t text_columns) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], display_width(row[i]));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    text += indent;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string gap(widths[i] - display_width(row[i]), ' ');
      text += (i < text_columns ? row[i] + gap : gap + row[i]) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

SummaryText::SummaryText(const Tree& results)
    : units_(display_units_of(results)),
      height_(results.number("section.height")),
      squash_load_(results.number("section.squash_load")) {}

void SummaryText::heading(const std::string& text) {
  text_ += (text_.empty() ? "" : "\n") + text + "\n";
}

void SummaryText::line(const std::string& text) { text_ += wrapped(text, "  "); }

void SummaryText::table(const TextRows& rows, std::size_t text_columns) {
  text_ += aligned(rows, "  ", text_columns);
}

std::string SummaryText::shown(double value, Dimension dimension) const {
  return display(value, dimension, units_);
}

std::string SummaryText::shown(const Tree& leaf) const {
  if (const auto* word = std::get_if<std::string>(&leaf.value())) return *word;
  return shown(leaf.number(""), leaf.dimension());
}

std::string SummaryText::figure(double value, Dimension dimension) const {
  return std::isfinite(value) ? display_number(value / display_unit(dimension, units_).scale) : "-";
}

std::string SummaryText::cell(const Tree& leaf) const {
  // What lies within the solver's tolerance of zero is shown as zero.
  const Dimension dimension = leaf.dimension();
  const double noise =
      1e-9 * (dimension.force == 0 ? 1e-3 : squash_load_) * std::pow(height_, dimension.length);
  const double value = leaf.number("");
  return figure(std::abs(value) < noise ? 0 : value, dimension);
}

void SummaryText::states(const Tree& states, std::vector<Column> columns,
                         std::string_view order_by) {
  std::vector<const Tree::Entry*> order = in_order(states, order_by);
  const Tree* ultimate = states.find("ultimate");
  const std::string_view sameness = order_by.empty() ? "curvature" : order_by;
  std::erase_if(order, [&](const Tree::Entry* entry) {
    return entry->name == "peak" && ultimate != nullptr &&
           ultimate->number(sameness) == entry->tree.number(sameness);
  });
  const Tree& last = order.back()->tree;
  if (columns.empty()) {
    columns = {{"moment", "moment"},
               {"curvature", "curvature"},
               {"neutral axis", "neutral_axis_depth"},
               {"top strain", "top_strain"}};
    if (last.number("curvature") < 0) columns.back() = {"bottom strain", "bottom_strain"};
    if (cell(last.at("moment_y")) != "0") {
      columns.insert(columns.begin() + 1, {"moment_y", "moment_y"});
    }
  }
  columns.push_back({"bar stress", "bars"});
  if (std::ranges::any_of(order, has_bars_on_both_sides, &Tree::Entry::tree)) {
    columns.push_back({"least", kLeastOfBars});
  }
  columns.push_back({"tendon stress", "tendons"});
  TextRows rows(order.size() + 2, {""});
  for (std::size_t i = 0; i < order.size(); ++i) rows[i + 2][0] = order[i]->name;
  for (const Column& column : columns) {
    const Tree* sample = leaf_of(last, column.path);
    if (sample == nullptr) continue;
    rows[0].push_back(column.title);
    rows[1].push_back(display_unit(sample->dimension(), units_).symbol);
    for (std::size_t i = 0; i < order.size(); ++i) {
      rows[i + 2].push_back(cell(*leaf_of(order[i]->tree, column.path)));
    }
  }
  table(rows);
}

void SummaryText::state(std::string_view name, const Tree& state) {
  Tree one;
  one.set(name, state);
  states(one);
}

void SummaryText::failure(const Tree& state) {
  const std::string& key = state.text("cause_key");
  line("Failure: " + state.text("cause") + (key.empty() ? "" : " (" + key + ")") + ".");
}

std::string summary(const Tree& results) {
  SummaryText text(results);
  const std::string& title = results.text("title");
  text.heading(
      fmt::format("{}{} wide, {} deep, area {}", title.empty() ? "Section: " : title + ": ",
                  text.shown(results.at("section.width")), text.shown(results.at("section.height")),
                  text.shown(results.at("section.area"))));
  for (const auto& [name, summarise] : {std::pair{"beam", &summarise_beam},
                                        {"moment_curvature", summarise_moment_curvature},
                                        {"ultimate", summarise_ultimate},
                                        {"state", summarise_state},
                                        {"interaction", summarise_interaction},
                                        {"cyclic", summarise_cyclic},
                                        {"shear", summarise_shear}}) {
    if (results.at("inputs").find(name) != nullptr) summarise(results, text);
  }
  if (const TextRows rows = measured_rows(results); !rows.empty()) {
    text.heading("Measured over calculated");
    text.table(rows, 2);
  }
  text.heading("Assumptions");
  for (const std::string& note : results.texts("assumptions")) text.line(note);
  if (const std::string defaults = defaults_text(results, text); !defaults.empty()) {
    text.line("Defaults taken for" + defaults + ".");
  }
  if (!results.texts("warnings").empty()) text.heading("Warnings");
  for (const std::string& warning : results.texts("warnings")) text.line(warning);
  return text.text();
}

}  // namespace mphi
