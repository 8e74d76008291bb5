#pragma once

#include <string>
#include <vector>

#include "mphi/engine/report/page.hpp"
#include "mphi/engine/report/svg.hpp"

namespace mphi::report {

/// Widths in pixels, for one, two or three figures across the page.
inline constexpr double kFullWidth = 700;
inline constexpr double kHalfWidth = 350;
inline constexpr double kThirdWidth = 230;
/// From a plot's top edge to its frame, and from the frame to the bottom edge or the legend.
inline constexpr double kAboveFrame = 12;
inline constexpr double kBelowFrame = 38;

struct Ticks {
  std::vector<double> values;
  std::vector<std::string> labels;
  int exponent = 0;  ///< the labels are in units of ten to this power
};

/// Multiples of 1, 2 or 5 times a power of ten that span `low` to `high`, in about `steps` steps
/// or fewer.
Ticks round_ticks(double low, double high, int steps);

struct Axis {
  std::string title;
  DisplayUnit unit;
  bool is_reversed = false;  ///< values grow downward
  bool is_tight = false;     ///< it ends at the data, and not at the next tick
  bool is_off_zero = false;  ///< it need not include zero
};

struct Series {
  std::string name;  ///< for the legend, if not empty
  Polyline points;
  Pen pen = nth_pen(0);
  bool is_shaded = false;  ///< between the line and x = 0
};

struct Mark {
  Point at;
  std::string label;
  Marker marker = Marker::dot;
  std::string_view colour = kInk;
  std::string name;  ///< for the legend, once
};

/// Data are in N and mm. An axis includes zero unless it says otherwise.
struct Plot {
  Axis x;
  Axis y;
  double width = kHalfWidth;
  double height = 250;       ///< without the legend
  bool same_scales = false;  ///< a square frame, with one range on both axes
  std::vector<Series> series;
  std::vector<Mark> marks;
};

Figure draw(const Plot& plot, const std::string& caption);

/// Pairs the arrays at two paths of a tree.
Polyline points_of(const Tree& tree, std::string_view x, std::string_view y);
/// The rows of a matrix with two columns.
Polyline rows_of(const Tree& matrix);

}  // namespace mphi::report
