#include <fmt/compile.h>

#include <algorithm>
#include <cctype>
#include <iterator>
#include <utility>

#include "mphi/engine/model/input.hpp"

namespace mphi {
namespace {

void write_text(std::string& toml, std::string_view text) {
  toml += '"';
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') toml += '\\';
    if ((letter & 0xFF) < ' ' || letter == '\x7F') {
      toml += fmt::format("\\u{:04X}", static_cast<int>(letter));
    } else {
      toml += letter;
    }
  }
  toml += '"';
}

void write_key(std::string& toml, std::string_view key) {
  const auto is_bare = [](unsigned char letter) {
    return letter < 0x80 && (std::isalnum(letter) != 0 || letter == '_' || letter == '-');
  };
  if (key.empty() || !std::ranges::all_of(key, is_bare)) return write_text(toml, key);
  toml += key;
}

void write_value(std::string& toml, const Input& input) {
  const char* separator = "";
  if (const auto* number = std::get_if<double>(&input.value)) {
    fmt::format_to(std::back_inserter(toml), FMT_COMPILE("{}"), *number);
  } else if (const auto* cell = std::get_if<Input::Converted>(&input.value)) {
    toml += cell->dimension == kRatio
                ? fmt::format("{}", cell->value)
                : fmt::format("\"{} {}\"", cell->value, symbol_of(cell->dimension));
  } else if (const auto* flag = std::get_if<bool>(&input.value)) {
    toml += *flag ? "true" : "false";
  } else if (const auto* text = std::get_if<std::string>(&input.value)) {
    write_text(toml, *text);
  } else if (const auto* items = std::get_if<Input::List>(&input.value)) {
    toml += '[';
    for (const Input& item : *items) write_value(toml += std::exchange(separator, ", "), item);
    toml += ']';
  } else {
    toml += "{ ";
    for (const Input::Entry& entry : std::get<Input::Table>(input.value)) {
      write_key(toml += std::exchange(separator, ", "), entry.key);
      write_value(toml += " = ", entry.input);
    }
    toml += " }";
  }
}

/// A table's values, and then each of its tables under a header.
void write_table(std::string& toml, const Input::Table& entries, const std::string& header) {
  const auto is_table = [](const Input::Entry& entry) {
    return std::holds_alternative<Input::Table>(entry.input.value);
  };
  if (!header.empty() && (entries.empty() || !std::ranges::all_of(entries, is_table))) {
    toml.append(toml.empty() ? "[" : "\n[").append(header).append("]\n");
  }
  for (const Input::Entry& entry : entries) {
    if (is_table(entry)) continue;
    write_key(toml, entry.key);
    write_value(toml += " = ", entry.input);
    toml += '\n';
  }
  for (const Input::Entry& entry : entries) {
    if (!is_table(entry)) continue;
    std::string inner = header.empty() ? "" : header + '.';
    write_key(inner, entry.key);
    write_table(toml, std::get<Input::Table>(entry.input.value), inner);
  }
}

}  // namespace

std::string toml_value(const Input& input) {
  std::string toml;
  write_value(toml, input);
  return toml;
}

std::string toml_document(const Input& root) {
  std::string toml;
  write_table(toml, std::get<Input::Table>(root.value), "");
  return toml;
}

}  // namespace mphi
