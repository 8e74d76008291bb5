#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/report/drawings.hpp"

namespace mphi::report {
namespace {

/// The paths of the single values under `tree` that are yet to be shown.
void collect_paths(const Tree& tree, const std::string& prefix, const Page& page,
                   std::vector<std::string>& paths) {
  for (const Tree::Entry& entry : tree.children()) {
    if (page.is_taken(entry.tree)) continue;
    const std::string path = prefix + entry.name;
    collect_paths(entry.tree, path + ".", page, paths);
    if (std::holds_alternative<double>(entry.tree.value()) &&
        std::ranges::count(paths, path) == 0) {
      paths.push_back(path);
    }
  }
}

/// Labels a point with its x, unless that is zero.
void mark_value(Point at, Dimension dimension, const Page& page, Plot& plot) {
  const std::string size = page.number(std::abs(at.x), dimension);
  if (size != "0") plot.marks.push_back({at, (at.x < 0 ? "−" : "+") + size, Marker::ring, kBlue});
}

/// Whether the members of a group of steel differ in a state. Its extreme strains count as shown.
bool members_differ(const Tree& steel, Page& page) {
  const Tree* most = page.take(steel, "max_strain");
  const Tree* least = page.take(steel, "min_strain");
  return most != nullptr && least != nullptr &&
         page.number(most->number(""), kRatio) != page.number(least->number(""), kRatio);
}

/// "−0.001 to 0.002" where a group's members differ, and else the one value.
std::string range_cell(const Tree& steel, const std::string& key, Page& page) {
  const std::string one = page.cell(steel, key);
  const std::string range =
      page.cell(steel, "min_" + key) + " to " + page.cell(steel, "max_" + key);
  return members_differ(steel, page) ? range : one;
}

void add_steel_table(const Tree& results, const Tree& state, Page& page) {
  Table table{{"steel", "strain", "stress", "force"},
              {"", "", page.unit(kStress).symbol, page.unit(kForce).symbol}};
  const bool is_level = page.number(state.number("curvature_y"), kCurvature) == "0";

  bool all_uniform = true;
  bool has_losses = false;
  for (const std::string kind : {"bars", "tendons"}) {
    for (const Tree::Entry& steel : children_of(state, kind)) {
      if (results.at("section").find(kind + "." + steel.name) == nullptr) continue;
      const Tree& group = results.at("section").at(kind).at(steel.name);
      const auto [least, mean, most] = depths_of(results, group);
      const bool is_uniform = least == most && (is_level || rows_of(group.at("at")).size() == 1);
      const double force = is_uniform ? group.number("area") * steel.tree.number("stress") : NAN;
      all_uniform &= is_uniform;
      table.rows.push_back({kind + "." + steel.name, range_cell(steel.tree, "strain", page),
                            range_cell(steel.tree, "stress", page), page.number(force, kForce)});
      if (steel.tree.find("loss") == nullptr) continue;
      table.rows.back().push_back(page.cell(steel.tree, "loss"));
      has_losses = true;
    }
  }
  if (has_losses) {
    table.titles.emplace_back("loss with time");
    table.units.push_back(page.unit(kStress).symbol);
    for (auto& row : table.rows) row.resize(table.titles.size(), "–");
  }
  page.table(table);
  if (!all_uniform) {
    page.note("Where a group's members differ, their range is given, and no force.");
  }
}

void add_forces_table(const Tree& state, const Tree& forces, Page& page) {
  const std::vector<std::string>& parts = forces.texts("part");
  const double centroid = forces.number("centroid_depth");
  const std::string length = page.unit(kLength).symbol;
  const std::string turning = page.unit(kMoment).symbol;
  Table table{{"forces", "F", "depth", "e", "M = F e", "My"},
              {"", page.unit(kForce).symbol, length, length, turning, turning}};
  const auto add = [&](const std::string& name, double force, double moment, double moment_y,
                       bool has_place) {
    const double arm = has_place && page.number(force, kForce) != "0" ? moment / force : NAN;
    table.rows.push_back({name, page.number(force, kForce), page.number(centroid + arm, kLength),
                          page.number(arm, kLength), page.number(moment, kMoment),
                          page.number(moment_y, kMoment)});
  };
  double sum = 0;
  Point turn;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const double force = forces.numbers("force")[i];
    const Point own{forces.numbers("moment")[i], forces.numbers("moment_y")[i]};
    add(parts[i] == "voids" ? "less concrete at steel and ducts"
                            : parts[i] + (force < 0 ? ", compression" : ", tension"),
        force, own.x, own.y, true);
    sum += force;
    turn = turn + own;
  }
  const double applied = state.number("axial_force");
  // A sum that is within the solver's tolerance of zero is shown as that.
  add("sum", std::abs(sum - applied) <= 2 * state.number("residual") ? applied : sum, turn.x,
      turn.y, false);
  add("applied N and M", applied, state.number("moment"), state.number("moment_y"), false);
  const auto is_nil = [](const auto& row) { return row.back() == "0"; };
  if (std::ranges::all_of(table.rows, is_nil)) {
    table.titles.pop_back();
    for (auto& row : table.rows) row.pop_back();
  }
  page.table(table);
  const Tree* arm = forces.find("lever_arm");
  page.note(fmt::format(
      "e is measured down from the centroid, {} below the top.{}{}", page.shown(centroid, kLength),
      arm != nullptr ? " The lever arm between all compression and all tension is z = " +
                           page.shown(*arm) + "."
                     : "",
      std::abs(turn.x - state.number("moment")) > 1e-3 * std::abs(turn.x) &&
              page.number(turn.x, kMoment) != "0"
          ? " The sum differs because this section has unloaded, and these forces are those of its "
            "laws."
          : ""));
}

/// Leaves a group of steel one row of stress, or both extremes if its members differ in any state.
void choose_stress_rows(const std::vector<NamedTree>& states, Page& page) {
  for (const std::string kind : {"bars", "tendons"}) {
    for (const Tree::Entry& group : children_of(*states.front().tree, kind)) {
      const std::string path = kind + "." + group.name;
      bool differ = false;
      for (const NamedTree& state : states) differ |= members_differ(state.tree->at(path), page);
      for (const NamedTree& state : states) {
        page.take(*state.tree, path + (differ ? ".stress" : ".max_stress"));
        page.take(*state.tree, path + (differ ? ".stress" : ".min_stress"));
      }
    }
  }
}

}  // namespace

std::string label_of(const std::string& path) {
  const std::size_t dot = path.rfind('.');
  if (dot == std::string::npos) return path.ends_with("_y") ? path : spaced(path);
  return path.substr(0, dot) + " " + spaced(path.substr(dot + 1));
}

void add_side_by_side(const std::vector<NamedTree>& states, const std::string& title,
                      std::vector<std::string> paths, Page& page) {
  constexpr std::size_t kMostColumns = 6;
  paths.insert(paths.end(), {"moment", "curvature"});
  choose_stress_rows(states, page);
  for (const NamedTree& state : states) {
    for (const char* detail : {"residual", "centroid_strain", "profile", "span"}) {
      page.take(*state.tree, detail);
    }
    for (const char* kind : {"bars", "tendons", "regions"}) {
      for (const Tree::Entry& part : children_of(*state.tree, kind)) {
        for (const char* key : {"strain", "top_strain", "bottom_strain"}) page.take(part.tree, key);
      }
    }
    collect_paths(*state.tree, "", page, paths);
  }
  const std::size_t tables = (states.size() + kMostColumns - 1) / kMostColumns;
  const std::size_t width = tables > 0 ? (states.size() + tables - 1) / tables : 0;
  for (std::size_t first = 0; first < states.size(); first += width) {
    const auto columns = std::span(states).subspan(first, std::min(width, states.size() - first));
    Table table{.titles = {title, ""}, .text_columns = 2};
    for (const NamedTree& state : columns) table.titles.push_back(state.name);
    for (const std::string& path : paths) {
      std::vector<std::string> row{label_of(path), ""};
      for (const NamedTree& state : columns) {
        if (const Tree* leaf = state.tree->find(path)) row[1] = page.unit(leaf->dimension()).symbol;
        row.push_back(page.cell(*state.tree, path));
      }
      const bool is_nil = std::ranges::count(row, "0") == std::ssize(columns);
      if (!is_nil || !(path.ends_with("_y") || path == "axial_force")) table.rows.push_back(row);
    }
    page.table(table);
  }
}

std::string cause_of(const Tree& state, Page& page) {
  std::string cause = page.cell(state, "cause");
  std::ranges::replace(cause, '-', ' ');
  const Tree* key = page.take(state, "cause_key");
  return key == nullptr || key->text("").empty() ? cause : cause + " (" + key->text("") + ")";
}

Table table_of(const Tree& group, const std::string& title, const std::vector<std::string>& keys,
               Page& page) {
  Table table{{title}, {""}};
  for (const Tree::Entry& entry : group.children()) table.rows.push_back({entry.name});
  for (const std::string& key : keys) {
    const auto leaf_of = [&](const Tree::Entry& entry) { return entry.tree.find(key); };
    const auto sample = std::ranges::find_if(group.children(), leaf_of);
    if (sample == group.children().end()) continue;
    table.titles.push_back(label_of(key));
    table.units.push_back(page.unit(leaf_of(*sample)->dimension()).symbol);
    std::size_t row = 0;
    for (const Tree::Entry& entry : group.children()) {
      table.rows[row++].push_back(page.cell(entry.tree, key));
    }
  }
  return table;
}

std::vector<Mark> marks_of(const Tree& events, std::string_view x, std::string_view y,
                           const Page& page) {
  std::vector<Mark> marks;
  for (const Tree::Entry& event : events.children()) {
    const Point at{event.tree.number(x), event.tree.number(y)};
    const auto same = std::ranges::find(marks, at, &Mark::at);
    if (same == marks.end()) {
      marks.push_back({at, spaced(event.name)});
    } else {
      same->label += " = " + spaced(event.name);
    }
  }
  for (Mark& mark : marks) {
    const Dimension dimension = events.children().front().tree.at(y).dimension();
    if (page.number(mark.at.y, dimension) != "0")
      mark.label += ", " + page.shown(mark.at.y, dimension);
  }
  return marks;
}

void add_events(const Tree& events, std::string_view order_by, Page& page) {
  std::vector<NamedTree> states;
  for (const Tree::Entry* event : in_order(events, order_by)) {
    states.push_back({spaced(event->name), &event->tree});
  }
  std::vector<std::string> first_rows;
  if (order_by == "deflection" || order_by.empty()) first_rows = {"load", "deflection", "position"};
  if (order_by == "curvature_along") first_rows = {"moment_along", "curvature_along"};
  add_side_by_side(states, "event", std::move(first_rows), page);
}

void add_state_figures(const Tree& results, const Tree& state, Page& page) {
  // Every state of a member that is drawn is of its critical section.
  if (const Tree* critical = page.take(results, "beam.section")) {
    Tree own;
    own.set("section", *critical);
    own.set("inputs", results.at("inputs"));
    return add_state_figures(own, state, page);
  }
  const bool is_level = page.number(state.number("curvature_y"), kCurvature) == "0";
  const Axis depth{is_level ? "Depth" : "Depth, square to the axis", page.unit(kLength), true,
                   true};
  Plot strain{{"Strain", {}}, depth, kThirdWidth, kStateHeight};
  Plot stress{{"Stress", page.unit(kStress)}, depth, kThirdWidth, kStateHeight};
  const Tree::Group& regions = page.take(state, "profile")->children();
  Polyline strains;
  Polyline stresses;
  for (const Tree::Entry& region : regions) {
    const Pen pen = nth_pen(stress.series.size());
    const Polyline own_strains = points_of(region.tree, "strain", "depth");
    const Polyline own_stresses = points_of(region.tree, "stress", "depth");
    strain.series.push_back({"", own_strains, pen, regions.size() == 1});
    stress.series.push_back({regions.size() > 1 ? region.name : "", own_stresses, pen, true});
    strains.insert(strains.end(), own_strains.begin(), own_strains.end());
    stresses.insert(stresses.end(), own_stresses.begin(), own_stresses.end());
  }
  const auto faces = std::ranges::minmax(strains, {}, &Point::y);
  const auto extremes = std::ranges::minmax(stresses, {}, &Point::x);
  for (const Point at : {faces.min, faces.max}) mark_value(at, kRatio, page, strain);
  for (const Point at : {extremes.min, extremes.max}) mark_value(at, kStress, page, stress);
  page.figures({state_drawing(results, state), draw(strain, "Strain over the depth"),
                draw(stress, "Stress in the regions")});
  add_steel_table(results, state, page);
  if (const Tree* forces = page.take(state, "forces")) add_forces_table(state, *forces, page);
  page.note(fmt::format("The axial force is in equilibrium to {}.",
                        display(page.take(state, "residual")->number(""), kForce, page.units())));
}

}  // namespace mphi::report
