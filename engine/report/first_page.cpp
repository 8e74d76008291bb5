// What a checker sees first: whose sheet it is, and what governs.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/report/chapters.hpp"

namespace mphi::report {
namespace {

std::string failure_of(const Tree& state) {
  std::string cause = state.text("cause");
  std::ranges::replace(cause, '-', ' ');
  return state.text("cause_key").empty() ? cause : cause + " (" + state.text("cause_key") + ")";
}

void add_strength(const Tree& results, Page& page) {
  const auto moment = [&](const std::string& path) {
    const Tree* along = results.find(path + "_along");
    return page.shown(along != nullptr ? *along : results.at(path));
  };
  const Tree* verdict = results.find("shear.verdict.mode");
  const bool shear_is_first = verdict != nullptr && verdict->text("") != "flexure";
  const char* const start = shear_is_first       ? "Flexure does not govern: it would give"
                            : verdict != nullptr ? "Flexure governs, with"
                            : results.find("shear") != nullptr
                                ? "Flexure gives"
                                : "Shear is not checked. Flexure gives";
  std::string text;
  if (const Tree* end = results.find("beam.events.ultimate")) {
    text = fmt::format("a peak load of {}, and failure by {} at {}",
                       page.shown(results.at("beam.events.peak.load")), failure_of(*end),
                       page.shown(end->at("position")));
  } else if (const Tree* ultimate = results.find("ultimate")) {
    text = fmt::format("a peak moment of {}, and failure by {}", moment("ultimate.peak_moment"),
                       failure_of(*ultimate));
  } else if (const Tree* last = results.find("moment_curvature.events.ultimate")) {
    text = fmt::format("a peak moment of {}, and failure by {}",
                       moment("moment_curvature.events.peak.moment"), failure_of(*last));
  }
  if (!text.empty()) page.finding(fmt::format("{} {}.", start, text), false);
}

void add_utilisation(const Tree& results, Page& page) {
  std::vector<NamedTree> checks;
  for (const auto& [name, load] : children_of(results, "interaction.loads"))
    checks.push_back({"the load case " + name, &load});
  if (const Tree* crack = results.find("state.crack_width"))
    checks.push_back({"the crack width", crack});
  if (results.find("beam.limits") != nullptr) {
    for (const auto& [name, check] : limits_of(results.at("beam")))
      checks.push_back({"the limit " + name, check});
  }
  std::erase_if(checks, [](const NamedTree& check) {
    return check.tree->find("utilisation") == nullptr ||
           std::isnan(check.tree->number("utilisation"));
  });
  if (checks.empty()) return;
  const auto utilisation = [](const NamedTree& check) { return check.tree->number("utilisation"); };
  const NamedTree worst = std::ranges::max(checks, {}, utilisation);
  page.finding(fmt::format("The greatest utilisation is {}, by {}.",
                           display_number(utilisation(worst)), worst.name),
               utilisation(worst) > 1);
}

}  // namespace

void add_title_block(const Tree& results, Page& page) {
  const Tree* block = results.find("inputs.title_block");
  if (block == nullptr) return;
  std::vector<std::pair<std::string, std::string>> cells;
  for (const auto& [key, label] : {std::pair{"project", "Project"},
                                   {"member", "Member"},
                                   {"by", "By"},
                                   {"checked", "Checked"},
                                   {"date", "Date"}}) {
    cells.emplace_back(label, block->find(key) != nullptr ? block->text(key) : "");
  }
  page.title_block(cells);
}

void add_governing(const Tree& results, Page& page) {
  add_shear_findings(results, page);
  add_strength(results, page);
  add_limit_findings(results, page);
  add_utilisation(results, page);
}

}  // namespace mphi::report
