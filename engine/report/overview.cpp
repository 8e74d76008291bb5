#include "mphi/engine/report/overview.hpp"

#include "mphi/engine/curves/compare.hpp"
#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/report/drawings.hpp"

namespace mphi {

std::string html_overview(std::span<const NamedResults> all) {
  using namespace report;
  constexpr double kDrawingWidth = 390;
  constexpr double kCurveWidth = 470;
  const Tree& results = all[0].results;
  Page page = page_for(results, "");
  std::vector<Figure> first{section_drawing(results, page, kDrawingWidth)};
  std::vector<Figure> others;
  for (const CurveAxes& axes : curves_with_measured(results)) {
    const bool is_first = first.size() == 1;
    (is_first ? first : others)
        .push_back(overlay_figure(all, axes, is_first ? kCurveWidth : kFullWidth, page));
  }
  add_shear_findings(results, page);
  add_limit_findings(results, page);
  page.figures(first);
  page.alert("Warnings", results.texts("warnings"));
  all.size() > 1 ? add_rows(side_by_side(all).front(), page) : add_headlines(results, page);
  add_rows(measured_rows(results), page);
  if (results.find("beam") != nullptr) page.figures({beam_elevation(results, page)});
  for (const Figure& figure : others) page.figures({figure});
  if (results.find("shear") != nullptr) add_checks_table(results, page);
  for (const auto& [title, path] : {std::pair{"State under the given loads", "state"},
                                    {"Ultimate state", "ultimate"},
                                    {"At the end of the curve", "moment_curvature.events.ultimate"},
                                    {"Critical section at failure", "beam.events.ultimate"}}) {
    if (results.find(path) == nullptr) continue;
    page.heading(title);
    add_state_figures(results, results.at(path), page);
  }
  return page.html();
}

}  // namespace mphi
