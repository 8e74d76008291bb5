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
    {"moment_curvature", "Moment–curvature", add_moment_curvature},
    {"ultimate", "Ultimate state", add_ultimate},
    {"state", "State under the given loads", add_given_state},
    {"interaction", "Interaction", add_interaction},
    {"cyclic", "Cycles", add_cyclic},
    {"beam", "Beam", add_beam},
    {"shear", "Shear", add_shear},
});

/// The few figures that a reader looks for first.
void add_headlines(const Tree& results, Page& page) {
  struct Headline {
    std::string_view title;
    std::string_view path;
  };
  constexpr std::array kHeadlines = std::to_array<Headline>({
      {"Moment–curvature: cracking moment", "moment_curvature.events.cracking.moment"},
      {"Moment–curvature: moment at first yield", "moment_curvature.events.first_yield.moment"},
      {"Moment–curvature: peak moment", "moment_curvature.events.peak.moment"},
      {"Moment–curvature: curvature ductility", "moment_curvature.ductility"},
      {"Moment–curvature: failure", "moment_curvature.events.ultimate.cause"},
      {"Ultimate state: peak moment", "ultimate.peak_moment"},
      {"Ultimate state: failure", "ultimate.cause"},
      {"State: stress at the top", "state.top_stress"},
      {"State: stress at the bottom", "state.bottom_stress"},
      {"State: crack width", "state.crack_width.width"},
      {"Interaction: greatest compression", "interaction.max_compression"},
      {"Interaction: greatest tension", "interaction.max_tension"},
      {"Cycles: residual curvature", "cyclic.residual_curvature"},
      {"Cycles: failure", "cyclic.failure.cause"},
      {"Beam: load at shear failure", "beam.shear_failure.load"},
      {"Beam: cracking load", "beam.events.cracking.load"},
      {"Beam: peak load in flexure", "beam.events.peak.load"},
      {"Beam: load factor at the peak", "beam.events.peak.load_factor"},
      {"Beam: deflection in service", "beam.events.service.deflection"},
      {"Beam: flexural failure", "beam.events.ultimate.cause"},
  });
  Table table{{"Main results", ""}};
  for (const Headline& headline : kHeadlines) {
    // Under an `angle`, the moment that counts is the one in that direction.
    const Tree* leaf = results.find(std::string(headline.path) + "_along");
    if (leaf == nullptr) leaf = results.find(headline.path);
    if (leaf != nullptr) table.rows.push_back({std::string(headline.title), page.shown(*leaf)});
  }
  for (const Tree::Entry& tendon : children_of(results, "state.tendons")) {
    if (const Tree* loss = tendon.tree.find("loss")) {
      table.rows.push_back({"State: loss with time in tendons." + tendon.name, page.shown(*loss)});
    }
  }
  for (const Tree::Entry& load : children_of(results, "interaction.loads")) {
    table.rows.push_back(
        {"Interaction: utilisation under " + load.name, page.shown(load.tree.at("utilisation"))});
  }
  page.table(table);
}

}  // namespace

std::string html_report(const Tree& results) {
  const std::string& title = results.text("title");
  Page page(title.empty() ? "Section analysis" : title,
            "Calculation sheet by mphi " + results.text("version"), display_units_of(results),
            {results.number("section.squash_load"), results.number("section.height")});
  page.alert("Warnings", results.texts("warnings"));
  add_shear_findings(results, page);
  add_limit_findings(results, page);
  add_headlines(results, page);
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
