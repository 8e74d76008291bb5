#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/model/fields.hpp"
#include "mphi/engine/model/slips.hpp"
#include "mphi/engine/model/suggestions.hpp"

// Which values Fields refuses, how it words a mistake, and which key takes the blame.

namespace mphi {

std::string Fields::path_to(std::string_view key) const {
  const std::string path = parent_ != nullptr ? parent_->path_to(name_) : "";
  return path + (path.empty() || key.empty() ? "" : ".") + std::string(key);
}

Problem Fields::problem_at(std::string_view key, std::string cause) const {
  return {findings_.source->file, line_of(table_, key), path_to(key), std::move(cause)};
}

void Fields::refuse(std::string_view key, std::string cause) {
  Problem problem = problem_at(key, std::move(cause));
  const bool repeated = !ok() && !key.empty() && findings_.problems.back().key == problem.key;
  if (!repeated) findings_.problems.push_back(std::move(problem));
}

void Fields::refuse_in_model(const std::string& key, std::string cause) {
  const Source& source = *findings_.source;
  findings_.problems.push_back({source.file, line_of(source.root, key), key,
                                std::move(cause) + slips_text(findings_.slips, key)});
}

void Fields::refuse_conflict(std::string_view key, const std::string& cause) {
  const std::string path = path_to("");
  const std::string blamed = path_to(key);
  const std::vector<Problem>& slips = findings_.slips;
  const auto own = std::ranges::find_if(slips, [&](const Problem& slip) {
    return path.empty() ? slip.key.find('.') == std::string::npos
                        : slip.key.starts_with(path + ".");
  });
  if (own != slips.end() && std::ranges::count(slips, blamed, &Problem::key) == 0) {
    findings_.problems.push_back(*own);
    findings_.problems.back().cause +=
        fmt::format(". If it is meant, see {}: {}", key.empty() ? path : key, cause);
    return;
  }
  const bool is_default = !key.empty() && child_of(table_, key.substr(0, key.find('.'))) == nullptr;
  std::string given;
  std::string_view first;
  for (const Slot& slot : slots_) {
    if (slot.given == nullptr || !slot.value || slot.key->measure.dimension != kStress) continue;
    if (given.empty()) first = slot.name;
    given += fmt::format("{} {} = {}", given.empty() ? "with" : ",", slot.name,
                         shown(*slot.value, kStress));
  }
  if (!is_default || given.empty()) return refuse(key, cause + slips_text(slips, blamed));
  refuse(child_of(table_, "E") != nullptr ? "E" : first,
         fmt::format("{}, see {}: {}", given, key, cause));
}

void Fields::refuse_choice(std::string_view key, std::string_view given) {
  refuse(key, in_quotes(given) + " is unknown" +
                  suggest(given, slot_of(key).key->choices(), &Choice::name));
}

double Fields::checked(const Slot& slot, double value) {
  const Range& range = slot.key->range;
  const bool is_outside =
      value < range.least || value > range.most || (range.excludes_least && value == range.least);
  if (slot.key->type == Key::Type::whole && (is_outside || value != std::floor(value))) {
    refuse(slot.name,
           fmt::format("must be a whole number from {:.0f} to {:.0f}", range.least, range.most));
    return std::max(range.least, 1.0);
  }
  if (is_outside) refuse(slot.name, std::string(range.refusal));
  return value;
}

void Fields::check_size(const Slot& slot, double value) {
  const Measure& usual = slot.key->measure;
  const double size = std::abs(value);
  if (size > usual.most || (size > 0 && size < usual.least)) {
    warn_of_slip(slot.name, unusual(value, usual.dimension, units(), size < usual.least));
  }
}

void Fields::warn_of_slip(std::string_view key, std::string cause) {
  if (std::ranges::count(findings_.slips, path_to(key), &Problem::key) > 0) return;
  warn(key, std::move(cause));
  findings_.slips.push_back(findings_.warnings.back());
}

void Fields::warn(std::string_view key, std::string cause) {
  findings_.warnings.push_back(problem_at(key, std::move(cause)));
}

void Fields::read_unused(const std::function<void()>& read) {
  std::vector<Problem>& problems = findings_.problems;
  const auto earlier = static_cast<std::ptrdiff_t>(earlier_problems_);
  const std::size_t warnings = findings_.warnings.size();
  const std::size_t slips = findings_.slips.size();
  read();
  const auto is_known = [&](const Problem& problem) {
    return std::ranges::count(findings_.unknown_keys, problem.key) == 0;
  };
  problems.erase(std::remove_if(problems.begin() + earlier, problems.end(), is_known),
                 problems.end());
  findings_.warnings.resize(warnings);
  findings_.slips.resize(slips);
}

void Fields::refuse_unknown_keys() {
  if (skipped_ || matched_ == entries_of(&table_).size()) return;
  for (const Input::Entry& entry : entries_of(&table_)) {
    if (std::ranges::count(slots_, entry.key, &Slot::name) > 0) continue;
    findings_.unknown_keys.push_back(path_to(entry.key));
    findings_.problems.push_back({findings_.source->file, entry.input.line, path_to(entry.key),
                                  "unknown key" + suggest(entry.key, slots_, &Slot::name)});
  }
}

Tree Fields::finish() {
  refuse_unknown_keys();
  return std::move(values_);
}

}  // namespace mphi
