// The yearly rates at which a cohort's mortality and its shocks grow: d mu = a mu dt + sigma e^(b t) dM.
//
// Divided by e^(b t), the intensity's shock is that of the paper's model at the rate a - b. Valid for 0 <= b <= a.
#pragma once

#include "simd/formulas/number.hpp"

namespace fracmort {
namespace simd {

template <class Number>
struct BasicRates {
  Number a = 0, b = 0;

  [[nodiscard]] Number relative() const { return a - b; }

  // b / a. Where a is 0, every elasticity gives the paper's model.
  [[nodiscard]] Number elasticity() const { return any(b > 0) ? select(b > 0, b / a, 0) : 0; }

  // The size of a shock at a time on the clock of mu0, over that of one at 0.
  [[nodiscard]] Number shock_scale(Number time) const { return any(b * time > 0) ? exp(b * time) : 1; }

  // The multiples of the kernel's G_c and R that make g, and dg/dt from K and G_c: see core/model/kernel.hpp. Each
  // takes the `shock_scale` at t.
  struct Weights {
    Number aged, weighted;
  };
  [[nodiscard]] Weights response_weights(Number scale) const {
    const Number share = elasticity();
    return {(1 - share) * scale, share};
  }
  [[nodiscard]] Number response_slope(Number scale, Number kernel, Number aged) const {
    return scale * fma(relative(), aged, kernel);
  }
};

}  // namespace simd

using Rates = simd::BasicRates<double>;

}  // namespace fracmort
