#include "mphi/engine/model/keys.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

template <class Entries, class Name>
auto find_in_any_case(const Entries& entries, std::string_view given, Name name) {
  const auto exact = std::ranges::find(entries, given, name);
  if (exact != entries.end()) return exact;
  return std::ranges::find(entries, folded(given),
                           [&](const auto& entry) { return folded(std::invoke(name, entry)); });
}

}  // namespace

bool are_rivals(const Key& first, const Key& second) {
  return (!first.rivals.empty() && has_word(first.rivals, second.name)) ||
         (!second.rivals.empty() && has_word(second.rivals, first.name));
}

std::optional<double> default_of(const Key& key) {
  if (key.fallback || key.need == Key::Need::required) return key.fallback;
  return key.binding.initial != nullptr ? std::optional(key.binding.initial()) : std::nullopt;
}

std::optional<std::size_t> choice_named(const Key& key, std::string_view given) {
  const std::span<const Choice> choices = key.choices();
  const auto found = find_in_any_case(choices, given, &Choice::name);
  return found != choices.end() ? std::optional(found - choices.begin()) : std::nullopt;
}

TableKeys KeyCursor::choices(const Input& table) const {
  TableKeys found;
  if (keys_ == nullptr) return found;
  const auto add = [&](const Key& key) { found.keys.push_back(&key); };
  for_each_key(*keys_, [&](const Key& key) {
    add(key);
    if (key.type != Key::Type::choice || (key.traits & Key::kSetsKind) == 0) return;
    const std::string* given = text_of(table, key.name);
    std::optional<std::size_t> kind;
    if (given != nullptr) kind = choice_named(key, *given);
    if (given == nullptr && key.implied != nullptr) kind = key.implied(table);
    found.is_in_doubt = !kind;
    for (const Choice& choice : kind ? key.choices().subspan(*kind, 1) : key.choices()) {
      for_each_key(*choice.keys, add);
    }
  });
  return found;
}

void KeyCursor::enter(const Input& table, std::string_view step) {
  if (!std::exchange(is_at_items_, false) && keys_ != nullptr) {
    key_ = key_named(choices(table), step);
    keys_ = key_ != nullptr ? key_->keys : nullptr;
    is_at_items_ = key_ != nullptr && key_->form != Key::Form::one;
  }
}

const Key* key_named(const TableKeys& table, std::string_view name) {
  const auto found = find_in_any_case(table.keys, name, &Key::name);
  return found != table.keys.end() ? *found : nullptr;
}

}  // namespace mphi
