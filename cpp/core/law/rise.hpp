// Where a model's survival rises, as no population's does.
#pragma once

#include <cmath>

#include "core/law/survival.hpp"

namespace fracmort {

// A rise of log survival, or of its slope, below this may be rounding.
constexpr double least_rise = 1e-12;

// Whether a log survival probability is rising, or above that of the start. It needs the slope's sign.
inline bool rises(const LogTerm& log_mean) {
  return log_mean.slope > least_rise || log_mean.value > least_rise + log_mean.error();
}

// The same, unless those who are left are under a thousandth of the tolerance, and so cannot move a value.
inline bool rises_visibly(const LogTerm& log_mean, double tolerance) {
  return rises(log_mean) && std::exp(log_mean.value) > tolerance / 1000;
}

// Whether a whole block is plainly below its start, falling, and within a tolerance on its quadrature, to which
// rounding adds at most a tenth. Then no element needs a look.
inline bool all_ordinary(const LogTerms& logs, std::size_t count, double tolerance) {
  const auto at_most = [&](const double* numbers, double most) {
    return all_within(one_each(numbers), count, -infinity, most);
  };
  return at_most(logs.value, 0) && at_most(logs.slope, 0) && at_most(logs.quadrature, tolerance) &&
         at_most(logs.size, 0.1 * tolerance / rounding);
}

// The longest maturity up to `within` that the model's table and the kernel's range allow.
double reach(const Model& model, double within);

// The first maturity up to that at which survival rises, or infinity. Dips shorter than a month can be missed.
double first_rise(Survival& survival, double within);

}  // namespace fracmort
