// The yearly rates at which a cohort's mortality and its shocks grow: d mu = a mu dt + sigma e^(b t) dM.
//
// Divided by e^(b t), the intensity's shock is that of the paper's model at the rate a - b. Valid for 0 <= b <= a.
#pragma once

#include <cmath>

namespace fracmort {

struct Rates {
  double a = 0, b = 0;

  [[nodiscard]] double relative() const { return a - b; }

  // b / a. Where a is 0, every elasticity gives the paper's model.
  [[nodiscard]] double elasticity() const { return b > 0 ? b / a : 0; }

  // The size of a shock at a time on the clock of mu0, over that of one at 0.
  [[nodiscard]] double shock_scale(double time) const { return b > 0 ? std::exp(b * time) : 1; }
};

}  // namespace fracmort
