#include "mphi/engine/model/toml_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/limits.hpp"

namespace mphi {
namespace {

constexpr std::size_t kAbsent = std::string_view::npos;

/// What the text holds up to the end of a line, outside its quotation marks and comments.
struct Scan {
  std::string_view quote;  ///< the marks that will close the open text
  int brackets = 0;
  int deepest = 0;  ///< in brackets, or in the parts of a dotted key
  std::size_t keys = 0;
  std::size_t commas = 0;
  bool has_wide = false;  ///< on this line
};

/// Passes over a text up to the end of its closing marks, or of the line.
std::size_t end_of_text(std::string_view line, std::size_t at, std::string_view& quote) {
  for (; at < line.size(); ++at) {
    if (line[at] == '\\' && quote[0] == '"') {
      ++at;
    } else if (line[at] == quote[0] && line.substr(at).starts_with(quote)) {
      // A long text may end with marks of its own, just before the closing three.
      const std::size_t end = quote.size() == 1 ? at + 1 : line.find_first_not_of(quote, at);
      quote = {};
      return std::min(end, line.size());
    }
  }
  return line.size();
}

Scan scanned(Scan scan, std::string_view line) {
  scan.has_wide = false;
  if (scan.quote.size() == 1) scan.quote = {};
  const bool is_header = scan.quote.empty() && scan.brackets == 0 && trimmed(line).starts_with('[');
  int parts = 1;
  for (std::size_t at = 0; at < line.size();) {
    if (!scan.quote.empty()) {
      at = end_of_text(line, at, scan.quote);
      continue;
    }
    const char letter = line[at];
    if (letter == '#') break;
    if (letter == '"' || letter == '\'') {
      const std::string_view triple = letter == '"' ? R"(""")" : "'''";
      scan.quote = triple.substr(0, line.substr(at).starts_with(triple) ? 3 : 1);
    }
    at += std::max<std::size_t>(1, scan.quote.size());
    scan.has_wide |= !is_ascii(letter);
    if (letter == '.') ++parts;
    if (letter == '[' || letter == '{') ++scan.brackets;
    if ((letter == ']' || letter == '}') && scan.brackets > 0) --scan.brackets;
    scan.deepest = std::max({scan.deepest, scan.brackets, parts});
    if (letter == '=' || (letter == ']' && is_header && scan.brackets == 0)) {
      scan.keys += std::exchange(parts, 1);
    }
    if (letter == ',') {
      ++scan.commas;
      parts = 1;
    }
  }
  return scan;
}

/// Empty within the limits.
std::string limit_passed(const Scan& scan) {
  if (scan.deepest > kMostNesting) {
    return fmt::format("is nested too deeply; the limit is {} levels", kMostNesting);
  }
  if (scan.keys > kMostKeys) return fmt::format("the file passes the limit of {} keys", kMostKeys);
  if (scan.commas > kMostValues) {
    return fmt::format("the file passes the limit of {} values", kMostValues);
  }
  return "";
}

/// Narrowed, and without the invisible characters that come with text pasted from elsewhere.
std::string retyped(std::string_view line) {
  std::string plain = narrowed(line);
  std::string visible;
  for (std::string_view rest = plain; !rest.empty();) {
    const bool is_invisible = rest.starts_with("\u200B") || rest.starts_with("\uFEFF");
    if (!is_invisible) visible += rest[0];
    rest.remove_prefix(is_invisible ? 3 : 1);
  }
  return visible;
}

std::string advice_on(std::string_view line) {
  line = line.substr(0, line.find('#'));
  for (const std::string_view curly : {"“", "”", "‘", "’"}) {
    if (line.find(curly) != kAbsent) return "; use straight quotes (\")";
  }
  const std::size_t equals = line.find('=');
  const std::string_view key = line.substr(0, equals);
  if (!std::ranges::all_of(key, is_ascii) && key.find_first_of("\"'") == kAbsent) {
    return "; a comment starts with #, and a name with such letters goes in quotes, as in "
           "[bars.\"下端\"]";
  }
  if (equals == kAbsent || line.find_first_of("\"'[{") != kAbsent) return "";
  const std::string_view value = trimmed(line.substr(equals + 1));
  if (value.find(',') != kAbsent) return "; write a number with a decimal point and no commas";
  if (value.find_first_not_of("0123456789.+-") != kAbsent) {
    return "; text, and a number with a unit, go in quotes: " + in_quotes(value);
  }
  const bool looks_odd = value.ends_with('.') || value.find_first_of("123456789") > 0;
  return looks_odd ? "; a number needs a digit on each side of its point, and no leading zero" : "";
}

}  // namespace

TomlLines::TomlLines(std::string_view typed, std::string file) : file_(std::move(file)) {
  if (typed.size() > kMostModelBytes) {
    throw InputError(Problem{
        .file = file_,
        .cause = fmt::format("the model is larger than the limit of {} bytes", kMostModelBytes)});
  }
  text_.reserve(typed.size());
  Scan before;
  for (int number = 1; !typed.empty(); ++number) {
    std::string_view line = typed.substr(0, typed.find('\n'));
    const bool is_ended = line.size() < typed.size();
    typed.remove_prefix(line.size() + (is_ended ? 1 : 0));
    const bool starts_afresh = before.quote.size() < 3 && before.brackets == 0;
    if (starts_afresh && line.starts_with("```")) line = {};  // the fence of a Markdown listing
    Scan after = scanned(before, line);
    std::string narrow;
    if (after.has_wide || after.quote.size() == 1) {
      line = narrow = retyped(line);
      after = scanned(before, line);
    }
    if (std::string cause = limit_passed(after); !cause.empty()) {
      throw InputError({file_, number, "", std::move(cause)});
    }
    stands_alone_.push_back(starts_afresh && after.quote.size() < 3 && after.brackets == 0 &&
                            !trimmed(line).starts_with('[') && line.find('=') != kAbsent);
    text_.append(line).append(is_ended ? "\n" : "");
    if (after.has_wide) refuse(number, "a letter outside ASCII stands outside quotes");
    before = after;
  }
}

void TomlLines::refuse(int line, const std::string& cause) {
  if (problems_.size() > kMostProblems) return;
  std::size_t start = 0;
  for (int i = 1; i < line && start < text_.size(); ++i) {
    start = std::min(text_.find('\n', start), text_.size() - 1) + 1;
  }
  const std::size_t length = std::min(text_.find('\n', start), text_.size()) - start;
  const std::string advice = advice_on(std::string_view(text_).substr(start, length));
  problems_.push_back({file_, line, "", "not valid TOML: " + cause + advice});
  const auto index = static_cast<std::size_t>(line) - 1;
  can_be_parsed_ &=
      index < stands_alone_.size() && stands_alone_[index] && problems_.size() <= kMostProblems;
  if (!can_be_parsed_) return;
  text_.replace(start, length, length, ' ');
  stands_alone_[index] = false;
}

}  // namespace mphi
