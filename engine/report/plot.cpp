#include "mphi/engine/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace mphi::report {
namespace {

constexpr double kRounding = 1e-6;  // of a step between ticks

/// An axis laid on the picture. Values are in display units.
struct Ruler {
  double low = 0;
  double high = 0;
  Ticks ticks;
  double low_pixel = 0;
  double high_pixel = 0;
};

double pixel_of(const Ruler& ruler, double value) {
  const double share = (value - ruler.low) / (ruler.high - ruler.low);
  return ruler.low_pixel + share * (ruler.high_pixel - ruler.low_pixel);
}

void widen(Ruler& ruler, double value) {
  if (!std::isfinite(value)) return;
  ruler.low = std::min(ruler.low, value);
  ruler.high = std::max(ruler.high, value);
}

/// Ends the ruler at ticks. Data that barely pass a tick, as a prestressed section's first
/// curvature passes zero, get a margin instead of a whole empty step.
void add_ticks(Ruler& ruler, bool is_tight, int steps) {
  ruler.ticks = round_ticks(ruler.low, ruler.high, steps);
  const double margin = 0.04 * (ruler.high - ruler.low);
  const std::vector<double>& values = ruler.ticks.values;
  const double step = values[1] - values[0];
  const bool is_empty = ruler.low == ruler.high;
  if (is_tight && !is_empty) return;
  const auto end_of = [&](double data, double tick, double outward) {
    const double gap = std::abs(tick - data);
    const bool suits = tick == 0 || is_empty || (gap > margin / 2 && gap < 0.7 * step);
    return suits ? tick : data + outward * margin;
  };
  ruler.low = end_of(ruler.low, values.front(), -1);
  ruler.high = end_of(ruler.high, values.back(), 1);
}

std::string title_of(const Axis& axis, int exponent) {
  constexpr std::array<std::string_view, 10> kRaised{"⁰", "¹", "²", "³", "⁴",
                                                     "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string unit;
  if (exponent != 0) {
    unit = exponent < 0 ? "×10⁻" : "×10";
    for (const char digit : std::to_string(std::abs(exponent))) {
      unit += kRaised.at(static_cast<std::size_t>(digit - '0'));
    }
  }
  unit += (unit.empty() || axis.unit.symbol.empty() ? "" : " ") + axis.unit.symbol;
  return unit.empty() ? axis.title : fmt::format("{} ({})", axis.title, unit);
}

double widest(const Ticks& ticks) {
  double width = 0;
  for (const std::string& label : ticks.labels) width = std::max(width, text_width(label));
  return width;
}

void draw_ticks(const Ruler& ruler, bool is_x, const Box& frame, Svg& svg) {
  const double slack = kRounding * (ruler.high - ruler.low);
  const double step = ruler.ticks.values[1] - ruler.ticks.values[0];
  const bool is_crowded = pixel_of(ruler, step) - pixel_of(ruler, 0) < widest(ruler.ticks);
  for (std::size_t i = 0; i < ruler.ticks.values.size(); ++i) {
    const double value = ruler.ticks.values[i];
    if (value < ruler.low - slack || value > ruler.high + slack) continue;
    const double at = pixel_of(ruler, value);
    const Polyline line = is_x ? Polyline{{at, frame.top}, {at, frame.bottom + 3}}
                               : Polyline{{frame.left - 3, at}, {frame.right, at}};
    if (value == 0) {
      svg.line(line, {kGrey, 0.8});
    } else {
      svg.guide(line, {"#e2e2e2", 0.8});
    }
    if (!is_x) {
      svg.text({frame.left - 6, at}, ruler.ticks.labels[i], Anchor::end);
    } else if (!is_crowded || std::llround(value / step) % 2 == 0) {
      svg.text({at, frame.bottom + 12}, ruler.ticks.labels[i], Anchor::middle);
    }
  }
}

/// Returns the height of the picture with its legend.
double draw_legend(const Plot& plot, double left, double top, Svg& svg) {
  constexpr double kSample = 24;
  constexpr double kGap = 14;
  Point next{left, top + kLineHeight / 2};
  std::vector<std::string_view> names;
  const auto add = [&](const std::string& name) {
    const std::string text = fitted(name, plot.width - left - kSample - kGap);
    const double width = kSample + 4 + text_width(text);
    if (next.x > left && next.x + width > plot.width) next = {left, next.y + kLineHeight};
    const Point at = next;
    svg.text({at.x + kSample + 4, at.y}, text, Anchor::start);
    next.x += width + kGap;
    names.push_back(name);
    return at;
  };
  for (const Series& series : plot.series) {
    if (series.name.empty()) continue;
    const Point at = add(series.name);
    svg.guide({at, at + Point{kSample, 0}}, series.pen);
  }
  for (const Mark& mark : plot.marks) {
    if (mark.name.empty() || std::ranges::find(names, mark.name) != names.end()) continue;
    svg.marker(add(mark.name) + Point{kSample - 6, 0}, mark.marker, mark.colour);
  }
  return names.empty() ? top : next.y + kLineHeight / 2 + 2;
}

}  // namespace

Ticks round_ticks(double low, double high, int steps) {
  if (!(high - low > 1e-200 && high - low < 1e200)) {
    low = 0;
    high = 1;
  }
  const double least = (high - low) / steps;
  int power = static_cast<int>(std::floor(std::log10(least)));
  double multiple = 1;
  while (multiple * std::pow(10.0, power) < least * (1 - kRounding)) {
    multiple = multiple == 1 ? 2 : multiple == 2 ? 5 : 1;
    power += multiple == 1 ? 1 : 0;
  }
  const double step = multiple * std::pow(10.0, power);
  Ticks ticks;
  const double size = std::log10(std::max(std::abs(low), std::abs(high)));
  if (size < -2 || size >= 5) ticks.exponent = 3 * static_cast<int>(std::floor(size / 3));
  const long long last = std::llround(std::ceil(high / step - kRounding));
  for (long long i = std::llround(std::floor(low / step + kRounding)); i <= last; ++i) {
    ticks.values.push_back(static_cast<double>(i) * step);
    const double shown = std::abs(ticks.values.back()) / std::pow(10.0, ticks.exponent);
    ticks.labels.push_back(i == 0 ? "0"
                                  : fmt::format("{}{:.{}f}", i < 0 ? "−" : "", shown,
                                                std::max(0, ticks.exponent - power)));
  }
  return ticks;
}

Polyline points_of(const Tree& tree, std::string_view x, std::string_view y) {
  const std::vector<double>& xs = tree.numbers(x);
  const std::vector<double>& ys = tree.numbers(y);
  Polyline points(std::min(xs.size(), ys.size()));
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = {xs[i], ys[i]};
  return points;
}

Polyline rows_of(const Tree& matrix) {
  const std::vector<double>& values = std::get<Matrix>(matrix.value()).values;
  Polyline points(values.size() / 2);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = {values[2 * i], values[2 * i + 1]};
  return points;
}

Figure draw(const Plot& plot, const std::string& caption) {
  Ruler x;
  Ruler y;
  if (plot.y.is_off_zero && !plot.series.empty()) {
    // A level line gets a little room.
    const double first = plot.series.front().points.front().y / plot.y.unit.scale;
    y.low = first - 0.01 * std::abs(first);
    y.high = first + 0.01 * std::abs(first);
  }
  const auto include = [&](Point point) {
    widen(x, point.x / plot.x.unit.scale);
    widen(plot.same_scales ? x : y, point.y / plot.y.unit.scale);
  };
  for (const Series& series : plot.series) std::ranges::for_each(series.points, include);
  for (const Mark& mark : plot.marks) include(mark.at);
  add_ticks(x, plot.x.is_tight, std::clamp(static_cast<int>(plot.width / 52), 4, 10));
  if (plot.same_scales) {
    y = x;
  } else {
    add_ticks(y, plot.y.is_tight, std::clamp(static_cast<int>(plot.height / 36), 4, 9));
  }
  Box frame{std::max(56.0, 27 + widest(y.ticks)), kAboveFrame,
            plot.width - std::max(16.0, widest(x.ticks) / 2), plot.height - kBelowFrame};
  if (plot.same_scales) frame.bottom = frame.top + frame.right - frame.left;
  x.low_pixel = frame.left;
  x.high_pixel = frame.right;
  y.low_pixel = plot.y.is_reversed ? frame.top : frame.bottom;
  y.high_pixel = plot.y.is_reversed ? frame.bottom : frame.top;
  const auto placed = [&](Point point) {
    return Point{pixel_of(x, point.x / plot.x.unit.scale),
                 pixel_of(y, point.y / plot.y.unit.scale)};
  };

  Svg svg;
  draw_ticks(x, true, frame, svg);
  draw_ticks(y, false, frame, svg);
  svg.shape({corners_of(frame)}, "none", {kGrey, 0.8});
  svg.text({(frame.left + frame.right) / 2, frame.bottom + 28}, title_of(plot.x, x.ticks.exponent),
           Anchor::middle);
  svg.upright_text({10, (frame.top + frame.bottom) / 2}, title_of(plot.y, y.ticks.exponent));
  for (const Series& series : plot.series) {
    Polyline line(series.points.size());
    std::ranges::transform(series.points, line.begin(), placed);
    if (series.is_shaded && !line.empty()) {
      Polyline area = line;
      area.insert(area.end(), {{pixel_of(x, 0), line.back().y}, {pixel_of(x, 0), line.front().y}});
      svg.shape({area}, std::string(series.pen.colour) + "22", {.width = 0});
    }
    svg.line(line, series.pen);
  }
  std::vector<Mark> marks = plot.marks;
  std::erase_if(marks, [](const Mark& mark) { return !std::isfinite(mark.at.x + mark.at.y); });
  for (const Mark& mark : marks) svg.marker(placed(mark.at), mark.marker, mark.colour);
  const Box inside{frame.left + 2, frame.top + 1, frame.right - 2, frame.bottom - 1};
  for (const Mark& mark : marks) {
    if (!mark.label.empty()) svg.label(placed(mark.at), mark.label, inside, mark.colour);
  }
  const double left = plot.width < kHalfWidth ? 8 : frame.left;
  const double height = draw_legend(plot, left, frame.bottom + kBelowFrame, svg);
  return {svg.finish(plot.width, height, caption), caption};
}

}  // namespace mphi::report
