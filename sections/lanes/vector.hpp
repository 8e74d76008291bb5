#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if defined(__AVX__)
#include <immintrin.h>
#endif

// Lanes of doubles, on the compiler's own vector types. The file that includes this defines
// MPHI_LANES, a namespace of its own, and MPHI_VECTOR_BYTES, and is compiled for one instruction
// set.

namespace mphi::MPHI_LANES {

using Doubles = double __attribute__((vector_size(MPHI_VECTOR_BYTES)));
using Bits = std::uint64_t __attribute__((vector_size(MPHI_VECTOR_BYTES)));

inline constexpr std::size_t kPerRegister = MPHI_VECTOR_BYTES / sizeof(double);
inline constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63U;

/// Calls work(i) for each register, unrolled.
template <std::size_t Registers, class Work>
[[gnu::always_inline]] inline void for_each_register(Work work) {
  if constexpr (Registers > 1) for_each_register<Registers - 1>(work);
  work(Registers - 1);
}

// What each instruction set does its own way. A `Truth` holds a condition for each lane of a
// register. Left to itself, GCC widens AVX-512's masks to vectors, and makes a comparison and a
// blend of a minimum against a constant.
#if defined(__AVX512F__) && MPHI_VECTOR_BYTES == 64
using Truth = __mmask8;
inline Truth is_below(Doubles a, Doubles b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
inline Truth is_at_most(Doubles a, Doubles b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
inline bool any_of(Truth truth) { return truth != 0; }
inline Doubles pick(Truth truth, Doubles yes, Doubles no) {
  return _mm512_mask_blend_pd(truth, no, yes);
}
inline Doubles lesser_of(Doubles a, Doubles b) { return _mm512_maskz_min_pd(0xff, a, b); }
inline Doubles greater_of(Doubles a, Doubles b) { return _mm512_maskz_max_pd(0xff, a, b); }
#else
using Truth = Bits;  // all ones or all zeros in each lane
inline Truth is_below(Doubles a, Doubles b) { return Truth(a < b); }
inline Truth is_at_most(Doubles a, Doubles b) { return Truth(a <= b); }
#if defined(__AVX__) && MPHI_VECTOR_BYTES == 32
inline bool any_of(Truth truth) { return _mm256_movemask_pd(__m256d(truth)) != 0; }
inline Doubles pick(Truth truth, Doubles yes, Doubles no) {
  return _mm256_blendv_pd(no, yes, __m256d(truth));
}
inline Doubles lesser_of(Doubles a, Doubles b) { return _mm256_min_pd(a, b); }
inline Doubles greater_of(Doubles a, Doubles b) { return _mm256_max_pd(a, b); }
#else
inline bool any_of(Truth truth) {
  std::uint64_t found = 0;
  for (std::size_t i = 0; i < kPerRegister; ++i) found |= truth[i];
  return found != 0;
}
inline Doubles pick(Truth truth, Doubles yes, Doubles no) {
  return Doubles((truth & Bits(yes)) | (~truth & Bits(no)));
}
inline Doubles lesser_of(Doubles a, Doubles b) { return a < b ? a : b; }
inline Doubles greater_of(Doubles a, Doubles b) { return a > b ? a : b; }
#endif
#endif

template <std::size_t Registers>
struct MaskOf {
  std::array<Truth, Registers> part;
};

/// Several registers, so that one's work hides another's latency.
template <std::size_t Registers>
struct LanesOf {
  static constexpr std::size_t kCount = Registers * kPerRegister;
  using Lanes = LanesOf;
  using Mask = MaskOf<Registers>;

  LanesOf(double value) {
    for_each_register<Registers>([&](std::size_t i) { part[i] = value - Doubles{}; });
  }

  /// Register i is make(i).
  template <class Result = Lanes, class Make>
  [[gnu::always_inline]] static Result of(Make make) {
    Result result{0};
    using Register = typename decltype(result.part)::value_type;
    for_each_register<Registers>([&](std::size_t i) { result.part[i] = Register(make(i)); });
    return result;
  }

  static Lanes load(const double* values) {
    return of([&](std::size_t i) {
      Doubles loaded;
      std::memcpy(&loaded, values + i * kPerRegister, sizeof(Doubles));
      return loaded;
    });
  }
  void store(double* values) const {
    for_each_register<Registers>([&](std::size_t i) {
      const Doubles stored = part[i];
      std::memcpy(values + i * kPerRegister, &stored, sizeof(Doubles));
    });
  }

  // As friends, these take a double for either argument.
  friend Lanes operator+(Lanes a, Lanes b) {
    return of([&](std::size_t i) { return a.part[i] + b.part[i]; });
  }
  friend Lanes operator-(Lanes a, Lanes b) {
    return of([&](std::size_t i) { return a.part[i] - b.part[i]; });
  }
  friend Lanes operator*(Lanes a, Lanes b) {
    return of([&](std::size_t i) { return a.part[i] * b.part[i]; });
  }
  friend Lanes operator/(Lanes a, Lanes b) {
    return of([&](std::size_t i) { return a.part[i] / b.part[i]; });
  }
  friend Lanes operator-(Lanes a) {
    return of([&](std::size_t i) { return -a.part[i]; });
  }
  friend Mask operator<(Lanes a, Lanes b) {
    return of<Mask>([&](std::size_t i) { return is_below(a.part[i], b.part[i]); });
  }
  friend Mask operator<=(Lanes a, Lanes b) {
    return of<Mask>([&](std::size_t i) { return is_at_most(a.part[i], b.part[i]); });
  }
  friend Mask operator>(Lanes a, Lanes b) { return b < a; }
  friend Mask operator>=(Lanes a, Lanes b) { return b <= a; }
  friend Lanes min(Lanes a, Lanes b) {
    return of([&](std::size_t i) { return lesser_of(a.part[i], b.part[i]); });
  }
  friend Lanes max(Lanes a, Lanes b) {
    return of([&](std::size_t i) { return greater_of(a.part[i], b.part[i]); });
  }
  friend Lanes copysign(Lanes size, Lanes sign) {
    return of([&](std::size_t i) {
      return (Bits(sign.part[i]) & kSignBit) | (Bits(size.part[i]) & ~kSignBit);
    });
  }
  friend Lanes abs(Lanes a) {
    return of([&](std::size_t i) { return Bits(a.part[i]) & ~kSignBit; });
  }

  std::array<Doubles, Registers> part;
};

/// The integrators' sums leave room for no more registers. A long chain with no sums gains from
/// the wider kind, which is a whole batch where the registers allow.
using Lanes = LanesOf<2>;
using FewLanes = LanesOf<1>;
using WideLanes = LanesOf<kPerRegister == 4 ? 4 : 2>;

template <std::size_t Registers>
bool any_lane(MaskOf<Registers> mask) {
  Truth either{};
  for_each_register<Registers>([&](std::size_t i) { either |= mask.part[i]; });
  return any_of(either);
}

template <std::size_t Registers>
bool all_lanes(MaskOf<Registers> mask) {
  Truth each = mask.part[0];
  for_each_register<Registers>([&](std::size_t i) { each &= mask.part[i]; });
  return !any_of(Truth(~each));
}

template <std::size_t Registers>
LanesOf<Registers> select(MaskOf<Registers> mask, std::type_identity_t<LanesOf<Registers>> yes,
                          std::type_identity_t<LanesOf<Registers>> no) {
  return LanesOf<Registers>::of(
      [&](std::size_t i) { return pick(mask.part[i], yes.part[i], no.part[i]); });
}

template <std::size_t Registers>
LanesOf<Registers> sqrt(LanesOf<Registers> a) {
  for (Doubles& part : a.part) {
    for (std::size_t i = 0; i < kPerRegister; ++i) part[i] = __builtin_sqrt(part[i]);
  }
  return a;
}

inline double sum_of(Lanes a) {
  const Doubles both = a.part[0] + a.part[1];
  double sum = 0;
  for (std::size_t i = 0; i < kPerRegister; ++i) sum += both[i];
  return sum;
}

/// Adding this rounds a double to a whole number, which is then in its lowest bits.
inline constexpr double kRounder = 0x1.8p52;
// ln 2 in two parts, the first with few enough digits that a whole multiple of it is exact.
inline constexpr double kLn2High = 0x1.62e42feep-1;
inline constexpr double kLn2Low = 0x1.a39ef35793c76p-33;

/// Within about 3e-16. Arguments are held to +-700, so it neither overflows nor underflows.
template <std::size_t Registers>
[[gnu::always_inline]] inline LanesOf<Registers> exp(LanesOf<Registers> x) {
  using Real = LanesOf<Registers>;
  x = min(max(x, -700), 700);
  const Real rounded = x * 1.4426950408889634 + kRounder;
  const Real twos = rounded - kRounder;
  const Real r = x - twos * kLn2High - twos * kLn2Low;
  // Taylor's series to r^12, grouped so that its terms do not wait for one another.
  const Real r2 = r * r;
  const Real r4 = r2 * r2;
  const Real low = (1 + r) + r2 * (1. / 2 + r * (1. / 6));
  const Real middle = (1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040));
  const Real high = (1. / 40320 + r * (1. / 362880)) + r2 * (1. / 3628800 + r * (1. / 39916800));
  const Real sum = low + r4 * (middle + r4 * (high + r4 * (1. / 479001600)));
  return Real::of(
      [&](std::size_t i) { return Bits(sum.part[i]) + (Bits(rounded.part[i]) << 52U); });
}

/// Within about 3e-16, for x >= 0. Zero gives about -709.
template <std::size_t Registers>
[[gnu::always_inline]] inline LanesOf<Registers> log(LanesOf<Registers> x) {
  using Real = LanesOf<Registers>;
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  x = abs(x);  // a zero may have a sign
  // x = 2^twos * m with m between the roots of 1/2 and 2, and log m = 2 atanh((m - 1) / (m + 1)).
  const auto biased = [&](std::size_t i) { return (Bits(x.part[i]) + (kOne - kRootHalf)) >> 52U; };
  const Real m =
      Real::of([&](std::size_t i) { return Bits(x.part[i]) + kOne - (biased(i) << 52U); });
  const Real twos = Real::of([&](std::size_t i) { return biased(i) | kTwoTo52; }) - (0x1p52 + 1023);
  const Real s = (m - 1) / (m + 1);
  const Real s2 = s * s;
  const Real s4 = s2 * s2;
  const Real s8 = s4 * s4;
  const Real low = (2. / 3 + s2 * (2. / 5)) + s4 * (2. / 7 + s2 * (2. / 9));
  const Real high = (2. / 11 + s2 * (2. / 13)) + s4 * (2. / 15 + s2 * (2. / 17));
  return twos * kLn2High +
         (2 * s + (s * s2 * (low + s8 * (high + s8 * (2. / 19))) + twos * kLn2Low));
}

}  // namespace mphi::MPHI_LANES
