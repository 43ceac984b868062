// A pension's payments on one status. A lane is a year: see core/books/value/yearly_payments.hpp.
#pragma once

#include "simd/kernels.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

inline void rated_forces(const double* probabilities, double rating, size_t count, double* out) {
  for_each_run(count, [&](size_t first, auto pack) {
    const auto probability = min(rating * decltype(pack)::load(probabilities + first), 1 - 0x1p-53);
    (-log_1p(-probability)).store(out + first);
  });
}

// The sum of a status's fits in some years, by powers of the position.
struct Adjustment {
  XSIMD_INLINE Adjustment() {
    for (Padded& each : power) each = 0;
  }

  XSIMD_INLINE void add(const YearFit& fit, size_t year) {
    const YearFit::Run& run = fit.runs[year / padding];
    const double* row = fit.rows + run.first;
    const auto add_power = [&](size_t k, Padded sum) {
      for (size_t term = 0; term < run.terms[k]; ++term, row += padding)
        sum = fma(fit.weights[term], Padded::load(row), sum);
      return sum;
    };
    for (size_t k = 0; k < YearFit::powers; ++k) power[k] = add_power(k, power[k]);
    error = fma(fit.weights[0], Padded::load(row), error);
  }

  // Replace the powers from the second, whose sum is R, with those of exp(R) - 1. Returns a bound on R.
  XSIMD_INLINE Padded exponentiate_bend() {
    const Padded later = abs(power[4]) + abs(power[5]) + abs(power[6]), third = abs(power[3]) + later;
    const Padded all = abs(power[2]) + third;
    error += fma(abs(power[2]), later, third * third) + all * all * all;
    power[5] = fma(power[2], power[3], power[5]);
    power[4] = fma(0.5 * power[2], power[2], power[4]);
    return all;
  }

  [[nodiscard]] XSIMD_INLINE Padded bend(double x) const {
    return fma(x * x, fma(x, fma(x, fma(x, fma(x, power[6], power[5]), power[4]), power[3]), power[2]), 1);
  }

  Padded power[YearFit::powers], error = 0;
};

XSIMD_INLINE Padded exp_or_zero(const Padded& x) { return select(x < -500, 0, exp(x)); }

XSIMD_INLINE double total(const Padded& years) {
  double each[padding];
  years.store(each);
  return ((each[0] + each[1]) + (each[2] + each[3])) + ((each[4] + each[5]) + (each[6] + each[7]));
}

template <bool adjusted>
FRACMORT_FLATTEN YearSums sum_years(const YearPayments& payments, const YearStatus& status) {
  // Logarithms of survival. Below the first nobody counts, and below the second no excess over one life's is refused.
  constexpr double invisible = -28, few = -4.7;
  constexpr double negligible = -28;  // A year's payments are then bounded, not summed.
  const Block& amounts = payments.amounts;
  const double step = 1 / static_cast<double>(amounts.rows);
  const size_t end = status.end < payments.first + amounts.size ? status.end : payments.first + amounts.size;
  Padded values = 0, errors = 0;
  bool is_odd = false;
  for (size_t year = payments.first; year < end; year += padding) {
    Padded force = Padded::load(status.forces[0] + year), log = -Padded::load(status.before[0] + year);
    if (status.forces[1] != nullptr) {
      force += Padded::load(status.forces[1] + year);
      log = log - Padded::load(status.before[1] + year);
    }
    Adjustment adjustment;
    Padded bend = 0, dependence = 0;
    if constexpr (adjusted) {
      for (size_t fit = 0; fit < status.fit_count; ++fit) {
        adjustment.add(status.fits[fit], year);
        if (fit == 0 && status.forces[1] != nullptr) dependence = adjustment.power[0] + abs(adjustment.power[1]);
      }
      bend = adjustment.exponentiate_bend();
      log += adjustment.power[0] - adjustment.power[1];
      force = fnma(2, adjustment.power[1], force);
    }
    const size_t place = year - payments.first;
    const Padded fall = force + Padded::load(payments.forwards + place);
    const Padded first = exp_or_zero(fnma(payments.phase, fall, log + Padded::load(payments.log_discounts + place)));
    if (all(log < negligible && force > 0 && bend < 1)) {
      errors = fma(4 * first, Padded::load(payments.most + place), errors);
      continue;
    }
    const Padded ratio = exp_or_zero(-step * fall);
    Padded sum = 0;
    for (size_t k = amounts.rows; k-- > 0;) {
      Padded amount = Padded::load(amounts.data + k * amounts.stride + place);
      if constexpr (adjusted) amount = amount * adjustment.bend(payments.positions[k]);
      sum = fma(sum, ratio, amount);
    }
    const Padded part = first * sum;
    values += part;
    errors = fma(abs(part), fma(rounding, static_cast<double>(amounts.rows) + abs(log), adjustment.error), errors);
    if constexpr (adjusted) {
      const auto rises = force < 12 * bend || log > 2 * bend + adjustment.error;
      is_odd =
          is_odd ||
          any(part > 0 && ((rises && log - min(force, 0) > invisible) || (dependence > 0.5 && log > few) || bend > 1));
    }
  }
  return {{total(values), total(errors)}, is_odd};
}

inline YearSums year_sums(const YearPayments& payments, const YearStatus& status) {
  return status.fit_count > 0 ? sum_years<true>(payments, status) : sum_years<false>(payments, status);
}

}  // namespace
}  // namespace fracmort::simd
