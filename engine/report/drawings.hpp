#pragma once

#include <optional>

#include "mphi/engine/report/plot.hpp"

namespace mphi::report {

inline constexpr double kStateHeight = 250;

/// The section to scale, with its sizes, its centroid and the names of its steel.
Figure section_drawing(const Tree& results, const Page& page, double width = kFullWidth);

/// The section with the neutral axis and the shortened zone of a state. Where it is not too wide,
/// it lines up with the frame of a plot that is kStateHeight high.
Figure state_drawing(const Tree& results, const Tree& state);

/// The web around its opening, if it has one.
std::optional<Figure> opening_drawing(const Tree& results, const Page& page);

struct Depths {
  double least = 0;
  double mean = 0;
  double most = 0;
};

/// Of the members of a group in `section.bars` or `section.tendons`.
Depths depths_of(const Tree& results, const Tree& group);

}  // namespace mphi::report
