#pragma once

#include <string>
#include <string_view>

// What spreadsheets call their rows of statistics and of units, in English and Japanese.

namespace mphi {

enum class RowLabel {
  none,
  statistic,     ///< "Total", "Std. dev.": nobody names a case so
  typical,       ///< "Mean", "Max": also the name of a case in a study
  qualified,     ///< "Mean of series A": a statistic's word, first or last among others
  abbreviation,  ///< "SD", "n": also the name of a specimen
  units,
};

/// Letter case, width, punctuation and a part in brackets do not count.
RowLabel label_of(std::string_view cell);

/// A cell of a row of units, without its brackets. Empty where it says that there is none.
std::string unit_in_cell(std::string_view cell);

/// Whether a cell says that nothing was measured, as "-", "n/a" and "NaN" do.
bool marks_no_value(std::string_view cell);

}  // namespace mphi
