#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/results/summary_text.hpp"

namespace mphi {
namespace {

/// Two decimals, except that a ratio below 1 is never shown as 1.00.
std::string ratio_text(double ratio) {
  return fmt::format("{:.2f}", ratio < 1 ? std::min(ratio, 0.99) : ratio);
}

/// Whether a method stands for its mode and limit state.
bool is_used(const Tree& shear, const Tree::Entry& check) {
  const std::string& limit_state = check.tree.text("limit_state");
  const Tree* used = shear.find(limit_state == "ultimate"   ? "modes." + check.tree.text("mode")
                                : limit_state == "cracking" ? "cracking"
                                                            : "long_term");
  return used != nullptr && used->text("method") == check.name;
}

void add_table(const Tree& results, const SummaryText& text, ShearText& shear) {
  std::vector<const Tree::Entry*> checks;
  for (const char* limit_state : {"cracking", "long-term", "ultimate"}) {
    for (const Tree::Entry& check : results.at("checks").children()) {
      if (check.tree.text("limit_state") == limit_state && check.tree.text("mode") != "flexure") {
        checks.push_back(&check);
      }
    }
  }
  if (checks.empty()) return;
  TextRows& rows = shear.table = {{"method", "limit", "mode"}, {"", "", ""}};
  bool has_rivals = false;
  for (const Tree::Entry* check : checks) {
    const bool used = is_used(results.at("shear"), *check);
    has_rivals |= !used;
    rows.push_back({check->name + (used ? " *" : ""), check->tree.text("limit_state"),
                    check->tree.text("mode")});
  }
  struct Column {
    const char* key;
    const char* title;
    const char* divisor;  ///< null unless it is a ratio
    Dimension dimension = kForce;
  };
  constexpr std::array kColumns = std::to_array<Column>({{"capacity", "capacity", nullptr},
                                                         {"ratio", "over", "flexure"},
                                                         {"design_ratio", "over", "design"},
                                                         {"service_ratio", "over", "service"},
                                                         {"load", "at load", nullptr},
                                                         {"position", "at", nullptr, kLength}});
  for (const Column& column : kColumns) {
    const auto leaf_of = [&](const Tree::Entry* check) { return check->tree.find(column.key); };
    if (std::ranges::none_of(checks, leaf_of)) continue;
    rows[0].emplace_back(column.title);
    rows[1].push_back(column.divisor != nullptr ? column.divisor : text.unit(column.dimension));
    for (std::size_t i = 0; i < checks.size(); ++i) {
      const Tree* leaf = leaf_of(checks[i]);
      rows[i + 2].push_back(leaf == nullptr ? "-"
                            : column.divisor != nullptr
                                ? ratio_text(leaf->number(""))
                                : text.figure(leaf->number(""), column.dimension));
    }
  }
  const char* const how = results.find("inputs.shear.verdict_methods") != nullptr
                              ? ": named in verdict_methods, or else the lowest rival"
                              : ": the lowest rival, with any term for prestress, bars or plates";
  shear.footnote = fmt::format("* Stands for its limit and mode{}.", has_rivals ? how : "");
}

void add_flexure(const Tree& results, SummaryText& text) {
  std::string line;
  if (const Tree* flexure = results.find("shear.flexure")) {
    const std::string& source = flexure->text("source");
    line = fmt::format(" {} {}", text.shown(flexure->at("moment")),
                       source == "given" ? "as given" : "by fibre analysis of the " + source);
    if (const Tree* shear = flexure->find("shear")) line += ", at a shear of " + text.shown(*shear);
    line += ".";
  }
  for (const Tree::Entry& check : results.at("checks").children()) {
    if (check.tree.text("mode") != "flexure") continue;
    line += fmt::format(" {} gives {}.", check.name, text.shown(check.tree.at("capacity")));
  }
  if (!line.empty()) text.line("Flexure:" + line);
  if (const Tree* terms = results.find("checks.strut-tie-arch.terms")) {
    text.line(fmt::format("Deep beam: a total load of {}, {:.0f} % of it by the tie.",
                          text.shown(terms->at("total_load")), 100 * terms->number("tie_share")));
  }
  if (const Tree* terms = results.find("checks.steel-plate.terms")) {
    text.line(fmt::format("Plates: they add {}, for {} of the strength without the opening.",
                          text.shown(terms->at("plates")), ratio_text(terms->number("regained"))));
  }
}

std::string failure_text(const std::string& mode) {
  if (mode == "opening") return "at the opening";
  if (mode == "web-crushing") return "by web crushing";
  return mode == "deep-beam" ? "as a deep beam" : "in " + mode;
}

std::string dissent_of(const Tree& results, const Tree& verdict) {
  const Tree& used = results.at("checks").at(verdict.text("method"));
  const bool bends = verdict.text("mode") == "flexure";
  std::string names;
  for (const Tree::Entry& check : results.at("checks").children()) {
    const Tree* ratio = check.tree.find("ratio");
    const std::string& mode = check.tree.text("mode");
    const bool counts =
        bends ? results.find("shear.modes." + mode) != nullptr : mode == used.text("mode");
    if (ratio == nullptr || !counts) continue;
    if ((ratio->number("") >= 1) != bends) append_item(names, check.name, ", ");
  }
  if (names.empty()) return "";
  const auto is_given = [&](const char* key) { return results.at("inputs.shear").find(key); };
  const bool mixes = !is_given("code") && !is_given("methods") && !is_given("verdict_methods");
  return "The verdict would differ by " + names + "." +
         (mixes ? " Give shear.code to keep to one code." : "");
}

ShearText::Finding verdict_of(const Tree& results, const SummaryText& text) {
  const Tree* verdict = results.find("shear.verdict");
  if (verdict == nullptr) return {"No verdict on shear: " + results.text("shear.no_verdict") + "."};
  const std::string& mode = verdict->text("mode");
  std::string line = mode == "flexure" ? "Verdict: it reaches its flexural strength."
                                       : "Verdict: it fails " + failure_text(mode) + " first.";
  if (const Tree* ratio = verdict->find("ratio")) {
    const Tree* position = verdict->find("position");
    line += fmt::format(" {} gives {}{}, which is {} of the shear at flexural strength, {}.",
                        verdict->text("method"), text.shown(verdict->at("capacity")),
                        position != nullptr ? " at " + text.shown(*position) : "",
                        ratio_text(ratio->number("")), text.shown(verdict->at("demand")));
  }
  if (const Tree* mark = results.find("beam.shear_failure")) {
    line += fmt::format(" That ends the beam's curve at a load of {} and a deflection of {}.",
                        text.shown(mark->at("load")), text.shown(mark->at("deflection")));
  }
  return {line, mode != "flexure"};
}

ShearText::Finding design_of(const Tree& design, const SummaryText& text) {
  const Tree* method = design.find("method");
  const double ratio = design.number("ratio");
  return {fmt::format("The design shear of {} is {}: the strength {}{} is {}, or {} of it.",
                      text.shown(design.at("shear")), ratio < 1 ? "NOT carried" : "carried",
                      failure_text(design.text("mode")),
                      method != nullptr ? " (" + method->text("") + ")" : "",
                      text.shown(design.at("capacity")), ratio_text(ratio)),
          ratio < 1};
}

}  // namespace

ShearText shear_text(const Tree& results) {
  const SummaryText text(results);
  ShearText shear{.findings = {verdict_of(results, text)}};
  add_table(results, text, shear);
  if (const Tree* verdict = results.find("shear.verdict"))
    shear.dissent = dissent_of(results, *verdict);
  if (const Tree* design = results.find("shear.design"))
    shear.findings.push_back(design_of(*design, text));
  return shear;
}

void summarise_shear(const Tree& results, SummaryText& text) {
  const Tree& shear = results.at("shear");
  std::string heading = "Shear: " + shear.text("direction");
  for (const char* key : {"b", "d", "d_with_tendons", "shear_span"}) {
    if (const Tree* leaf = shear.find(key))
      heading += fmt::format(", {} {}", key, text.shown(*leaf));
  }
  text.heading(heading);
  const ShearText said = shear_text(results);
  text.table(said.table, 3);
  if (!said.table.empty()) text.line(said.footnote);
  if (const Tree* skipped = shear.find("skipped")) {
    for (const Tree::Entry& method : skipped->children()) {
      text.line(fmt::format("{} was not run: {}.", method.name, method.tree.text("")));
    }
  }
  add_flexure(results, text);
  for (const ShearText::Finding& finding : said.findings) text.line(finding.text);
  if (!said.dissent.empty()) text.line(said.dissent);
}

}  // namespace mphi
