#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "mphi/engine/model/units.hpp"

namespace mphi {

/// The version of the results' layout. A reader refuses a later one.
inline constexpr int kFormatVersion = 1;

/// Rows of numbers, one after another.
struct Matrix {
  std::size_t columns = 0;
  std::vector<double> values;
  [[nodiscard]] std::size_t rows() const { return columns > 0 ? values.size() / columns : 0; }
  bool operator==(const Matrix&) const = default;
};

/// Results in N and mm: named groups, in the order in which they were added, and leaves with units.
/// The summary, JSON, HDF5 and every other output are made from this alone.
class Tree {
 public:
  struct Entry;
  using Group = std::vector<Entry>;
  using Value = std::variant<Group, double, long long, std::string, std::vector<double>, Matrix,
                             std::vector<std::string>>;

  Tree();
  explicit Tree(Value value, Dimension dimension = kRatio);

  /// Adds a child, or replaces the one of that name. The reference lasts until the next addition.
  Tree& set(std::string_view name, Tree child);
  Tree& set(std::string_view name, Value value, Dimension dimension = kRatio);
  /// Adds a number under a name that is known to be new, which is faster than `set`.
  void add(std::string_view name, double value, Dimension dimension = kRatio);
  /// The child group of that name, added if it is missing.
  Tree& group(std::string_view name);
  /// Appends to the list of texts of that name, added if it is missing.
  void append(std::string_view name, std::string text);

  /// The node at a dotted path, or null.
  [[nodiscard]] const Tree* find(std::string_view path) const;
  /// These throw std::out_of_range, naming the path, for a node that is missing or of another kind.
  [[nodiscard]] const Tree& at(std::string_view path) const;
  [[nodiscard]] double number(std::string_view path) const;
  [[nodiscard]] const std::string& text(std::string_view path) const;
  [[nodiscard]] const std::vector<double>& numbers(std::string_view path) const;
  [[nodiscard]] const std::vector<std::string>& texts(std::string_view path) const;

  /// Empty for a leaf.
  [[nodiscard]] const Group& children() const;
  [[nodiscard]] const Value& value() const { return value_; }
  [[nodiscard]] Dimension dimension() const { return dimension_; }

 private:
  Tree* child(std::string_view name);
  Entry& new_entry(std::string_view name);

  Value value_;
  Dimension dimension_;
};

struct Tree::Entry {
  std::string name;
  Tree tree;
};

}  // namespace mphi
