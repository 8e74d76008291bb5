#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/results/beam_outline.hpp"

namespace mphi {
namespace {

void summarise_rules(const Tree& beam, SummaryText& text) {
  const Tree* rules = beam.find("rules");
  const Tree* ultimate = beam.find("events.ultimate");
  if (rules == nullptr || ultimate == nullptr) return;
  const auto figure = [&](const Tree& leaf) {
    return text.figure(leaf.number(""), leaf.dimension());
  };
  const auto add_row = [&](const std::string& label, const std::string& path, TextRows& rows) {
    const Tree& computed = path == "load" ? beam.at("events.peak.load") : ultimate->at(path);
    rows.push_back({label + ", " + text.unit(computed.dimension()), figure(computed)});
    for (const Tree::Entry& rule : rules->children()) {
      rows.back().push_back(figure(rule.tree.at(path)));
    }
  };
  TextRows rows{{"at failure", "this beam"}};
  for (const Tree::Entry& rule : rules->children()) rows[0].push_back(rule.name);
  for (const Tree::Entry& tendon : rules->children().front().tree.at("tendons").children()) {
    add_row("tendons." + tendon.name, "tendons." + tendon.name + ".stress", rows);
  }
  add_row("peak load", "load", rows);
  text.heading("Unbonded tendons by compatibility, and by each rule that applies");
  text.table(rows);
}

void summarise_construction(const Tree& beam, SummaryText& text) {
  Tree stages;
  for (const auto& [name, stage] : stages_of(beam)) {
    Tree& row = stages.group(name);
    for (const char* key : {"deflection", "moment", "top_stress", "bottom_stress", "tendons"}) {
      if (const Tree* value = stage->find(key)) row.set(key, *value);
    }
  }
  if (stages.children().empty()) return;
  text.heading("Stages, at the critical section; deflection is from the unstrained beam");
  text.states(stages,
              {{"deflection", "deflection"},
               {"moment", "moment"},
               {"top", "top_stress"},
               {"bottom", "bottom_stress"}},
              "");
}

void summarise_supports(const Tree& beam, const BeamOutline& outline, SummaryText& text) {
  std::vector<NamedTree> moments;
  std::vector<NamedTree> reactions;
  if (beam.find("tendons") != nullptr && beam.find("secondary_moments") != nullptr) {
    moments.push_back({"secondary", beam.find("secondary_moments")});
  }
  for (const char* name : {"initial", "service", "peak"}) {
    const Tree* event = beam.at("events").find(name);
    if (event == nullptr) continue;
    moments.push_back({name, event->find("support_moments")});
    if (name != std::string_view("initial") || beam.find("events.service") == nullptr) {
      reactions.push_back({name, event->find("reactions")});
    }
  }
  text.heading(fmt::format("Supports: moments in {} and reactions in {}", text.unit(kMoment),
                           text.unit(kForce)));
  TextRows rows{{"at, " + text.unit(kLength)}};
  for (const NamedTree& column : moments) rows[0].push_back("M " + column.name);
  for (const NamedTree& column : reactions) rows[0].push_back("R " + column.name);
  moments.insert(moments.end(), reactions.begin(), reactions.end());
  for (std::size_t k = 0; k < outline.span_ends.size(); ++k) {
    rows.push_back({text.figure(outline.span_ends[k], kLength)});
    for (const NamedTree& column : moments) {
      rows.back().push_back(text.cell(Tree(column.tree->numbers("")[k], column.tree->dimension())));
    }
  }
  text.table(rows, 0);
}

void summarise_jacking(const Tree& jacking, SummaryText& text) {
  text.heading("Jacking");
  for (const auto& [name, tendon] : jacking.children()) {
    std::string line =
        fmt::format("tendons.{}: {} to {} after seating, with a mean of {}", name,
                    text.shown(tendon.at("min_stress")), text.shown(tendon.at("max_stress")),
                    text.shown(tendon.at("mean_stress")));
    for (const char* end : {"left", "right"}) {
      const Tree* jack = tendon.find(end);
      if (jack == nullptr) continue;
      line += fmt::format("; elongation at the {} {}", end, text.shown(jack->at("elongation")));
      if (jack->number("set_length") > 0)
        line += ", and seating reaches " + text.shown(jack->at("set_length"));
    }
    text.line(line + ".");
  }
}

void summarise_probes(const Tree& beam, SummaryText& text) {
  const Tree::Group& events = beam.at("events").children();
  const std::string name = beam.find("events.service") != nullptr ? "service" : events.back().name;
  text.heading("Probes, at " + name);
  text.states(beam.at("events").at(name).at("probes"),
              {{"deflection", "deflection"},
               {"moment", "moment"},
               {"top", "top_stress"},
               {"bottom", "bottom_stress"}},
              "");
}

void summarise_limits(const Tree& beam, SummaryText& text) {
  TextRows rows{{"limit", "", "value", "allowed", "used", "at"}};
  for (const auto& [name, check] : limits_of(beam)) {
    const bool is_known = !std::isnan(check->number("value"));
    const Tree* used = check->find("utilisation");
    rows.push_back(
        {name, check->text("verdict") == "pass" ? "pass" : "FAIL",
         is_known ? text.shown(check->at("value")) : "none", text.shown(check->at("limit")),
         is_known && used != nullptr
             ? fmt::format("{:.0f} %", std::max(0.0, 100 * used->number("")))
             : "-",
         std::isnan(check->number("position")) ? "-" : text.shown(check->at("position"))});
  }
  if (rows.size() == 1) return;
  text.heading(beam.text("limits_verdict") == "pass" ? "Limits: all pass" : "Limits: not all pass");
  text.table(rows, 2);
}

std::string title_of(const Tree& results, const BeamOutline& outline, const SummaryText& text) {
  const Tree& inputs = results.at("inputs.beam");
  const std::size_t count = outline.point_loads.size();
  const std::string loading = outline.is_antisymmetric   ? "load is the shear"
                              : outline.has_uniform_load ? "uniform load"
                              : count == 0               ? "growing " + listed(outline.growing)
                              : count == 1               ? "one point load"
                                                         : fmt::format("{} point loads", count);
  const std::size_t spans = outline.span_ends.size() - 1;
  const std::string supports =
      inputs.find("spans") == nullptr
          ? inputs.text("support") + ", span"
          : fmt::format("{} span{}, {}-{}, length", spans, spans > 1 ? "s" : "", outline.ends[0],
                        outline.ends[1]);
  return fmt::format("Beam: {} {}, {}; critical section at {}", supports,
                     text.shown(outline.length(), kLength), loading,
                     text.shown(results.at("beam.critical_position")));
}

}  // namespace

void summarise_beam(const Tree& results, SummaryText& text) {
  const Tree& beam = results.at("beam");
  const BeamOutline outline(results);
  text.heading(title_of(results, outline, text));
  std::vector<SummaryText::Column> columns{
      {"load", "load"}, {"deflection", "deflection"}, {"at", "position"}, {"moment", "moment"}};
  if (outline.growing.empty()) {
    columns.push_back({"curvature", "curvature"});
  } else {
    columns.insert(columns.begin(), {"factor", "load_factor"});
  }
  // In a continuous beam the critical section may bend either way at first.
  text.states(beam.at("events"), columns, beam.find("elevation") != nullptr ? "" : "curvature");
  if (const Tree* ultimate = beam.find("events.ultimate")) text.failure(*ultimate);
  if (const double camber = beam.number("camber"); camber != 0) {
    text.line(fmt::format("At rest: {} of {}.", camber > 0 ? "camber" : "sag",
                          text.shown(std::abs(camber), kLength)));
  }
  if (outline.span_ends.size() > 2)
    text.line("Deflection is at " + text.shown(beam.at("deflection_at")) + ".");
  summarise_construction(beam, text);
  if (results.find("inputs.beam.spans") != nullptr) summarise_supports(beam, outline, text);
  if (const Tree* jacking = beam.find("jacking")) summarise_jacking(*jacking, text);
  if (beam.find("probes") != nullptr) summarise_probes(beam, text);
  summarise_limits(beam, text);
  summarise_rules(beam, text);
}

}  // namespace mphi
