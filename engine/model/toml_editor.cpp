#include "mphi/engine/model/toml_editor.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <utility>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/toml_lines.hpp"

namespace mphi {
namespace {

using KeyPath = std::vector<std::string>;

/// A model that knows where each of its keys and values stands in the text.
class PlacedModel {
 public:
  explicit PlacedModel(const std::string& text)
      : root_(parse_source(text).root),
        text_(TomlLines(text, "").text()),
        document_(toml::parse(text_)) {
    if (!text_.ends_with('\n')) text_ += '\n';
    for (std::size_t at = 0; at < text_.size(); at = text_.find('\n', at) + 1) lines_.push_back(at);
    lines_.push_back(text_.size());
  }

  [[nodiscard]] std::vector<FormTable> form() const {
    std::vector<FormTable> tables;
    add_tables(document_, {}, tables);
    return tables;
  }

  [[nodiscard]] TableKeys keys_of(const KeyPath& path, std::string* help = nullptr) const {
    KeyCursor cursor;
    const Input* input = &root_;
    for (const std::string& step : path) {
      cursor.enter(*input, step);
      const auto* items = std::get_if<Input::List>(&input->value);
      input = items != nullptr ? &items->at(std::stoul(step)) : child_of(*input, step);
    }
    if (help != nullptr && cursor.key() != nullptr) *help = cursor.key()->help;
    return cursor.is_at_items() ? TableKeys{} : cursor.choices(*input);
  }

  [[nodiscard]] const toml::table& table_at(const KeyPath& path) const {
    const toml::node* node = &document_;
    for (const std::string& step : path) {
      const toml::node* parent = std::exchange(node, nullptr);
      if (parent->is_table()) node = parent->as_table()->get(step);
      for (std::size_t i = 0; parent->is_array() && i < parent->as_array()->size(); ++i) {
        if (std::to_string(i) == step) node = parent->as_array()->get(i);
      }
      if (node == nullptr) break;
    }
    if (node == nullptr || !node->is_table()) refuse(path, "the model has no such table");
    return *node->as_table();
  }

  /// `value` is TOML.
  [[nodiscard]] std::string with(const KeyPath& path, const std::string& name,
                                 const std::string& value) const {
    const toml::table& table = table_at(path);
    if (const toml::node* node = table.get(name))
      return replaced(start_of(*node), end_of(*node), value);
    const std::string entry = name + " = " + value;
    const toml::key* last = nullptr;
    for (const auto& [key, node] : table) {
      if (is_value(node) && (last == nullptr || start_of(key) > start_of(*last))) last = &key;
    }
    if (last == nullptr) {
      if (path.empty()) return entry + "\n" + text_;
      const std::size_t open = start_of(table);
      if (table.is_inline())
        return replaced(open + 1, open + 1, " " + entry + (table.empty() ? " " : ","));
      return replaced(next_line(open), next_line(open), entry + "\n");
    }
    // It follows the last key, with the same dotted start.
    const std::size_t start = entry_start(*last);
    const std::string dotted = text_.substr(start, start_of(*last) - start);
    const std::size_t end = end_of(*table.get(*last));
    if (!starts_line(start)) return replaced(end, end, ", " + dotted + entry);
    return replaced(next_line(end), next_line(end), dotted + entry + "\n");
  }

  /// A comment on the key's line stays.
  [[nodiscard]] std::string without(const KeyPath& path, const std::string& name) const {
    const toml::table& table = table_at(path);
    const auto found = table.find(name);
    if (found == table.end()) return text_;
    const std::size_t start = entry_start(found->first);
    const std::size_t next = text_.find_first_not_of(" \t", end_of(found->second));
    if (starts_line(start)) return replaced(start, text_[next] == '\n' ? next + 1 : next, "");
    if (text_[next] == ',') return replaced(start, text_.find_first_not_of(' ', next + 1), "");
    const std::size_t before = text_.find_last_not_of(" \t", start - 1);
    return replaced(text_[before] == ',' ? before : start, end_of(found->second), "");
  }

  [[noreturn]] static void refuse(const KeyPath& path, const std::string& cause) {
    throw InputError(Problem{.key = listed(path, {}, "."), .cause = cause});
  }

 private:
  static bool holds_tables(const toml::node& node) {
    return node.is_table() || node.is_array_of_tables();
  }
  /// Whether it stands after an equals sign.
  [[nodiscard]] bool is_value(const toml::node& node) const {
    if (node.is_table()) return node.as_table()->is_inline() && text_[start_of(node)] == '{';
    return !node.is_array_of_tables() ||
           !std::string_view(text_).substr(start_of(node)).starts_with("[[");
  }

  /// Columns count characters, not bytes.
  [[nodiscard]] std::size_t offset_of(toml::source_position place) const {
    std::size_t at = lines_.at(std::max<std::size_t>(place.line, 1) - 1);
    for (std::size_t column = 1; column < place.column && at < text_.size(); ++column)
      at += first_character(std::string_view(text_).substr(at)).bytes;
    return at;
  }
  [[nodiscard]] std::size_t start_of(const auto& part) const {
    return offset_of(part.source().begin);
  }
  [[nodiscard]] std::size_t end_of(const toml::node& node) const {
    return offset_of(node.source().end);
  }
  [[nodiscard]] std::size_t next_line(std::size_t at) const { return text_.find('\n', at) + 1; }

  /// Where `a.b.key` starts.
  [[nodiscard]] std::size_t entry_start(const toml::key& key) const {
    const std::size_t at = start_of(key);
    const std::size_t before = at == 0 ? std::string::npos : text_.find_last_of("\n{,", at - 1);
    return text_.find_first_not_of(" \t", before + 1);
  }
  [[nodiscard]] bool starts_line(std::size_t at) const {
    const std::size_t before = at == 0 ? std::string::npos : text_.find_last_not_of(" \t", at - 1);
    return before == std::string::npos || text_[before] == '\n';
  }

  [[nodiscard]] std::string replaced(std::size_t from, std::size_t to,
                                     const std::string& part) const {
    return std::string(text_).replace(from, to - from, part);
  }

  [[nodiscard]] std::string typed(const toml::node* node) const {
    if (node == nullptr) return "";
    if (const auto* text = node->as_string()) return text->get();
    return text_.substr(start_of(*node), end_of(*node) - start_of(*node));
  }

  void add_tables(const toml::table& table, KeyPath path, std::vector<FormTable>& tables) const {
    FormTable own{path};
    const TableKeys known = keys_of(path, &own.help);
    const auto add = [&](const std::string& name, const Key* key) {
      const toml::node* node = table.get(name);
      const bool is_table = node != nullptr
                                ? holds_tables(*node)
                                : key->type == Key::Type::table || key->form == Key::Form::named;
      if (!is_table && std::ranges::count(own.fields, name, &FormField::name) == 0)
        own.fields.push_back({name, key, typed(node)});
    };
    std::vector<std::pair<std::size_t, std::string>> names;
    for (const auto& [key, node] : table) names.emplace_back(start_of(key), key.str());
    std::ranges::sort(names);
    for (const Key* key : known.keys) add(std::string(key->name), key);
    for (const auto& [place, name] : names) add(name, nullptr);
    if (!own.fields.empty()) tables.push_back(std::move(own));
    for (const auto& [place, name] : names) {
      path.push_back(name);
      const toml::node& node = *table.get(name);
      if (node.is_table()) add_tables(*node.as_table(), path, tables);
      for (std::size_t i = 0; node.is_array_of_tables() && i < node.as_array()->size(); ++i) {
        path.push_back(std::to_string(i));
        add_tables(*node.as_array()->get(i)->as_table(), path, tables);
        path.pop_back();
      }
      path.pop_back();
    }
  }

  Input root_;
  std::string text_;
  toml::table document_;
  std::vector<std::size_t> lines_;  ///< where each starts
};

std::string as_toml(const std::string& typed, const Key* key) {
  const bool is_word = key != nullptr && key->form == Key::Form::one &&
                       (key->type == Key::Type::text || key->type == Key::Type::choice);
  try {
    const std::string value = narrowed(typed);
    // A comment would swallow the rest of an inline table, and a comma would add to it.
    if (!is_word &&
        entries_of(child_of(parse_source("a = { b = " + value + " }").root, "a")).size() == 1 &&
        value.find('#') == std::string::npos)
      return value;
  } catch (const InputError&) {
    return toml_value({typed});  // such as 30 MPa
  }
  return toml_value({typed});
}

}  // namespace

std::vector<FormTable> form_of(const std::string& text) { return PlacedModel(text).form(); }

std::string with_value(const std::string& text, const std::vector<std::string>& table,
                       const std::string& name, const std::string& value) {
  const PlacedModel model(text);
  const toml::table& earlier = model.table_at(table);
  const std::string typed(trimmed(value));
  if (typed.empty()) return model.without(table, name);
  const TableKeys known = model.keys_of(table);
  const Key* key = key_named(known, name);
  std::string changed = model.with(table, name, as_toml(typed, key));
  for (const Key* other : known.keys) {
    if (key != nullptr && are_rivals(*key, *other) && !earlier.contains(name) &&
        earlier.contains(other->name))
      changed = PlacedModel(changed).without(table, std::string(other->name));
  }
  if (!PlacedModel(changed).table_at(table).contains(name))
    PlacedModel::refuse(table, "is written in a way that the form cannot add to; edit the text");
  return changed;
}

}  // namespace mphi
