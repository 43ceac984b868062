// Tanh-sinh quadrature on (0, 1), for integrands that grow like x^-d at 0 and are bounded at 1, and its error.
//
// The rule's error is the Fourier coefficient of the transformed integrand at one cycle per step. That cannot be
// seen from the nodes, but the coefficient at 7/16 of a cycle can. Coefficients fall almost geometrically, so the
// square of that one, relative to the integral, overstates the error: a second, coarser rule is not needed.
//
// The rule is from Takahasi and Mori, "Double exponential formulas for numerical integration" (1974), as in Boost.Math.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "core/base/numbers.hpp"
#include "core/numerics/aligned.hpp"
#include "simd/kernels.hpp"

namespace fracmort {

struct TanhSinhRule {
  static constexpr int levels = 22;         // 24, 32, 48, 64, ... 32,768 nodes.
  static constexpr int smooth_levels = 12;  // An integrand that does not oscillate needs no more than 1,024.
  static constexpr int short_levels = 2;    // These leave out ends that can matter: see `ends_error`.

  static constexpr std::size_t size_at(int level) {
    return std::size_t{level % 2 == 0 ? 24U : 32U} << static_cast<unsigned>(level / 2);
  }

  TanhSinhRule(double d, int level);

  // The rule for an integrand that is singular at -offset, just outside the range. The probes would miss a weak
  // singularity there, behind the rest of the integrand. So the nodes are laid in log(x + offset), which has none.
  [[nodiscard]] TanhSinhRule logarithmic(double offset) const;

  std::size_t size;
  Aligned x, y;  // y = 1 - x, to full relative precision.
  Aligned weight, cosine, sine;
};

// The error of a probed sum whose integrand keeps one sign.
inline double quadrature_error(const simd::Probed& sum) {
  const double square = sum.cosine * sum.cosine + sum.sine * sum.sine;
  return square < sum.value * sum.value ? 2 * square / std::abs(sum.value) : 2 * std::sqrt(square);
}

// The term that `at_level` gives on the first rule that meets the tolerance, or that only rounding keeps from it.
//
// A tolerance near rounding is how a slope is asked for. Its integrand does not vanish at the end that the short levels
// leave out, and has no error estimate of its own, so they are skipped.
template <class AtLevel>
LogTerm refine(double tolerance, const AtLevel& at_level) {
  const int first = tolerance < rounding ? TanhSinhRule::short_levels : 0;
  LogTerm term = at_level(first);
  for (int level = first + 1;
       level < TanhSinhRule::smooth_levels && term.quadrature > std::max(tolerance, rounding * term.size); ++level) {
    term = at_level(level);
  }
  return term;
}

}  // namespace fracmort
