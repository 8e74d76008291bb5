#include "mphi/engine/model/suggestions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "mphi/engine/io/text.hpp"

namespace mphi {
std::size_t edit_distance(std::string_view first, std::string_view second) {
  std::vector<std::size_t> row(second.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : first) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == second[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

std::string suggest(std::string_view given, std::span<const std::string_view> known) {
  if (known.empty()) return "; there are none to choose from";
  constexpr std::size_t kMostCompared = 100;
  if (known.size() > kMostCompared) return "";
  constexpr std::size_t kLongestCompared = 64;
  const std::string typed = folded(given.substr(0, kLongestCompared));
  const auto distance = [&](std::string_view name) {
    const std::string candidate = folded(name.substr(0, kLongestCompared));
    const bool contained = typed.size() > 2 && candidate.find(typed) != std::string::npos;
    return std::min(edit_distance(typed, candidate), contained ? 2 : kLongestCompared);
  };
  const std::string_view nearest = *std::ranges::min_element(known, {}, distance);
  if (distance(nearest) > std::max<std::size_t>(2, typed.size() / 2)) {
    return "; known here: " + listed(known);
  }
  return fmt::format("; did you mean {}? Known here: {}", nearest, listed(known));
}

}  // namespace mphi
