#include "mphi/engine/batch/row_labels.hpp"

#include <algorithm>
#include <map>
#include <string>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

struct Meaning {
  RowLabel label;
  bool qualifies;  ///< whether it also counts among other words
};

/// Each word is spelt as `squeezed` leaves it. 値 and "value" may follow any.
const std::map<std::string_view, Meaning>& known_words() {
  static const auto kWords = [] {
    std::map<std::string_view, Meaning> words;
    const auto add = [&](Meaning meaning, std::string_view list) {
      for (const std::string_view word : split(list, " ")) words[word] = meaning;
    };
    add({RowLabel::typical, true}, "mean means average averages avg ave median 平均 中央");
    add({RowLabel::typical, false}, "min max minimum maximum 最小 最大");
    add({RowLabel::statistic, true},
        "total totals subtotal grandtotal sum count stdev stdevs stdevp stddev stddeviation "
        "standarddev standarddeviation standarderror variance cov coefficientofvariation "
        "coeffofvariation coefofvariation "
        "合計 小計 総計 総和 標準偏差 変動係数 分散 個数 件数 データ数 試験体数");
    add({RowLabel::statistic, false}, "計");  // 設計 ends in it
    add({RowLabel::abbreviation, false}, "sd std cv se var n σ range");
    add({RowLabel::units, false}, "unit units 単位");
    return words;
  }();
  return kWords;
}

std::string squeezed(std::string_view text) {
  std::string word(text);
  std::erase_if(
      word, [](char c) { return std::string_view(" .:=%*-_").find(c) != std::string_view::npos; });
  for (const std::string_view ending : {"値", "values", "value"}) {
    if (word.ends_with(ending)) word.resize(word.size() - ending.size());
  }
  return word;
}

/// "CoV (%)" is "CoV", and "(Mean)" is "Mean".
std::string_view without_brackets(std::string_view text) {
  for (const auto& [open, close] :
       {std::pair<std::string_view, std::string_view>{"(", ")"}, {"[", "]"}, {"【", "】"}}) {
    const std::size_t start = text.find(open);
    if (start == std::string_view::npos || !text.ends_with(close)) continue;
    text.remove_suffix(close.size());
    return trimmed(start == 0 ? text.substr(open.size()) : text.substr(0, start));
  }
  return text;
}

bool is_qualified(std::string_view text) {
  const auto is_statistic = [](std::string_view part) {
    const auto known = known_words().find(squeezed(part));
    return known != known_words().end() && known->second.qualifies;
  };
  for (std::size_t gap = text.find(' '); gap != std::string_view::npos;
       gap = text.find(' ', gap + 1)) {
    if (is_statistic(text.substr(0, gap)) || is_statistic(text.substr(gap))) return true;
  }
  // Japanese has no spaces, and puts the statistic last.
  const std::string word = squeezed(text);
  return !word.empty() && !is_ascii(word.back()) &&
         std::ranges::any_of(known_words(), [&](const auto& known) {
           return known.second.qualifies && word.ends_with(known.first);
         });
}

}  // namespace

RowLabel label_of(std::string_view cell) {
  constexpr std::size_t kLongestLabelBytes = 120;
  if (cell.size() > kLongestLabelBytes) return RowLabel::none;
  const std::string lower = folded(cell);
  const std::string_view text = without_brackets(lower);
  const auto known = known_words().find(squeezed(text));
  if (known != known_words().end()) return known->second.label;
  return is_qualified(text) ? RowLabel::qualified : RowLabel::none;
}

std::string unit_in_cell(std::string_view cell) {
  constexpr std::array kNoUnit{"-",  "–",   "—",   "―",   "ー", "1",
                               "no", "no.", "nos", "pcs", "本", "個"};
  const std::string narrow = narrowed(cell);
  std::string_view text = trimmed(narrow);
  if ((text.starts_with('(') && text.ends_with(')')) ||
      (text.starts_with('[') && text.ends_with(']'))) {
    text = trimmed(text.substr(1, text.size() - 2));
  }
  return std::ranges::count(kNoUnit, folded(text)) > 0 ? "" : std::string(text);
}

bool marks_no_value(std::string_view cell) {
  constexpr std::array kMarks{"",  "-",  "--",  "---", "–",    "—",
                              "―", "ー", "n/a", "na",  "n.a.", "nan"};
  return std::ranges::count(kMarks, folded(cell)) > 0;
}

}  // namespace mphi
