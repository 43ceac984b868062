// The number type of the vector code: n of the CPU's vectors, worked on in turn.
//
// A logarithm is one long chain of dependent operations, and a CPU looks too few instructions ahead to overlap two of
// them. A pack interleaves the chains. The type has internal linkage, and so has every template that is given it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <xsimd/xsimd.hpp>

namespace fracmort::simd {
namespace {

using std::size_t;

#if XSIMD_WITH_EMULATED
using Architecture = xsimd::emulated<512>;
#else
using Architecture = xsimd::default_arch;
#endif
using Native = xsimd::batch<double, Architecture>;
constexpr size_t width = Native::size;

// FRACMORT_FLATTEN inlines all that a function calls, so that its vectors stay in registers. Under sanitizers or in
// emulation such functions would take many minutes to compile.
#ifdef FRACMORT_UNFORCED_INLINING
#undef XSIMD_INLINE
#define XSIMD_INLINE inline
#endif
#if defined(__GNUC__) && !defined(FRACMORT_UNFORCED_INLINING)
#define FRACMORT_FLATTEN __attribute__((flatten))
#else
#define FRACMORT_FLATTEN
#endif

// A function that does to each part what the expression does to part i.
#define FRACMORT_EACH(Result, signature, expression)            \
  friend XSIMD_INLINE Result signature {                        \
    Result result;                                              \
    for (size_t i = 0; i < n; ++i) result.part[i] = expression; \
    return result;                                              \
  }

template <size_t n>
struct Mask {
  Native::batch_bool_type part[n];

  FRACMORT_EACH(Mask, operator&&(const Mask & a, const Mask & b), a.part[i] & b.part[i])
  FRACMORT_EACH(Mask, operator||(const Mask & a, const Mask & b), a.part[i] | b.part[i])
  FRACMORT_EACH(Mask, operator!(const Mask & a), !a.part[i])

  friend XSIMD_INLINE bool any(const Mask& a) {
    auto either = a.part[0];
    for (size_t i = 1; i < n; ++i) either = either | a.part[i];
    return xsimd::any(either);
  }
  friend XSIMD_INLINE bool all(const Mask& a) { return !any(!a); }
};

template <size_t n>
struct Pack {
  using Bits = xsimd::batch<std::uint64_t, Architecture>;

  static constexpr size_t parts = n;

  Native part[n];

  Pack() = default;
  XSIMD_INLINE Pack(double number) {
    for (size_t i = 0; i < n; ++i) part[i] = Native(number);
  }
  template <size_t one, std::enable_if_t<one == 1 && n != 1, int> = 0>
  XSIMD_INLINE Pack(const Pack<one>& vector) {
    for (size_t i = 0; i < n; ++i) part[i] = vector.part[0];
  }

  // A vector of equal numbers for each of n numbers.
  static XSIMD_INLINE Pack spread(const double* numbers) {
    Pack result;
    for (size_t i = 0; i < n; ++i) result.part[i] = Native(numbers[i]);
    return result;
  }

  static XSIMD_INLINE Pack load(const double* from) {
    Pack result;
    for (size_t i = 0; i < n; ++i) result.part[i] = Native::load_unaligned(from + i * width);
    return result;
  }

  XSIMD_INLINE void store(double* to) const {
    for (size_t i = 0; i < n; ++i) part[i].store_unaligned(to + i * width);
  }

  XSIMD_INLINE Pack<1> operator[](size_t i) const {
    Pack<1> one;
    one.part[0] = part[i];
    return one;
  }

  XSIMD_INLINE Pack& operator+=(const Pack& other) { return *this = *this + other; }

  FRACMORT_EACH(Pack, operator+(const Pack & a, const Pack & b), a.part[i] + b.part[i])
  FRACMORT_EACH(Pack, operator-(const Pack & a, const Pack & b), a.part[i] - b.part[i])
  FRACMORT_EACH(Pack, operator*(const Pack & a, const Pack & b), a.part[i] * b.part[i])
  FRACMORT_EACH(Pack, operator/(const Pack & a, const Pack & b), a.part[i] / b.part[i])
  FRACMORT_EACH(Pack, operator-(const Pack & a), -a.part[i])
  FRACMORT_EACH(Pack, fma(const Pack& a, const Pack& b, const Pack& c), xsimd::fma(a.part[i], b.part[i], c.part[i]))
  FRACMORT_EACH(Pack, fms(const Pack& a, const Pack& b, const Pack& c), xsimd::fms(a.part[i], b.part[i], c.part[i]))
  FRACMORT_EACH(Pack, fnma(const Pack& a, const Pack& b, const Pack& c), xsimd::fnma(a.part[i], b.part[i], c.part[i]))
  FRACMORT_EACH(Pack, abs(const Pack& a), xsimd::abs(a.part[i]))
  FRACMORT_EACH(Pack, sqrt(const Pack& a), xsimd::sqrt(a.part[i]))

  // Each gives b if either is NaN, as x86's instructions do.
#if XSIMD_WITH_SSE2 && !XSIMD_WITH_EMULATED
  FRACMORT_EACH(Pack, min(const Pack& a, const Pack& b), xsimd::min(b.part[i], a.part[i]))
  FRACMORT_EACH(Pack, max(const Pack& a, const Pack& b), xsimd::max(b.part[i], a.part[i]))
#else
  friend XSIMD_INLINE Pack min(const Pack& a, const Pack& b) { return select(a < b, a, b); }
  friend XSIMD_INLINE Pack max(const Pack& a, const Pack& b) { return select(a > b, a, b); }
#endif

  FRACMORT_EACH(Mask<n>, operator<(const Pack & a, const Pack & b), a.part[i] < b.part[i])
  FRACMORT_EACH(Mask<n>, operator>(const Pack & a, const Pack & b), a.part[i] > b.part[i])
  FRACMORT_EACH(Mask<n>, operator<=(const Pack & a, const Pack & b), a.part[i] <= b.part[i])
  FRACMORT_EACH(Mask<n>, operator>=(const Pack & a, const Pack & b), a.part[i] >= b.part[i])
  FRACMORT_EACH(Mask<n>, operator==(const Pack & a, const Pack & b), a.part[i] == b.part[i])

  // On the bits of the numbers.
  FRACMORT_EACH(Pack, operator&(const Pack & a, const Pack & b), a.part[i] & b.part[i])
  FRACMORT_EACH(Pack, operator|(const Pack & a, const Pack & b), a.part[i] | b.part[i])
  FRACMORT_EACH(Pack, operator^(const Pack & a, const Pack & b), a.part[i] ^ b.part[i])
  FRACMORT_EACH(Pack, operator<<(const Pack & a, int by), xsimd::bitwise_cast<double>(a.bits(i) << by))
  FRACMORT_EACH(Pack, operator>>(const Pack & a, int by), xsimd::bitwise_cast<double>(a.bits(i) >> by))

 private:
  [[nodiscard]] XSIMD_INLINE Bits bits(size_t i) const { return xsimd::bitwise_cast<std::uint64_t>(part[i]); }
};

#undef FRACMORT_EACH

// Either choice may be a plain number.
template <size_t n>
XSIMD_INLINE Pack<n> select(const Mask<n>& mask, const std::common_type_t<Pack<n>>& then,
                            const std::common_type_t<Pack<n>>& otherwise) {
  Pack<n> result;
  for (size_t i = 0; i < n; ++i) result.part[i] = xsimd::select(mask.part[i], then.part[i], otherwise.part[i]);
  return result;
}

using Real = Pack<1>;
using Condition = Mask<1>;

// Four chains keep two arithmetic units busy, and their numbers nearly fit in sixteen registers.
constexpr size_t chains = 4;
using Reals = Pack<chains>;

// Calls use(first, a pack) for runs of that pack's length, which cover a multiple of the width.
template <class Use>
XSIMD_INLINE void for_each_run(size_t size, const Use& use) {
  size_t first = 0;
  for (; first + chains * width <= size; first += chains * width) use(first, Reals());
  if (first + 2 * width <= size) use(first, Pack<2>()), first += 2 * width;
  if (first < size) use(first, Real());
}

XSIMD_INLINE Real load(const double* from) { return Real::load(from); }
XSIMD_INLINE Real all_bits(Condition where) {
  Real bits;
  bits.part[0] = xsimd::bitwise_cast<double>(~Real::Bits(0));
  return select(where, bits, 0);
}
XSIMD_INLINE double sum_of_lanes(Real x) { return xsimd::reduce_add(x.part[0]); }
XSIMD_INLINE Real sums_of_lanes(const Real* vectors) {  // Of `width` vectors.
  Native parts[width];
  for (size_t i = 0; i < width; ++i) parts[i] = vectors[i].part[0];
  Real sums;
  sums.part[0] = xsimd::haddp(parts);
  return sums;
}
XSIMD_INLINE double largest_lane(Real x) { return xsimd::reduce_max(x.part[0]); }
XSIMD_INLINE double first_lane(Real x) { return x.part[0].get(0); }

}  // namespace
}  // namespace fracmort::simd
