#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "mphi/engine/results/result_block.hpp"

namespace mphi {

/// Cuts or pads every column.
void set_rows(ResultBlock& block, std::size_t rows);

/// A name that is fixed at compile time, so that its address identifies it.
struct Literal {
  consteval Literal(const char* name) : text(name) {}  // NOLINT(google-explicit-constructor)
  std::string_view text;
};

/// A group of results, or one result, on its way into the columns of a block.
class ColumnNode {
 public:
  /// The root. `block` has its count of rows, and `row` says which of them is being filled.
  ColumnNode(ResultBlock& block, const std::size_t& row) : block_(block), row_(row) {}

  /// Rows mostly have the same results in the same order, so the one that came next before is tried
  /// first.
  ColumnNode& child(std::string_view name);
  ColumnNode& field(Literal name) {
    ColumnNode* const next = last_ != nullptr ? last_->successor_ : nullptr;
    if (next != nullptr && next->literal_ == name.text.data()) return *(last_ = next);
    child(name.text).literal_ = name.text.data();
    return *last_;
  }
  void put(double value, Dimension dimension) {
    (numbers_ != nullptr ? numbers_ : add(dimension, false).numbers_)[row_] = value;
  }
  void put(std::string_view text) {
    (texts_ != nullptr ? texts_ : add(kRatio, true).texts_)[row_] = text;
  }

 private:
  ColumnNode& add(Dimension dimension, bool is_text);

  ResultBlock& block_;
  const std::size_t& row_;
  std::string_view name_;
  const char* literal_ = nullptr;
  std::string path_;
  std::map<std::string, std::unique_ptr<ColumnNode>, std::less<>> children_;
  ColumnNode* last_ = nullptr;       ///< the child that was asked for last
  ColumnNode* successor_ = nullptr;  ///< the sibling that last came after it
  double* numbers_ = nullptr;
  std::string* texts_ = nullptr;
};

}  // namespace mphi
