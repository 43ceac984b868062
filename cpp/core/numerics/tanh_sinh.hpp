// Tanh-sinh quadrature on (0, 1), for integrands that grow like x^-d at 0 and are bounded at 1, and its error.
//
// The rule's error is the Fourier coefficient of the transformed integrand at one cycle per step. That cannot be
// seen from the nodes, but the coefficient at 7/16 of a cycle can. Coefficients fall almost geometrically, so the
// square of that one, relative to the integral, overstates the error: a second, coarser rule is not needed.
//
// The rule is from Takahasi and Mori, "Double exponential formulas for numerical integration" (1974), as in Boost.Math.
#pragma once

#include <cstddef>

#include "core/numerics/aligned.hpp"

namespace fracmort {

struct TanhSinhRule {
  static constexpr int levels = 23;         // 16, 24, 32, 48, ... 32,768 nodes.
  static constexpr int smooth_levels = 13;  // An integrand that does not oscillate needs no more than 1,024.
  static constexpr int short_levels = 3;    // These leave out ends that can matter.

  // Level 0 is only for a survival probability over a whole life, with d at most this. Past it, the pole's share of the
  // probes can cancel the rest.
  static constexpr double sparsest_order = 0.25;

  static constexpr std::size_t size_at(int level) {
    return std::size_t{level % 2 == 0 ? 16U : 24U} << static_cast<unsigned>(level / 2);
  }

  TanhSinhRule(double d, int level);

  // The rule for an integrand that is singular at -offset, just outside the range. The probes would miss a weak
  // singularity there, behind the rest of the integrand. So the nodes are laid in log(x + offset), which has none.
  [[nodiscard]] TanhSinhRule logarithmic(double offset) const;

  std::size_t size;
  Aligned x, y;  // y = 1 - x, to full relative precision.
  Aligned weight, cosine, sine;

  // The integrals beyond each end, over the integrand at that end's node: of x^-d, of a constant, and of y^(1 + d).
  double before_first, after_last, after_vanishing;
};

}  // namespace fracmort
