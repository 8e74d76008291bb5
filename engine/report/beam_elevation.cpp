// The beam from the side, with its supports, loads, steel, joints and opening.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/report/chapters.hpp"
#include "mphi/engine/report/drawings.hpp"
#include "mphi/engine/results/beam_outline.hpp"

namespace mphi::report {
namespace {

Interval extent_in(const Tree& part, double length) {
  if (part.find("extent") == nullptr) return {0, length};
  return {part.numbers("extent").front(), part.numbers("extent").back()};
}

/// The route that a group's keys describe. `depth` is that of its centre in the section.
TendonRoute route_from(const Tree& steel, const BeamOutline& beam, double depth) {
  const std::string profile = steel.find("profile") != nullptr ? steel.text("profile") : "";
  const auto [from, to] = extent_in(steel, beam.length());
  TendonRoute route{.parabolic = profile == "parabolic", .extent = Interval{from, to}};
  if (const Tree* path = steel.find("path")) {
    route.path = rows_of(*path);
    return route;
  }
  const double end = steel.find("end_depth") != nullptr ? steel.number("end_depth") : depth;
  const bool is_fixed = beam.span_ends.size() == 2 && beam.ends[1] == "free";
  route.path = {{from, is_fixed ? depth : end}};
  if (steel.find("deviators") != nullptr) {
    for (const double x : steel.numbers("deviators")) route.path.push_back({x, depth});
  } else if (route.parabolic || !is_fixed) {
    route.path.push_back({(from + to) / 2, is_fixed ? std::lerp(depth, end, 0.25) : depth});
  }
  route.path.push_back({to, end});
  return route;
}

/// A route's line in (position, depth), with a gap wherever `is_drawn` is false.
template <class Test>
Polyline stretches_of(const TendonRoute& route, double lower, Test is_drawn) {
  constexpr int kSteps = 400;
  Polyline line;
  for (int step = 0; step <= kSteps; ++step) {
    const double x = std::lerp(route.extent->from, route.extent->to, 1.0 * step / kSteps);
    line.push_back({x, is_drawn(x) ? depth_at(route, x) + lower : NAN});
  }
  return line;
}

/// The outer bars of each group, and each tendon: solid where it is bonded and else dashed.
std::vector<Series> steel_lines(const Tree& results, const BeamOutline& beam) {
  std::vector<Series> lines;
  for (const Tree::Entry& group : children_of(results, "section.bars")) {
    const Depths depths = depths_of(results, group.tree);
    const TendonRoute route =
        route_from(results.at("inputs.bars").at(group.name), beam, depths.mean);
    for (const double depth : {depths.least, depths.most}) {
      lines.push_back(
          {.points = stretches_of(route, depth - depths.mean, [](double) { return true; }),
           .pen = {kInk, 0.8}});
    }
  }
  for (const Tree::Entry& group : children_of(results, "section.tendons")) {
    const Tree& inputs = results.at("inputs.tendons").at(group.name);
    const TendonRoute route = route_from(inputs, beam, depths_of(results, group.tree).mean);
    const Tree* sheathed = inputs.find("sheathed");
    const Polyline sheaths = sheathed != nullptr ? rows_of(*sheathed) : Polyline();
    for (const bool bonded : {true, false}) {
      const auto is_drawn = [&](double x) {
        const auto covers = [&](Point ends) { return ends.x <= x && x <= ends.y; };
        return bonded == (is_set(inputs, "bonded") && std::ranges::none_of(sheaths, covers));
      };
      lines.push_back({.points = stretches_of(route, 0, is_drawn),
                       .pen = {kOrange, 1.8, bonded ? "" : kDashed}});
    }
  }
  return lines;
}

class Elevation {
 public:
  Elevation(const Tree& results, const Page& page)
      : results_(results),
        inputs_(results.at("inputs.beam")),
        page_(page),
        beam_(results),
        lines_(steel_lines(results, beam_)) {
    for (const Tree::Entry& region : children_of(results, "beam.elevation")) {
      const Interval extent = extent_in(region.tree, 0);
      const std::vector<double>& depths = region.tree.numbers("depths");
      boxes_.push_back({extent.from, depths.front(), extent.to, depths.back()});
    }
    if (boxes_.empty()) boxes_.push_back({0, 0, beam_.length(), results.number("section.height")});
    lowest_ = std::ranges::max(boxes_, {}, &Box::bottom).bottom;
    double highest = 0;  // external tendons may leave the concrete
    for (const Series& line : lines_) {
      for (const Point point : line.points) {
        highest = std::fmin(highest, point.y);
        lowest_ = std::fmax(lowest_, point.y);
      }
    }
    scale_ = std::min(540 / beam_.length(), 150 / (lowest_ - highest));
    stretch_ = std::max(1.0, std::floor(75 / (scale_ * (lowest_ - highest))));
    const auto is_spread = [](const Tree::Entry& load) {
      return load.tree.find("intensity") != nullptr;
    };
    const auto rows = std::ranges::count_if(children_of(results, "inputs.loads"), is_spread);
    origin_ = {(kFullWidth - scale_ * beam_.length()) / 2,
               46 + kLoadRow * static_cast<double>(std::min(rows, kMostRows)) -
                   stretch_ * scale_ * highest};
  }

  Figure draw() {
    caption_ = stretch_ == 1 ? "To scale. " : fmt::format("Depths × {}. ", stretch_);
    for (const Box& box : boxes_) {
      const Point from = placed({box.left, box.top});
      const Point to = placed({box.right, box.bottom});
      svg_.shape({corners_of({from.x, from.y, to.x, to.y})}, "#ececec", {kInk, 1.2});
    }
    for (Series& line : lines_) {
      for (Point& point : line.points) point = placed(point);
      svg_.guide(line.points, line.pen);
    }
    draw_supports();
    draw_loads();
    if (results_.find("section.tendons") != nullptr) {
      caption_ += " Tendons are the thick lines, dashed where unbonded.";
    }
    draw_details();
    const double foot = placed({0, lowest_}).y;
    const Point critical = placed({results_.number("beam.critical_position"), 0});
    svg_.guide({critical, {critical.x, foot + 17}}, {kRed, 1.2, "9 3 2 3"});
    svg_.text({critical.x, foot + 24}, "critical section", Anchor::middle, kRed);
    for (std::size_t k = 1; k < beam_.span_ends.size(); ++k) {
      const double from = placed({beam_.span_ends[k - 1], 0}).x;
      const double to = placed({beam_.span_ends[k], 0}).x;
      const std::string size = page_.shown(beam_.span_ends[k] - beam_.span_ends[k - 1], kLength);
      svg_.size({from, foot + 38}, {to, foot + 38}, text_width(size) < to - from ? size : "");
    }
    return {svg_.finish(kFullWidth, foot + 58, "Elevation"), caption_};
  }

 private:
  static constexpr double kLoadRow = 17;
  static constexpr std::ptrdiff_t kMostRows = 8;

  [[nodiscard]] Point placed(Point at) const {
    return origin_ + scale_ * Point{at.x, stretch_ * at.y};
  }

  /// The concrete's top and bottom at a position, in pixels.
  [[nodiscard]] Interval faces_at(double x) const {
    Interval faces{kInfinity, -kInfinity};
    for (const Box& box : boxes_) {
      if (!contains({box.left - kSamePlace * x, box.right + kSamePlace * x}, x)) continue;
      faces = {std::min(faces.from, placed({x, box.top}).y),
               std::max(faces.to, placed({x, box.bottom}).y)};
    }
    return faces;
  }

  void draw_arrow(Point tip, Point tail, std::string_view colour) {
    const Point along = 1 / std::hypot(tip.x - tail.x, tip.y - tail.y) * (tip - tail);
    const Point across{3 * along.y, -3 * along.x};
    const Point neck = tip - 7 * along;
    svg_.guide({tail, neck}, {colour, 1.4});
    svg_.shape({{tip, neck + across, neck - across}}, colour, {.width = 0});
  }

  void draw_supports() {
    const std::size_t last = beam_.span_ends.size() - 1;
    const double axial = beam_.axial_force;
    for (std::size_t k = 0; k <= last; ++k) {
      const std::string kind = k == 0 || k == last ? beam_.ends.at(k / last) : "pinned";
      const double x = placed({beam_.span_ends[k], 0}).x;
      const auto [top, bottom] = faces_at(beam_.span_ends[k]);
      const double out = k == 0 ? -1 : 1;
      if (kind == "pinned") {
        const double base = bottom + 11;
        svg_.shape({{{x, bottom}, {x - 7, base}, {x + 7, base}}}, "#fff", {});
        svg_.guide({{x - 10, base + 1.5 + 1.5 * out}, {x + 10, base + 1.5 + 1.5 * out}}, {});
      } else if (kind == "fixed") {
        svg_.shape({corners_of({x, top - 10, x + 10 * out, bottom + 10})}, "#999", {});
      }
      if (beam_.is_antisymmetric) {
        const Point tip{x + 5 * out, out < 0 ? top - 40 : top - 12};
        draw_arrow(tip, tip - Point{0, 28 * out}, kBlue);
      }
      if (axial == 0 || (k > 0 && k < last)) continue;
      const Point near{x + 12 * out, (top + bottom) / 2};
      const Point far = near + Point{28 * out, 0};
      axial < 0 ? draw_arrow(near, far, kInk) : draw_arrow(far, near, kInk);
    }
  }

  /// As a band of arrows whose feet are `raised` above the beam.
  void draw_spread(Interval extent, double raised, double height, std::string_view colour,
                   bool is_upward) {
    const double from = placed({extent.from, 0}).x;
    const double to = placed({extent.to, 0}).x;
    const double foot = origin_.y - raised;
    const int gaps = std::max(1, static_cast<int>((to - from) / 27));
    for (int i = 0; i <= gaps; ++i) {
      const Point low{std::lerp(from, to, 1.0 * i / gaps), foot};
      const Point high = low - Point{0, height};
      is_upward ? draw_arrow(high, low, colour) : draw_arrow(low, high, colour);
    }
    svg_.guide({{from, foot - height}, {to, foot - height}}, {colour, 1.4});
  }

  void draw_loads() {
    caption_ += beam_.loading_sentence(page_.units());
    const Box bounds{0, 0, kFullWidth, origin_.y};
    double raised = 0;
    std::ptrdiff_t rows = 0;
    for (const auto& [name, load] : children_of(results_, "inputs.loads")) {
      if (load.find("intensity") == nullptr || load.number("intensity") == 0 || rows++ >= kMostRows)
        continue;
      const std::string_view colour = is_permanent(load) ? kGrey : kBlue;
      draw_spread(extent_in(load, beam_.length()), raised, kLoadRow - 4, colour,
                  load.number("intensity") < 0);
      svg_.text({origin_.x - 6, origin_.y - raised - 7}, fitted(name, origin_.x - 8), Anchor::end,
                colour);
      raised += kLoadRow;
    }
    if (beam_.has_uniform_load) draw_spread({0, beam_.length()}, raised, 18, kBlue, false);
    const auto draw_force = [&](double x, std::string_view colour, bool is_upward) {
      const Point low{placed({x, 0}).x, faces_at(x).from};
      const Point high{low.x, origin_.y - raised - 32};
      is_upward ? draw_arrow(high, low, colour) : draw_arrow(low, high, colour);
      return high;
    };
    for (const double x : beam_.point_loads) draw_force(x, kBlue, false);
    for (const auto& [name, load] : children_of(results_, "inputs.loads")) {
      if (load.find("force") == nullptr || load.number("force") == 0) continue;
      const std::string_view colour = is_permanent(load) ? kGrey : kBlue;
      svg_.label(draw_force(load.number("at"), colour, load.number("force") < 0), name, bounds,
                 colour);
    }
    if (std::ranges::any_of(children_of(results_, "inputs.loads"), is_permanent,
                            &Tree::Entry::tree)) {
      caption_ += " Permanent loads are grey.";
    }
  }

  void draw_details() {
    if (inputs_.find("joints") != nullptr) {
      for (const double x : inputs_.numbers("joints")) {
        const auto [top, bottom] = faces_at(x);
        svg_.guide({{placed({x, 0}).x, top}, {placed({x, 0}).x, bottom}}, {});
      }
      caption_ += " Upright lines are joints.";
    }
    for (const Tree::Entry& probe : children_of(inputs_, "probes")) {
      const double x = probe.tree.number("");
      svg_.marker({placed({x, 0}).x, faces_at(x).to}, Marker::diamond, kInk);
    }
    if (inputs_.find("probes") != nullptr) caption_ += " Diamonds are probes.";
    if (const Tree* position = results_.find("inputs.shear.opening.position")) {
      constexpr int kSides = 48;
      const double radius = results_.number("inputs.shear.opening.diameter") / 2;
      const Point centre{position->number(""), results_.number("section.height") / 2};
      Polyline rim;
      for (int i = 0; i < kSides; ++i) {
        const double angle = 2 * std::numbers::pi * i / kSides;
        rim.push_back(placed(centre + radius * Point{std::cos(angle), std::sin(angle)}));
      }
      svg_.shape({rim}, "#fff", {});
    } else if (results_.find("inputs.shear.opening") != nullptr) {
      caption_ += " The opening has no position, and is not drawn.";
    }
  }

  const Tree& results_;
  const Tree& inputs_;
  const Page& page_;
  BeamOutline beam_;
  std::vector<Series> lines_;
  std::vector<Box> boxes_;  ///< of the regions, in positions and depths
  double lowest_ = 0;
  double scale_ = 1;
  double stretch_ = 1;  ///< of the depths
  Point origin_;
  Svg svg_;
  std::string caption_;
};

}  // namespace

Figure beam_elevation(const Tree& results, const Page& page) {
  return Elevation(results, page).draw();
}

}  // namespace mphi::report
