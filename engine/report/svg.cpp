#include "mphi/engine/report/svg.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "mphi/engine/report/page.hpp"

namespace mphi::report {
namespace {

constexpr double kFontSize = 11;
constexpr double kBaseline = 0.35 * kFontSize;  // below the middle of the letters
constexpr std::size_t kMostObstacles = 20000;   // keeps the search for a label's place short

bool is_finite(Point point) { return std::isfinite(point.x) && std::isfinite(point.y); }
double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }
bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

bool contains(const Box& box, Point point) {
  return point.x >= box.left && point.x <= box.right && point.y >= box.top && point.y <= box.bottom;
}

bool overlap(const Box& a, const Box& b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/// In ems, of Helvetica and its look-alikes. A character's first byte stands for all of it.
double width_of(char byte) {
  const auto is_among = [&](std::string_view set) { return set.find(byte) != set.npos; };
  const auto code = static_cast<unsigned char>(byte);
  if (code >= 0x80) return continues_character(byte) ? 0 : code >= 0xF0 ? 1.4 : 1.05;
  if (is_among("fijlrtI.,:;()/-' ")) return 0.35;
  if (is_among("mwMW%@")) return 1;
  return (byte >= 'A' && byte <= 'Z') || is_among("&#") ? 0.78 : 0.6;
}

std::string stroke_of(const Pen& pen) {
  if (pen.width == 0) return "";
  return fmt::format(R"( stroke="{}" stroke-width="{}"{})", pen.colour, pen.width,
                     pen.dashes.empty() ? "" : fmt::format(" stroke-dasharray=\"{}\"", pen.dashes));
}

/// Leaves out points too close to see, so that a long history makes a small file.
std::string path_of(const Polyline& points) {
  constexpr double kVisible = 0.3;
  std::string path;
  const Point* drawn = nullptr;
  for (const Point& point : points) {
    if (!is_finite(point)) {
      drawn = nullptr;
    } else if (drawn == nullptr || &point == &points.back() || distance(point, *drawn) > kVisible) {
      path += fmt::format("{}{:.1f} {:.1f}", drawn == nullptr ? 'M' : 'L', point.x, point.y);
      drawn = &point;
    }
  }
  return path;
}

}  // namespace

Pen nth_pen(std::size_t index) {
  constexpr std::array<std::string_view, 6> kColours{kBlue,     kOrange,   "#1b7f5c",
                                                     "#8a3f9e", "#7a6400", "#444444"};
  constexpr std::array<std::string_view, 5> kDashes{"", "7 3", "2 2", "9 3 2 3", "4 4"};
  return {kColours.at(index % kColours.size()), 1.7, kDashes.at(index % kDashes.size())};
}

Polyline corners_of(const Box& box) {
  return {
      {box.left, box.top}, {box.right, box.top}, {box.right, box.bottom}, {box.left, box.bottom}};
}

double text_width(std::string_view text) {
  double ems = 0;
  for (const char byte : text) ems += width_of(byte);
  return kFontSize * ems;
}

std::string fitted(std::string_view text, double width) {
  if (text_width(text) <= width) return std::string(text);
  double used = text_width("…");
  std::size_t end = 0;
  for (; end < text.size(); ++end) {
    used += kFontSize * width_of(text[end]);
    if (used > width) break;
  }
  return std::string(text.substr(0, end)) + "…";
}

void Svg::avoid(Point from, Point to) {
  constexpr double kSpacing = 3;
  if (!is_finite(from) || !is_finite(to)) return;
  const double steps = std::ceil(distance(from, to) / kSpacing) + 1;
  for (int step = 0; step <= steps && obstacles_.size() < kMostObstacles; ++step) {
    const Point point = from + step / steps * (to - from);
    if (obstacles_.empty() || distance(point, obstacles_.back()) > kSpacing / 2) {
      obstacles_.push_back(point);
    }
  }
}

void Svg::guide(const Polyline& points, const Pen& pen) {
  body_ += fmt::format("<path d=\"{}\" fill=\"none\"{}/>\n", path_of(points), stroke_of(pen));
}

void Svg::line(const Polyline& points, const Pen& pen) {
  guide(points, pen);
  for (std::size_t i = 1; i < points.size(); ++i) avoid(points[i - 1], points[i]);
}

void Svg::shape(const std::vector<Polyline>& loops, std::string_view fill, const Pen& pen) {
  std::string path;
  for (const Polyline& loop : loops) {
    if (const std::string part = path_of(loop); !part.empty()) path += part + "Z";
  }
  body_ += fmt::format("<path d=\"{}\" fill=\"{}\" fill-rule=\"evenodd\"{}/>\n", path, fill,
                       stroke_of(pen));
}

void Svg::circle(Point centre, double radius, std::string_view fill, const Pen& pen) {
  body_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{:.1f}\" fill=\"{}\"{}/>\n",
                       centre.x, centre.y, radius, fill, stroke_of(pen));
}

void Svg::marker(Point centre, Marker kind, std::string_view colour) {
  const auto around = [&](Polyline corners) {
    for (Point& corner : corners) corner = centre + corner;
    return corners;
  };
  const Pen edge{"#fff", 0.6};
  if (kind == Marker::dot) circle(centre, 3.4, colour, edge);
  if (kind == Marker::ring) circle(centre, 3, "#fff", {colour, 1.4});
  if (kind == Marker::square) shape({around({{-3, -3}, {3, -3}, {3, 3}, {-3, 3}})}, colour, edge);
  if (kind == Marker::diamond) shape({around({{-5, 0}, {0, -5}, {5, 0}, {0, 5}})}, colour, edge);
  if (kind == Marker::triangle) shape({around({{-4.5, 3}, {0, -5}, {4.5, 3}})}, colour, edge);
  if (kind == Marker::cross) {
    guide(around({{-5, -5}, {5, 5}, {0, 0}, {-5, 5}, {5, -5}}), {colour, 2.2});
  }
  for (const Point corner : around({{-2, -2}, {2, -2}, {2, 2}, {-2, 2}})) avoid(corner, corner);
}

void Svg::text(Point at, std::string_view text, Anchor anchor, std::string_view colour) {
  constexpr std::array<std::string_view, 3> kAnchors{"start", "middle", "end"};
  body_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\" fill=\"{}\">{}</text>\n",
                       at.x, at.y + kBaseline, kAnchors.at(static_cast<std::size_t>(anchor)),
                       colour, escaped(text));
}

void Svg::upright_text(Point centre, std::string_view text) {
  body_ += fmt::format("<g transform=\"rotate(-90 {:.1f} {:.1f})\">", centre.x, centre.y);
  this->text(centre, text, Anchor::middle);
  body_ += "</g>\n";
}

void Svg::size(Point from, Point to, std::string_view text) {
  guide({from, to}, kThin);
  for (const Point end : {from, to}) guide({end + Point{-3, 3}, end + Point{3, -3}}, {});
  const bool is_level = from.y == to.y;
  this->text(0.5 * (from + to) + (is_level ? Point{0, 10} : Point{-6, 0}), text,
             is_level ? Anchor::middle : Anchor::end);
}

/// What a label in `box` would hide, with its leader `from` one point `to` another.
double Svg::clutter(const Box& box, Point from, Point to) const {
  constexpr double kCoveredPoint = 25;
  constexpr double kCrossedLabel = 40;
  constexpr int kLeaderSteps = 12;
  double cost = 0;
  for (const Box& other : labels_) {
    if (overlap(box, other)) return HUGE_VAL;
    for (int step = 1; step < kLeaderSteps; ++step) {
      if (contains(other, from + 1.0 * step / kLeaderSteps * (to - from))) cost += kCrossedLabel;
    }
  }
  for (const Point point : obstacles_) cost += contains(box, point) ? kCoveredPoint : 0;
  return cost;
}

void Svg::label(Point at, std::string_view text, const Box& bounds, std::string_view colour) {
  constexpr int kDirections = 16;
  constexpr double kBeside = 7;
  const std::string shown = fitted(text, 0.8 * (bounds.right - bounds.left));
  const Point half{text_width(shown) / 2 + 1, kLineHeight / 2};
  double least = HUGE_VAL;
  Box best;
  Point tip;
  Anchor anchor = Anchor::middle;
  for (const double reach : {kBeside, 14.0, 22.0, 32.0, 44.0, 58.0, 75.0, 95.0, 120.0}) {
    for (int turn = 0; turn < kDirections && reach < least; ++turn) {
      const double angle = 2 * std::numbers::pi * turn / kDirections;
      const Point way{std::cos(angle), std::sin(angle)};
      const Point side{std::round(1.4 * way.x), std::round(1.2 * way.y)};
      const Point end = at + reach * way;
      const Point centre = end + Point{side.x * half.x, side.y * half.y};
      const Box box{centre.x - half.x, centre.y - half.y, centre.x + half.x, centre.y + half.y};
      if (!contains(bounds, centre - half) || !contains(bounds, centre + half)) continue;
      const double cost = reach + clutter(box, at, end);
      if (cost >= least) continue;
      least = cost;
      best = box;
      tip = end;
      anchor = side.x > 0 ? Anchor::start : side.x < 0 ? Anchor::end : Anchor::middle;
    }
  }
  if (least == HUGE_VAL) return;
  if (const double length = distance(at, tip); length > kBeside + 1) {
    line({at + 4 / length * (tip - at), tip}, {kGrey, 0.6});
  }
  labels_.push_back(best);
  const double x = anchor == Anchor::start ? best.left + 1
                   : anchor == Anchor::end ? best.right - 1
                                           : best.left + half.x;
  body_ += R"(<g stroke="#fff" stroke-width="3" paint-order="stroke">)";
  this->text({x, best.top + half.y}, shown, anchor, colour);
  body_ += "</g>\n";
}

std::string Svg::finish(double width, double height, std::string_view title) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
      R"(viewBox="0 0 {0:.0f} {1:.0f}" role="img" font-family="Helvetica,Arial,sans-serif" )"
      R"(font-size="{2}" stroke-linejoin="round"><title>{3}</title>)"
      "\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{4}</svg>",
      width, height, kFontSize, escaped(title), body_);
}

}  // namespace mphi::report
