#include "mphi/engine/report/report.hpp"

#include <array>

#include "mphi/engine/report/chapters.hpp"

namespace mphi {
namespace {

using namespace report;

struct Chapter {
  std::string_view group;
  std::string_view title;
  void (*add)(const Tree& results, Page& page);
};

constexpr std::array kChapters = std::to_array<Chapter>({
    {"section", "Section", add_section},
    {"materials", "Stress–strain laws", add_materials},
    {"tendon_rules", "Unbonded tendons", add_tendon_rules},
    {"moment_curvature", "Moment–curvature", add_moment_curvature},
    {"ultimate", "Ultimate state", add_ultimate},
    {"state", "State under the given loads", add_given_state},
    {"interaction", "Interaction", add_interaction},
    {"cyclic", "Cycles", add_cyclic},
    {"beam", "Beam", add_beam},
    {"shear", "Shear", add_shear},
});

}  // namespace

void report::add_headlines(const Tree& results, Page& page) {
  Table table{{"Main results", ""}};
  for (const auto& [title, leaf] : headlines_of(results))
    table.rows.push_back({title, page.shown(*leaf)});
  page.table(table);
}

Page report::page_for(const Tree& results, const std::string& subtitle) {
  const std::string& title = results.text("title");
  return {title.empty() ? "Section analysis" : title,
          subtitle,
          display_units_of(results),
          {results.number("section.squash_load"), results.number("section.height")}};
}

std::string html_report(const Tree& results) {
  Page page = page_for(results, "Calculation sheet by mphi " + results.text("version"));
  add_title_block(results, page);
  add_governing(results, page);
  page.alert("Warnings", results.texts("warnings"));
  add_headlines(results, page);
  add_measured(results, page);
  page.chapter("Inputs");
  page.inputs(results.at("inputs"), results.texts("defaults"));
  page.note("† A default. Values that follow from others, such as a bar's area, are listed too.");
  page.chapter("Assumptions");
  page.list(results.texts("assumptions"));
  for (const char* key :
       {"format_version", "version", "title", "model", "warnings", "defaults", "assumptions"}) {
    page.take(results, key);
  }
  for (const Chapter& chapter : kChapters) {
    const Tree* group = results.find(chapter.group);
    if (group == nullptr) continue;
    page.chapter(chapter.title);
    chapter.add(results, page);
    page.values(*group, std::string(chapter.group));
  }
  if (results.find("shear") != nullptr) page.take(results, "checks");
  for (const Tree::Entry& entry : results.children()) {
    if (page.is_taken(entry.tree) || entry.tree.children().empty()) continue;
    page.chapter("Results in " + entry.name);
    page.values(entry.tree, entry.name);
  }
  page.values(results, "");
  if (!results.text("model").empty()) {
    page.chapter("Model file");
    page.listing(results.text("model"));
  }
  return page.html();
}

}  // namespace mphi
