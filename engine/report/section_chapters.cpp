#include <fmt/format.h>

#include <cmath>

#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/report/drawings.hpp"
#include "mphi/engine/report/working.hpp"

namespace mphi::report {
namespace {

void add_stages(const Tree& results, Page& page) {
  std::vector<NamedTree> states;
  for (const Tree::Entry& stage : results.at("state.stages").children()) {
    states.push_back({stage.name, &stage.tree});
    if (const Tree* later = page.take(stage.tree, "long_term")) {
      states.push_back({stage.name + ", long term", later});
    }
  }
  page.heading("Stages: after each one's load, and after its creep and shrinkage");
  add_side_by_side(states, "stage", {}, page);
}

void add_crack_width(const Tree& crack, Page& page) {
  page.heading(crack_title(crack));
  page.take(crack, "code");
  const double width = crack.number("width");
  std::string text = std::isnan(width) ? "The width is not defined; see the warnings."
                     : width == 0      ? "This load opens no crack."
                                       : "The width is " + page.shown(width, kLength) + ".";
  if (width == 0 && crack.number("width_if_cracked") > 0)
    text += " An earlier crack would open by " + page.shown(crack.at("width_if_cracked")) + ".";
  const bool is_over = crack.find("utilisation") != nullptr && crack.number("utilisation") > 1;
  page.finding(text + (is_over ? " That is above the limit." : ""), is_over || std::isnan(width));
  if (crack.find("crack_spacing") != nullptr) add_crack_working(crack, page);
  page.values(crack, "state.crack_width");
}

void add_properties(const Tree& section, Page& page) {
  const Tree* transformed = section.find("transformed");
  if (transformed == nullptr) return;
  Table table{{"properties"}, {""}, {{"gross"}, {"transformed"}}};
  for (const auto& [key, title] : {std::pair{"area", "area"},
                                   {"centroid_depth", "centroid's depth"},
                                   {"inertia_x", "I"},
                                   {"section_modulus_top", "Z top"},
                                   {"section_modulus_bottom", "Z bottom"}}) {
    table.titles.emplace_back(title);
    table.units.push_back(page.unit(section.at(key).dimension()).symbol);
    table.rows[0].push_back(page.cell(section, key));
    table.rows[1].push_back(page.cell(*transformed, key));
  }
  page.table(table);
  page.note(
      fmt::format("About a level axis. The transformed section is uncracked, with all regions and "
                  "bonded steel in "
                  "proportion to their initial moduli over {}.",
                  page.shown(*page.take(*transformed, "modulus"))));
}

void add_stiffness(const Tree& stiffness, Page& page) {
  Table table{{"stiffness", "", "EI"}, {"", "", page.unit(kRigidity).symbol}, {}, 2};
  for (const auto& [key, meaning] :
       {std::pair{"uncracked", "transformed section, with initial moduli"},
        {"cracked", "the same in pure bending, with no concrete in tension and no prestress"},
        {"secant", "from zero moment to this state"},
        {"tangent", "at this state"}}) {
    table.rows.push_back({key, meaning, page.cell(stiffness, key)});
  }
  page.table(table);
}

void add_whole_state(const Tree& results, const Tree& state, Page& page) {
  std::vector<std::string> keys{"axial_force",        "moment",     "curvature",
                                "neutral_axis_depth", "top_strain", "bottom_strain"};
  if (state.number("curvature_y") != 0 || page.cell(state, "moment_y") != "0") {
    keys.insert(keys.begin() + 2, "moment_y");
    keys.insert(keys.begin() + 4, "curvature_y");
  }
  Table table{.rows = {{}}, .text_columns = 0};
  for (const std::string& key : keys) {
    table.titles.push_back(label_of(key));
    table.units.push_back(page.unit(state.at(key).dimension()).symbol);
    table.rows[0].push_back(page.cell(state, key));
  }
  page.take(state, "curvature_y");
  page.table(table);
  add_state_figures(results, state, page);
}

}  // namespace

void add_section(const Tree& results, Page& page) {
  const Tree& section = results.at("section");
  page.figures({section_drawing(results, page)});
  Table table{{"part", "material", "count", "total area", "depth"},
              {"", "", "", page.unit(kArea).symbol, page.unit(kLength).symbol},
              {},
              2};
  for (const std::string kind : {"regions", "bars", "tendons"}) {
    for (const Tree::Entry& part : children_of(section, kind)) {
      std::string depth = "–";
      if (kind != "regions") {
        const auto [least, mean, most] = depths_of(results, part.tree);
        depth =
            page.number(least, kLength) + (least < most ? " to " + page.number(most, kLength) : "");
      }
      table.rows.push_back({kind + "." + part.name,
                            page.cell(results.at("inputs").at(kind).at(part.name), "material"),
                            page.cell(part.tree, "count"), page.cell(part.tree, "area"), depth});
      page.take_arrays(part.tree);
    }
  }
  page.table(table);
  add_properties(section, page);
}

void add_tendon_rules(const Tree& results, Page& page) {
  for (const Tree::Entry& use : page.take(results, "tendon_rules")->children()) {
    page.paragraph(
        fmt::format("In {}, under an axial force of {}. c is solved together with equilibrium.",
                    use.tree.text("direction"), page.shown(use.tree.at("axial_force"))));
    for (const Tree::Entry& tendon : children_of(use.tree, "tendons"))
      add_rule_working(tendon.tree.text("rule"), tendon, page);
  }
}

void add_materials(const Tree& results, Page& page) {
  std::vector<Figure> figures;
  for (const Tree::Entry& material : results.at("materials").children()) {
    Plot plot{{"Strain", {}}, {"Stress", page.unit(kStress)}, kThirdWidth, 190};
    plot.series.push_back({.points = points_of(material.tree, "strain", "stress")});
    const Tree& inputs = results.at("inputs.materials").at(material.name);
    figures.push_back(draw(
        plot, fmt::format("{}: {}, initial modulus {}", material.name, page.cell(inputs, "law"),
                          page.shown(*page.take(material.tree, "modulus")))));
    page.take_arrays(material.tree);
    page.take(material.tree, "kind");
  }
  page.figures(figures);
}

void add_ultimate(const Tree& results, Page& page) {
  page.paragraph("Failure is by " + cause_of(results.at("ultimate"), page) + ".");
  add_whole_state(results, results.at("ultimate"), page);
}

void add_given_state(const Tree& results, Page& page) {
  const Tree& state = results.at("state");
  add_whole_state(results, state, page);
  if (const Tree* regions = state.find("regions")) {
    page.table(table_of(*regions, "region",
                        {"top_strain", "bottom_strain", "top_stress", "bottom_stress"}, page));
  }
  add_stiffness(state.at("stiffness"), page);
  const Tree* stages = page.take(state, "stages");
  const Tree* crack = state.find("crack_width");
  if (crack != nullptr) add_crack_width(*crack, page);
  if (stages != nullptr) add_stages(results, page);
  if (crack != nullptr || stages != nullptr) page.heading("Other values of the state");
}

}  // namespace mphi::report
