#include "mphi/engine/batch/stray_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/keys.hpp"
#include "mphi/engine/model/suggestions.hpp"

namespace mphi {
namespace {

/// The runs of letters and digits, in lower case. A prime is dropped, so f'c is fc.
std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char letter : folded(text)) {
    if (!is_ascii(letter) || is_digit(letter) || (letter >= 'a' && letter <= 'z')) {
      words.back() += letter;
    } else if (letter != '\'' && !words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

void gather_names(const Keys& keys, std::set<std::string>& names) {
  for_each_key(keys, [&](const Key& key) {
    if (key.name == "title_block") return;  // a laboratory has its own "Date" and "Member"
    names.insert(listed(words_of(key.name), {}, "_"));
    if (key.keys != nullptr) gather_names(*key.keys, names);
    if (key.choices == nullptr) return;
    for (const Choice& choice : key.choices()) {
      if (choice.keys != nullptr) gather_names(*choice.keys, names);
    }
  });
}

/// Whether any table has a key of that name.
bool names_key(const std::string& name) {
  static const std::set<std::string> kNames = [] {
    std::set<std::string> names;
    gather_names(kModelKeys, names);
    return names;
  }();
  return kNames.contains(name);
}

bool is_near_table(const std::string& word) {
  bool is_near = false;
  for_each_key(kModelKeys, [&](const Key& key) {
    is_near |= key.type == Key::Type::table && edit_distance(word, key.name) <= key.name.size() / 4;
  });
  return is_near;
}

}  // namespace

bool is_stray(const Header& header) {
  if (header.kind != Header::Kind::key) return false;
  const std::vector<std::string> words = words_of(dotted(header.path));
  if (words.empty()) return true;
  if (names_key(listed(words, {}, "_")) || edit_distance(words[0], "measured") <= 1) return false;
  // "No.", "Fig. 3" and "S.D." have dots too.
  const auto is_word = [](const Header::Step& step) {
    return step.key.size() > 1 && step.key.find(' ') == std::string::npos;
  };
  const bool is_dotted = header.path.size() > 1 && !header.path.back().key.empty();
  if (is_dotted && header.text.find(". ") == std::string::npos &&
      std::ranges::all_of(header.path, is_word))
    return false;
  if (words.size() == 1) return true;
  if (is_near_table(words[0])) return !is_dotted && words.size() == 2 && !names_key(words[1]);
  return !(is_dotted && words[0].size() > 1 && names_key(words.back()));
}

Header as_note(const Header& header, std::span<const Header> earlier) {
  std::string text = "note: " + header.text;
  if (std::ranges::count(earlier, text, &Header::text) > 0)
    text += fmt::format(" (column {})", header.cell + 1);
  return {.kind = Header::Kind::note,
          .cell = header.cell,
          .text = std::move(text),
          .takes_text = true,
          .stray = header.text};
}

std::string remark_on_strays(std::span<const Header> headers) {
  std::string names;
  for (const Header& header : headers) {
    if (!header.stray.empty()) append_item(names, in_quotes(header.stray), ", ");
  }
  return names.empty() ? "" : "Carried as notes, with no effect on the model: " + names;
}

}  // namespace mphi
