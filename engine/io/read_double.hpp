#pragma once

#include <charconv>
#include <version>

// libc++ reads floating point only from version 20, and Apple's and Emscripten's are older.
#if !defined(__cpp_lib_to_chars)
#include <fast_float/fast_float.h>
#endif

namespace mphi {

/// As std::from_chars: exact, and whatever the locale.
inline std::from_chars_result read_double(const char* first, const char* last, double& value) {
#if defined(__cpp_lib_to_chars)
  return std::from_chars(first, last, value);
#else
  const auto [end, error] = fast_float::from_chars(first, last, value);
  return {end, error};
#endif
}

}  // namespace mphi
