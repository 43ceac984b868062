// What a least-squares fit of the survival curve needs at one point: the residuals S(0, t) - target, and the margins
// by which the curve is admissible.
//
// With f the forward force of mortality, each check time t up to the end of training has the margin f(t), and each
// later one the slope of f since the check before. Both are divided by mu0 e^(a t), and go through
// asinh: a Brownian part grows like e^(2 a t), and would otherwise swamp every other row. For the same reason a
// survival probability above e, which only a wild trial point has, is continued logarithmically.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/law/survival.hpp"

namespace fracmort {

struct FitResiduals {
  // mu0, a, sigma, hurst, p1, the jumps' weight, and kappa. The jumps' rate is 1: the model scales it away.
  using Parameters = std::array<double, 7>;

  Family family;
  std::vector<double> times, targets;  // Maturities in years, and the survival that each is compared with.
  std::vector<double> checks;          // Increasing times, which include the end of training.
  double training;                     // When training ends.
  double tolerance;                    // On the logarithm of survival, relative to 1 + mu0 e^(a t).

  [[nodiscard]] std::size_t size() const { return times.size() + checks.size(); }

  // Write the residuals and then the margins, `size` numbers in all.
  void values(Survival& workspace, const Parameters& at, double* out) const;
};

}  // namespace fracmort
