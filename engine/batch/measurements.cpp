#include "mphi/engine/batch/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

// Factors between measured and calculated. A formula far outside its range can be out by 10, as a
// slip between kN and tf is, so only a warning can be given there.
constexpr double kDoubtfulFactor = 5;
constexpr double kFactorOfLostUnit = 20;  ///< for most of a column; inches for mm give 25
constexpr double kImpossibleFactor = 100;

/// NaN for a specimen that is left out.
double factor_of(const Specimen& specimen) {
  return std::max(ratio_of(specimen), 1 / ratio_of(specimen));
}

std::string contrast(const Comparison& comparison, const Specimen& specimen) {
  const auto shown = [&](double value) {
    return display(value, comparison.dimension, comparison.display.value_or(comparison.units));
  };
  return fmt::format("{} against a calculated {}", shown(specimen.measured),
                     shown(specimen.calculated));
}

}  // namespace

void mark_invalid(Specimen& specimen, std::string cause) {
  specimen.status = RowStatus::invalid_input;
  specimen.applies = true;
  specimen.message = std::move(cause);
}

void take_measured(double value, Specimen& specimen) {
  specimen.measured = value;
  if (specimen.status != RowStatus::ok || !specimen.applies) return;
  if (value == 0) {
    specimen.applies = specimen.is_measured = false;
    specimen.message = "left out, since a measured 0 stands for a value that was not reached";
    return;
  }
  if (std::isnan(specimen.calculated)) throw BadQuantity("this row has no such result");
  if (!std::isfinite(specimen.calculated) || !std::isfinite(ratio_of(specimen))) {
    throw BadQuantity("the calculated value is zero or unbounded, so there is no ratio");
  }
  if (ratio_of(specimen) < 0) {
    throw BadQuantity("has the opposite sign to the result; tension and sagging are positive");
  }
}

std::optional<std::string> lost_unit(const Comparison& comparison, std::span<const Specimen> bare) {
  // Most of them, since one outlier among sound ones is that row's own mistake.
  const auto is_far = [](const Specimen& each) { return factor_of(each) > kFactorOfLostUnit; };
  if (2 * std::ranges::count_if(bare, is_far) <= std::ssize(bare)) return std::nullopt;
  const Specimen& first = *std::ranges::find_if(bare, is_far);
  return fmt::format(
      "seems to lack its unit: bare numbers are in {}, so {} measured {}. End the header with the "
      "unit in brackets",
      name_of(comparison.units), in_quotes(first.name), contrast(comparison, first));
}

void judge_size(const Comparison& comparison, Specimen& specimen) {
  const double factor = factor_of(specimen);
  if (!(factor > kDoubtfulFactor)) return;
  std::string doubt = fmt::format("measured.{}: {}; check the value and the row's units",
                                  comparison.result, contrast(comparison, specimen));
  if (factor > kImpossibleFactor) return mark_invalid(specimen, std::move(doubt));
  append_item(specimen.warnings, doubt);
}

}  // namespace mphi
