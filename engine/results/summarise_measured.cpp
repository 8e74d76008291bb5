#include <fmt/format.h>

#include <cmath>

#include "mphi/engine/results/summary_text.hpp"

namespace mphi {

const std::string_view kMeasuredNote =
    "Each ratio is measured over calculated, on the curves' envelopes without unloading loops. "
    "Stiffness is the secant from a curve's start to three quarters of its own rise. Energy is the "
    "area under it, to its end or to where it falls below 80 % of its peak for good.";

TextRows measured_rows(const Tree& results) {
  TextRows rows;
  for (const auto& [name, curve] : children_of(results, "measured")) {
    for (const Tree::Entry& pair : children_of(curve, "pairs")) {
      rows.push_back(
          {pair.name == "0" ? name : "", pair.tree.text("y") + " against " + pair.tree.text("x")});
      for (const char* key : {"peak_ratio", "stiffness_ratio", "energy_ratio"}) {
        const double ratio = pair.tree.number(key);
        rows.back().push_back(std::isfinite(ratio) ? fmt::format("{:.3f}", ratio) : "-");
      }
    }
  }
  if (!rows.empty()) rows.insert(rows.begin(), {"test", "curve", "peak", "stiffness", "energy"});
  return rows;
}

}  // namespace mphi
