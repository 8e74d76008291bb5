#include "mphi/engine/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace mphi {
namespace {

/// 0 for a character that has no ASCII twin.
char ascii_twin(char32_t code) {
  if (code >= 0xFF01 && code <= 0xFF5E) return static_cast<char>(code - 0xFF01 + '!');
  if (code == 0xA0 || code == 0x3000 || code == 0x202F) return ' ';
  if (code >= 0x2000 && code <= 0x200A) return ' ';
  return code == 0x2212 ? '-' : '\0';
}

std::size_t columns_of(char32_t code) {
  using Range = std::pair<char32_t, char32_t>;
  static constexpr Range kCombining[] = {
      {0x300, 0x36F}, {0x200B, 0x200F}, {0x3099, 0x309A}, {0xFE00, 0xFE0F}};
  static constexpr Range kWide[] = {{0x1100, 0x115F}, {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},
                                    {0xF900, 0xFAFF}, {0xFE30, 0xFE6F},   {0xFF01, 0xFF60},
                                    {0xFFE0, 0xFFE6}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}};
  const auto holds = [code](Range range) { return range.first <= code && code <= range.second; };
  if (std::ranges::any_of(kCombining, holds)) return 0;
  return std::ranges::any_of(kWide, holds) ? 2 : 1;
}

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

}  // namespace

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1, true};
  const std::size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || bytes > text.size()) return {};
  char32_t code = lead & (0x7FU >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    if ((next & 0xC0) != 0x80) return {};
    code = code << 6 | (next & 0x3F);
  }
  const bool is_overlong = (bytes == 3 && code < 0x800) || (bytes == 4 && code < 0x10000);
  const bool is_surrogate = code >= 0xD800 && code < 0xE000;
  return is_overlong || is_surrogate || code > 0x10FFFF ? Character()
                                                        : Character{code, bytes, true};
}

std::string narrowed(std::string_view text) {
  if (std::ranges::all_of(text, is_ascii)) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const Character character = first_character(text);
    if (const char twin = ascii_twin(character.code)) {
      result += twin;
    } else {
      result += text.substr(0, character.bytes);
    }
    text.remove_prefix(character.bytes);
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string folded(std::string_view text) {
  std::string result(trimmed(narrowed(text)));
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
    start = end + separator.size();
  }
  return parts;
}

bool has_word(std::string_view words, std::string_view word) {
  const std::size_t space = words.find(' ');
  return words.substr(0, space) == word ||
         (space != std::string_view::npos && has_word(words.substr(space + 1), word));
}

std::string wrapped(std::string_view text, const std::string& indent) {
  constexpr std::size_t kScreenWidth = 100;
  std::string lines;
  std::string line;
  for (const std::string_view word : split(text, " ")) {
    if (line.empty()) {
      line = indent;
    } else if (display_width(line) + 1 + display_width(word) > kScreenWidth) {
      lines += line + "\n";
      line = indent + "  ";
    } else {
      line += ' ';
    }
    line += word;
  }
  return lines + line + "\n";
}

std::string_view stripped(std::string_view text) {
  for (std::size_t before = std::string_view::npos; text.size() != before;) {
    text = trimmed(text);
    if (text.empty() || ((text.front() | text.back()) & 0x80) == 0) break;
    before = text.size();
    for (const std::string_view space : {"\u00A0", "\u3000", "\u202F", "\u200B", "\uFEFF"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, ' ');
  return text;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostBytes = 60;
  std::size_t end = 0;
  while (end < std::min(text.size(), kMostBytes)) end += first_character(text.substr(end)).bytes;
  const std::string shown = one_line(std::string(text.substr(0, end)));
  return fmt::format("\"{}{}\"", shown, end < text.size() ? "..." : "");
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const Character character = first_character(text);
    width += columns_of(character.code);
    text.remove_prefix(character.bytes);
  }
  return width;
}

}  // namespace mphi
