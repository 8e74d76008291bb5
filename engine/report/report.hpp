#pragma once

#include <span>
#include <string>

#include "mphi/engine/results/tree.hpp"

// Calculation sheets. Each is one HTML document, also well-formed XML, with no script and no link.
// Its style applies only inside <div class="mphi-report">, so it can be placed in another page.

namespace mphi {

struct Comparison;

struct NamedResults {
  std::string name;
  Tree results;
};

/// `results` has full detail, as from run() or an HDF5 file; otherwise throws std::out_of_range.
std::string html_report(const Tree& results);

/// Several results of full detail on the same plots, with their events side by side.
std::string comparison_report(std::span<const NamedResults> all);

/// Measured against calculated, for each comparison.
std::string validation_report(std::span<const Comparison> comparisons);

}  // namespace mphi
