#include "mphi/engine/results/columns.hpp"

#include <stdexcept>

namespace mphi {
namespace {

void resize(ResultColumn& column, std::size_t rows) {
  column.is_text ? column.texts.resize(rows) : column.numbers.resize(rows, kMissing);
}

}  // namespace

[[gnu::noinline]] ColumnNode& ColumnNode::child(std::string_view name) {
  if (last_ != nullptr) {
    ColumnNode* const next = last_->successor_;
    if (next != nullptr && next->name_ == name) return *(last_ = next);
    if (last_->name_ == name) return *last_;
  }
  auto found = children_.find(name);
  if (found == children_.end()) {
    found = children_.emplace(name, std::make_unique<ColumnNode>(block_, row_)).first;
    found->second->name_ = found->first;
    found->second->path_ = path_.empty() ? found->first : path_ + '.' + found->first;
  }
  if (last_ != nullptr) last_->successor_ = found->second.get();
  return *(last_ = found->second.get());
}

[[gnu::noinline]] ColumnNode& ColumnNode::add(Dimension dimension, bool is_text) {
  if (numbers_ != nullptr || texts_ != nullptr) throw std::logic_error(path_ + " changes its kind");
  ResultColumn& column = block_.columns.emplace_back(ResultColumn{path_, dimension, is_text});
  resize(column, block_.rows);
  numbers_ = column.numbers.data();
  texts_ = column.texts.data();
  return *this;
}

void set_rows(ResultBlock& block, std::size_t rows) {
  block.rows = rows;
  for (ResultColumn& column : block.columns) resize(column, rows);
}

void append_block(const ResultBlock& block, ResultBlock& all) {
  const auto append = [&](const auto& from, auto& to) {
    to.insert(to.end(), from.begin(), from.end());
  };
  all.columns.resize(block.width);
  for (const ResultColumn& column : block.columns) {
    ResultColumn& whole = all.columns[column.index];
    if (column.index >= all.width) {
      whole = {column.path, column.dimension, column.is_text, column.is_carried, column.index};
      resize(whole, all.rows);
    }
    append(column.numbers, whole.numbers);
    append(column.texts, whole.texts);
  }
  all.width = block.width;
  set_rows(all, all.rows + block.rows);
}

}  // namespace mphi
