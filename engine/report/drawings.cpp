#include "mphi/engine/report/drawings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/report/plot.hpp"

namespace mphi::report {
namespace {

constexpr std::array<std::string_view, 4> kFills{"#e6e6e6", "#cfc9bd", "#f3eedd", "#c6d0c6"};

/// A size such as 4-D25 has its count already. The 7 of 7S12.7 counts strands, not tendons.
std::string with_count(const std::string& size, double count) {
  const std::string text = folded(size);
  const std::size_t end = text.find_first_not_of("0123456789 ");
  const bool has_count = end > 0 && end < text.size() && text[end] != 's';
  return has_count ? size : fmt::format("{} × {}", count, size);
}

struct Stretch {
  double from = 0;
  double to = 0;
};

struct Outline {
  std::string name;
  std::vector<Polyline> loops;  ///< the outer one first
  Point least;
  Point most;
};

/// The regions, each before any that lies within it.
std::vector<Outline> outlines_of(const Tree& results) {
  std::vector<Outline> outlines;
  for (const Tree::Entry& region : results.at("section.regions").children()) {
    const Polyline outer = rows_of(region.tree.at("outline"));
    const auto x = std::ranges::minmax(outer, {}, &Point::x);
    const auto y = std::ranges::minmax(outer, {}, &Point::y);
    outlines.push_back({region.name, {outer}, {x.min.x, y.min.y}, {x.max.x, y.max.y}});
    for (const Tree::Entry& hole : children_of(region.tree, "holes")) {
      outlines.back().loops.push_back(rows_of(hole.tree));
    }
  }
  std::ranges::stable_sort(outlines, std::greater(), [](const Outline& outline) {
    return (outline.most.x - outline.least.x) * (outline.most.y - outline.least.y);
  });
  return outlines;
}

Point top_left_of(const std::vector<Outline>& outlines) {
  Point corner{HUGE_VAL, -HUGE_VAL};
  for (const Outline& outline : outlines) {
    corner = {std::min(corner.x, outline.least.x), std::max(corner.y, outline.most.y)};
  }
  return corner;
}

/// The solid stretches of the section at the height y, from left to right.
std::vector<Stretch> solid_at(const std::vector<Outline>& outlines, double y) {
  std::vector<Stretch> pieces;
  for (const Outline& outline : outlines) {
    std::vector<double> crossings;
    for (const Polyline& loop : outline.loops) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const Point a = loop[i];
        const Point b = loop[(i + 1) % loop.size()];
        if ((a.y > y) != (b.y > y))
          crossings.push_back(std::lerp(a.x, b.x, (y - a.y) / (b.y - a.y)));
      }
    }
    std::ranges::sort(crossings);
    for (std::size_t i = 1; i < crossings.size(); i += 2) {
      pieces.push_back({crossings[i - 1], crossings[i]});
    }
  }
  std::ranges::sort(pieces, {}, &Stretch::from);
  std::vector<Stretch> solid;
  for (const Stretch piece : pieces) {
    if (solid.empty() || piece.from > solid.back().to) solid.push_back(piece);
    solid.back().to = std::max(solid.back().to, piece.to);
  }
  return solid;
}

/// Where to draw a group's members. Those given by a depth are spread over the concrete there, or
/// if they are external, about the centre line.
Polyline members_of(const Tree& group, bool is_external, const std::vector<Outline>& outlines) {
  constexpr double kMostDrawn = 200;
  Polyline given = rows_of(group.at("at"));
  const double count = std::min(group.number("count"), kMostDrawn);
  if (given.size() > 1 || count <= 1) return given;
  std::vector<Stretch> solid = solid_at(outlines, given[0].y);
  if (is_external || solid.empty()) {
    const double half = (given[0].x - top_left_of(outlines).x) / 2;
    solid = {{given[0].x - half, given[0].x + half}};
  }
  double width = 0;
  for (const Stretch piece : solid) width += piece.to - piece.from;
  Polyline members;
  double passed = 0;
  for (const Stretch piece : solid) {
    const auto next = [&] { return (static_cast<double>(members.size()) + 0.5) * width / count; };
    while (next() < passed + piece.to - piece.from) {
      members.push_back({piece.from + next() - passed, given[0].y});
    }
    passed += piece.to - piece.from;
  }
  return members.empty() ? given : members;
}

struct Callout {
  Point at;
  std::string text;
  std::string_view colour = kInk;
};

/// The section, as large as fits in `room` and centred there.
class SectionView {
 public:
  SectionView(const Tree& results, const Box& room)
      : results_(results), outlines_(outlines_of(results)), corner_(top_left_of(outlines_)) {
    const Point size{results.number("section.width"), results.number("section.height")};
    scale_ = std::min((room.right - room.left) / size.x, (room.bottom - room.top) / size.y);
    const Point centre{(room.left + room.right) / 2, (room.top + room.bottom) / 2};
    const Point half = scale_ / 2 * size;
    box_ = {centre.x - half.x, centre.y - half.y, centre.x + half.x, centre.y + half.y};
  }

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] Point centroid() const {
    const std::vector<double>& at = results_.numbers("section.centroid");
    return placed({at[0], at[1]});
  }
  [[nodiscard]] bool is_wider_above() const {
    const auto width_at = [&](double share) {
      const auto solid = solid_at(outlines_, corner_.y - share * results_.number("section.height"));
      return solid.empty() ? 0 : solid.back().to - solid.front().from;
    };
    return width_at(0.001) > 1.01 * width_at(0.999);
  }
  [[nodiscard]] double scale() const { return scale_; }

  [[nodiscard]] std::vector<std::vector<Polyline>> regions() const {
    std::vector<std::vector<Polyline>> regions;
    for (const Outline& outline : outlines_) {
      for (Polyline& loop : regions.emplace_back(outline.loops)) {
        for (Point& point : loop) point = placed(point);
      }
    }
    return regions;
  }
  [[nodiscard]] const std::string& name_of(std::size_t region) const {
    return outlines_[region].name;
  }

  /// Bars are black dots and tendons are rings. Returns each group's name at its rightmost member.
  std::vector<Callout> draw_steel(Svg& svg) const {
    std::vector<Callout> callouts;
    for (const std::string kind : {"bars", "tendons"}) {
      for (const Tree::Entry& group : children_of(results_.at("section"), kind)) {
        const Tree& inputs = results_.at("inputs").at(kind).at(group.name);
        const double count = group.tree.number("count");
        const double radius =
            scale_ * std::sqrt(group.tree.number("area") / count / std::numbers::pi);
        const Polyline members = members_of(group.tree, is_set(inputs, "external"), outlines_);
        for (const Point member : members) {
          if (kind == "bars") {
            svg.circle(placed(member), std::max(radius, 1.3), kInk, {.width = 0});
          } else {
            svg.circle(placed(member), std::max(radius - 0.6, 1.5), "#fff", {kOrange, 1.3});
          }
        }
        const Tree* size = inputs.find("size");
        callouts.push_back(
            {placed(std::ranges::max(members, {}, &Point::x)),
             size == nullptr ? group.name : group.name + ": " + with_count(size->text(""), count),
             kind == "bars" ? kInk : kOrange});
      }
    }
    return callouts;
  }

 private:
  [[nodiscard]] Point placed(Point point) const {
    return {box_.left + scale_ * (point.x - corner_.x), box_.top + scale_ * (corner_.y - point.y)};
  }

  const Tree& results_;
  std::vector<Outline> outlines_;
  Point corner_;
  double scale_ = 1;
  Box box_;
};

/// Sets the texts in a column at `left`, each as near the level of its point as the others allow.
void draw_callouts(std::vector<Callout> callouts, const Box& column, Svg& svg) {
  if (static_cast<double>(callouts.size()) * kLineHeight > column.bottom - column.top) return;
  std::ranges::stable_sort(callouts, {}, [](const Callout& callout) { return callout.at.y; });
  double level = column.top - kLineHeight;
  for (std::size_t i = 0; i < callouts.size(); ++i) {
    const double lowest =
        column.bottom - static_cast<double>(callouts.size() - 1 - i) * kLineHeight;
    level = std::min(std::max(callouts[i].at.y, level + kLineHeight), lowest);
    svg.guide({callouts[i].at + Point{4, 0}, {column.left - 4, level}}, kThin);
    svg.text({column.left, level}, fitted(callouts[i].text, column.right - column.left),
             Anchor::start, callouts[i].colour);
  }
}

/// Strain that is linear over the picture.
struct Field {
  Point origin;
  double strain = 0;  ///< at the origin
  Point gradient;     ///< per pixel
};

double value_at(const Field& field, Point pixel) {
  return field.strain + dot(field.gradient, pixel - field.origin);
}

/// A region's own strain, which stages, creep and shrinkage set apart from the section's. `strains`
/// is its profile, which runs downward and square to the axis of `plane`.
Field field_of(const Polyline& outline, const std::vector<double>& strains,
               const StrainPlane& plane) {
  Point down{0, 1};
  if (plane.curvature_y != 0) {
    down = plane.curvature == 0 ? Point{-1, 0} : Point{-plane.curvature_y / plane.curvature, 1};
  }
  const auto ends = std::ranges::minmax(outline, {}, [&](Point at) { return dot(at, down); });
  return {ends.min, strains.front(),
          (strains.back() - strains.front()) / dot(ends.max - ends.min, down) * down};
}

/// The part of a loop where the strain is negative.
Polyline shortened(const Polyline& loop, const Field& field) {
  Polyline part;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Point next = loop[(i + 1) % loop.size()];
    const double here = value_at(field, loop[i]);
    const double there = value_at(field, next);
    if (here < 0) part.push_back(loop[i]);
    if ((here < 0) != (there < 0))
      part.push_back(loop[i] + here / (here - there) * (next - loop[i]));
  }
  return part;
}

/// Where the line of zero strain meets the sides of a box.
Polyline zero_line(const Box& box, const Field& field) {
  const Polyline corners = corners_of(box);
  Polyline line = shortened(corners, field);
  std::erase_if(line, [&](Point point) { return std::ranges::count(corners, point) > 0; });
  return line;
}

}  // namespace

Depths depths_of(const Tree& results, const Tree& group) {
  const double top = top_left_of(outlines_of(results)).y;
  const Polyline members = rows_of(group.at("at"));
  double sum = 0;
  for (const Point member : members) sum += member.y;
  const auto levels = std::ranges::minmax(members, {}, &Point::y);
  return {top - levels.max.y, top - sum / static_cast<double>(members.size()), top - levels.min.y};
}

Figure section_drawing(const Tree& results, const Page& page, double width) {
  // A narrow drawing has no room for the regions' legend.
  const bool is_narrow = width < kFullWidth;
  const double left = is_narrow ? 76 : 170;
  const double right = width - (is_narrow ? 165 : 200);
  const double height = std::clamp(
      (right - left) * results.number("section.height") / results.number("section.width"), 70.,
      230.);
  const SectionView view(results, {left, 30, right, 30 + height});
  const Box& box = view.box();
  Svg svg;
  const auto regions = view.regions();
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const std::string_view fill = kFills.at(i % kFills.size());
    svg.shape(regions[i], fill, {kInk, 1.2});
    const double level = 14 + kLineHeight * static_cast<double>(i);
    if (regions.size() == 1 || level > height || is_narrow) continue;
    svg.shape({corners_of({2, level - 5, 14, level + 5})}, fill, kThin);
    svg.text({18, level}, fitted(view.name_of(i), box.left - 105), Anchor::start);
  }
  const std::vector<Callout> callouts = view.draw_steel(svg);
  const Point centroid = view.centroid();
  svg.guide({centroid - Point{6, 0}, centroid + Point{6, 0}}, {kGrey});
  svg.guide({centroid - Point{0, 6}, centroid + Point{0, 6}}, {kGrey});

  draw_callouts(callouts, {box.right + 26, 8, width, height + 50}, svg);
  const double level = view.is_wider_above() ? box.top - 24 : box.bottom + 12;
  svg.size({box.left, level}, {box.right, level}, page.shown(results.at("section.width")));
  svg.size({box.left - 16, box.top}, {box.left - 16, box.bottom},
           page.shown(results.at("section.height")));
  return {
      svg.finish(width, height + 62, "Section"),
      is_narrow
          ? "To scale. Bars are dots and tendons are rings."
          : "To scale. The cross is the gross centroid. Bars are dots and tendons are rings; those "
            "given by a depth are drawn evenly spread across that level."};
}

Figure state_drawing(const Tree& results, const Tree& state) {
  const SectionView view(results, {14, kAboveFrame, kThirdWidth - 14, kStateHeight - kBelowFrame});
  const StrainPlane plane{state.number("centroid_strain"), state.number("curvature"),
                          state.number("curvature_y")};
  const Field whole{view.centroid(), plane.axial,
                    1 / view.scale() * Point{-plane.curvature_y, plane.curvature}};
  Svg svg;
  const auto regions = view.regions();
  std::vector<Polyline> axes;
  bool is_one_plane = true;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const Polyline& outline = regions[i].front();
    const std::vector<double>& strains = state.at("profile").at(view.name_of(i)).numbers("strain");
    const Field own = field_of(outline, strains, plane);
    const double tolerance = 2e-3 * (std::abs(strains.front()) + std::abs(strains.back()));
    for (const Point corner : outline) {
      is_one_plane &= std::abs(value_at(own, corner) - value_at(whole, corner)) <= tolerance;
    }
    std::vector<Polyline> zone;
    for (const Polyline& loop : regions[i]) zone.push_back(shortened(loop, own));
    svg.shape(regions[i], "#f0f0f0", {.width = 0});
    svg.shape(zone, "#a9c8e6", {.width = 0});
    svg.shape(regions[i], "none", {kInk, 1.2});
    const auto x = std::ranges::minmax(outline, {}, &Point::x);
    const auto y = std::ranges::minmax(outline, {}, &Point::y);
    axes.push_back(zero_line({x.min.x - 10, y.min.y, x.max.x + 10, y.max.y}, own));
  }
  view.draw_steel(svg);
  const Box& box = view.box();
  if (is_one_plane) {
    axes = {zero_line({box.left - 10, box.top - 8, box.right + 10, box.bottom + 8}, whole)};
  }
  std::erase_if(axes, [](const Polyline& axis) { return axis.size() != 2; });
  for (const Polyline& axis : axes) svg.guide(axis, {kRed, 1.3, "9 3 2 3"});
  std::string caption = "Shaded: in compression. ";
  caption += axes.empty()   ? "No neutral axis crosses the section"
             : is_one_plane ? "Chain line: neutral axis"
                            : "Chain line: a region's own neutral axis";
  if (const double tilt = std::abs(std::atan(plane.curvature_y / plane.curvature));
      tilt > 1e-3 && !axes.empty()) {
    caption += fmt::format(", tilted {:.1f}°", tilt * 180 / std::numbers::pi);
  }
  return {svg.finish(kThirdWidth, kStateHeight, "Section and neutral axis"), caption + "."};
}

}  // namespace mphi::report
