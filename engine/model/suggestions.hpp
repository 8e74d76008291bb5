#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/io/text.hpp"

// Help for input that is wrong, or looks it.

namespace mphi {

/// The fewest letters to add, drop or replace to turn one into the other.
std::size_t edit_distance(std::string_view first, std::string_view second);

/// Text to follow "unknown X": the nearest known name, and then all of them.
std::string suggest(std::string_view given, std::span<const std::string_view> known);

/// The same for items that have a `name`.
std::string suggest(std::string_view given, const auto& items, auto name) {
  std::vector<std::string_view> known;
  for (const auto& item : items) known.emplace_back(std::invoke(name, item));
  return suggest(given, known);
}

}  // namespace mphi
