#pragma once

#include <limits>
#include <string>
#include <vector>

#include "mphi/engine/tree.hpp"

namespace mphi {

/// A number that a row does not have.
inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

/// One result across rows, in N and mm. A row without it has NaN or an empty text.
struct ResultColumn {
  std::string path;  ///< in the results tree, with a list's items numbered from 0
  Dimension dimension;
  bool is_text = false;
  bool is_carried = false;  ///< from the table, so `path` is its header and not a dotted path
  std::size_t index = 0;    ///< among all columns of the run, in the order of first appearance
  std::vector<double> numbers;
  std::vector<std::string> texts;
};

/// The results of consecutive rows. Rows differ in which results they have, so a block may lack
/// columns that earlier ones had, and bring new ones.
struct ResultBlock {
  std::size_t first = 0;  ///< the rows before it
  std::size_t rows = 0;
  std::size_t width = 0;  ///< the columns of the run so far
  std::vector<ResultColumn> columns;
};

/// Appends a block to `all`, in which each column stands at its index.
void append_block(const ResultBlock& block, ResultBlock& all);

}  // namespace mphi
