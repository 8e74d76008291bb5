#include "mphi/engine/model/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/limits.hpp"

namespace mphi {
namespace {

/// What a number is read as after a mistake. It fails no comparison, so it causes no second one.
constexpr double kUnread = std::numeric_limits<double>::quiet_NaN();
constexpr Keys kNoKeys = {};

bool is_valid_name(std::string_view name) {
  const auto is_barred = [](unsigned char letter) {
    return letter < ' ' || letter == '.' || letter == '/';
  };
  return !trimmed(name).empty() && name.size() <= kMostNameBytes &&
         std::ranges::none_of(name, is_barred);
}

/// A table's cell may hold a flag as text.
std::optional<bool> flag_of(const Input& input) {
  if (const auto* flag = std::get_if<bool>(&input.value)) return *flag;
  const auto* text = std::get_if<std::string>(&input.value);
  const std::string word = text != nullptr ? folded(*text) : "";
  return word == "true" || word == "false" ? std::optional(word == "true") : std::nullopt;
}

}  // namespace

Matrix matrix_of(const std::vector<Point>& points) {
  Matrix matrix{.columns = 2};
  for (const Point point : points) matrix.values.insert(matrix.values.end(), {point.x, point.y});
  return matrix;
}

Fields::Fields(const Input& table, const Keys& keys, Findings& findings, const Fields* parent,
               std::string_view name)
    : table_(table),
      findings_(findings),
      parent_(parent),
      name_(name),
      earlier_problems_(findings.problems.size()),
      earlier_warnings_(findings.warnings.size()) {
  add_keys(keys);
}

void Fields::add_keys(const Keys& keys) {
  constexpr std::size_t kUsualKeys = 20;
  if (keys.size() == 0) return;
  const auto first = std::ssize(slots_);
  slots_.reserve(kUsualKeys);
  for_each_key(keys, [&](const Key& key) { slots_.push_back({key.name, &key}); });
  const std::span added(slots_.begin() + first, slots_.end());
  for (const Input::Entry& entry : entries_of(&table_)) {
    const auto slot = std::ranges::find_if(
        added, [&](const Slot& of) { return is_same_key(of.name, entry.key); });
    if (slot == added.end()) continue;
    slot->given = &entry.input;
    ++matched_;
  }
  for (const Slot& slot : added) {
    if (slot.given != nullptr && !slot.key->rivals.empty()) refuse_rivals(slot);
  }
}

void Fields::refuse_rivals(const Slot& slot) {
  const auto is_in_force = [](const Slot& of) {
    if (of.key->type == Key::Type::flag) return flag_of(*of.given).value_or(false);
    return (of.key->traits & Key::kIdleAtZero) == 0 ||
           !is_zero(of.given, of.key->measure.dimension);
  };
  const auto clashes = [&](const Slot& other) {
    return other.given != nullptr && has_word(slot.key->rivals, other.name) && is_in_force(other);
  };
  if (std::ranges::none_of(slots_, clashes) || !is_in_force(slot)) return;
  std::vector<std::string_view> names;
  for (const Slot& other : slots_) {
    if (&other == &slot || clashes(other)) names.push_back(other.name);
  }
  refuse(slot.name, "give only one of " + listed(names));
}

void Fields::record(std::string_view key, Tree::Value value, Dimension dimension) {
  if (findings_.keeps_values) values_.set(key, std::move(value), dimension);
}

bool Fields::notes_default(const Slot& slot) {
  if (slot.key->need != Key::Need::assumed || !findings_.keeps_values) return false;
  findings_.defaults.push_back(path_to(slot.name));
  return true;
}

Fields::Slot& Fields::slot_of(std::string_view key) {
  // A reader's name for a key is mostly the very literal that declared it.
  for (Slot& slot : slots_) {
    if (slot.name.data() == key.data() && slot.name.size() == key.size()) return slot;
  }
  return slot_spelt(key);
}

[[gnu::noinline]] Fields::Slot& Fields::slot_spelt(std::string_view key) {
  for (Slot& slot : slots_) {
    if (is_same_key(slot.name, key)) return slot;
  }
  throw std::logic_error(path_to(key) + " is not declared");
}

void Fields::preset(std::string_view key, double value) {
  const auto slot = std::ranges::find(slots_, key, &Slot::name);
  if (slot != slots_.end() && slot->given == nullptr) slot->value = value;
}

void Fields::assume_table(std::string_view key) {
  static const Input kEmpty;
  slot_of(key).given = &kEmpty;
}

const Input* Fields::take(const Slot& slot) {
  if (slot.given == nullptr && slot.key->need == Key::Need::required)
    refuse(slot.name, "is missing");
  return slot.given;
}

bool Fields::has(std::string_view key) {
  const Slot& slot = slot_of(key);
  return slot.given != nullptr || slot.value;
}

std::string_view Fields::one_of(std::string_view key, bool is_needed) {
  const Key& head = *slot_of(key).key;
  const auto is_candidate = [&](const Slot& slot) {
    return slot.key == &head || are_rivals(head, *slot.key);
  };
  std::string_view present;
  for (const Slot& slot : slots_) {
    if (slot.given == nullptr || !is_candidate(slot)) continue;
    if (!present.empty()) return "";
    present = slot.name;
  }
  if (!present.empty() || !is_needed) return present;
  std::vector<std::string_view> names;
  for (const Slot& slot : slots_) {
    if (is_candidate(slot)) names.push_back(slot.name);
  }
  refuse("", "needs one of " + listed(names));
  return "";
}

void Fields::fill(const char* owner, void* object) {
  for (Slot& slot : slots_) {
    const Key& key = *slot.key;
    if (key.binding.owner != owner) continue;
    if (slot.given == nullptr && !slot.value && key.need == Key::Need::optional) continue;
    key.binding.store(object, key.type == Key::Type::flag ? static_cast<double>(flag(slot.name))
                                                          : read_number(slot, {}));
  }
}

double Fields::number_from(const Slot& slot, const Input& input) {
  try {
    return quantity_of(input, slot.key->measure.dimension, units());
  } catch (const BadQuantity& error) {
    refuse(slot.name, error.what());
    return kUnread;
  }
}

double Fields::read_number(Slot& slot, std::optional<double> fallback) {
  const Dimension dimension = slot.key->measure.dimension;
  if (slot.given != nullptr) {
    const double value = number_from(slot, *slot.given);
    if (std::isnan(value)) return checked(slot, value);
    slot.value = value;
    // A small force with its unit is meant, where a bare one may be in kN.
    if (dimension != kForce || std::holds_alternative<double>(slot.given->value))
      check_size(slot, value);
  }
  if (slot.value) {
    if (findings_.keeps_values) record(slot.name, *slot.value, dimension);
    return checked(slot, *slot.value);
  }
  const std::optional<double> value = fallback ? fallback : default_of(*slot.key);
  if (!value) {
    refuse(slot.name, "is missing");
    return checked(slot, kUnread);
  }
  if (notes_default(slot)) record(slot.name, *value, dimension);
  return slot.key->need == Key::Need::assumed && ok() ? checked(slot, *value) : *value;
}

double Fields::number(std::string_view key, std::optional<double> fallback) {
  return read_number(slot_of(key), fallback);
}

std::optional<double> Fields::optional_number(std::string_view key) {
  Slot& slot = slot_of(key);
  return slot.given != nullptr || slot.value ? std::optional(read_number(slot, {})) : std::nullopt;
}

std::span<const Input> Fields::items_of(const Slot& slot, const Input* input, const char* example) {
  if (input == nullptr) return {};
  const auto* items = std::get_if<Input::List>(&input->value);
  const Key& key = *slot.key;
  if (items == nullptr) {
    refuse(slot.name, std::string("must be a list such as ") + example);
  } else if (items->size() > kMostListItems) {
    refuse(slot.name, fmt::format("has more than {} items, which is the limit", kMostListItems));
  } else {
    const bool may_be_empty = key.type == Key::Type::table || key.type == Key::Type::text ||
                              (key.form == Key::Form::list_of_lists && input == slot.given);
    if (items->empty() && !may_be_empty) refuse(slot.name, "is empty");
    return *items;
  }
  return {};
}

std::vector<double> Fields::numbers(std::string_view key) {
  const Slot& slot = slot_of(key);
  std::vector<double> values;
  double largest = 0;
  for (const Input& item : items_of(slot, take(slot), "[1, 2]")) {
    values.push_back(checked(slot, number_from(slot, item)));
    largest = std::max(largest, std::abs(values.back()));
  }
  check_size(slot, largest);
  if (slot.given != nullptr) record(key, values, slot.key->measure.dimension);
  return values;
}

bool Fields::flag(std::string_view key, std::optional<bool> fallback) {
  const Slot& slot = slot_of(key);
  const std::optional<bool> given = slot.given != nullptr ? flag_of(*slot.given) : std::nullopt;
  if (slot.given != nullptr && !given) refuse(key, "must be true or false");
  const bool value = given.value_or(fallback.value_or(default_of(*slot.key) == 1.0));
  if (given || notes_default(slot)) record(key, std::string(value ? "true" : "false"));
  return value;
}

std::string Fields::text(std::string_view key) {
  const Input* input = take(slot_of(key));
  if (input == nullptr) return "";
  const auto* value = std::get_if<std::string>(&input->value);
  if (value == nullptr || value->find('\0') != std::string::npos) {
    refuse(key, value == nullptr
                    ? "must be text in quotes"
                    : "must not hold the character \\u0000, which a result file cannot store");
    return "";
  }
  if (findings_.keeps_values) record(key, *value);
  return *value;
}

std::vector<std::string> Fields::texts(std::string_view key) {
  const Slot& slot = slot_of(key);
  if (take(slot) == nullptr) return {};
  if (slot.key->form == Key::Form::one_or_list && text_of(table_, key) != nullptr)
    return {text(key)};
  std::vector<std::string> values;
  for (const Input& item : items_of(slot, slot.given, R"(["a", "b"])")) {
    const auto* value = std::get_if<std::string>(&item.value);
    value != nullptr ? values.push_back(*value) : refuse(key, "must hold only text in quotes");
  }
  record(key, values);
  return values;
}

std::optional<std::size_t> Fields::choice(std::string_view key) {
  const Slot slot = slot_of(key);
  const Key& declared = *slot.key;
  std::optional<std::size_t> index;
  bool is_recorded = findings_.keeps_values;
  if (slot.given != nullptr) {
    const std::string given = text(key);
    index = choice_named(declared, given);
    if (!index) refuse_choice(key, given);
  } else if (declared.need != Key::Need::required) {
    if (declared.fallback) index = static_cast<std::size_t>(*declared.fallback);
    is_recorded = notes_default(slot);
  } else {
    if (declared.implied != nullptr) index = declared.implied(table_);
    if (!index) refuse(key, "is missing; choose from " + listed(declared.choices(), &Choice::name));
  }
  if (index && is_recorded) record(key, std::string(declared.choices()[*index].name));
  if ((declared.traits & Key::kSetsKind) != 0) {
    index ? add_keys(*declared.choices()[*index].keys) : skip_the_rest();
  }
  return index;
}

Point Fields::pair_from(const Slot& slot, const Input& input) {
  const auto* items = std::get_if<Input::List>(&input.value);
  if (items == nullptr || items->size() != 2) {
    refuse(slot.name, "needs pairs of lengths in brackets, such as [0, 50]");
    return {};
  }
  return {number_from(slot, items->front()), number_from(slot, items->back())};
}

std::vector<Point> Fields::pairs_from(const Slot& slot, const Input* input) {
  std::vector<Point> points;
  for (const Input& item : items_of(slot, input, "[[0, 50], [100, 50]]"))
    points.push_back(pair_from(slot, item));
  return points;
}

Point Fields::pair(std::string_view key) {
  const Slot& slot = slot_of(key);
  if (take(slot) == nullptr) return {};
  const Point value = pair_from(slot, *slot.given);
  check_size(slot, std::max(std::abs(value.x), std::abs(value.y)));
  record(key, std::vector{value.x, value.y}, kLength);
  return value;
}

std::vector<Point> Fields::pairs(std::string_view key) {
  const Slot& slot = slot_of(key);
  std::vector<Point> values = pairs_from(slot, take(slot));
  double largest = 0;
  for (const auto [x, y] : values) largest = std::max({largest, std::abs(x), std::abs(y)});
  check_size(slot, largest);
  if (slot.given != nullptr && findings_.keeps_values) record(key, matrix_of(values), kLength);
  return values;
}

std::vector<std::vector<Point>> Fields::pair_lists(std::string_view key, const Reader& read) {
  const Slot& slot = slot_of(key);
  std::vector<std::vector<Point>> lists;
  std::size_t index = 0;
  for (const Input& item : items_of(slot, take(slot), "[[[0, 0], [9, 0], [0, 9]]]")) {
    if (std::holds_alternative<Input::Table>(item.value)) {
      read_child(fmt::format("{}.{}", key, index), item, *slot.key->keys, read);
    } else {
      lists.push_back(pairs_from(slot, &item));
    }
    ++index;
  }
  return lists;
}

void Fields::read_child(std::string_view name, const Input& input, const Keys& keys,
                        const Reader& read) {
  if (!std::holds_alternative<Input::Table>(input.value)) {
    return refuse(name, fmt::format("must be a table, such as [{}]", path_to(name)));
  }
  Fields child(input, keys, findings_, this, name);
  read(child);
  child.refuse_unknown_keys();
  if (!findings_.keeps_values) return;
  // The items of a list are named KEY.0, KEY.1 and so on.
  const std::size_t dot = name.find('.');
  (dot == name.npos ? values_ : values_.group(name.substr(0, dot)))
      .set(name.substr(dot + 1), std::move(child.values_));
}

bool Fields::read_table(std::string_view key, const Reader& read) {
  const Slot slot = slot_of(key);
  if (slot.given == nullptr) return false;
  if (slot.key->form == Key::Form::list) {
    std::size_t index = 0;
    for (const Input& item : items_of(slot, slot.given, "[{ a = 1 }, { a = 2 }]")) {
      read_child(fmt::format("{}.{}", key, index++), item, *slot.key->keys, read);
    }
  } else if (slot.key->form == Key::Form::named) {
    const auto read_named = [&](Fields& names, std::string_view name) {
      names.read_child(name, *names.slot_of(name).given, *slot.key->keys, read);
    };
    each_name(key, std::cref(read_named));
  } else {
    read_child(key, *slot.given, *slot.key->keys, read);
  }
  return true;
}

void Fields::each_name(std::string_view key,
                       const std::function<void(Fields&, std::string_view)>& read) {
  const Slot slot = slot_of(key);
  if (take(slot) == nullptr) return;
  const auto read_names = [&](Fields& names) {
    names.skip_the_rest();
    const std::span<const Input::Entry> entries = entries_of(slot.given);
    const bool holds_tables = slot.key->type == Key::Type::table;
    const double most =
        std::min<double>(kMostTables, holds_tables ? slot.key->range.most : kMostTables);
    if (static_cast<double>(entries.size()) > most) {
      return names.refuse("", fmt::format("has more than {:.0f} {}, which is the limit", most,
                                          holds_tables ? "tables" : "names"));
    }
    names.slots_.reserve(entries.size());
    for (const auto& entry : entries) names.slots_.push_back({entry.key, slot.key, &entry.input});
    std::ranges::sort(names.slots_, {}, &Slot::name);
    for (const Slot& named : names.slots_) {
      if (holds_tables && !std::holds_alternative<Input::Table>(named.given->value)) {
        names.refuse(named.name, fmt::format("belongs in a named table, such as [{}.main]", key));
      } else if (!is_valid_name(named.name)) {
        names.refuse(named.name, fmt::format("a name must not be empty, hold a dot or a slash, or "
                                             "pass the limit of {} bytes",
                                             kMostNameBytes));
      } else {
        read(names, named.name);
      }
    }
  };
  read_child(key, *slot.given, kNoKeys, std::ref(read_names));
}

}  // namespace mphi
