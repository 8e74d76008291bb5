// Plots that hold several curves: a test's on the calculated one, and those of several results.

#include <algorithm>
#include <cmath>
#include <set>

#include "mphi/engine/curves/compare.hpp"
#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/run.hpp"

namespace mphi::report {
namespace {

Plot plot_for(const Tree& results, const CurveAxes& axes, const Page& page) {
  const auto axis = [&](const std::string& path) {
    return Axis{axis_title(path), page.unit(results.at(path).dimension())};
  };
  Plot plot{axis(axes.x), axis(axes.y), kFullWidth, 340};
  if (axes.y == "interaction.axial_force") {
    plot.y.title = "Axial compression";
    plot.y.unit.scale = -plot.y.unit.scale;
  }
  return plot;
}

/// Without the gaps, and the points that a logger takes too close together to see.
Polyline thinned(Polyline points) {
  constexpr double kSteps = 1000;
  std::erase_if(points, [](Point point) { return !std::isfinite(point.x + point.y); });
  Point size;
  for (const Point point : points)
    size = {std::max(size.x, std::abs(point.x)), std::max(size.y, std::abs(point.y))};
  const auto are_close = [&](Point a, Point b) {
    return kSteps * std::abs(a.x - b.x) <= size.x && kSteps * std::abs(a.y - b.y) <= size.y;
  };
  points.erase(std::unique(points.begin(), points.end(), are_close), points.end());
  return points;
}

void add_test(const Tree& results, const std::string& name, const CurveAxes& axes, Pen pen,
              Plot& plot) {
  constexpr std::size_t kMostMarked = 70;
  const Polyline points = thinned(points_of(results, axes.x, axes.y));
  plot.series.push_back({name + ", measured", points, {pen.colour, 1}});
  if (points.size() > kMostMarked) return;
  for (const Point at : points) plot.marks.push_back({at, "", Marker::ring, pen.colour});
}

/// None if the events do not have both values.
std::vector<Mark> event_marks(const Tree& results, const CurveAxes& axes, const Page& page) {
  const std::string analysis = analysis_of(axes.x);
  const Tree* events = results.find(analysis + ".events");
  const std::string x = axes.x.substr(analysis.size() + 1);
  const std::string y = axes.y.substr(analysis.size() + 1);
  const auto has_both = [&](const Tree::Entry& event) {
    return event.tree.find(x) != nullptr && event.tree.find(y) != nullptr;
  };
  if (events == nullptr || !std::ranges::all_of(events->children(), has_both)) return {};
  return marks_of(*events, x, y, page);
}

}  // namespace

void add_rows(const TextRows& rows, Page& page) {
  if (!rows.empty()) page.table({rows[0], {}, {rows.begin() + 1, rows.end()}, 2});
}

Figure overlay_figure(std::span<const NamedResults> all, const CurveAxes& axes, double width,
                      const Page& page) {
  const auto has_it = [&](const NamedResults& each) {
    return each.results.find(axes.x) != nullptr && each.results.find(axes.y) != nullptr;
  };
  Plot plot = plot_for(std::ranges::find_if(all, has_it)->results, axes, page);
  plot.width = width;
  std::set<std::string> tests;
  for (const NamedResults& each : all) {
    for (const auto& [name, own] : measured_on(each.results, axes)) {
      if (tests.insert(name).second)
        add_test(each.results, name, own, nth_pen(all.size() + plot.series.size()), plot);
    }
  }
  const bool is_alone = all.size() == 1 && tests.empty();
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!has_it(all[i])) continue;
    const Tree& results = all[i].results;
    Polyline line = points_of(results, axes.x, axes.y);
    if (axes.x.starts_with("interaction.contour") && !line.empty()) line.push_back(line.front());
    plot.series.push_back({is_alone ? "" : all[i].name, line, nth_pen(i)});
    // Labels would crowd several curves, and a tendon's stress hardly moves between events.
    const bool is_labelled = all.size() == 1 && !axes.y.ends_with("stress");
    for (const Mark& mark : event_marks(results, axes, page))
      plot.marks.push_back(is_labelled ? mark : Mark{.at = mark.at, .colour = nth_pen(i).colour});
    const Tree* failure = results.find("beam.shear_failure");
    if (failure != nullptr && axes == CurveAxes{"beam.deflection", "beam.load"}) {
      plot.marks.push_back({{failure->number("deflection"), failure->number("load")},
                            "shear failure, " + page.shown(failure->at("load")),
                            Marker::cross,
                            kRed});
    }
  }
  std::string across = plot.x.title;
  if (across.find('.') == std::string::npos) across = folded(across);
  return draw(plot, plot.y.title + " against " + across);
}

void add_measured(const Tree& results, Page& page) {
  if (page.take(results, "measured") == nullptr) return;
  page.chapter("Test against calculation");
  const NamedResults alone{"calculated", results};
  for (const CurveAxes& axes : curves_with_measured(results)) {
    if (!measured_on(results, axes).empty())
      page.figures({overlay_figure({&alone, 1}, axes, kFullWidth, page)});
  }
  add_rows(measured_rows(results), page);
  page.note(kMeasuredNote);
}

}  // namespace mphi::report

std::string mphi::comparison_report(std::span<const NamedResults> all) {
  using namespace report;
  Page page("Comparison", "By mphi " + version(), display_units_of(all[0].results), {});
  std::vector<std::string> titles;
  std::vector<CurveAxes> curves;
  for (const auto& [name, results] : all) {
    if (!results.text("title").empty()) titles.push_back(name + ": " + results.text("title"));
    for (const CurveAxes& axes : curves_with_measured(results)) {
      if (std::ranges::count(curves, axes) == 0) curves.push_back(axes);
    }
  }
  page.list(titles);
  page.alert("Warnings", warnings_of_all(all));
  if (!curves.empty()) page.chapter("Curves");
  for (const CurveAxes& axes : curves) page.figures({overlay_figure(all, axes, kFullWidth, page)});
  if (!curves.empty()) page.note("A dot is an event.");
  for (const auto& [name, results] : all) {
    if (results.find("measured") == nullptr) continue;
    page.heading("Measured over " + name);
    add_rows(measured_rows(results), page);
  }
  page.chapter("Side by side");
  for (const TextRows& rows : side_by_side(all)) add_rows(rows, page);
  return page.html();
}
