// Divided differences of the exponential, exp[x_0, ..., x_n], at nodes that may coincide.
//
// Every nested integral of exponentials is one of these: the convolution of e^(r_0 t) to e^(r_n t) is
// t^n exp[r_0 t, ..., r_n t]. The recurrence cancels where nodes are close, so there the Taylor series about the least
// of them is summed, whose terms are positive.
#pragma once

#include "core/base/numbers.hpp"
#include "simd/formulas/number.hpp"

namespace fracmort::simd {
namespace detail {

// Up to four increasing nodes, with their exponentials and the first differences.
template <class Number, int order>
struct ExpNodes {
  Number x[order + 1], exponential[order + 1], first[order];

  // A difference, and the one without its first node.
  struct Difference {
    Number whole, later;
  };

  // The recurrence would do from a quarter of this. But the series needs no exponential, and so serves a T up to 4
  // alone.
  static constexpr double widest_series(int n) { return 4 * (n - 1); }

  // Takes `x`, in any order from `unsorted` on.
  FRACMORT_INLINE void sort(int unsorted) {
    for (int pass = order; pass > unsorted; --pass) {
      for (int j = unsorted; j < pass; ++j) {
        const Number lower = min(x[j], x[j + 1]);
        x[j + 1] = max(x[j + 1], x[j]);
        x[j] = lower;
      }
    }
    exponential[0] = all(x[0] == 0) ? 1 : exp(x[0]);
  }

  void take_first_differences() {
    for (int j = 0; j < order; ++j) {
      const Number gap = x[j + 1] - x[j], rise = exp_m1(gap);
      exponential[j + 1] = fma(exponential[j], rise, exponential[j]);
      first[j] = exponential[j] * select(gap == 0, 1, rise / gap);
    }
  }

  // Of the nodes from `from` to `from + n`. It is right only in the lanes that are `needed`.
  template <int n, class Mask>
  [[nodiscard]] Difference over(int from, Mask needed) const {
    if constexpr (n == 1) {
      return {first[from], exponential[from + 1]};
    } else {
      const Number spread = x[from + n] - x[from];
      const Mask close = needed && spread < widest_series(n), apart = needed && !close;
      Difference result{0, 0};
      if (any(apart)) {
        result.later = over<n - 1>(from + 1, apart).whole;
        result.whole = (result.later - over<n - 1>(from, apart).whole) / spread;
      }
      if (!any(close)) return result;
      const Difference series = taylor<n>(from);
      return {select(close, series.whole, result.whole), select(close, series.later, result.later)};
    }
  }

  // Horner's rule for (e^x - 1) / x, with a synthetic division at each node.
  template <int n>
  [[nodiscard]] FRACMORT_INLINE Difference taylor(int from) const {
    constexpr int last = n == 2 ? 31 : 44;  // At the widest spread, what is left out is below 1e-16.
    Number distance[n], quotient[n];
    for (int j = 0; j < n; ++j) {
      distance[j] = x[from + j + 1] - x[from];
      quotient[j] = 0;
    }
    for (int k = last; k > 0; --k) {
      for (int j = n - 1; j > 0; --j) quotient[j] = fma(quotient[j], distance[j], quotient[j - 1]);
      quotient[0] = fma(quotient[0], distance[0], inverse_factorials.of[k]);
    }
    return {exponential[from] * quotient[n - 1],
            exponential[from] * fma(distance[n - 1], quotient[n - 1], quotient[n - 2])};
  }

  FRACMORT_INLINE Difference over_all() {
    if (all(x[order] - x[0] < widest_series(order))) return taylor<order>(0);
    take_first_differences();
    return over<order>(0, Number(0) == 0);
  }
};

}  // namespace detail

// The convolution of the exponentials with two rates, at the time `span`.
template <class Number>
Number convolved_exponentials(Number span, Number one, Number other) {
  detail::ExpNodes<Number, 1> nodes{{one * span, other * span}, {}, {}};
  nodes.sort(0);
  nodes.take_first_differences();
  return span * nodes.first[0];
}

// The integral up to `span` of the convolution of two or three with rates of at least 0. Its slope is that convolution.
template <class Number, class... Rate>
BasicLogTerm<Number> integrated_convolution(Number span, Rate... rates) {
  constexpr int order = sizeof...(rates);
  detail::ExpNodes<Number, order> nodes{{0, (rates * span)...}, {}, {}};
  nodes.sort(1);
  const auto [whole, later] = nodes.over_all();
  const Number power = order == 2 ? span : span * span;
  return BasicLogTerm<Number>::exact(power * span * whole, power * later);
}

}  // namespace fracmort::simd
