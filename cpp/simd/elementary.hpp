// Real and complex elementary functions on vectors. Included by kernels.cpp alone; everything has internal linkage.
//
// The complex log1p and expm1 keep their relative accuracy near 0, where the jump sums of a very active driver
// cancel against their compensator. They are written out, on xsimd's arithmetic, because its own functions spend most
// of a price's time on divisions and special cases that cannot arise here.
#pragma once

#include <cmath>
#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "simd/polynomial.hpp"

namespace fracmort::simd {
namespace {

using Real = xsimd::batch<double>;
constexpr std::size_t width = Real::size;

XSIMD_INLINE Real load(const double* from) { return Real::load_unaligned(from); }

struct Complex {
  Real re, im;
};

XSIMD_INLINE Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
XSIMD_INLINE Complex operator+(Real a, Complex b) { return {a + b.re, b.im}; }
XSIMD_INLINE Complex operator-(Complex a) { return {-a.re, -a.im}; }
XSIMD_INLINE Complex operator*(Real a, Complex b) { return {a * b.re, a * b.im}; }
XSIMD_INLINE Complex operator*(Complex a, Complex b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }

XSIMD_INLINE Real reciprocal(Real z) { return 1.0 / z; }
XSIMD_INLINE Complex reciprocal(Complex z) { return reciprocal(z.re * z.re + z.im * z.im) * Complex{z.re, -z.im}; }

constexpr double pi = 3.14159265358979323846;
constexpr double two_to_52 = 4503599627370496.0;

// Adding this rounds a number to a whole one, and leaves that in the sum's low bits.
constexpr double rounder = 1.5 * two_to_52;

XSIMD_INLINE auto bits(Real x) { return xsimd::bitwise_cast<std::uint64_t>(x); }

// For z > -1. With 1 + z = 2^n m and m within a factor root 2 of 1, log m = 2 atanh((m - 1) / (m + 1)).
XSIMD_INLINE Real log_1p(Real z) {
  constexpr auto series = economised<7>([](int k) { return 2.0 / (2 * k + 3); }, 0, 0.02944);
  constexpr double root_two = 1.41421356237309504880;
  const Real power = fma(z, Real(root_two), Real(root_two)) & Real(HUGE_VAL);
  const Real n = (xsimd::bitwise_cast<double>(bits(power) >> 52) | Real(two_to_52)) - (two_to_52 + 1023);
  const Real s = (z - (power - 1.0)) / (z + (power + 1.0)), square = s * s;
  return fma(s, fma(square, evaluate(series, square), Real(2.0)), 0.69314718055994530942 * n);
}

// The argument of a number that is not 0, as the nearest multiple of pi / 4 plus an arctangent.
XSIMD_INLINE Real angle(Complex z) {
  constexpr auto series = economised<11>([](int k) { return -alternating(k) / (2 * k + 3); }, 0, 0.1716);
  constexpr double tan_eighth = 0.41421356237309504880;
  const Real x = abs(z.re), y = abs(z.im), zero(0.0), one(1.0);
  const Real cosine = select(x >= tan_eighth * y, one, zero), sine = select(y > tan_eighth * x, one, zero);
  const Real t = fms(y, cosine, x * sine) / fma(x, cosine, y * sine), square = t * t;
  const Real acute = fma(t * square, evaluate(series, square), fma(one + sine - cosine, Real(pi / 4), t));
  return select(z.re < zero, pi - acute, acute) ^ bitofsign(z.im);
}

// e^x = power (1 + rise). Below -600 it stays at e^-600, which keeps later products clear of slow subnormal numbers.
struct Exponential {
  Real power, rise;
};

XSIMD_INLINE Exponential exponential(Real x) {
  constexpr auto series = economised<11>([](int k) { return 1 / factorial(k + 2); }, -0.3466, 0.3466);
  constexpr double log_two_high = 0x1.62e42ffp-1, log_two_low = -0x1.718432a1b0e26p-35;
  x = select(x < -600.0, Real(-600.0), select(x > 710.0, Real(710.0), x));
  const Real shifted = fma(x, Real(1 / log_two_high), Real(rounder + 1023)), n = shifted - (rounder + 1023);
  const Real r = fnma(n, Real(log_two_low), fnma(n, Real(log_two_high), x));
  return {xsimd::bitwise_cast<double>(bits(shifted) << 52), fma(r * r, evaluate(series, r), r)};
}

XSIMD_INLINE Real exp(Real x) {
  const Exponential e = exponential(x);
  return e.power * (1.0 + e.rise);
}

XSIMD_INLINE Real exp_m1(Real x) {
  const Exponential e = exponential(x);
  return fma(e.power, e.rise, e.power - 1.0);
}

// e^(i y) - 1, from the half angle, which needs no quadrants. The phase is good to the last bit of y, and where
// that is more than a turn the result is merely some point of the circle.
XSIMD_INLINE Complex turn_m1(Real y) {
  constexpr auto sines = economised<8>([](int k) { return -alternating(k) / factorial(2 * k + 3); }, 0, 2.4675);
  constexpr auto cosines = economised<8>([](int k) { return -alternating(k) / factorial(2 * k + 2); }, 0, 2.4675);
  constexpr double pi_high = 0x1.921fb544p+1, pi_low = 0x1.0b4611a626331p-33;
  const Real n = fma(y, Real(0.5 / pi), Real(rounder)) - rounder;
  const Real half = clip(fnma(n, Real(pi_low), fnma(n, Real(pi_high), 0.5 * y)), Real(-1.571), Real(1.571));
  const Real square = half * half, sine = fma(half * square, evaluate(sines, square), half), twice = sine + sine;
  return {-twice * sine, fma(twice * square, evaluate(cosines, square), twice)};
}

XSIMD_INLINE Complex log_1p(Complex z) {
  return {0.5 * log_1p(fma(z.re, 2.0 + z.re, z.im * z.im)), angle(Real(1.0) + z)};
}

XSIMD_INLINE Complex exp_m1(Complex z) {
  const Real growth = exp_m1(z.re);
  return growth + (1.0 + growth) * turn_m1(z.im);
}

XSIMD_INLINE Complex exp(Complex z) { return exp(z.re) * (Real(1.0) + turn_m1(z.im)); }

}  // namespace
}  // namespace fracmort::simd
