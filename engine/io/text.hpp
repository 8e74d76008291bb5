#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mphi {

/// UTF-8 without a mark, with "\n" line ends, from UTF-8, UTF-16, Shift-JIS or Windows-1252. Throws
/// InputError, naming `file`, for bytes that are not text.
std::string decode_text(std::string_view bytes, const std::string& file);

/// decode_text for a stream of any length, in bounded memory. The encoding is judged from the 64 kB
/// that start at the first byte outside ASCII.
class TextDecoder {
 public:
  explicit TextDecoder(std::string file);
  ~TextDecoder();

  /// Appends to `text` as much as can be decoded so far. `bytes` may end inside a character.
  void decode(std::string_view bytes, std::string& text);
  /// Appends the rest.
  void finish(std::string& text);
  /// "Shift-JIS" or "Windows-1252", which no file declares and so are guesses; else empty.
  [[nodiscard]] std::string_view code_page() const;

 private:
  class Stream;
  std::unique_ptr<Stream> stream_;
};

inline bool is_ascii(char byte) { return (byte & 0x80) == 0; }
inline bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

/// By default a byte that starts no UTF-8 character, which reads as the replacement character.
struct Character {
  char32_t code = 0xFFFD;
  std::size_t bytes = 1;
  bool is_valid = false;
};
/// `text` is not empty.
Character first_character(std::string_view text);

/// Turns full-width letters, digits, signs and spaces, no-break spaces and the Unicode minus into
/// ASCII. Everything else stays.
std::string narrowed(std::string_view text);
/// The first byte of narrowed(text), which is not empty.
inline char first_narrowed(std::string_view text) {
  return is_ascii(text[0]) ? text[0] : narrowed(text)[0];
}
std::string_view trimmed(std::string_view text);
/// Trimmed of no-break and full-width spaces too.
std::string_view stripped(std::string_view text);
/// Narrowed, trimmed and in lower case, for names that match however they were typed.
std::string folded(std::string_view text);

/// The parts between separators. An empty last one is left out.
std::vector<std::string_view> split(std::string_view text, std::string_view separator);
/// `words` have a space between them.
bool has_word(std::string_view words, std::string_view word);
/// Adds an item to a list that is one text.
inline void append_item(std::string& list, std::string_view item,
                        std::string_view separator = " | ") {
  list.append(list.empty() ? "" : separator).append(item);
}
/// "a, b, c", from each item or a member of it.
template <class Items, class Name = std::identity>
std::string listed(const Items& items, Name name = {}, std::string_view separator = ", ") {
  std::string text;
  for (const auto& item : items) append_item(text, std::invoke(name, item), separator);
  return text;
}
/// Lines that fit the screen, the later ones indented further.
std::string wrapped(std::string_view text, const std::string& indent);

/// With a space for each line end or other control character.
std::string one_line(std::string text);
/// Text in quotation marks for a message: on one line, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// The columns that text takes in a terminal, where Japanese characters take two.
std::size_t display_width(std::string_view text);

}  // namespace mphi
