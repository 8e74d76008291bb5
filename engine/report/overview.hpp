#pragma once

#include "mphi/engine/report/report.hpp"

namespace mphi {

/// The report's drawing, main results and plots, to be seen at a glance. They are of the first
/// results, and any others share the plots and the table.
std::string html_overview(std::span<const NamedResults> all);

}  // namespace mphi
