// The shocks to the intensity, integrated over each of the first years: Z_k is the integral from k to k + 1 of x,
// where dx = a x dt + e^(b t) dM, x_0 = 0, and M is the model's driver.
#pragma once

#include <cstddef>
#include <vector>

#include "simd/formulas/rates.hpp"

namespace fracmort {

// The covariance of Z_0 to Z_(years - 1), row by row.
std::vector<double> yearly_covariance(double hurst, double p1, const Rates& rates, std::size_t years);

// The variance of the sum of weights_k Z_k that the first year's shocks cause: that of the revision after a year. It is
// right to about 1e-5.
double first_year_variance(double hurst, double p1, const Rates& rates, const std::vector<double>& weights);

// The responses to a unit increment of a Levy process that enters through the kernel, spread over each cell in turn.
// H = 1/2 gives those to a Brownian motion.
struct YearlyResponse {
  // The cells' edges run from 0 and include every whole year up to the last.
  YearlyResponse(double hurst, const Rates& rates, const std::vector<double>& edges);

  std::size_t years;
  std::vector<double> integrals;  // Of each Z_k, in a row for each cell.
  std::vector<double> intensity;  // Of x at the end of the last year, by cell.
};

}  // namespace fracmort
