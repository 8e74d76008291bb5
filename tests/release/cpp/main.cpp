#include <cstdio>
#include <exception>
#include <utility>
#include <vector>

#include "pin.hpp"

namespace {

int failures = 0;

auto& tests() {
  static std::vector<std::pair<const char*, void (*)()>> all;
  return all;
}

}  // namespace

void pin::expect(bool holds, const char* condition, const char* file, int line) {
  if (holds) return;
  ++failures;
  std::fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
}

bool pin::enrol(const char* name, void (*test)()) {
  tests().emplace_back(name, test);
  return true;
}

/// Writes its files in the current folder.
int main() {
  for (const auto& [name, test] : tests()) {
    try {
      test();
    } catch (const std::exception& error) {
      ++failures;
      std::fprintf(stderr, "%s threw: %s\n", name, error.what());
    }
  }
  return failures == 0 && !tests().empty() ? 0 : 1;
}
