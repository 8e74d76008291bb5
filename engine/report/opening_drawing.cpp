#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/report/drawings.hpp"

namespace mphi::report {

std::optional<Figure> opening_drawing(const Tree& results, const Page& page) {
  const Tree* opening = results.find("inputs.shear.opening");
  if (opening == nullptr) return std::nullopt;
  // As the methods took them.
  const auto used = [&](const std::string& key, double otherwise) {
    for (const Tree::Entry& check : children_of(results, "checks")) {
      if (const Tree* leaf = check.tree.find("inputs." + key)) return leaf->number("");
    }
    return otherwise;
  };
  const double depth = used("h", results.number("section.height"));
  const double range = used("opening.c", 0);
  constexpr double kHeight = 190;
  const double scale = kHeight / depth;
  const double radius = scale * opening->number("diameter") / 2;
  const Box web{90, 12, 430, 12 + kHeight};
  const Point centre{(web.left + web.right) / 2, (web.top + web.bottom) / 2};
  const double reach = std::min(scale * range, centre.x - web.left);

  Svg svg;
  svg.shape({corners_of(web)}, "#e6e6e6", {.width = 0});
  for (const double y : {web.top, web.bottom})
    svg.line({{web.left, y}, {web.right, y}}, {kInk, 1.2});
  svg.circle(centre, radius, "#fff", {kInk, 1.2});
  std::vector<std::pair<std::string, std::string_view>> legend;
  for (const auto& [name, set] : children_of(*opening, "bars")) {
    const Pen pen{nth_pen(legend.size()).colour, 1.8};
    const double degrees = used("opening.bars." + name + ".angle", 90);
    const double angle = degrees * std::numbers::pi / 180;
    const double clear = radius + 7 + 4 * static_cast<double>(legend.size());
    for (const double lean : {1.0, -1.0}) {
      const Point along{lean * std::cos(angle), std::sin(angle)};
      for (const double side : {1.0, -1.0}) {
        const Point middle = centre + side * clear * Point{along.y, -along.x};
        const double half =
            std::min((kHeight / 2 - 10 - std::abs(middle.y - centre.y)) / along.y, kHeight / 2);
        svg.line({middle - half * along, middle + half * along}, pen);
      }
    }
    legend.emplace_back(fmt::format("bars.{}: {} at {:g}°, fy {}", name, page.shown(set.at("area")),
                                    degrees, page.shown(set.at("fy"))),
                        pen.colour);
  }
  if (const Tree* plate = opening->find("plate")) {
    const double half = (radius + kHeight / 2) / 2 + 8;
    const Box box{centre.x - half, centre.y - half, centre.x + half, centre.y + half};
    svg.shape({corners_of(box)}, "none", {kInk, 1, kDashed});
    for (const Point corner : corners_of(box))
      svg.marker(centre + 0.85 * (corner - centre), Marker::dot, kInk);
    legend.emplace_back("plate: anchors of " + page.shown(plate->at("anchor_area")), kInk);
  }
  for (const char* chord : {"upper_chord", "lower_chord"}) {
    if (const Tree* own = opening->find(chord))
      legend.emplace_back(fmt::format("{}: {} at {}", spaced(chord), page.shown(own->at("area")),
                                      page.shown(own->at("spacing"))),
                          kInk);
  }
  svg.text(centre, "ø " + page.number(opening->number("diameter"), kLength), Anchor::middle);
  svg.size({web.left - 14, web.top}, {web.left - 14, web.bottom}, page.shown(depth, kLength));
  if (reach > 0) {
    svg.size({centre.x, web.bottom + 12}, {centre.x + reach, web.bottom + 12},
             "c = " + page.shown(range, kLength));
  }
  double level = web.top + 8;
  for (const auto& [text, colour] : legend) {
    if (level < web.bottom)
      svg.text({web.right + 14, level}, fitted(text, kFullWidth - web.right - 16), Anchor::start,
               colour);
    level += 1.3 * kLineHeight;
  }
  return Figure{svg.finish(kFullWidth, web.bottom + 40, "Web opening"),
                "The web at the opening. The depth, the opening and the range c are to scale. Each "
                "set of bars is "
                "the area within c on one side, and its place in the drawing is only a sketch."};
}

}  // namespace mphi::report
