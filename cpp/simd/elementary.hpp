// Real and complex elementary functions on vectors. Included by kernels.cpp alone; everything has internal linkage.
//
// The complex log1p and expm1 keep their relative accuracy near 0, where the jump sums of a very active driver
// cancel against their compensator.
#pragma once

#include <xsimd/xsimd.hpp>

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

XSIMD_INLINE Real log_1p(Real z) { return xsimd::log1p(z); }
XSIMD_INLINE Real exp_m1(Real z) { return xsimd::expm1(z); }

XSIMD_INLINE Complex log_1p(Complex z) {
  return {0.5 * log_1p(z.re * (2.0 + z.re) + z.im * z.im), xsimd::atan2(z.im, 1.0 + z.re)};
}

XSIMD_INLINE Complex exp_m1(Complex z) {
  const auto [sine, cosine] = xsimd::sincos(0.5 * z.im);
  const Real growth = exp_m1(z.re), twice = 2.0 * (1.0 + growth) * sine;
  return {growth - twice * sine, twice * cosine};
}

}  // namespace
}  // namespace fracmort::simd
