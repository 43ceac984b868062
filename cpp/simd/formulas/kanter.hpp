// The function in Kanter's formula for a stable law: see core/paths/sampler.cpp.
//
//     zeta(u) = sinc(kappa u)^kappa sinc((1 - kappa) u)^(1 - kappa) / sinc(u),      for u in (0, pi).
#pragma once

#include "simd/formulas/number.hpp"

namespace fracmort::simd {

// Symmetric in kappa and 1 - kappa. It is multiplied by large numbers, so it keeps its relative accuracy as it
// vanishes.
template <class Number>
Number log_zeta(double kappa, const Number& u) {
  constexpr double log_sinc[] = {1.0 / 6, 1.0 / 180, 1.0 / 2835, 1.0 / 37800, 1.0 / 467775};  // Enough for small u.

  const double k = kappa < 0.5 ? kappa : 1 - kappa, rest = 1 - k;
  const auto near = u < 0.1;
  Number series = 0;
  if (any(near)) {
    Number power = 1;
    double small = k, complement = k;  // k^n and 1 - (1 - k)^n, for odd n.
    for (const double coefficient : log_sinc) {
      power = power * (u * u);
      small *= k * k;
      complement += (1 - complement) * k * (2 - k);
      series = series + coefficient * (complement - small) * power;
    }
    if (all(near)) return series;
  }
  const Number half = 0.5 * k * u, half_sine = sine(half), inverse = 1 / sine(u);
  const Number ratio = 2 * half_sine * cosine(half) * inverse;
  const Number change = (k - 2 * half_sine * half_sine - ratio * cosine(u)) * (1 / rest);
  return select(near, series, k * log(ratio * (1 / k)) + rest * log_1p(change));
}

}  // namespace fracmort::simd
