#include "mphi/engine/batch/validation_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "mphi/engine/io/read_double.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

std::string fixed(double value, int decimals, std::string_view unit = "") {
  return std::isfinite(value) ? fmt::format("{:.{}f}{}", value, decimals, unit) : "-";
}

/// Remarks on specimens. Those that differ only in their numbers become one, with ranges.
class Remarks {
 public:
  /// `remark` and `specimen` outlive this.
  void add(std::string_view remark, const Specimen& specimen) {
    std::vector<Word> words;
    std::ranges::transform(split(remark, " "), std::back_inserter(words), word_of);
    const auto is_alike = [&](const Gathered& other) {
      return std::ranges::equal(words, other.words, [](const Word& a, const Word& b) {
        return a.rest == b.rest && a.least.text.empty() == b.least.text.empty();
      });
    };
    auto alike = std::ranges::find_if(gathered_, is_alike);
    if (alike == gathered_.end()) alike = gathered_.insert(alike, {.words = words});
    for (std::size_t i = 0; i < words.size(); ++i) {
      Word& word = alike->words[i];
      word.least = std::ranges::min(word.least, words[i].least, {}, &Number::value);
      word.most = std::ranges::max(word.most, words[i].most, {}, &Number::value);
    }
    if (alike->seen.insert(specimen.name).second)
      append_item(alike->names, one_line(specimen.name), ", ");
  }

  /// Past `most_names`, the specimens are only counted.
  [[nodiscard]] std::vector<std::string> texts(std::size_t most_names) const {
    std::vector<std::string> lines;
    for (const Gathered& remark : gathered_) {
      std::string& line = lines.emplace_back(remark.seen.size() > most_names
                                                 ? fmt::format("{} specimens:", remark.seen.size())
                                                 : remark.names + ":");
      for (const Word& word : remark.words) {
        line += fmt::format(" {}", word.least.text);
        if (word.most.value > word.least.value) line += fmt::format(" to {}", word.most.text);
        line += word.rest;
      }
    }
    return lines;
  }

 private:
  struct Number {
    double value = 0;
    std::string_view text;
  };
  /// A number and the punctuation after it, or else all `rest`.
  struct Word {
    Number least;
    Number most;
    std::string_view rest;
  };
  struct Gathered {
    std::vector<Word> words;
    std::string names;
    std::set<std::string_view> seen;
  };

  static Word word_of(std::string_view text) {
    const std::string_view digits = text.substr(0, text.find_last_not_of(",:;.)") + 1);
    const char* const end = digits.data() + digits.size();
    Number number{.text = digits};
    const auto read = read_double(digits.data(), end, number.value);
    if (read.ec != std::errc() || read.ptr != end || !std::isfinite(number.value)) {
      return {.rest = text};
    }
    return {number, number, text.substr(digits.size())};
  }

  std::vector<Gathered> gathered_;
};

}  // namespace

TextRows specimen_rows(const Comparison& comparison) {
  const DisplayUnit unit = display_unit_of(comparison);
  const auto shown = [&](double value) {
    return std::isfinite(value) ? display_number(value / unit.scale) : "-";
  };
  TextRows rows{{"specimen", "group", "measured", "calculated", "ratio"},
                {"", "", unit.symbol, unit.symbol}};
  for (const Specimen& specimen : comparison.specimens) {
    rows.push_back({one_line(specimen.name), one_line(specimen.group), shown(specimen.measured),
                    shown(specimen.calculated), fixed(ratio_of(specimen), 3)});
    for (const auto& [header, cell] : specimen.notes) {
      if (&specimen == comparison.specimens.data()) rows[0].push_back(one_line(header));
      rows.back().push_back(one_line(cell));
    }
  }
  if (comparison.groups.empty()) {
    for (auto& row : rows) row.erase(row.begin() + 1);
  }
  return rows;
}

std::vector<std::string> statistics_titles(std::vector<std::string> titles) {
  titles.insert(titles.end(), {"count", "mean", "CoV", "minimum", "below 1", "left out"});
  return titles;
}

TextRows statistics_rows(const Comparison& comparison, bool by_group) {
  TextRows rows;
  const auto add = [&](const std::string& name, const Statistics& of, std::size_t among) {
    rows.push_back({name, std::to_string(of.count), fixed(of.mean, 3), fixed(100 * of.cov, 1, " %"),
                    fixed(of.minimum, 3), fixed(100 * of.share_below_one, 0, " %"),
                    std::to_string(among - of.count)});
  };
  const std::vector<Specimen>& specimens = comparison.specimens;
  for (const Statistics& of : comparison.groups) {
    if (!by_group) break;
    add(of.group.empty() ? "(no group)" : one_line(of.group), of,
        static_cast<std::size_t>(std::ranges::count(specimens, of.group, &Specimen::group)));
  }
  add(covers_none(comparison) ? "does not apply" : "all", comparison.all, specimens.size());
  if (comparison.in_range && comparison.in_range->count < comparison.all.count)
    add("in range", *comparison.in_range, specimens.size());
  return rows;
}

std::string_view outcome_of(const Specimen& specimen) {
  if (specimen.applies) return name_of(specimen.status);
  return specimen.is_measured ? "not-applicable" : "not-measured";
}

std::map<std::string_view, std::size_t> left_out_of(const Comparison& comparison) {
  std::map<std::string_view, std::size_t> counts;
  for (const Specimen& specimen : comparison.specimens) ++counts[outcome_of(specimen)];
  counts.erase(name_of(RowStatus::ok));
  if (comparison.unmeasured > 0) counts["empty"] = comparison.unmeasured;
  return counts;
}

std::string account_of(const Comparison& comparison) {
  std::string text;
  for (const auto& [outcome, count] : left_out_of(comparison))
    append_item(text, fmt::format("{} {}", count, outcome), ", ");
  if (text.empty()) return "";
  return fmt::format("{} of {} compared; {}", comparison.all.count,
                     comparison.specimens.size() + comparison.unmeasured, text);
}

std::string short_name_of(const Comparison& comparison) {
  std::string_view name = comparison.result;
  for (const std::string_view start : {"checks.", "beam.rules.", "beam.events."}) {
    if (name.starts_with(start)) name.remove_prefix(start.size());
  }
  return std::string(name.ends_with(".capacity") ? name.substr(0, name.rfind('.')) : name);
}

std::vector<std::string> why_left_out(const Comparison& comparison, std::size_t most_names) {
  Remarks remarks;
  for (const Specimen& specimen : comparison.specimens) {
    if (!specimen.message.empty()) remarks.add(specimen.message, specimen);
  }
  return remarks.texts(most_names);
}

std::vector<std::string> warnings_of(std::span<const Comparison> dataset, std::size_t most_names) {
  Remarks remarks;
  for (const Comparison& comparison : dataset) {
    for (const Specimen& specimen : comparison.specimens) {
      for (const auto warning : split(specimen.warnings, " | ")) remarks.add(warning, specimen);
    }
  }
  return remarks.texts(most_names);
}

std::vector<std::span<const Comparison>> runs_of(std::span<const Comparison> comparisons,
                                                 std::string Comparison::*shared) {
  std::vector<std::span<const Comparison>> runs;
  while (!comparisons.empty()) {
    const auto is_other = [&](const Comparison& each) {
      return each.file != comparisons[0].file || each.*shared != comparisons[0].*shared;
    };
    runs.emplace_back(comparisons.begin(), std::ranges::find_if(comparisons, is_other));
    comparisons = comparisons.subspan(runs.back().size());
  }
  return runs;
}

}  // namespace mphi
