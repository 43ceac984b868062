// With d = H - 1/2, dK/dt = c v^-d t^d (t - v)^(d - 1), so each entry is the one above it plus the integral of that
// over a step. At Gauss's nodes the three powers depend on j, on n and on n - j alone. An entry then costs eight
// multiplications and additions, all of positive terms. Near the diagonal the last power is not smooth enough for the
// rule, and the entries come from the kernel itself.
#include "core/lift/kernel_matrix.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.hpp"
#include "core/model/kernel.hpp"
#include "core/numerics/gauss_legendre.hpp"

namespace fracmort {
namespace {

constexpr std::size_t gauss_points = 8;
static_assert(gauss_points % simd::padding == 0);
constexpr std::size_t direct_diagonals = 3;  // From the next one on, the rule's relative error is below 1e-17.

}  // namespace

CausalMatrix::CausalMatrix(std::size_t steps) : steps_(steps) {
  check(steps);
  entries_.resize(start(padded(steps)));
}

void CausalMatrix::check(std::size_t steps) {
  if (steps < 1 || steps > most_steps) refuse("steps must be from 1 to ", most_steps, ", not ", steps);
}

KernelMatrix::KernelMatrix(double hurst, std::size_t steps, double offset)
    : CausalMatrix(steps), hurst_(hurst), offset_(offset) {
  static const GaussLegendre<gauss_points> rule;
  const Kernel kernel(hurst);
  const double d = kernel.order(), tiny_gap = 0x1p-60;
  const double c = d * kernel(1, tiny_gap) / std::pow(tiny_gap, d);  // K(1 + gap, 1) tends to c gap^d / d.

  // Lags run backwards, so that along a row they are read forwards.
  const std::size_t stride = steps + simd::padding;
  std::vector<double> by_column(padded(steps), 1), by_lag(gauss_points * stride, 1), by_row(gauss_points * steps);
  for (std::size_t j = 0; j < steps; ++j) {
    const auto place = static_cast<double>(j);
    by_column[j] = offset + place + 0.5;
    for (std::size_t q = 0; q < gauss_points; ++q) {
      by_row[j * gauss_points + q] = offset + place + rule.node[q];
      if (j >= direct_diagonals) by_lag[q * stride + steps - 1 - j] = place - 0.5 + rule.node[q];
    }
  }
  simd::kernels().powers(by_column.data(), by_column.size(), -d);
  simd::kernels().powers(by_lag.data(), by_lag.size(), d - 1);
  simd::kernels().powers(by_row.data(), by_row.size(), d);

  for (std::size_t n = 0; n < steps; ++n) {
    double* entry = row(n);
    const std::size_t summed = n < direct_diagonals ? 0 : n + 1 - direct_diagonals;
    if (summed > 0) {
      std::array<double, gauss_points> weights{};
      for (std::size_t q = 0; q < gauss_points; ++q) weights[q] = c * rule.weight[q] * by_row[n * gauss_points + q];
      simd::kernels().combine({by_lag.data() + (steps - 1 - n), stride, gauss_points, padded(summed)}, weights.data(),
                              0, entry);
      const double* above = row(n - 1);
      for (std::size_t j = 0; j < summed; ++j) entry[j] = above[j] + by_column[j] * entry[j];
    }
    std::fill(entry + n + 1, entry + padded(n + 1), 0.0);
    for (std::size_t j = summed; j <= n; ++j) {
      entry[j] = kernel(offset + static_cast<double>(j) + 0.5, static_cast<double>(n - j) + 0.5);
    }
  }
}

double KernelMatrix::scale(double step) const { return std::pow(step, hurst_ - 0.5); }

}  // namespace fracmort
