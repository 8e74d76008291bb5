// Diagrams along a beam, with the limits that the user has given.

#include <fmt/format.h>

#include <algorithm>

#include "mphi/engine/report/chapters.hpp"

namespace mphi::report {
namespace {

Plot plot_along(const std::string& title, Dimension dimension, bool is_reversed, const Page& page) {
  return {{"Position", page.unit(kLength), false, true},
          {title, page.unit(dimension), is_reversed},
          kFullWidth,
          170};
}

void add_line(const std::string& name, const Tree& state, const std::string& key, Plot& plot) {
  const Tree& span = state.at("span");
  if (span.find(key) == nullptr) return;
  plot.series.push_back({name, points_of(span, "position", key), nth_pen(plot.series.size())});
}

/// A level line at a limit, and a mark where the beam comes nearest to it.
void add_limit(const Tree* limits, const std::string& key, double sign, const Page& page,
               Plot& plot) {
  const Tree* check = limits != nullptr ? limits->find(key) : nullptr;
  if (check == nullptr || plot.series.empty()) return;
  const double level = sign * check->number("limit");
  const double end = plot.series.front().points.back().x;
  const bool is_first = std::ranges::count(plot.series, "limit", &Series::name) == 0;
  plot.series.push_back({is_first ? "limit" : "", {{0, level}, {end, level}}, {kRed, 1, "2 3"}});
  const bool passes = check->text("verdict") == "pass";
  plot.marks.push_back({{check->number("position"), sign * check->number("value")},
                        page.number(sign * check->number("value"), check->at("value").dimension()),
                        passes ? Marker::ring : Marker::cross,
                        passes ? kInk : kRed});
}

void add_deflection_limit(const Tree& state, const Tree* limits, const Page& page, Plot& plot) {
  const std::vector<double>& shape = state.numbers("span.deflection");
  const double sign = -std::ranges::min(shape) > std::ranges::max(shape) ? -1 : 1;
  for (const char* key : {"deflection", "span_over_deflection"})
    add_limit(limits, key, sign, page, plot);
}

Figure stress_figure(const NamedTree& state, const Tree* limits, const Page& page) {
  Plot plot = plot_along("Stress", kStress, false, page);
  const Tree::Group& regions = children_of(*state.tree, "span.regions");
  if (regions.size() < 2 || regions.size() > 3) {
    add_line("top", *state.tree, "top_stress", plot);
    add_line("bottom", *state.tree, "bottom_stress", plot);
  } else {
    for (const Tree::Entry& region : regions) {
      for (const std::string face : {"top", "bottom"}) {
        add_line(region.name + ", " + face, *state.tree,
                 "regions." + region.name + "." + face + "_stress", plot);
      }
    }
  }
  std::vector<std::string> prefixes{""};
  if (limits != nullptr) {
    for (const Tree::Entry& region : children_of(*limits, "regions")) {
      prefixes.push_back("regions." + region.name + ".");
    }
  }
  for (const std::string& prefix : prefixes) {
    add_limit(limits, prefix + "compression", -1, page, plot);
    add_limit(limits, prefix + "tension", 1, page, plot);
  }
  return draw(
      plot,
      "Stress at the faces: " + state.name +
          (plot.marks.empty() ? "" : ". A mark of tension is that of the uncracked section."));
}

/// Where `beam.limits` has those of a state.
const Tree* limits_for(const Tree& beam, std::string name) {
  constexpr std::string_view kLater = ", long term";
  if (name.ends_with(kLater)) name = name.substr(0, name.size() - kLater.size()) + ".long_term";
  return beam.find("limits." + name);
}

/// Stresses and deflections under real loads.
void add_service_diagrams(const Tree& beam, Page& page) {
  std::vector<NamedTree> states = stages_of(beam);
  if (states.empty() || beam.find("limits.initial") != nullptr) {
    states.push_back({"initial", beam.find("events.initial")});
  }
  if (const Tree* service = beam.find("events.service")) states.push_back({"service", service});
  std::vector<Figure> figures;
  Plot staged = plot_along("Deflection", kLength, true, page);
  for (const NamedTree& state : states)
    figures.push_back(stress_figure(state, limits_for(beam, state.name), page));
  for (const NamedTree& stage : stages_of(beam))
    add_line(stage.name, *stage.tree, "deflection", staged);
  for (const NamedTree& stage : stages_of(beam)) {
    add_deflection_limit(*stage.tree, limits_for(beam, stage.name), page, staged);
  }
  if (!staged.series.empty())
    figures.push_back(draw(staged, "Deflection in the stages, from the unstrained beam"));
  if (const Tree* service = beam.find("events.service")) {
    Plot plot = plot_along("Deflection", kLength, true, page);
    add_line("service", *service, "deflection", plot);
    add_deflection_limit(*service, limits_for(beam, "service"), page, plot);
    figures.push_back(draw(plot, "Deflection in service, from rest"));
  }
  if (const Tree* peak = beam.find("events.peak")) states.push_back({"peak", peak});
  for (const Tree::Entry& tendon : children_of(beam, "tendons")) {
    Plot plot = plot_along("Tendon stress", kStress, false, page);
    plot.y.is_off_zero = true;
    for (const NamedTree& state : states) {
      add_line(state.name, *state.tree, "tendons." + tendon.name + ".stress", plot);
    }
    for (const NamedTree& state : states)
      add_limit(limits_for(beam, state.name), "tendon_stress", 1, page, plot);
    // The greatest stress may be another tendon's.
    if (children_of(beam, "tendons").size() > 1) plot.marks.clear();
    figures.push_back(draw(plot, "Stress along tendons." + tendon.name));
  }
  page.heading("Stresses and deflections along the beam");
  page.figures(figures);
}

}  // namespace

void add_beam_diagrams(const Tree& beam, Page& page) {
  struct Diagram {
    const char* key;
    const char* title;
    Dimension dimension;
  };
  if (beam.find("elevation") != nullptr) add_service_diagrams(beam, page);
  const Tree& events = beam.at("events");
  std::vector<Figure> figures;
  for (const Diagram& diagram :
       {Diagram{"moment", "Moment", kMoment}, Diagram{"shear", "Shear", kForce},
        Diagram{"curvature", "Curvature", kCurvature},
        Diagram{"deflection", "Deflection", kLength}}) {
    Plot plot = plot_along(diagram.title, diagram.dimension, diagram.dimension != kForce, page);
    for (auto event = events.children().rbegin(); event != events.children().rend(); ++event) {
      const bool repeats = event->name == "peak" && events.find("ultimate") != nullptr &&
                           event->tree.number("deflection") == events.number("ultimate.deflection");
      if (repeats || event->name == "decompression" || event->name == "permanent") continue;
      add_line(spaced(event->name), event->tree, diagram.key, plot);
    }
    if (!plot.series.empty())
      figures.push_back(draw(plot, fmt::format("{} along the span", diagram.title)));
  }
  page.heading("Along the span, with sagging and deflection drawn downward");
  page.figures(figures);
}

}  // namespace mphi::report
