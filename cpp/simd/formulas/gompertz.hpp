// Integrals of exponential ageing over a span t: A = (e^(a t) - 1) / a, its integral, and that of its square.
//
// Valid for a >= 0. The closed forms cancel as a t -> 0, so all are written in the tails of the exponential series,
// e_n(x) = sum over k of x^k / (k + n)!.
#pragma once

#include "simd/formulas/polynomial.hpp"

namespace fracmort {
namespace simd {

template <class Number>
class BasicGompertz {
 public:
  FRACMORT_INLINE BasicGompertz(Number a, Number span) : span_(span), x_(a * span) {
    // Forty years of human ageing, for which the polynomial is quicker than an exponential.
    constexpr double reach = 4;
    const auto small = x_ < reach;
    if (!all(small)) {
      const Number inverse = 1 / x_;
      e2_ = (exp_m1(x_) - x_) * (inverse * inverse);
      e3_ = (e2_ - 0.5) * inverse;
    }
    if (any(small)) {
      constexpr auto polynomial = economised<17>([](int k) { return 1 / factorial(k + 3); }, 0, reach);
      const Number series = evaluate(polynomial, x_);
      e3_ = select(small, series, e3_);
      e2_ = select(small, fma(x_, series, 0.5), e2_);
    }
  }

  [[nodiscard]] Number span() const { return span_; }
  [[nodiscard]] Number growth() const { return fma(x_, fma(x_, e2_, 1), 1); }  // e^(a t)
  [[nodiscard]] Number cumulative() const { return span_ * fma(x_, e2_, 1); }  // A
  [[nodiscard]] Number integral() const { return span_ * span_ * e2_; }        // The integral of A.
  [[nodiscard]] Number square_integral() const {                               // Of A^2.
    return span_ * span_ * span_ * fma(0.5 * x_, e2_ * e2_, e2_ - e3_);
  }

 private:
  Number span_, x_, e2_ = 0, e3_ = 0;
};

}  // namespace simd

using Gompertz = simd::BasicGompertz<double>;

}  // namespace fracmort
