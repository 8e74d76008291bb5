#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/system/system.hpp"

namespace mphi {
namespace {

constexpr std::size_t kEvidenceBytes = 1 << 16;
constexpr std::size_t kOpeningBytes = 1024;

struct Encoding {
  os::CodePage page;  ///< UTF-8 needs none
  std::string_view name;
  std::string_view mark;
};
constexpr Encoding kUtf8{{}, "UTF-8", "\xEF\xBB\xBF"};
constexpr Encoding kUtf16Little{os::CodePage::utf16_little, "UTF-16", "\xFF\xFE"};
constexpr Encoding kUtf16Big{os::CodePage::utf16_big, "UTF-16", "\xFE\xFF"};
constexpr Encoding kShiftJis{os::CodePage::shift_jis, "Shift-JIS"};
constexpr Encoding kWindows1252{os::CodePage::windows_1252, "Windows-1252"};

/// 0 outside the text, also for an index that has wrapped below zero.
unsigned byte_at(std::string_view bytes, std::size_t index) {
  return index < bytes.size() ? static_cast<unsigned char>(bytes[index]) : 0;
}
bool within(unsigned byte, unsigned low, unsigned high) { return low <= byte && byte <= high; }
bool is_letter(unsigned byte) { return within(byte | 0x20, 'a', 'z'); }

/// Also true of UTF-8 with a few stray bytes, which is better refused than read as something else.
bool looks_like_utf8(std::string_view bytes) {
  std::size_t characters = 0;
  std::size_t strays = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const Character character = first_character(bytes.substr(at));
    characters += character.bytes > 1 ? 1 : 0;
    strays += character.is_valid ? 0 : 1;
    at += character.bytes;
  }
  return characters >= 2 * strays;
}

/// How far two bytes speak for Shift-JIS (above zero) or for Windows-1252 (below).
int evidence_of_pair(std::string_view bytes, std::size_t at) {
  const unsigned before = byte_at(bytes, at - 1);
  const unsigned lead = byte_at(bytes, at);
  const unsigned trail = byte_at(bytes, at + 1);
  if (lead >= 0xE0) return -1;  // a rare kanji, or a common accented letter
  // Kana and symbols, and leads that Windows-1252 leaves unassigned.
  if (lead <= 0x83 || lead == 0x87 || lead == 0x8D || lead == 0x8F || lead == 0x90 ||
      lead == 0x9D) {
    return 3;
  }
  if (lead == 0x85 || lead == 0x86) return -3;              // unassigned in Shift-JIS
  if (lead == 0x92 && within(before, 'a', 'z')) return -1;  // an apostrophe
  if (lead == 0x89 && trail == ']') return -1;              // [‰]
  if (trail >= 0x80) return 2;
  const bool in_a_word = is_letter(before) || is_letter(byte_at(bytes, at + 2));
  return is_letter(trail) && in_a_word ? -1 : 1;
}

/// Many texts are valid in both encodings, so this weighs which reading people would have written.
bool looks_like_shift_jis(std::string_view bytes) {
  const auto is_half_width_kana = [&](std::size_t i) {
    return within(byte_at(bytes, i), 0xA1, 0xDF);
  };
  long long evidence = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const unsigned lead = byte_at(bytes, at);
    const unsigned trail = byte_at(bytes, at + 1);
    std::size_t length = 1;
    if (is_half_width_kana(at)) {
      // Kana come in runs, where ², ·, ° and capitals with accents stand alone or among letters.
      while (is_half_width_kana(at + length)) ++length;
      const bool in_a_word =
          is_letter(byte_at(bytes, at - 1)) || is_letter(byte_at(bytes, at + length));
      const bool is_dot = lead == 0xA5;  // kN･m, not kN¥m
      evidence += length > 2 || (length == 2 && !in_a_word) || (is_dot && in_a_word) ? 2 : -1;
    } else if (within(lead, 0x81, 0xFC) && lead != 0xA0 && within(trail, 0x40, 0xFC) &&
               trail != 0x7F) {
      evidence += evidence_of_pair(bytes, at);
      length = 2;
    } else if (lead >= 0x80) {
      evidence -= 8;  // impossible in Shift-JIS
    }
    at += length;
  }
  return evidence > 0;
}

/// Without a mark, UTF-16 shows by the zero that stands beside each ASCII character.
const Encoding* unmarked_utf16(std::string_view opening) {
  const auto is_text = [](unsigned byte) { return within(byte, ' ', '~') || within(byte, 9, 13); };
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t at = 0; at + 1 < opening.size(); at += 2) {
    little += is_text(byte_at(opening, at)) && opening[at + 1] == 0 ? 1 : 0;
    big += opening[at] == 0 && is_text(byte_at(opening, at + 1)) ? 1 : 0;
  }
  // Between two ASCII bytes, a lone zero is damage to narrow text.
  const std::size_t most = std::max(little, big);
  const bool has_high = !std::ranges::all_of(opening, is_ascii);
  if (most == 0 || most * (has_high ? 40 : 4) < opening.size()) return nullptr;
  return little >= big ? &kUtf16Little : &kUtf16Big;
}

}  // namespace

class TextDecoder::Stream {
 public:
  explicit Stream(std::string file) : file_(std::move(file)) {}

  void decode(std::string_view bytes, bool last, std::string& text) {
    pending_ += bytes;
    if (!opened_) {
      if (pending_.size() < kOpeningBytes && !last) return;
      read_opening();
    }
    if (encoding_ == nullptr) {
      const auto ascii = std::ranges::find_if_not(pending_, is_ascii) - pending_.begin();
      pass_on(static_cast<std::size_t>(ascii), text);
      if (pending_.empty() || (pending_.size() < kEvidenceBytes && !last)) return;
      choose_narrow_encoding(last);
    }
    const bool is_valid = encoding_ == &kUtf8 ? check_utf8(text) : convert(text);
    if (!is_valid || (last && !pending_.empty())) {
      refuse(line_, fmt::format("the file reads as {}, but this line is not valid in it; "
                                "save the file as UTF-8",
                                encoding_->name));
    }
  }

  [[nodiscard]] std::string_view code_page() const {
    return encoding_ == &kShiftJis || encoding_ == &kWindows1252 ? encoding_->name : "";
  }

 private:
  [[noreturn]] void refuse(int line, std::string cause) const {
    throw InputError(Problem{.file = file_, .line = line, .cause = std::move(cause)});
  }

  void read_opening() {
    opened_ = true;
    if (pending_.starts_with("PK\3\4") || pending_.starts_with("\xD0\xCF\x11\xE0")) {
      refuse(0, "this is a workbook or an archive, not text");
    }
    if (pending_.starts_with("\x89HDF")) refuse(0, "this is an HDF5 file, not text");
    for (const Encoding* marked : {&kUtf8, &kUtf16Little, &kUtf16Big}) {
      if (!pending_.starts_with(marked->mark)) continue;
      while (pending_.starts_with(marked->mark)) pending_.erase(0, marked->mark.size());
      encoding_ = marked;
      return;
    }
    encoding_ = unmarked_utf16(std::string_view(pending_).substr(0, kOpeningBytes));
  }

  void choose_narrow_encoding(bool last) {
    std::string_view sample = pending_;
    // Bytes below '@' are whole characters in all three, so a cut there splits nothing.
    if (!last) sample = sample.substr(0, sample.find_last_of("\n\r\t ,;"));
    const std::string evidence = last_byte_ + std::string(sample);
    encoding_ = looks_like_utf8(evidence)        ? &kUtf8
                : looks_like_shift_jis(evidence) ? &kShiftJis
                                                 : &kWindows1252;
  }

  bool check_utf8(std::string& text) {
    std::size_t end = 0;
    while (end < pending_.size()) {
      const Character character = first_character(std::string_view(pending_).substr(end));
      if (!character.is_valid) break;
      end += character.bytes;
    }
    pass_on(end, text);
    return pending_.size() < 4;  // else it is not a character that the next piece completes
  }

  bool convert(std::string& text) {
    const auto converted = os::to_utf8(pending_, encoding_->page);
    if (!converted)
      refuse(0, fmt::format("this system cannot read {}; save the file as UTF-8", encoding_->name));
    pending_.erase(0, converted->bytes);
    append(converted->utf8, text);
    return converted->is_valid;
  }

  void pass_on(std::size_t count, std::string& text) {
    append(std::string_view(pending_).substr(0, count), text);
    pending_.erase(0, count);
  }

  /// Appends UTF-8 with its line ends made "\n".
  void append(std::string_view utf8, std::string& text) {
    const auto is_control = [](char c) { return static_cast<unsigned char>(c) < ' ' && c != '\t'; };
    while (!utf8.empty()) {
      const auto plain =
          static_cast<std::size_t>(std::ranges::find_if(utf8, is_control) - utf8.begin());
      text += utf8.substr(0, plain);
      if (plain > 0) last_byte_ = utf8[plain - 1];
      if (plain == utf8.size()) return;
      const char control = utf8[plain];
      if (control == '\r' || (control == '\n' && last_byte_ != '\r')) {
        text += '\n';
        line_ += line_ < INT32_MAX ? 1 : 0;
      } else if (control == '\v' || control == '\f') {
        text += ' ';
      } else if (control != '\n' && control != '\x1A') {  // DOS programs end a file with 0x1A
        refuse(line_, fmt::format("this is not a text file: it holds the control code 0x{:02X}",
                                  static_cast<int>(control)));
      }
      last_byte_ = control;
      utf8.remove_prefix(plain + 1);
    }
  }

  std::string file_;
  std::string pending_;                 ///< bytes not decoded yet
  const Encoding* encoding_ = nullptr;  ///< unknown while all is ASCII
  bool opened_ = false;
  char last_byte_ = ' ';
  int line_ = 1;
};

TextDecoder::TextDecoder(std::string file) : stream_(std::make_unique<Stream>(std::move(file))) {}
TextDecoder::~TextDecoder() = default;

void TextDecoder::decode(std::string_view bytes, std::string& text) {
  stream_->decode(bytes, false, text);
}

void TextDecoder::finish(std::string& text) { stream_->decode({}, true, text); }

std::string_view TextDecoder::code_page() const { return stream_->code_page(); }

std::string decode_text(std::string_view bytes, const std::string& file) {
  TextDecoder decoder(file);
  std::string text;
  decoder.decode(bytes, text);
  decoder.finish(text);
  return text;
}

}  // namespace mphi
