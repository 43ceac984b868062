// Divided differences of the exponential, exp[x_0, ..., x_n], at nodes that may coincide.
//
// Every nested integral of exponentials is one of these: the convolution of e^(r_0 t) to e^(r_n t) is
// t^n exp[r_0 t, ..., r_n t]. The recurrence cancels where nodes are close, so there the Taylor series about the least
// of them is summed, whose terms are positive.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace fracmort {
namespace detail {

// Of `order` + 1 increasing nodes, given with their exponentials.
template <std::size_t order>
double sorted_difference(const double* x, const double* exponentials) {
  if constexpr (order == 0) {
    return exponentials[0];
  } else {
    constexpr double apart = 2;  // From this spread on, three levels of the recurrence magnify rounding under tenfold.
    if (const double spread = x[order] - x[0]; !(spread < apart)) {
      const double later = sorted_difference<order - 1>(x + 1, exponentials + 1);
      return (later - sorted_difference<order - 1>(x, exponentials)) / spread;
    }
    // Entry j is the sum of all products of k of the first j + 1 distances from x_0.
    std::array<double, order> products;
    products.fill(1);
    double factor = 1;
    for (std::size_t k = 2; k <= order; ++k) factor /= static_cast<double>(k);
    double sum = 0;
    for (std::size_t k = order + 1; sum + factor * products.back() > sum; ++k) {
      sum += factor * products.back();
      double before = 0;
      for (std::size_t j = 0; j < order; ++j) before = products[j] = before + (x[j + 1] - x[0]) * products[j];
      factor *= 1 / static_cast<double>(k);
    }
    return exponentials[0] * sum;
  }
}

}  // namespace detail

// The convolution of the exponentials with these rates, at the time `span`.
template <class... Rate>
double convolved_exponentials(double span, Rate... rates) {
  constexpr std::size_t order = sizeof...(rates) - 1;
  std::array<double, order + 1> x{(rates * span)...}, exponentials;
  for (std::size_t pass = order; pass > 0; --pass) {
    for (std::size_t j = 0; j < pass; ++j) {
      if (x[j + 1] < x[j]) std::swap(x[j], x[j + 1]);
    }
  }
  std::transform(x.begin(), x.end(), exponentials.begin(), [](double node) { return std::exp(node); });
  double result = detail::sorted_difference<order>(x.data(), exponentials.data());
  for (std::size_t j = 0; j < order; ++j) result *= span;
  return result;
}

}  // namespace fracmort
