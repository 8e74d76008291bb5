#pragma once

#include <functional>
#include <optional>
#include <span>

#include "mphi/engine/results/columns.hpp"

namespace mphi {

/// Which results are wanted under one group.
class Selection {
 public:
  Selection() = default;  ///< all
  /// Those at dotted paths. A path to a group takes what is in it only `with_contents`.
  explicit Selection(std::span<const std::string> paths, bool with_contents = true);

  /// Null if nothing of that name is wanted.
  [[nodiscard]] const Selection* under(std::string_view name) const {
    return is_whole_ ? this : part(name);
  }

 private:
  [[nodiscard]] const Selection* part(std::string_view name) const;

  std::string name_;
  bool is_whole_ = true;
  std::vector<Selection> parts_;
};

/// Takes the results of one group, each with its name and unit, into a tree or a row of columns.
/// It drops those that are not selected. A subgroup's writer lasts until this one's next call.
class Writer {
 public:
  Writer(Tree& tree, const Selection& wanted) : tree_(&tree), wanted_(&wanted) {}
  Writer(ColumnNode& columns, const Selection& wanted) : columns_(&columns), wanted_(&wanted) {}

  /// Whether anything in the group is wanted.
  explicit operator bool() const { return wanted_ != nullptr; }
  [[nodiscard]] bool wants(std::string_view name) const { return *this && wanted_->under(name); }
  /// It may be opened again.
  [[nodiscard]] Writer group(std::string_view name) const;

  /// An absent number is left out.
  void number(Literal name, std::optional<double> value, Dimension unit = kRatio) const {
    if (!value || !wants(name.text)) return;
    columns_ != nullptr ? columns_->field(name).put(*value, unit)
                        : tree_->add(name.text, *value, unit);
  }
  void text(std::string_view name, std::string_view text) const;
  /// Of any other kind, or a whole group.
  void value(std::string_view name, Tree::Value value, Dimension unit = kRatio) const;
  /// An array of `value_of` each item.
  template <class Items, class Projection>
  void array(std::string_view name, const Items& items, Projection value_of,
             Dimension unit = kRatio) const {
    if (!wants(name)) return;
    std::vector<std::remove_cvref_t<std::invoke_result_t<Projection, decltype(items[0])>>> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(std::invoke(value_of, item));
    value(name, std::move(values), unit);
  }

 private:
  Writer() = default;

  Tree* tree_ = nullptr;
  ColumnNode* columns_ = nullptr;
  const Selection* wanted_ = nullptr;
};

}  // namespace mphi
