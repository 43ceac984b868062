// The kernel's power series on a group of a rule's nodes. A lane is a node.
#pragma once

#include <cfloat>

#include "simd/formulas/kernel_series.hpp"
#include "simd/kernels.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

// Chebyshev economisation on [0, limit]: while it keeps every series within a relative error, cancel the highest power
// with a multiple of the monic Chebyshev polynomial of its degree n, which is at most 2 (limit / 4)^n. Its terms add up
// to less than (1.46 limit)^n, which sets its rounding error. The series must be least at 0.
//
// Writes the terms that are left, with the highest first, and returns their number.
inline size_t economise(const Tabulation& work, Padded* series, double* out) {
  constexpr double slight = 0.02;  // A term that takes only this share of the room is simply dropped.

  size_t rows = work.terms;
  Padded room = work.error * series[0];
  double whole = 1, largest = 2, noise = DBL_EPSILON;
  for (size_t n = 1; n < rows; ++n) whole *= work.limit, largest *= work.limit / 4, noise *= 1.46 * work.limit;
  for (; rows > 1; --rows, whole /= work.limit, largest *= 4 / work.limit, noise /= 1.46 * work.limit) {
    const Padded top = series[rows - 1];
    const bool dropped = all(whole * abs(top) <= slight * room);
    room = room - abs(top) * (dropped ? whole : largest + noise);
    if (any(room < 0)) break;
    const int n = static_cast<int>(rows - 1);
    double monic = 1;
    for (int k = n; k > 0 && !dropped; --k) {
      monic *= -work.limit * k * (k - 0.5) / ((n + k - 1) * (n - k + 1));
      series[k - 1] = fnma(monic, top, series[k - 1]);
    }
  }
  for (size_t k = 0; k < rows; ++k) series[rows - 1 - k].store(out + k * padding);
  return rows;
}

inline TabulatedRows tabulate(const Tabulation& work, const double* nodes, const double* gaps, double* kernel,
                              double* aged, double* weighted) {
  const KernelSeries<Padded> series(*work.constants);
  const Padded x = Padded::load(nodes), y = Padded::load(gaps);
  Padded b[most_coefficients], terms[most_coefficients], rise = 1;
  series.coefficients(x, y, work.terms + 1, b);
  b[0].store(kernel);
  for (size_t k = 0; k < work.terms; ++k) {
    rise = select(rise > 1e-100, rise * y, 0);  // Short of underflow.
    terms[k] = rise * b[k + 1];
  }
  TabulatedRows rows{economise(work, terms, aged), 0};
  if (weighted == nullptr) return rows;
  series.moments(x, y, b, work.terms, terms);
  rows.weighted = economise(work, terms, weighted);
  return rows;
}

}  // namespace
}  // namespace fracmort::simd
