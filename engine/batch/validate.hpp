#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "mphi/engine/batch/batch.hpp"
#include "mphi/engine/results/tree.hpp"

// Tests against calculation: a batch whose table has `measured.` columns.

namespace mphi {

/// In N and mm. What could not be had is NaN.
struct Specimen {
  std::string name;
  std::string group;
  int line = 0;
  double measured = std::numeric_limits<double>::quiet_NaN();
  double calculated = std::numeric_limits<double>::quiet_NaN();
  RowStatus status = RowStatus::ok;  ///< unless ok, it is left out of the statistics
  std::string message;
  std::string warnings;
  std::vector<std::pair<std::string, std::string>> notes;  ///< header and cell
  /// False where there is nothing to compare: a tendon rule or a shear method does not cover this
  /// beam, or it has no measured value. That is no failure: the status is ok, and `message` says
  /// why.
  bool applies = true;
  bool is_measured = true;  ///< false for a measured 0, which databases write for "not reached"
  bool is_in_range = true;  ///< of the tests behind a shear method
};

/// Measured over calculated, or NaN for a specimen that is left out of the statistics.
double ratio_of(const Specimen& specimen);

/// Of measured over calculated. A figure that needs more specimens is NaN.
struct Statistics {
  std::string group;
  std::size_t count = 0;
  double mean = 0;
  double cov = 0;  ///< the sample's standard deviation, over n - 1, as a share of the mean
  double minimum = 0;
  double share_below_one = 0;
};

/// One measured result of one data set.
struct Comparison {
  std::string dataset;  ///< the table's name, without its folder or extension
  std::string file;
  std::string title;   ///< the model's
  std::string result;  ///< a path into the results
  Dimension dimension;
  UnitSystem units = UnitSystem::n_mm;  ///< the model's, for people to read
  std::vector<Specimen> specimens;      ///< those with a measured value, in the table's order
  Statistics all;
  std::vector<Statistics> groups;  ///< in the order of first appearance, if the table has any
  std::vector<Problem> left_out;   ///< the table's rows that are no specimens, such as means
  /// The measured column's header, without its unit. Several comparisons may answer one.
  std::string question;
  std::optional<Statistics> in_range;   ///< of those within its range, for a shear method
  std::size_t unmeasured = 0;           ///< the cases with an empty cell, which are no specimens
  std::vector<std::string> remarks;     ///< on the table as a whole
  std::optional<DisplayUnits> display;  ///< in place of `units`, with the model's `display`
};

/// In which people read its values.
inline DisplayUnit display_unit_of(const Comparison& comparison) {
  return comparison.display.value_or(comparison.units).of(comparison.dimension);
}

/// A comparison for each result that a `measured.` column with a value names. Throws InputError for
/// a table with none, or with one that names no result or seems to lack its unit.
std::vector<Comparison> validate(const Source& model, CaseTable tests);

/// The comparisons of each NAME.toml with a NAME.csv in examples/validation.
std::vector<Comparison> validate_shipped();

/// Whether its rule or method covers none of the specimens that were measured.
bool covers_none(const Comparison& comparison);

/// Why specimens were left out, each cause once, and the worst status among them.
struct Omissions {
  std::vector<Problem> problems;
  RowStatus worst = RowStatus::ok;
};
Omissions omissions_of(std::span<const Comparison> comparisons);

std::string validation_json(std::span<const Comparison> comparisons);
/// The statistics, what was left out of them, the warnings, and then any specimens.
std::string validation_text(std::span<const Comparison> comparisons, bool with_specimens = true);

}  // namespace mphi
