#pragma once

#include <algorithm>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/model/units.hpp"

namespace mphi {

/// A model as the user gave it, before any check: from TOML, a table's row or a Python dict.
struct Input {
  struct Entry;
  using Table = std::vector<Entry>;
  using List = std::vector<Input>;
  /// A number whose unit has been applied already, as under a table's header.
  struct Converted {
    double value = 0;
    Dimension dimension;
    bool operator==(const Converted&) const = default;
  };

  std::variant<Table, List, double, Converted, bool, std::string> value;
  int line = 0;
  bool operator==(const Input&) const = default;
};

struct Input::Entry {
  std::string key;
  Input input;
  bool operator==(const Entry&) const = default;
};

/// Keys are short and compared often, which a call of memcmp would make slow.
inline bool is_same_key(std::string_view first, std::string_view second) {
  return first.size() == second.size() &&
         std::mismatch(first.begin(), first.end(), second.begin()).first == first.end();
}

/// The child of a table, or null.
const Input* child_of(const Input& table, std::string_view key);
/// The same if it is text.
const std::string* text_of(const Input& table, std::string_view key);
/// The entries of a table. None for null, or for any other value.
inline std::span<const Input::Entry> entries_of(const Input* table) {
  if (table == nullptr || !std::holds_alternative<Input::Table>(table->value)) return {};
  return std::get<Input::Table>(table->value);
}
std::vector<std::string_view> names_in(const Input* table);
/// The cause with which a value of the `given` dimension is refused.
std::string wrong_dimension(Dimension wanted, Dimension given);
/// A number in N and mm, where a bare one is in `units`. Throws BadQuantity.
double quantity_of(const Input& input, Dimension dimension, UnitSystem units);
/// Whether it is a zero of that dimension. False for null.
bool is_zero(const Input* input, Dimension dimension);
/// The line of a dotted path, or of as much of it as exists. A list's items count from 0.
int line_of(const Input& root, std::string_view path);

/// As TOML: one value on one line, and a table as a whole file.
std::string toml_value(const Input& input);
std::string toml_document(const Input& root);

struct Source {
  std::string file;  ///< for messages
  std::string text;  ///< kept in the results; if it is empty, they hold `root` written as TOML
  Input root;
  std::string_view code_page;  ///< in which the file was read, or empty for Unicode
};

inline std::string toml_text(const Source& source) {
  return source.text.empty() ? toml_document(source.root) : source.text;
}

/// Throws InputError with the first kMostProblems, in the order of their lines.
[[noreturn]] void throw_problems(std::vector<Problem> problems);

/// These throw InputError for text that is not TOML, and FileError for a file that cannot be read.
Source parse_source(std::string text, std::string file = "");
Source read_source(const std::filesystem::path& path);

}  // namespace mphi
