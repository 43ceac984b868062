// Near-minimax polynomials, made at compile time from Taylor series.
#pragma once

#include <cstddef>

#include "simd/formulas/number.hpp"

namespace fracmort::simd {

template <std::size_t size>
struct Polynomial {
  double coefficient[size];
};

// Chebyshev economisation on [low, high]: take a long series, whose k-th coefficient is `taylor(k)`, and cancel its
// highest power with a multiple of the Chebyshev polynomial of that degree, until `size` terms are left. See Press and
// others, "Numerical Recipes", as in WAFO's `poly2cheb`.
template <std::size_t size, class Taylor>
constexpr Polynomial<size> economised(Taylor taylor, double low, double high) {
  constexpr std::size_t length = 2 * size + 4;
  const double middle = (high + low) / 2, radius = (high - low) / 2;
  double chebyshev[length][length] = {{1}}, series[length] = {};
  for (std::size_t n = 1; n < length; ++n) {
    for (std::size_t k = 0; k <= n; ++k) {
      const double times_x = ((k > 0 ? chebyshev[n - 1][k - 1] : 0) - middle * chebyshev[n - 1][k]) / radius;
      chebyshev[n][k] = n == 1 ? times_x : 2 * times_x - chebyshev[n - 2][k];
    }
  }
  Polynomial<size> result{};
  for (std::size_t n = length; n-- > 0;) {
    const double leading = taylor(static_cast<int>(n)) + series[n];
    if (n < size) result.coefficient[n] = leading;
    for (std::size_t k = 0; k < n && n >= size; ++k) series[k] -= leading * chebyshev[n][k] / chebyshev[n][n];
  }
  return result;
}

constexpr double alternating(int k) { return k % 2 == 0 ? 1 : -1; }

// The even and the odd terms are summed apart, which halves the chain of dependent operations.
template <std::size_t size, class Number>
FRACMORT_INLINE Number evaluate(const Polynomial<size>& polynomial, const Number& x) {
  const Number square = x * x;
  Number sums[2] = {};
#pragma GCC unroll 16
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t k = size - 1 - i;
    sums[k % 2] = i < 2 ? polynomial.coefficient[k] : fma(sums[k % 2], square, polynomial.coefficient[k]);
  }
  return fma(sums[1], x, sums[0]);
}

}  // namespace fracmort::simd
