#include "mphi/engine/tree.hpp"

#include <algorithm>
#include <stdexcept>

namespace mphi {
namespace {

template <class Kind>
const Kind& value_at(const Tree& tree, std::string_view path) {
  const auto* value = std::get_if<Kind>(&tree.at(path).value());
  if (value == nullptr) throw std::out_of_range(std::string(path) + " is another kind of result");
  return *value;
}

}  // namespace

Tree::Tree() = default;

Tree::Tree(Value value, Dimension dimension) : value_(std::move(value)), dimension_(dimension) {}

Tree& Tree::set(std::string_view name, Value value, Dimension dimension) {
  return set(name, Tree(std::move(value), dimension));
}

Tree* Tree::child(std::string_view name) {
  auto& entries = std::get<Group>(value_);
  const auto found = std::ranges::find(entries, name, &Entry::name);
  return found == entries.end() ? nullptr : &found->tree;
}

Tree::Entry& Tree::new_entry(std::string_view name) {
  auto& entries = std::get<Group>(value_);
  // Most groups are a pair of values or a state's fields.
  if (entries.size() == entries.capacity()) {
    entries.reserve(entries.empty() ? 2 : 2 * entries.size() + 14);
  }
  Entry& entry = entries.emplace_back();
  entry.name.append(name);
  return entry;
}

Tree& Tree::set(std::string_view name, Tree child) {
  Tree* existing = this->child(name);
  return (existing != nullptr ? *existing : new_entry(name).tree) = std::move(child);
}

void Tree::add(std::string_view name, double value, Dimension dimension) {
  Tree& leaf = new_entry(name).tree;
  leaf.value_.emplace<double>(value);
  leaf.dimension_ = dimension;
}

Tree& Tree::group(std::string_view name) {
  Tree* existing = child(name);
  return existing != nullptr ? *existing : new_entry(name).tree;
}

void Tree::append(std::string_view name, std::string text) {
  Tree* list = child(name);
  if (list == nullptr) list = &set(name, std::vector<std::string>());
  std::get<std::vector<std::string>>(list->value_).push_back(std::move(text));
}

const Tree* Tree::find(std::string_view path) const {
  if (path.empty()) return this;
  const std::size_t dot = path.find('.');
  const auto found = std::ranges::find(children(), path.substr(0, dot), &Entry::name);
  if (found == children().end()) return nullptr;
  return dot == std::string_view::npos ? &found->tree : found->tree.find(path.substr(dot + 1));
}

const Tree& Tree::at(std::string_view path) const {
  const Tree* found = find(path);
  if (found == nullptr) throw std::out_of_range("the results have no " + std::string(path));
  return *found;
}

double Tree::number(std::string_view path) const {
  const auto* whole = std::get_if<long long>(&at(path).value());
  return whole != nullptr ? static_cast<double>(*whole) : value_at<double>(*this, path);
}

const std::string& Tree::text(std::string_view path) const {
  return value_at<std::string>(*this, path);
}

const std::vector<double>& Tree::numbers(std::string_view path) const {
  return value_at<std::vector<double>>(*this, path);
}

const std::vector<std::string>& Tree::texts(std::string_view path) const {
  return value_at<std::vector<std::string>>(*this, path);
}

const Tree::Group& Tree::children() const {
  static const Group kNone;
  const auto* entries = std::get_if<Group>(&value_);
  return entries != nullptr ? *entries : kNone;
}

}  // namespace mphi
