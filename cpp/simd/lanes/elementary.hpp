// Real and complex elementary functions on vectors.
//
// The complex log1p and expm1 keep their relative accuracy near 0, where the jump sums of a very active driver
// cancel against their compensator. They are written out, on xsimd's arithmetic, because its own functions spend most
// of a price's time on divisions and special cases that cannot arise here.
#pragma once

#include "core/base/numbers.hpp"
#include "simd/formulas/polynomial.hpp"
#include "simd/lanes/pack.hpp"

namespace fracmort::simd {
namespace {

template <size_t n>
struct Complex {
  using Part = Pack<n>;

  Part re, im;

  [[nodiscard]] XSIMD_INLINE Part norm() const { return fma(re, re, im * im); }
  XSIMD_INLINE Complex<1> operator[](size_t i) const { return {re[i], im[i]}; }

  friend XSIMD_INLINE Complex operator+(const Complex& a, const Complex& b) { return {a.re + b.re, a.im + b.im}; }
  friend XSIMD_INLINE Complex operator+(const Part& a, const Complex& b) { return {a + b.re, b.im}; }
  friend XSIMD_INLINE Complex operator-(const Complex& a) { return {-a.re, -a.im}; }
  friend XSIMD_INLINE Complex operator*(const Part& a, const Complex& b) { return {a * b.re, a * b.im}; }
  friend XSIMD_INLINE Complex operator*(const Complex& a, const Complex& b) {
    return {real_product(a, b), fma(a.re, b.im, a.im * b.re)};
  }
  friend XSIMD_INLINE Part real_product(const Complex& a, const Complex& b) { return fms(a.re, b.re, a.im * b.im); }
  friend XSIMD_INLINE Complex fma(const Part& a, const Complex& b, const Complex& c) {
    return {fma(a, b.re, c.re), fma(a, b.im, c.im)};
  }
};

template <size_t n>
XSIMD_INLINE Pack<n> reciprocal(const Pack<n>& z) {
  return 1 / z;
}

template <size_t n>
XSIMD_INLINE Complex<n> reciprocal(const Complex<n>& z) {
  return reciprocal(z.norm()) * Complex<n>{z.re, -z.im};
}

constexpr double two_to_52 = 4503599627370496.0;
constexpr double root_two = 1.41421356237309504880, log_two = 0.69314718055994530942;

// Adding this rounds a number to a whole one, and leaves that in the sum's low bits.
constexpr double rounder = 1.5 * two_to_52;

// The largest power of two that is not above a positive number.
template <size_t n>
XSIMD_INLINE Pack<n> power_of_two_below(const Pack<n>& x) {
  return x & infinity;
}

// The logarithm of the largest power of two that is not above a positive number.
template <size_t n>
XSIMD_INLINE Pack<n> rough_log(const Pack<n>& x) {
  return log_two * (((x >> 52) | two_to_52) - (two_to_52 + 1023));
}

// The logarithm of (1 + s) / (1 - s), over s, where that ratio is within a factor root 2 of 1.
template <size_t n>
XSIMD_INLINE Pack<n> log_series(const Pack<n>& s) {
  constexpr auto series = economised<7>([](int k) { return 2.0 / (2 * k + 3); }, 0, 0.02944);
  const Pack<n> square = s * s;
  return fma(square, evaluate(series, square), 2);
}

// The logarithm of such a ratio times a power of two.
template <size_t n>
XSIMD_INLINE Pack<n> reduced_log(const Pack<n>& power, const Pack<n>& s) {
  return fma(s, log_series(s), rough_log(power));
}

// The bits of a positive number are nearly its logarithm to base 2. Neither of these is below the true value: the first
// is at most a tenth above it, for x >= 1, and the second a sixteenth, for y from -1000 to 1000.
XSIMD_INLINE Real rough_log2(Real x) {
  constexpr double most_missed = 0.0861;
  return min((x - 1) * (1 / log_two), fma(((x >> 12) | two_to_52) - two_to_52, 0x1p-40, most_missed - 1023));
}
template <size_t n>
XSIMD_INLINE Pack<n> rough_exp2(const Pack<n>& y) {
  return fma(max(y, -1000) + 1023, 0x1p40, two_to_52) << 12;
}

// For x > 0. A subnormal number is taken for about 1e-308.
template <size_t n>
XSIMD_INLINE Pack<n> log(const Pack<n>& x) {
  const Pack<n> power = power_of_two_below(root_two * x);
  return reduced_log(power, (x - power) / (x + power));
}

// For z > -1.
template <size_t n>
XSIMD_INLINE Pack<n> reduced_log_1p(const Pack<n>& z) {
  const Pack<n> power = power_of_two_below(fma(z, root_two, root_two));
  return reduced_log(power, (z - (power - 1)) / (z + (power + 1)));
}

// The same bits, in fewer steps where the power of two is 1 in every lane.
template <size_t n>
XSIMD_INLINE Pack<n> log_1p(const Pack<n>& z) {
  if (any(abs(z) > 0.29)) return reduced_log_1p(z);
  const Pack<n> s = z / (z + 2);
  return s * log_series(s);
}

// The argument of a number that is not 0, as the nearest multiple of pi / 4 plus an arctangent.
template <size_t n>
XSIMD_INLINE Pack<n> angle(const Complex<n>& z) {
  constexpr auto series = economised<11>([](int k) { return -alternating(k) / (2 * k + 3); }, 0, 0.1716);
  constexpr double tan_eighth = 0.41421356237309504880;
  const Pack<n> x = abs(z.re), y = abs(z.im);
  const Pack<n> cosine = select(x >= tan_eighth * y, 1, 0), sine = select(y > tan_eighth * x, 1, 0);
  const Pack<n> t = fms(y, cosine, x * sine) / fma(x, cosine, y * sine), square = t * t;
  const Pack<n> acute = fma(t * square, evaluate(series, square), fma(1 + sine - cosine, pi / 4, t));
  return select(z.re < 0, pi - acute, acute) ^ (z.im & -0.0);
}

// e^x = power (1 + rise). Below -600 it stays at e^-600, which keeps later products clear of slow subnormal numbers.
template <size_t n>
struct Exponential {
  XSIMD_INLINE explicit Exponential(const Pack<n>& exponent) {
    constexpr auto series = economised<11>([](int k) { return 1 / factorial(k + 2); }, -0.3466, 0.3466);
    constexpr double log_two_high = 0x1.62e42ffp-1, log_two_low = -0x1.718432a1b0e26p-35;
    const Pack<n> x = max(-600, min(710, exponent));
    const Pack<n> shifted = fma(x, 1 / log_two_high, rounder + 1023), whole = shifted - (rounder + 1023);
    const Pack<n> r = fnma(whole, log_two_low, fnma(whole, log_two_high, x));
    power = shifted << 52;
    rise = fma(r * r, evaluate(series, r), r);
  }

  Pack<n> power, rise;
};

template <size_t n>
XSIMD_INLINE Pack<n> exp(const Pack<n>& x) {
  const Exponential<n> e(x);
  return e.power * (1 + e.rise);
}

template <size_t n>
XSIMD_INLINE Pack<n> exp_m1(const Pack<n>& x) {
  const Exponential<n> e(x);
  return fma(e.power, e.rise, e.power - 1);
}

template <size_t n>
XSIMD_INLINE Pack<n> power(const Pack<n>& x, double order) {
  return exp(order * log(x));
}

// The sine and the cosine, for x within pi / 2 of 0.
template <size_t n>
XSIMD_INLINE Pack<n> acute_sine(const Pack<n>& x) {
  constexpr auto series = economised<8>([](int k) { return -alternating(k) / factorial(2 * k + 3); }, 0, 2.4675);
  return fma(x * (x * x), evaluate(series, x * x), x);
}

template <size_t n>
XSIMD_INLINE Pack<n> acute_cosine(const Pack<n>& x) {
  constexpr auto series = economised<8>([](int k) { return -alternating(k) / factorial(2 * k + 2); }, 0, 2.4675);
  return fma(x * x, evaluate(series, x * x), 1);
}

// The same for x from 0 to pi.
template <size_t n>
XSIMD_INLINE Pack<n> sine(const Pack<n>& x) {
  constexpr double beyond_double = 1.2246467991473532e-16;  // What pi exceeds its double by.
  return acute_sine(min(x, pi - x + beyond_double));
}

template <size_t n>
XSIMD_INLINE Pack<n> cosine(const Pack<n>& x) {
  return acute_sine(pi / 2 - x);
}

// e^(i y) - 1, from the half angle, which needs no quadrants. The phase is good to the last bit of y, and where
// that is more than a turn the result is merely some point of the circle.
template <size_t n>
XSIMD_INLINE Complex<n> turn_m1(const Pack<n>& y) {
  constexpr double pi_high = 0x1.921fb544p+1, pi_low = 0x1.0b4611a626331p-33;
  const Pack<n> turns = fma(y, 0.5 / pi, rounder) - rounder;
  const Pack<n> half = max(-1.571, min(1.571, fnma(turns, pi_low, fnma(turns, pi_high, 0.5 * y))));
  const Pack<n> rise = acute_sine(half), twice = rise + rise;
  return {-twice * rise, twice * acute_cosine(half)};
}

template <size_t n>
XSIMD_INLINE Complex<n> log_1p(const Complex<n>& z) {
  return {0.5 * reduced_log_1p(fma(z.re, 2 + z.re, z.im * z.im)), angle(1 + z)};
}

template <size_t n>
XSIMD_INLINE Complex<n> exp_m1(const Complex<n>& z) {
  const Pack<n> growth = exp_m1(z.re);
  return growth + (1 + growth) * turn_m1(z.im);
}

template <size_t n>
XSIMD_INLINE Complex<n> exp(const Complex<n>& z) {
  return exp(z.re) * (1 + turn_m1(z.im));
}

}  // namespace
}  // namespace fracmort::simd
