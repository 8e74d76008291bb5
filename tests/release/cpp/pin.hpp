#pragma once

// The least that these tests need, so that they depend on the installed package alone.

#include <cmath>
#include <cstdint>

namespace pin {

void expect(bool holds, const char* condition, const char* file, int line);
/// Adds a test to those that main runs.
bool enrol(const char* name, void (*test)());

inline bool near(double value, double expected, double share = 1e-7) {
  return std::abs(value - expected) <= share * std::abs(expected);
}

/// Whether these are the first members of an aggregate, in order and with none between them, so
/// that a list in braces fills them as it did.
template <class Aggregate, class... Members>
bool starts_with(const Aggregate& aggregate, const Members&... members) {
  static_assert(requires { Aggregate{members...}; });
  auto end = reinterpret_cast<std::uintptr_t>(&aggregate);
  const auto is_next = [&]<class Member>(const Member& member) {
    const std::uintptr_t start = (end + alignof(Member) - 1) / alignof(Member) * alignof(Member);
    end = start + sizeof(Member);
    return reinterpret_cast<std::uintptr_t>(&member) == start;
  };
  return (is_next(members) && ...);
}

/// Whether `work` throws an Error that passes `test`.
template <class Error, class Work, class Test>
bool throws(Work work, Test test) {
  try {
    work();
  } catch (const Error& error) {
    return test(error);
  }
  return false;
}

template <class Error, class Work>
bool throws(Work work) {
  return throws<Error>(work, [](const Error& error) { return *error.what() != '\0'; });
}

/// Of a 300 mm wide rectangle whose steel pulls with `force` at `depth`. Concrete of 30 MPa, with a
/// parabola to 0.002 and flat to 0.0035, pushes with 17/21 b x fc at 99/238 x from the top.
inline double block_depth(double force) { return force / (17.0 / 21 * 300 * 30); }
inline double strength(double force = 1500 * 400, double depth = 540) {
  return force * (depth - 99.0 / 238 * block_depth(force));
}

}  // namespace pin

#define EXPECT(...) pin::expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define MEMBERS(...) EXPECT(pin::starts_with(__VA_ARGS__))
#define PIN(name)                                                 \
  static void name();                                             \
  static const bool name##_is_enrolled = pin::enrol(#name, name); \
  static void name()
