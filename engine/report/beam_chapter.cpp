#include <fmt/format.h>

#include <algorithm>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/report/working.hpp"

namespace mphi::report {
namespace {

Figure load_figure(const Tree& beam, const Page& page) {
  Plot plot{{"Deflection", page.unit(kLength)}, {"Load", page.unit(kForce)}, kFullWidth, 320};
  const Polyline curve = points_of(beam, "deflection", "load");
  plot.series.push_back({.points = curve});
  if (const Tree* failure = beam.find("shear_failure")) {
    const Point at{failure->number("deflection"), failure->number("load")};
    const auto beyond = std::ranges::find_if(curve, [&](Point point) { return point.y >= at.y; });
    plot.series = {{"up to shear failure", {curve.begin(), beyond}},
                   {"not reached: flexure alone", {at}, {kGrey, 1.2, kDashed}}};
    plot.series[0].points.push_back(at);
    plot.series[1].points.insert(plot.series[1].points.end(), beyond, curve.end());
    plot.marks.push_back(
        {at, fmt::format("shear failure ({}), {}", failure->text("mode"), page.shown(at.y, kForce)),
         Marker::cross, kRed});
  }
  for (const Mark& mark : marks_of(beam.at("events"), "deflection", "load", page)) {
    plot.marks.push_back(mark);
  }
  return draw(plot, "Load against deflection from rest");
}

Figure tendon_figure(const Tree& beam, const Page& page) {
  Plot plot{
      {"Deflection", page.unit(kLength)}, {"Tendon stress", page.unit(kStress)}, kFullWidth, 230};
  for (const Tree::Entry& tendon : children_of(beam, "tendons")) {
    for (const std::string key : {"stress", "sheathed_stress"}) {
      if (tendon.tree.find(key) == nullptr) continue;
      const Polyline line = points_of(beam, "deflection", "tendons." + tendon.name + "." + key);
      const Pen pen = nth_pen(plot.series.size());
      plot.series.push_back(
          {tendon.name + (key == "stress" ? "" : ", greatest in its sheaths"), line, pen});
      for (const Point end : {line.front(), line.back()}) {
        if (std::ranges::count(plot.marks, end, &Mark::at) > 0) continue;
        plot.marks.push_back({end, page.number(end.y, kStress), Marker::ring, pen.colour});
      }
    }
  }
  return draw(plot, "Tendon stress at the critical section");
}

void add_limit_table(const Tree& beam, Page& page) {
  Table table{
      .titles = {"limit", "", "verdict", "value", "allowed", "margin", "utilisation", "position"},
      .units = {"", "", "", "", "", "", "", page.unit(kLength).symbol},
      .text_columns = 3};
  for (const auto& [name, check] : limits_of(beam)) {
    table.rows.push_back({label_of(name), page.unit(check->at("limit").dimension()).symbol});
    for (const char* key : {"verdict", "value", "limit", "margin", "utilisation", "position"}) {
      table.rows.back().push_back(page.cell(*check, key));
    }
  }
  if (table.rows.empty()) return;
  page.take(beam, "limits_verdict");
  page.heading("Limits");
  page.table(table);
}

/// A row for each state, and a column for each end of a span.
void add_supports(const Tree& results, const std::vector<NamedTree>& states, Page& page) {
  constexpr std::size_t kMostColumns = 8;
  const Tree* secondary =
      results.find("beam.tendons") != nullptr ? results.find("beam.secondary_moments") : nullptr;
  const BeamOutline outline(results);
  const std::vector<double>& ends = outline.span_ends;
  page.heading("Supports, with sagging and upward positive");
  for (const std::string key : {"support_moments", "reactions"}) {
    const bool are_moments = key != "reactions";
    if (are_moments && ends.size() == 2 && std::ranges::count(outline.ends, "pinned") == 2)
      continue;
    std::vector<NamedTree> rows;
    if (secondary != nullptr && are_moments) rows.push_back({"secondary, at rest", secondary});
    for (const NamedTree& state : states) rows.push_back({state.name, state.tree->find(key)});
    const Dimension dimension = rows.front().tree->dimension();
    for (std::size_t first = 0; first < ends.size(); first += kMostColumns) {
      Table table{{are_moments ? "moment at" : "reaction at"}, {""}};
      for (const NamedTree& row : rows) table.rows.push_back({row.name});
      for (std::size_t k = first; k < std::min(first + kMostColumns, ends.size()); ++k) {
        table.titles.push_back(page.shown(ends[k], kLength));
        table.units.push_back(page.unit(dimension).symbol);
        for (std::size_t r = 0; r < rows.size(); ++r) {
          table.rows[r].push_back(page.number(rows[r].tree->numbers("")[k], dimension));
        }
      }
      page.table(table);
    }
  }
}

void add_probes(const Tree& beam, const std::vector<NamedTree>& states, Page& page) {
  for (const auto& [name, probe] : children_of(beam, "probes")) {
    std::vector<NamedTree> own;
    own.reserve(states.size());
    for (const NamedTree& state : states)
      own.push_back({state.name, state.tree->at("probes").find(name)});
    page.heading(fmt::format("Probe {}, at {}", name, page.shown(*page.take(probe, "position"))));
    add_side_by_side(own, "state", {"deflection"}, page);
  }
}

void add_rules(const Tree& beam, const Tree& rules, Page& page) {
  std::vector<std::string> keys{"load", "moment"};
  for (const Tree::Entry& tendon : rules.children().front().tree.at("tendons").children()) {
    keys.push_back("tendons." + tendon.name + ".stress");
  }
  Table table = table_of(rules, "by", keys, page);
  if (const Tree* ultimate = beam.find("events.ultimate")) {
    table.rows.insert(table.rows.begin(), {"compatibility (this beam)"});
    for (const std::string& key : keys) {
      const Tree& state = key.starts_with("tendons.") ? *ultimate : beam.at("events.peak");
      table.rows[0].push_back(page.cell(state, key));
    }
  }
  page.heading("Unbonded tendons by compatibility, and by each rule that applies");
  page.table(table);
  page.note("Load and moment are at their peak, and a tendon's stress is at the ultimate state.");
  for (const auto& [name, rule] : rules.children()) {
    for (const Tree::Entry& tendon : children_of(rule, "tendons"))
      add_rule_working(name, tendon, page);
  }
}

}  // namespace

void add_limit_findings(const Tree& results, Page& page) {
  if (results.find("beam.limits") == nullptr) return;
  const std::vector<NamedTree> checks = limits_of(results.at("beam"));
  std::vector<std::string> failed;
  for (const auto& [name, check] : checks) {
    if (check->text("verdict") != "pass") failed.push_back(label_of(name));
  }
  page.finding(failed.empty() ? "The beam keeps to all of the given limits."
                              : fmt::format("The beam fails {} of the {} given limits: {}.",
                                            failed.size(), checks.size(), listed(failed, {}, "; ")),
               !failed.empty());
}

void add_beam(const Tree& results, Page& page) {
  const Tree& beam = results.at("beam");
  const Tree& events = beam.at("events");
  const bool is_member = beam.find("elevation") != nullptr;
  const std::vector<NamedTree> stages = stages_of(beam);
  std::vector<NamedTree> states = stages;
  for (const Tree::Entry& event : events.children())
    states.push_back({spaced(event.name), &event.tree});
  page.figures({beam_elevation(results, page)});
  add_limit_table(beam, page);
  page.figures({load_figure(beam, page)});
  page.take_arrays(beam);
  page.take(beam, "section");
  // These have tables of their own.
  for (const NamedTree& state : states) page.take(*state.tree, "forces");
  for (const NamedTree& state : states) page.take(*state.tree, "probes");
  for (const NamedTree& stage : stages) {
    page.take(*stage.tree, "long_term");
    for (const char* key : {"load", "load_factor", "position"}) page.take(*stage.tree, key);
  }
  add_events(events, is_member ? "" : "deflection", page);
  page.note("Position is where the event happens. The rows below it are of the critical section.");
  if (!stages.empty()) {
    page.heading("Stages, at the critical section");
    add_side_by_side(stages, "stage", {"deflection"}, page);
    page.note("Their deflections count from the unstrained beam.");
  }
  if (is_member) add_supports(results, states, page);
  add_probes(beam, states, page);
  const Tree* ultimate = events.find("ultimate");
  const std::string cause = ultimate != nullptr ? cause_of(*ultimate, page) : "";
  const Tree* rules = page.take(beam, "rules");
  page.values(beam, "beam");
  if (beam.find("tendons") != nullptr) page.figures({tendon_figure(beam, page)});
  if (rules != nullptr) add_rules(beam, *rules, page);
  add_beam_diagrams(beam, page);
  if (const Tree* service = events.find("service")) {
    page.heading("Critical section in service");
    add_state_figures(results, *service, page);
  }
  if (ultimate == nullptr) return;
  page.heading("Critical section at flexural failure: " + cause);
  add_state_figures(results, *ultimate, page);
}

}  // namespace mphi::report
