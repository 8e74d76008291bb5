#pragma once

#include <initializer_list>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "mphi/engine/model/input.hpp"
#include "mphi/engine/model/measures.hpp"

// Internal. Each key of a model is declared once, beside the code that uses it. Reading, checks,
// the record of inputs, a table's headers and the JSON Schema all follow from the declarations.

namespace mphi {

struct Key;
using Keys = std::initializer_list<Key>;

/// The legal values of a number, and the message for any other.
struct Range {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  std::string_view refusal;
  bool excludes_least = false;
};

struct Choice {
  std::string_view name;
  const Keys* keys = nullptr;  ///< those that it adds to its table, as a law or a shape does
};

/// The entries are names, or have a `name` and perhaps `keys`.
template <const auto& kEntries>
std::span<const Choice> choices_of() {
  static const std::vector<Choice> kChoices = [] {
    std::vector<Choice> choices;
    for (const auto& entry : kEntries) {
      if constexpr (requires { entry->keys; }) {
        choices.push_back({entry->name, &entry->keys});
      } else if constexpr (requires { entry.keys; }) {
        choices.push_back({entry.name, entry.keys});
      } else if constexpr (requires { entry.name; }) {
        choices.push_back({entry.name});
      } else {
        choices.push_back({entry});
      }
    }
    return choices;
  }();
  return kChoices;
}

/// The member of a struct into which Fields::fill reads a key.
struct Binding {
  template <class Owner>
  static constexpr char kTag = 0;

  const char* owner = nullptr;  ///< the address of the struct's kTag
  void (*store)(void* object, double value) = nullptr;
  double (*initial)() = nullptr;  ///< the member's own default; null for a std::optional
};

struct [[nodiscard]] Key {
  /// A `group` has no name: it stands for all of its `keys`.
  enum class Type { number, whole, flag, text, choice, pair, table, group };
  enum class Form { one, list, one_or_list, list_of_lists, named };
  /// The results list the default of an `assumed` key, and leave out an absent `optional` one.
  enum class Need { required, optional, assumed };
  enum Trait : unsigned {
    kSetsKind = 1,    ///< it decides which other keys its table has
    kAddsTable = 2,   ///< a header may name a new table only if such a key has a column
    kIdleAtZero = 4,  ///< a 0 may stand beside its rivals
  };

  std::string_view name;
  Type type = Type::number;
  std::string_view help;
  Measure measure = kRatio;
  Range range;  ///< for named tables, of their number
  Form form = Form::one;
  Need need = Need::required;
  std::optional<double> fallback;  ///< a number, a flag or a choice's index
  unsigned traits = 0;
  // Lists of words have a space between them.
  std::string_view rivals;
  std::string_view dropping_key;
  std::string_view dropping_values;
  const Keys* keys = nullptr;  ///< also of a table that may stand for one of a list of lists
  std::span<const Choice> (*choices)() = nullptr;
  /// The choice that a table's other keys make when this one is absent.
  std::optional<std::size_t> (*implied)(const Input& table) = nullptr;
  Binding binding;

  // These are consteval because GCC 12 cannot put the result of a constexpr call in a list.
  template <class Member, class Value>
  consteval Key with(Member Key::*member, Value value) const {
    Key changed = *this;
    changed.*member = value;
    return changed;
  }
  /// Without a value, the default is the bound member's, or the reader works it out.
  consteval Key optional(std::optional<double> value = {}) const {
    return with(&Key::need, Need::optional).with(&Key::fallback, value);
  }
  consteval Key assumed(std::optional<double> value = {}) const {
    return optional(value).with(&Key::need, Need::assumed);
  }
  consteval Key within(Range legal) const { return with(&Key::range, legal); }
  consteval Key as(Form shape) const { return with(&Key::form, shape); }
  consteval Key that(unsigned added) const { return with(&Key::traits, traits | added); }
  /// A table takes this key or those, and a row's cell displaces the model's rivals. Of each two
  /// rivals one says so, and takes the blame.
  consteval Key instead_of(std::string_view names) const { return with(&Key::rivals, names); }
  /// A row that gives `key` one of the `values` drops this key from the model.
  consteval Key dropped_by(std::string_view key, std::string_view values) const {
    return with(&Key::dropping_key, key).with(&Key::dropping_values, values);
  }

  template <auto kMember>
  consteval Key into() const {
    if constexpr (std::is_null_pointer_v<decltype(kMember)>) {
      return *this;
    } else {
      return bound<kMember>(kMember);
    }
  }
  template <auto kMember, class Owner, class Value>
  consteval Key bound(Value Owner::* /*member*/) const {
    Binding to{&Binding::kTag<Owner>, [](void* object, double value) {
                 static_cast<Owner*>(object)->*kMember = static_cast<Value>(value);
               }};
    if constexpr (std::is_arithmetic_v<Value>) {
      to.initial = [] { return static_cast<double>(Owner().*kMember); };
    }
    return (std::is_arithmetic_v<Value> ? *this : optional()).with(&Key::binding, to);
  }
};

/// The words of declarations. A member as template argument binds the key to it.
namespace declare {

using enum Key::Form;
using Text = std::string_view;

inline constexpr Range kPositive{0, Range().most, "must be greater than zero", true};
inline constexpr Range kMagnitude{0, Range().most, "is a magnitude, so it must not be negative"};
inline constexpr Range kShare{0, 1, "must be above 0 and at most 1", true};

template <auto kMember = nullptr>
consteval Key number(Text name, Measure measure, Text help) {
  return Key{name, Key::Type::number, help, measure}.into<kMember>();
}
template <auto kMember = nullptr>
consteval Key positive(Text name, Measure measure, Text help) {
  return number<kMember>(name, measure, help).within(kPositive);
}
template <auto kMember = nullptr>
consteval Key magnitude(Text name, Measure measure, Text help) {
  return number<kMember>(name, measure, help).within(kMagnitude);
}
template <auto kMember = nullptr>
consteval Key whole(Text name, double least, double most, Text help) {
  return Key{name, Key::Type::whole, help, kRatio, {least, most}}.into<kMember>();
}
template <auto kMember = nullptr>
consteval Key flag(Text name, Text help) {
  return Key{name, Key::Type::flag, help}.into<kMember>();
}
template <const auto& kEntries>
consteval Key choice(Text name, Text help) {
  return Key{name, Key::Type::choice, help}.with(&Key::choices, choices_of<kEntries>);
}
/// Text that its reader looks up among the entries in its own way.
template <const auto& kEntries>
consteval Key text_among(Text name, Text help) {
  return choice<kEntries>(name, help).with(&Key::type, Key::Type::text);
}
consteval Key text(Text name, Text help) { return {name, Key::Type::text, help}; }
/// Two lengths: a point, or an extent.
consteval Key pair(Text name, Measure measure, Text help) {
  return {name, Key::Type::pair, help, measure};
}
consteval Key table(Text name, const Keys& keys, Text help) {
  return Key{name, Key::Type::table, help}.with(&Key::keys, &keys).optional();
}
consteval Key group(const Keys& keys) { return {.type = Key::Type::group, .keys = &keys}; }

}  // namespace declare

/// The top table of a model.
extern const Keys kModelKeys;

/// Calls `visit` with each key, and with the keys of each group in its place.
template <class Visit>
void for_each_key(const Keys& keys, const Visit& visit) {
  for (const Key& key : keys)
    key.type == Key::Type::group ? for_each_key(*key.keys, visit) : visit(key);
}

bool are_rivals(const Key& first, const Key& second);
std::optional<double> default_of(const Key& key);
/// The index of the choice that `given` names, in any letter case.
std::optional<std::size_t> choice_named(const Key& key, std::string_view given);

/// The keys that one table takes.
struct TableKeys {
  std::vector<const Key*> keys;
  bool is_in_doubt = false;  ///< its kind is missing or unknown, so these are the keys of all kinds
};
/// The key of exactly that name, or else in any letter case, or null.
const Key* key_named(const TableKeys& table, std::string_view name);

/// Follows a dotted path through the declarations. Each call takes the table that has been
/// reached, for its law or shape.
class KeyCursor {
 public:
  /// Whether the next step is a user's NAME or an item's number, and so any step will do.
  [[nodiscard]] bool is_at_items() const { return is_at_items_; }
  /// The keys that the next step may be. None under a value.
  [[nodiscard]] TableKeys choices(const Input& table) const;
  /// The key that was reached. Null at the top, and after a step that is not declared.
  [[nodiscard]] const Key* key() const { return key_; }
  void enter(const Input& table, std::string_view step);

 private:
  const Key* key_ = nullptr;
  const Keys* keys_ = &kModelKeys;
  bool is_at_items_ = false;
};

}  // namespace mphi
