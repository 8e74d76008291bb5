#include "mphi/engine/model/input.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/limits.hpp"
#include "mphi/engine/model/toml_lines.hpp"

namespace mphi {
namespace {

Input converted(const toml::node& node, const std::string& file, int depth) {
  Input input{.line = static_cast<int>(node.source().begin.line)};
  if (depth > kMostNesting) {
    throw InputError({file, input.line, "",
                      fmt::format("is nested too deeply; the limit is {} levels", kMostNesting)});
  }
  if (const auto* table = node.as_table()) {
    Input::Table entries;
    for (const auto& [key, child] : *table) {
      if (key.length() > kMostNameBytes) {
        throw InputError({file, static_cast<int>(key.source().begin.line), "",
                          fmt::format("the key {} passes the limit of {} bytes",
                                      in_quotes(key.str()), kMostNameBytes)});
      }
      entries.push_back({std::string(key.str()), converted(child, file, depth + 1)});
    }
    input.value = std::move(entries);
  } else if (const auto* array = node.as_array()) {
    Input::List items;
    for (const toml::node& item : *array) items.push_back(converted(item, file, depth + 1));
    input.value = std::move(items);
  } else if (const auto* whole = node.as_integer()) {
    input.value = static_cast<double>(whole->get());
  } else if (const auto* number = node.as_floating_point()) {
    input.value = number->get();
  } else if (const auto* flag = node.as_boolean()) {
    input.value = flag->get();
  } else if (const auto* text = node.as_string()) {
    input.value = text->get();
  } else {
    throw InputError({file, input.line, "", "no key takes a date or a time; put text in quotes"});
  }
  return input;
}

}  // namespace

const Input* child_of(const Input& table, std::string_view key) {
  for (const Input::Entry& entry : entries_of(&table)) {
    if (is_same_key(entry.key, key)) return &entry.input;
  }
  return nullptr;
}

const std::string* text_of(const Input& table, std::string_view key) {
  const Input* child = child_of(table, key);
  return child != nullptr ? std::get_if<std::string>(&child->value) : nullptr;
}

std::vector<std::string_view> names_in(const Input* table) {
  std::vector<std::string_view> names;
  for (const Input::Entry& entry : entries_of(table)) names.emplace_back(entry.key);
  return names;
}

std::string wrong_dimension(Dimension wanted, Dimension given) {
  return fmt::format("must be {}, but its unit is that of {}", name_of(wanted), name_of(given));
}

double quantity_of(const Input& input, Dimension dimension, UnitSystem units) {
  constexpr double kLargest = 1e30;  // products of larger values would overflow
  double value = 0;
  if (const auto* bare = std::get_if<double>(&input.value)) {
    value = units == UnitSystem::n_mm ? *bare : *bare * scale_of(dimension, units);
  } else if (const auto* typed = std::get_if<std::string>(&input.value)) {
    value = parse_quantity(*typed, dimension, units);
  } else if (const auto* cell = std::get_if<Input::Converted>(&input.value)) {
    value = cell->value;
    if (cell->dimension != dimension)
      throw BadQuantity(wrong_dimension(dimension, cell->dimension));
  } else {
    throw BadQuantity("must be a number, or a number with its unit in quotes");
  }
  if (!(std::abs(value) < kLargest)) throw BadQuantity("must be finite, and below 1e30");
  return value;
}

bool is_zero(const Input* input, Dimension dimension) {
  if (input == nullptr) return false;
  if (const auto* cell = std::get_if<Input::Converted>(&input->value)) return cell->value == 0;
  try {
    return quantity_of(*input, dimension, UnitSystem::n_mm) == 0;
  } catch (const BadQuantity&) {
    return false;  // reading the key reports it
  }
}

int line_of(const Input& root, std::string_view path) {
  const std::size_t dot = std::min(path.find('.'), path.size());
  const Input* child = child_of(root, path.substr(0, dot));
  if (const auto* items = std::get_if<Input::List>(&root.value)) {
    std::size_t index = items->size();
    std::from_chars(path.data(), path.data() + dot, index);
    if (index < items->size()) child = &(*items)[index];
  }
  if (child == nullptr) return root.line;
  return dot == path.size() ? child->line : line_of(*child, path.substr(dot + 1));
}

void throw_problems(std::vector<Problem> problems) {
  std::ranges::stable_sort(problems, {}, &Problem::line);
  if (problems.size() > kMostProblems) {
    problems.resize(kMostProblems);
    problems.push_back({.file = problems.back().file,
                        .cause = fmt::format("has more mistakes than these {}", kMostProblems)});
  }
  throw InputError(std::move(problems));
}

Source parse_source(std::string text, std::string file) {
  TomlLines lines(text, file);
  // toml++ stops at the first mistake, so each further one costs another pass.
  for (std::size_t parsed = 0; lines.can_be_parsed() && parsed <= kMostModelBytes;
       parsed += lines.text().size()) {
    try {
      const toml::table table = toml::parse(lines.text());
      if (!lines.problems().empty()) break;
      Input root = converted(table, file, 0);
      root.line = 0;
      return {std::move(file), std::move(text), std::move(root)};
    } catch (const toml::parse_error& error) {
      lines.refuse(static_cast<int>(error.source().begin.line), std::string(error.description()));
    }
  }
  throw_problems(lines.problems());
}

Source read_source(const std::filesystem::path& path) {
  TextDecoder decoder(path.string());
  std::string text;
  decoder.decode(read_bytes(path, kMostModelBytes), text);
  decoder.finish(text);
  Source source = parse_source(std::move(text), path.string());
  source.code_page = decoder.code_page();
  return source;
}

}  // namespace mphi
