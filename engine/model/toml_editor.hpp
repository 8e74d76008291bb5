#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "mphi/engine/model/keys.hpp"

// A model's text as a form: its tables and keys, and changes that leave all else as it was typed.

namespace mphi {

struct FormField {
  std::string name;
  const Key* key = nullptr;  ///< null for one that the table does not take
  std::string value;         ///< as typed, but a text without its quotation marks; "" if absent
};

struct FormTable {
  std::vector<std::string> path;  ///< a list's items count from 0
  std::string help;
  std::vector<FormField> fields;  ///< every key that it takes, but for tables
};

/// The tables in the order of the text. Throws InputError if it is not TOML.
std::vector<FormTable> form_of(const std::string& text);

/// The text with one key of a form's table set, in place of any rivals. An empty value removes the
/// key, and one that is no TOML is taken as text. Throws InputError.
std::string with_value(const std::string& text, const std::vector<std::string>& table,
                       const std::string& name, const std::string& value);

}  // namespace mphi
