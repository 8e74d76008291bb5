#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/report/drawings.hpp"
#include "mphi/engine/report/working.hpp"

namespace mphi::report {
namespace {

/// Capacity over demand along the beam, for the rivals of one mode. It is unbounded where the shear
/// passes zero, so the lines stop at a ceiling.
std::optional<Figure> ratio_figure(const Tree& results, const std::string& mode, const Page& page) {
  std::vector<const Tree::Entry*> rivals;
  double ceiling = 2;
  for (const Tree::Entry& check : children_of(results, "checks")) {
    const Tree& tree = check.tree;
    if (tree.text("mode") != mode || !tree.find("span") || !tree.find("ratio")) continue;
    rivals.push_back(&check);
    ceiling = std::max(ceiling, std::ceil(1.5 * tree.number("ratio")));
  }
  if (rivals.empty()) return std::nullopt;
  Plot plot{.x = {"position", page.unit(kLength), false, true},
            .y = {"capacity ÷ demand", page.unit(kRatio)}};
  double length = 0;
  for (const Tree::Entry* check : rivals) {
    const Tree& span = check->tree.at("span");
    const std::vector<double>& demands = span.numbers("demand");
    Series line{.name = check->name, .pen = nth_pen(plot.series.size())};
    length = std::max(length, span.numbers("position").back());
    std::optional<Point> before;
    std::size_t i = 0;
    for (Point point : points_of(span, "position", "capacity")) {
      constexpr double kFarAbove = 100;  // times the ceiling
      const double demand = demands[i++];
      point.y = point.y < kFarAbove * ceiling * demand ? point.y / demand : kFarAbove * ceiling;
      if (before && (before->y > ceiling) != (point.y > ceiling)) {
        const double share = (ceiling - before->y) / (point.y - before->y);
        line.points.push_back({std::lerp(before->x, point.x, share), ceiling});
      }
      line.points.push_back({point.x, point.y > ceiling ? std::nan("") : point.y});
      before = point;
    }
    const Point least{check->tree.number("position"), check->tree.number("ratio")};
    plot.marks.push_back({.at = least, .colour = line.pen.colour});
    plot.series.push_back(std::move(line));
  }
  plot.series.push_back({.points = {{0, 1}, {length, 1}}, .pen = {kRed, 1}});
  return draw(plot, "Mode " + mode +
                        ": capacity over the shear at flexural strength. A dot is where a method "
                        "governs; below the red line it comes before flexure.");
}

/// The two forces themselves, for the method of the verdict.
std::optional<Figure> forces_figure(const Tree& results, const Page& page) {
  const Tree* method = results.find("shear.verdict.method");
  const Tree* span = method ? results.find("checks." + method->text("") + ".span") : nullptr;
  if (span == nullptr) return std::nullopt;
  Plot plot{.x = {"position", page.unit(kLength), false, true}, .y = {"shear", page.unit(kForce)}};
  plot.series = {{"capacity", points_of(*span, "position", "capacity"), nth_pen(0)},
                 {"demand", points_of(*span, "position", "demand"), nth_pen(1)}};
  return draw(plot, method->text("") + ": its capacity, and the shear at flexural strength");
}

void add_span_figures(const Tree& results, Page& page) {
  std::vector<Figure> figures;
  for (const char* mode : {"shear", "opening", "web-crushing"}) {
    if (auto figure = ratio_figure(results, mode, page)) figures.push_back(std::move(*figure));
  }
  if (auto figure = forces_figure(results, page)) figures.push_back(std::move(*figure));
  if (!figures.empty()) page.figures(figures);
  for (const Tree::Entry& check : children_of(results, "checks")) page.take(check.tree, "span");
}

}  // namespace

void add_checks_table(const Tree& results, Page& page) {
  const ShearText shear = shear_text(results);
  const TextRows& rows = shear.table;
  if (rows.empty()) return;
  page.table({rows[0], rows[1], {rows.begin() + 2, rows.end()}, 3});
  page.note(shear.footnote +
            " “Over flexure” is the capacity over the shear at flexural strength.");
  if (!shear.dissent.empty()) page.paragraph(shear.dissent);
  for (const Tree::Entry& check : children_of(results, "checks")) {
    if (check.tree.text("mode") == "flexure") continue;
    for (const char* key :
         {"limit_state", "mode", "ratio", "design_ratio", "service_ratio", "load", "position"}) {
      page.take(check.tree, key);
    }
  }
}

void add_shear_findings(const Tree& results, Page& page) {
  if (results.find("shear") == nullptr) return;
  page.take(results, "shear.no_verdict");
  for (const auto& [text, is_adverse] : shear_text(results).findings)
    page.finding(text, is_adverse);
}

void add_shear(const Tree& results, Page& page) {
  add_shear_findings(results, page);
  add_checks_table(results, page);
  if (const auto opening = opening_drawing(results, page)) page.figures({*opening});
  add_span_figures(results, page);
  // The table has the figures of the methods that these name.
  for (const char* key : {"modes", "cracking", "long_term"}) page.take(results.at("shear"), key);
  page.values(results.at("shear"), "shear");
  for (const Tree::Entry& check : children_of(results, "checks")) {
    const Tree* demand = page.take(check.tree, "demand");
    page.heading(fmt::format("{}: {}{}", check.name, page.shown(*page.take(check.tree, "capacity")),
                             demand != nullptr ? ", against " + page.shown(*demand) : ""));
    if (const Tree* warnings = page.take(check.tree, "warnings")) {
      for (const std::string& warning : warnings->texts("")) page.paragraph("Warning: " + warning);
    }
    page.take(check.tree, "in_range");  // a warning says so if it is not
    add_shear_working(results, check, page);
    page.values(check.tree, "");
  }
}

}  // namespace mphi::report
