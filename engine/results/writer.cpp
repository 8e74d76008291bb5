#include "mphi/engine/results/writer.hpp"

#include <algorithm>

#include "mphi/engine/io/text.hpp"

namespace mphi {

Selection::Selection(std::span<const std::string> paths, bool with_contents) : is_whole_(false) {
  for (const std::string_view path : paths) {
    Selection* group = this;
    for (const std::string_view name : split(path, ".")) {
      auto next = std::ranges::find(group->parts_, name, &Selection::name_);
      if (next == group->parts_.end()) {
        next = group->parts_.emplace(next, std::span<const std::string>());
        next->name_ = name;
      }
      group = &*next;
    }
    group->is_whole_ = with_contents;
  }
}

const Selection* Selection::part(std::string_view name) const {
  const auto found = std::ranges::find(parts_, name, &Selection::name_);
  return found != parts_.end() ? &*found : nullptr;
}

Writer Writer::group(std::string_view name) const {
  if (!wants(name)) return {};
  const Selection& wanted = *wanted_->under(name);
  return tree_ != nullptr ? Writer(tree_->group(name), wanted)
                          : Writer(columns_->child(name), wanted);
}

void Writer::text(std::string_view name, std::string_view text) const {
  if (!wants(name)) return;
  if (columns_ != nullptr) return columns_->child(name).put(text);
  tree_->set(name, std::string(text));
}

void Writer::value(std::string_view name, Tree::Value value, Dimension unit) const {
  if (!wants(name)) return;
  if (tree_ != nullptr) {
    tree_->set(name, std::move(value), unit);
  } else if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
    // A row has a column for each item.
    const Writer list = group(name);
    for (std::size_t i = 0; i < numbers->size(); ++i) {
      list.value(std::to_string(i), (*numbers)[i], unit);
    }
  } else if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) {
    text(name, listed(*texts, {}, " | "));
  } else if (const auto* entries = std::get_if<Tree::Group>(&value)) {
    for (const auto& [key, tree] : *entries) group(name).value(key, tree.value(), tree.dimension());
  } else {
    columns_->child(name).put(Tree(std::move(value)).number(""), unit);
  }
}

}  // namespace mphi
