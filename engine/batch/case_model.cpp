#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/model.hpp"

namespace mphi {
namespace {

/// The `line` of what a row has set. What comes from the model has 0.
constexpr int kFromRow = -1;

bool is_text(const Input& input, std::string_view text) {
  const auto* given = std::get_if<std::string>(&input.value);
  return given != nullptr && (*given == text || folded(*given) == folded(text));
}

/// Bars that a row moves from `at` to a depth stay as many as the model listed.
void keep_count(Input& group) {
  const Input* at = child_of(group, "at");
  const auto* positions = at != nullptr ? std::get_if<Input::List>(&at->value) : nullptr;
  if (positions == nullptr || child_of(group, "count") != nullptr) return;
  const auto count = static_cast<double>(positions->size());
  std::get<Input::Table>(group.value).push_back({"count", {count}});
}

/// Removes the model's keys that `is_dropped` picks from a table, but none that the row gave.
template <class Pick>
void drop_keys(Input& table, const TableKeys& declared, Pick is_dropped) {
  std::erase_if(std::get<Input::Table>(table.value), [&](const Input::Entry& entry) {
    const Key* key = key_named(declared, entry.key);
    return entry.input.line != kFromRow && key != nullptr && is_dropped(*key);
  });
}

/// Makes room in a table for a step of a row's path. `cell` is null on the way to a deeper key.
void displace(Input& table, const TableKeys& declared, const std::string& step, const Input* cell) {
  const Key* key = key_named(declared, step);
  if (key == nullptr) return;
  const auto* flag = cell != nullptr ? std::get_if<bool>(&cell->value) : nullptr;
  const auto* text = cell != nullptr ? std::get_if<std::string>(&cell->value) : nullptr;
  const std::string word = flag != nullptr   ? fmt::to_string(*flag)
                           : text != nullptr ? folded(*text)
                                             : "";
  // A flag may be in the model already, as false, beside its rival.
  const bool displaces_rivals = flag != nullptr ? *flag : child_of(table, step) == nullptr;
  const Key* at = child_of(table, "at") != nullptr ? key_named(declared, "at") : nullptr;
  if (displaces_rivals && at != nullptr && are_rivals(*key, *at)) keep_count(table);
  drop_keys(table, declared, [&](const Key& other) {
    return (displaces_rivals && are_rivals(*key, other)) ||
           (other.dropping_key == step && has_word(other.dropping_values, word));
  });
}

struct Placing {
  const Input* cell =
      nullptr;        ///< if given, it displaces the model's keys that cannot stand with it
  bool pads = false;  ///< whether a list may grow by more than one item
};

/// Throws BadQuantity for a path that leads nowhere.
Input& node_at(Input& root, std::span<const Header::Step> path, Placing placing) {
  Input* node = &root;
  KeyCursor cursor;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Header::Step& step = path[i];
    const auto added = [&] {
      return i + 1 < path.size() && path[i + 1].index ? Input{Input::List()} : Input();
    };
    auto* items = std::get_if<Input::List>(&node->value);
    const Input& parent = *node;
    if (auto* entries = std::get_if<Input::Table>(&node->value)) {
      if (placing.cell != nullptr && !cursor.is_at_items()) {
        displace(*node, cursor.choices(*node), step.key,
                 i + 1 == path.size() ? placing.cell : nullptr);
      }
      const auto found = std::ranges::find(*entries, step.key, &Input::Entry::key);
      const bool is_new = found == entries->end();
      node = is_new ? &entries->emplace_back(Input::Entry{step.key, added()}).input : &found->input;
    } else if (items == nullptr) {
      throw BadQuantity(dotted(path.first(i)) + " is one value, with nothing under it");
    } else if (!step.index) {
      throw BadQuantity(dotted(path.first(i)) + " is a list, whose items are numbered from 0");
    } else if (*step.index > items->size() && !placing.pads) {
      throw BadQuantity(fmt::format("leaves a gap: {} has no item {}, counting from 0",
                                    dotted(path.first(i)), items->size()));
    } else {
      if (*step.index >= items->size()) items->resize(*step.index + 1, added());
      node = &(*items)[*step.index];
    }
    node->line = kFromRow;
    if (placing.cell != nullptr) cursor.enter(parent, step.key);
  }
  return *node;
}

template <class Visit>
void for_each_node(Input& input, const Visit& visit) {
  visit(input);
  if (auto* entries = std::get_if<Input::Table>(&input.value)) {
    for (Input::Entry& entry : *entries) for_each_node(entry.input, visit);
  } else if (auto* items = std::get_if<Input::List>(&input.value)) {
    for (Input& item : *items) for_each_node(item, visit);
  }
}

Input read_toml(const std::string& cell, const Header& header) {
  Input::Table entries;
  try {
    entries = std::get<Input::Table>(parse_source("cell = " + cell).root.value);
  } catch (const InputError& error) {
    throw BadQuantity(in_quotes(cell) + " is " + error.problems().front().cause);
  }
  if (entries.size() != 1) throw BadQuantity(in_quotes(cell) + " is more than one value");
  for_each_node(entries[0].input, [&](Input& node) {
    node.line = kFromRow;
    if (const auto* bare = std::get_if<double>(&node.value); bare != nullptr && header.unit) {
      node.value = Input::Converted{*bare * header.unit->scale, header.unit->dimension};
    }
  });
  return std::move(entries[0].input);
}

Input read_cell(const std::string& cell, const Header& header, DecimalMark mark) {
  if (header.takes_text) return {cell};
  if (starts_as_number(cell)) return read_quantity(cell, header, mark);
  const char first = first_narrowed(cell);
  if (first == '[' || first == '{') return read_toml(cell, header);
  const std::string word = folded(cell);
  return word == "true" || word == "false" ? Input{word == "true"} : Input{cell};
}

void erase_unless_from_row(Input& table, std::string_view path) {
  auto* entries = std::get_if<Input::Table>(&table.value);
  if (entries == nullptr) return;
  const std::size_t dot = path.find('.');
  const auto found = std::ranges::find(*entries, path.substr(0, dot), &Input::Entry::key);
  if (found == entries->end()) return;
  if (dot != std::string_view::npos)
    return erase_unless_from_row(found->input, path.substr(dot + 1));
  if (found->input.line != kFromRow) entries->erase(found);
}

}  // namespace

Input read_quantity(std::string_view cell, const Header& header, DecimalMark mark) {
  const CellNumber number = read_cell_number(cell, mark);
  const std::optional<Unit> unit = number.unit.empty() ? header.unit : parse_unit(number.unit);
  if (!unit) return {number.value};
  return {Input::Converted{number.value * unit->scale, unit->dimension}};
}

CaseModel::CaseModel(const Source& model, std::span<const Header> headers, DecimalMark mark)
    : base_(model.root), source_(std::make_shared<Source>()), mark_(mark) {
  for_each_node(base_, [](Input& node) { node.line = 0; });
  for (const Header& header : headers) {
    if (header.kind != Header::Kind::key) continue;
    columns_.push_back({.header = &header, .sets_kind = sets_kind(header.path)});
  }
  // A list before its items, a law before its keys, and item 0 before item 1.
  std::ranges::sort(columns_, {}, [](const Column& column) {
    return std::make_tuple(column.header->path.size(), !column.sets_kind,
                           std::cref(column.header->path));
  });
}

std::shared_ptr<Source> CaseModel::with(const CsvRow& row) {
  if (!std::exchange(is_bound_, false) || !overwrite(row)) rebuild(row);
  is_bound_ = true;
  return source_;
}

/// Most rows differ from the last only in numbers and names, which go straight to their nodes.
bool CaseModel::overwrite(const CsvRow& row) {
  for (Column& column : columns_) {
    const std::string& cell = row.cells[column.header->cell];
    if (cell == column.cell) continue;
    if (column.node == nullptr || !is_plain(column, cell)) return false;
    try {
      column.node->value = read_cell(cell, *column.header, mark_).value;
    } catch (const BadQuantity&) {
      return false;  // rebuilding reports all of the row's mistakes
    }
    column.cell = cell;
  }
  return true;
}

bool CaseModel::is_plain(const Column& column, const std::string& cell) {
  return !cell.empty() && !column.sets_kind &&
         (column.header->takes_text || starts_as_number(cell));
}

void CaseModel::rebuild(const CsvRow& row) {
  Input& root = source_->root = base_;  // reuses the last row's memory
  std::vector<Problem> problems;
  bool changes_kind = false;
  for (Column& column : columns_) {
    const Header& header = *column.header;
    column.cell = row.cells[header.cell];
    if (column.cell.empty()) continue;
    try {
      Input given = read_cell(column.cell, header, mark_);
      Input& node = node_at(root, header.path, {.cell = &given});
      changes_kind |= column.sets_kind && !is_text(node, column.cell);
      node.value = std::move(given.value);
    } catch (const BadQuantity& error) {
      problems.push_back({.key = dotted(header.path), .cause = error.what()});
    }
  }
  if (!problems.empty()) throw InputError(std::move(problems));
  if (changes_kind) {
    // The model's keys for a law or shape that the row has replaced.
    for (const std::string& key : unknown_keys_of(source_)) erase_unless_from_row(root, key);
  }
  for (Column& column : columns_) {
    column.node = is_plain(column, column.cell) ? &node_at(root, column.header->path, {}) : nullptr;
  }
}

Input& CaseModel::force(Input& root, std::span<const Header::Step> path) {
  return node_at(root, path, {.pads = true});
}

}  // namespace mphi
