#include "mphi/engine/errors.hpp"

#include <utility>

#include "mphi/engine/io/text.hpp"

namespace mphi {

std::string describe(const Problem& problem) {
  std::string text = problem.file;
  if (problem.line > 0) text += (text.empty() ? "line " : ":") + std::to_string(problem.line);
  if (!text.empty()) text += ": ";
  if (!problem.key.empty()) text += problem.key + ": ";
  return text + problem.cause;
}

InputError::InputError(std::vector<Problem> problems)
    : std::runtime_error(listed(problems, describe, "\n")), problems_(std::move(problems)) {}

}  // namespace mphi
