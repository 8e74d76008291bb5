#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/batch/stray_columns.hpp"
#include "mphi/engine/io/table_file.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/model.hpp"
#include "mphi/engine/model/suggestions.hpp"

namespace mphi {
namespace {

using Kind = Header::Kind;
using Path = std::vector<Header::Step>;

template <class Names>
bool is_among(std::string_view name, const Names& names) {
  return std::ranges::find(names, name) != names.end();
}

/// Where a path leads under any law or shape.
KeyCursor cursor_at(std::span<const Header::Step> path) {
  KeyCursor cursor;
  for (const Header::Step& step : path) cursor.enter({}, step.key);
  return cursor;
}

/// The keys, such as `material`, of which a header's new table needs one.
std::vector<std::string_view> adding_keys(const KeyCursor& cursor) {
  std::vector<std::string_view> names;
  for (const Key* key : cursor.choices({}).keys) {
    if ((key->traits & Key::kAddsTable) != 0) names.push_back(key->name);
  }
  return names;
}

bool looks_like_header(std::string_view cell) {
  const Header header = split_header(cell).header;
  if (header.kind != Kind::key) return true;
  const Key* first = cursor_at(std::span(header.path).first(1)).key();
  return header.path.size() > 1 && first != nullptr && first->type == Key::Type::table;
}

bool heads_text(std::string_view cell) {
  const Header header = split_header(cell).header;
  return header.takes_text || is_stray(header);
}

CaseTable cases_of(TableRows rows) {
  return {std::move(rows.file), std::move(rows.header), rows.mark, std::move(rows.next), false,
          std::move(rows.name)};
}

/// "Beam" above B1 and B2 is a label, though it is also the name of a table.
bool labels_rows(const Header& header, std::span<const CsvRow> sample) {
  const Key* key = header.kind == Kind::key ? cursor_at(header.path).key() : nullptr;
  const auto is_label = [&](const CsvRow& row) {
    return !row.cells[header.cell].empty() && !row.cells[header.cell].starts_with('{');
  };
  return header.path.size() == 1 && key != nullptr && key->type == Key::Type::table &&
         std::ranges::count_if(sample, is_label) * 2 > std::ssize(sample);
}

/// The key of `table` that was typed, in any letter case, or "".
std::string spelling_in(const Input& table, const std::string& typed) {
  if (child_of(table, typed) != nullptr) return typed;
  std::vector<std::string_view> keys = names_in(&table);
  std::erase_if(keys, [&](std::string_view key) { return folded(key) != folded(typed); });
  if (keys.size() > 1) throw BadQuantity("could mean any of " + listed(keys));
  return keys.empty() ? "" : std::string(keys[0]);
}

/// Spells a path as `known` does, and adds it there so that later headers agree with it. A new name
/// of a material or a part stays as typed, and all else that is new goes to lower case.
void spell(Path& path, Input& known) {
  if (path.size() > kMostNesting) throw BadQuantity("is nested too deeply");
  const Input* node = &known;
  for (std::size_t i = 0; i < path.size(); ++i) {
    Header::Step& step = path[i];
    if (step.key.empty()) throw BadQuantity("is not a dotted key");
    const KeyCursor cursor = cursor_at(std::span(path).first(i));
    const bool is_name = cursor.is_at_items() && !adding_keys(cursor).empty();
    if (i > 0 && !is_name && step.key.find_first_not_of("0123456789") == std::string::npos) {
      std::size_t index = kMostListItems;
      std::from_chars(step.key.data(), step.key.data() + step.key.size(), index);
      if (index >= kMostListItems) throw BadQuantity("is past the limit on a list's length");
      step = {index, std::to_string(index)};
      node = nullptr;
      continue;
    }
    const std::string found = node != nullptr ? spelling_in(*node, step.key) : "";
    step.key = !found.empty() ? found : is_name ? step.key : folded(step.key);
    node = found.empty() ? nullptr : child_of(*node, found);
  }
  CaseModel::force(known, path);
}

/// The mistakes of `source` that are unknown keys, with their suggestions.
std::vector<Problem> unknown_in(const std::shared_ptr<const Source>& source) {
  const std::vector<std::string> keys = unknown_keys_of(source);
  std::vector<Problem> problems;
  try {
    if (!keys.empty()) read_model(source, Detail::scalars);
  } catch (const InputError& error) {
    std::ranges::copy_if(error.problems(), std::back_inserter(problems),
                         [&](const Problem& problem) { return is_among(problem.key, keys); });
  }
  return problems;
}

/// Checks headers against the declared keys, under the laws and shapes that the rows choose.
class KeyCheck {
 public:
  KeyCheck(const Source& model, std::vector<Header>& headers, DecimalMark mark,
           std::span<const CsvRow> sample)
      : model_(model), headers_(headers), mark_(mark), sample_(sample) {}

  /// Settles the letter case of a key that the model lacks, or throws BadQuantity.
  void check(Header& header) const {
    check_name(header.path);
    std::string refusal;
    if (is_known(header.path, model_.root, refusal)) return;
    CaseModel cases(model_, headers_, mark_);
    for (const CsvRow* row : rows_to_try(header)) {
      try {
        if (is_known(header.path, cases.with(*row)->root, refusal)) return;
      } catch (const InputError&) {
        continue;  // the row's own mistake, which it reports when it runs
      }
    }
    if (!refusal.empty() && !may_suit_later_rows(header)) throw BadQuantity(refusal);
  }

 private:
  [[nodiscard]] bool has_header(const Path& path) const {
    return std::ranges::count(headers_, path, &Header::path) > 0;
  }

  /// A mistyped name would otherwise add a table, and every row would fail for its missing keys.
  void check_name(const Path& path) const {
    if (path.size() < 3) return;
    const KeyCursor cursor = cursor_at(std::span(path).first(1));
    const std::vector<std::string_view> adding = adding_keys(cursor);
    const std::vector<std::string_view> names = names_in(child_of(model_.root, path[0].key));
    const Path table{path[0], path[1]};
    const auto has_column = [&](std::string_view key) {
      return has_header({path[0], path[1], {.key = std::string(key)}});
    };
    if (adding.empty() || is_among(path[1].key, names) || has_header(table) ||
        std::ranges::any_of(adding, has_column))
      return;
    throw BadQuantity(fmt::format("the model has no [{0}], and no column {0}.{1} adds it{2}",
                                  dotted(table), adding.back(), suggest(path[1].key, names)));
  }

  [[nodiscard]] bool is_unused(const Header& header) const {
    return std::ranges::all_of(sample_, [&](auto& row) { return row.cells[header.cell].empty(); });
  }

  /// Some rows that use the column.
  [[nodiscard]] std::vector<const CsvRow*> rows_to_try(const Header& header) const {
    constexpr std::size_t kMostRows = 20;
    const bool takes_any = is_unused(header);
    std::vector<const CsvRow*> rows;
    for (const CsvRow& row : sample_) {
      if (rows.size() == kMostRows) break;
      if (takes_any || !row.cells[header.cell].empty()) rows.push_back(&row);
    }
    return rows;
  }

  /// Whether the key may belong to a law or shape that first appears after the sample.
  [[nodiscard]] bool may_suit_later_rows(const Header& header) const {
    const Path& path = header.path;
    const auto chooses_for_it = [&](const Header& other) {
      return other.path.size() == path.size() && sets_kind(other.path) &&
             std::equal(path.begin(), path.end() - 1, other.path.begin());
    };
    return sample_.size() == kSampleRows && is_unused(header) &&
           std::ranges::any_of(headers_, chooses_for_it);
  }

  /// A table whose kind is in doubt neither knows nor refuses a key. If the key is refused, an
  /// empty `refusal` gets the cause.
  static bool is_known(Path& path, const Input& root, std::string& refusal) {
    const Input nothing;
    const Input* table = &root;
    KeyCursor cursor;
    for (std::size_t i = 0; i < path.size(); ++i) {
      const TableKeys declared = cursor.choices(*table);
      const Key* reached = cursor.key();
      if (path[i].index && reached != nullptr && reached->type == Key::Type::pair &&
          !cursor.is_at_items()) {
        return true;  // a vertex of a hole, where a round one has keys
      }
      if (!cursor.is_at_items() && !declared.keys.empty()) {
        const Key* key = key_named(declared, path[i].key);
        if (key == nullptr && !declared.is_in_doubt && refusal.empty()) {
          refusal = (i + 1 == path.size() ? "" : dotted(std::span(path).first(i + 1)) + ": ") +
                    "unknown key" + suggest(path[i].key, declared.keys, &Key::name);
        }
        if (key == nullptr || declared.is_in_doubt) return false;
        path[i].key = key->name;
      }
      cursor.enter(*table, path[i].key);
      const Input* child = child_of(*table, path[i].key);
      table = child != nullptr ? child : &nothing;
    }
    return true;
  }

  const Source& model_;
  const std::vector<Header>& headers_;
  DecimalMark mark_;
  std::span<const CsvRow> sample_;
};

Header read_header(const std::string& text, Input& known) {
  TypedHeader typed = split_header(text);
  if (!typed.unit.empty() && typed.unit != "-") typed.header.unit = parse_unit(typed.unit);
  if (typed.header.kind != Kind::key) return std::move(typed.header);
  spell(typed.header.path, known);
  if (typed.header.path[0].key == "units") {
    throw BadQuantity("would change what the model's own numbers mean; put units in the headers");
  }
  return std::move(typed.header);
}

/// Equal for two headers that mean the same.
std::pair<Kind, std::string> meaning_of(const Header& header) {
  if (header.kind == Kind::key) return {header.kind, dotted(header.path)};
  if (header.kind == Kind::note) return {header.kind, header.text};
  return {header.kind, folded(dotted(header.path))};
}

}  // namespace

TypedHeader split_header(std::string_view text) {
  TypedHeader typed{{.text = std::string(text)}};
  Header& header = typed.header;
  const std::string word = folded(text);
  if (word == "name" || word == "group" || word.starts_with("note")) {
    header.kind = word == "name" ? Kind::name : word == "group" ? Kind::group : Kind::note;
    header.takes_text = true;
    return typed;
  }
  const std::string narrow = narrowed(text);
  std::string_view rest = trimmed(narrow);
  const std::size_t open = rest.rfind(rest.ends_with(']') ? '[' : '(');
  if (open != std::string_view::npos && (rest.ends_with(']') || rest.ends_with(')'))) {
    typed.unit = trimmed(rest.substr(open + 1, rest.size() - open - 2));
    rest = rest.substr(0, open);
  }
  for (std::size_t start = 0; start <= rest.size();) {
    const std::size_t end = std::min(rest.find('.', start), rest.size());
    header.path.push_back({.key = std::string(trimmed(rest.substr(start, end - start)))});
    start = end + 1;
  }
  if (header.path.size() > 1 && folded(header.path[0].key) == "measured") {
    header.kind = Kind::measured;
    header.path.erase(header.path.begin());
  } else {
    const Key* key = cursor_at(header.path).key();
    header.takes_text = key != nullptr && key->form == Key::Form::one &&
                        (key->type == Key::Type::text || sets_kind(header.path));
  }
  return typed;
}

bool sets_kind(std::span<const Header::Step> path) {
  const Key* key = cursor_at(path).key();
  return key != nullptr && (key->traits & Key::kSetsKind) != 0;
}

std::string shortfall_of(const CsvRow& row) {
  if (row.missing == 0) return "";
  return fmt::format(
      "the row is {} cell{} short and its values may be under the wrong headers; end it with a "
      "separator for each empty cell",
      row.missing, row.missing == 1 ? "" : "s");
}

CaseTable csv_cases(const std::filesystem::path& path) { return read_cases(path, ""); }

CaseTable csv_cases(const std::string& name, std::string_view text) {
  return cases_of(open_table(name, text, {looks_like_header, heads_text}));
}

CaseTable read_cases(const std::filesystem::path& path, const std::string& sheet) {
  return cases_of(open_table(path, {looks_like_header, heads_text, sheet}));
}

std::string dotted(std::span<const Header::Step> path) {
  return listed(path, &Header::Step::key, ".");
}

std::vector<Header> read_headers(const Source& model, const CaseTable& table,
                                 std::span<const CsvRow> sample) {
  std::vector<Problem> problems = unknown_in(std::make_shared<Source>(model));
  if (!problems.empty()) throw InputError(std::move(problems));
  const auto refuse = [&](const Header& header, std::string cause) {
    problems.push_back({table.file, table.header.line, header.text, std::move(cause)});
  };

  std::vector<Header> headers;
  Input known = model.root;
  for (const std::string& text : table.header.cells) {
    Header plain = split_header(text).header;
    plain.cell = headers.size();
    if (table.next && (is_stray(plain) || labels_rows(plain, sample))) {
      headers.push_back(as_note(plain, headers));
      continue;
    }
    try {
      headers.push_back(read_header(text, known));
    } catch (const BadQuantity& error) {
      refuse(headers.emplace_back(Header{.kind = Kind::note, .text = text}), error.what());
    }
    headers.back().cell = headers.size() - 1;
  }
  KeyCheck keys(model, headers, table.mark, sample);
  std::set<std::pair<Kind, std::string>> seen;
  for (Header& header : headers) {
    try {
      if (header.kind == Kind::key) keys.check(header);
      if (!seen.insert(meaning_of(header)).second)
        refuse(header, table.next ? "repeats an earlier header" : "is given twice");
    } catch (const BadQuantity& error) {
      const char* const advice = ". To carry a column through, start its header with \"note\"";
      refuse(header,
             error.what() + std::string(header.path.size() == 1 && table.next ? advice : ""));
    }
  }
  if (!problems.empty()) throw InputError(std::move(problems));
  return headers;
}

}  // namespace mphi
