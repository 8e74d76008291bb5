#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/report/chapters.hpp"

namespace mphi::report {
namespace {

void add_loads(const Tree& loads, Page& page) {
  Table table =
      table_of(loads, "load case",
               {"axial_force", "moment", "moment_y", "moment_capacity", "utilisation"}, page);
  table.titles.emplace_back("carried");
  std::size_t row = 0;
  for (const Tree::Entry& load : loads.children()) {
    table.rows[row++].emplace_back(load.tree.number("utilisation") > 1 ? "NO" : "yes");
  }
  page.heading("Load cases");
  page.table(table);
}

Mark load_mark(const Tree::Entry& load, Point at) {
  const bool fails = load.tree.number("utilisation") > 1;
  return {at, load.name, fails ? Marker::cross : Marker::diamond, fails ? kRed : kOrange,
          fails ? "load, not carried" : "load"};
}

Figure envelope_figure(const Tree& tree, const Tree* angle, const Page& page) {
  DisplayUnit compression = page.unit(kForce);
  compression.scale = -compression.scale;
  Plot plot{{"Moment", page.unit(kMoment)}, {"Axial compression", compression}, kFullWidth, 380};
  const char* key = angle == nullptr ? "moment" : "moment_along";
  if (angle != nullptr) plot.x.title = "Moment at " + page.shown(*angle);
  const double radians = angle == nullptr ? 0 : angle->number("") * std::numbers::pi / 180;
  const Point along{std::cos(radians), std::sin(radians)};
  plot.series.push_back({.points = points_of(tree, key, "axial_force")});
  for (const Tree::Entry& point : children_of(tree, "points")) {
    plot.marks.push_back(
        {{point.tree.number(key), point.tree.number("axial_force")}, spaced(point.name)});
  }
  std::string caption = "N–M envelope. Compression is drawn upward; in the tables it is negative.";
  bool all_drawn = true;
  for (const Tree::Entry& load : children_of(tree, "loads")) {
    const Point moment{load.tree.number("moment"), load.tree.number("moment_y")};
    const bool in_plane =
        std::abs(dot(moment, {-along.y, along.x})) <= 1e-4 * std::abs(dot(moment, along));
    all_drawn &= in_plane;
    if (!in_plane) continue;
    plot.marks.push_back(load_mark(load, {dot(moment, along), load.tree.number("axial_force")}));
  }
  return draw(plot, caption + (all_drawn ? "" : " Only loads in its plane are drawn."));
}

Figure contour_figure(const Tree& tree, const Page& page) {
  const Tree& contour = tree.at("contour");
  const double force = contour.number("axial_force");
  Plot plot{{"Moment Mx", page.unit(kMoment)}, {"Moment My", page.unit(kMoment)}, 400};
  plot.same_scales = true;
  Polyline loop = points_of(contour, "moment", "moment_y");
  if (!loop.empty()) loop.push_back(loop.front());
  plot.series.push_back({.points = loop});
  for (const Tree::Entry& load : children_of(tree, "loads")) {
    if (std::abs(load.tree.number("axial_force") - force) > 1e-9 * std::abs(force)) continue;
    plot.marks.push_back(
        load_mark(load, {load.tree.number("moment"), load.tree.number("moment_y")}));
  }
  return draw(plot, fmt::format("Mx–My contour under {} of {}, with any loads at that force.",
                                force > 0 ? "a tension" : "a compression",
                                page.shown(std::abs(force), kForce)));
}

void add_given_points(const Tree& curve, const std::string& suffix, Page& page) {
  constexpr std::size_t kMostRows = 50;
  const Polyline points = points_of(curve, "curvature" + suffix, "moment" + suffix);
  if (points.size() > kMostRows) return page.note("The given points are in the results file.");
  Table table{{"given curvature", "moment"},
              {page.unit(kCurvature).symbol, page.unit(kMoment).symbol}};
  for (const Point at : points) {
    table.rows.push_back({page.number(at.x, kCurvature), page.number(at.y, kMoment)});
  }
  page.table(table);
}

/// `suffix` picks the components that are drawn.
Plot curvature_plot(const Tree& curve, const std::string& suffix, const Page& page) {
  Plot plot{
      {"Curvature φ", page.unit(kCurvature)}, {"Moment M", page.unit(kMoment)}, kFullWidth, 340};
  plot.series.push_back({.points = points_of(curve, "curvature" + suffix, "moment" + suffix)});
  return plot;
}

}  // namespace

void add_moment_curvature(const Tree& results, Page& page) {
  const Tree& curve = results.at("moment_curvature");
  const Tree& events = curve.at("events");
  const std::string along = curve.find("moment_along") != nullptr ? "_along" : "";
  Plot plot = curvature_plot(curve, along, page);
  plot.marks = marks_of(events, "curvature" + along, "moment" + along, page);
  const bool is_given = results.find("inputs.moment_curvature.curvatures") != nullptr;
  if (is_given) {
    // A line through a few given points would pass for the curve.
    for (const Point at : plot.series[0].points) {
      plot.marks.push_back({at, "", Marker::ring, kBlue, "given curvatures"});
    }
    plot.series.clear();
  }
  if (const Tree* bilinear = curve.find("bilinear")) {
    const double moment = bilinear->number("yield_moment");
    if (!plot.series.empty()) plot.series[0].name = "fibre analysis";
    plot.series.push_back({"bilinear idealisation",
                           {{events.number("initial.curvature" + along), 0},
                            {bilinear->number("yield_curvature"), moment},
                            {bilinear->number("ultimate_curvature"), moment}},
                           {kOrange, 1.2, kDashed}});
  }
  page.figures({draw(
      plot, along.empty() ? "Moment against curvature"
                          : "Moment against curvature, both in the direction of the given angle")});
  if (is_given) add_given_points(curve, along, page);
  page.take_arrays(curve);
  page.take(events, "ultimate.forces");
  add_events(events, "curvature" + along, page);
  const Tree* ultimate = events.find("ultimate");
  const std::string cause = ultimate != nullptr ? cause_of(*ultimate, page) : "";
  page.values(curve, "moment_curvature");
  if (ultimate == nullptr) return;
  page.heading("Ultimate state: " + cause);
  add_state_figures(results, *ultimate, page);
}

void add_interaction(const Tree& results, Page& page) {
  const Tree& tree = results.at("interaction");
  page.figures({envelope_figure(tree, results.find("inputs.interaction.angle"), page)});
  Table table = table_of(*page.take(tree, "points"), "point",
                         {"cause", "axial_force", "moment", "moment_y", "neutral_axis_depth",
                          "top_strain", "bottom_strain"},
                         page);
  table.text_columns = 2;
  for (auto& row : table.rows) row[0] = spaced(row[0]);
  page.table(table);
  if (page.take(tree, "contour") != nullptr) page.figures({contour_figure(tree, page)});
  if (const Tree* loads = tree.find("loads")) add_loads(*loads, page);
  page.take(tree, "cause");
  page.take_arrays(tree);
}

void add_cyclic(const Tree& results, Page& page) {
  constexpr std::size_t kMostRows = 200;
  constexpr std::size_t kMostLabelled = 24;
  const Tree& tree = results.at("cyclic");
  const Tree& reversals = tree.at("reversals");
  const Polyline turns = points_of(reversals, "curvature", "moment");
  // Energy per length of member has the dimension of a force.
  const std::string curvature = page.unit(kCurvature).symbol;
  const std::string length = curvature.substr(curvature.find('/') + 1);
  const std::string energy = fmt::format("{0}·{1}/{1}", page.unit(kForce).symbol, length);
  Plot plot = curvature_plot(tree, "", page);
  plot.series[0].pen.width = 1.2;
  Table table{{"reversal", "curvature", "moment", "residual curvature", "energy dissipated so far"},
              {"", plot.x.unit.symbol, plot.y.unit.symbol, plot.x.unit.symbol, energy}};
  for (std::size_t i = turns.size() - std::min(turns.size(), kMostRows); i < turns.size(); ++i) {
    const std::string name = std::to_string(i + 1);
    plot.marks.push_back(
        {turns[i], turns.size() <= kMostLabelled ? name : "", Marker::dot, kInk, "reversal"});
    table.rows.push_back({name, page.number(turns[i].x, kCurvature),
                          page.number(turns[i].y, kMoment),
                          page.number(reversals.numbers("residual_curvature")[i], kCurvature),
                          page.number(reversals.numbers("dissipated_energy")[i], kForce)});
  }
  if (const Tree* failure = tree.find("failure")) {
    plot.marks.push_back({{failure->number("curvature"), failure->number("moment")},
                          cause_of(*failure, page),
                          Marker::cross,
                          kRed});
  }
  page.figures({draw(plot, "Moment against reversed curvature")});
  page.table(table);
  if (turns.size() > kMostRows) page.note("The earlier reversals are in the results file.");
  page.take(tree, "residual_curvature");  // these two are the table's last row
  page.take(tree, "dissipated_energy");
  page.take_arrays(tree);
}

}  // namespace mphi::report
