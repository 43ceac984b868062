#include "core/model/kernel.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace fracmort {
namespace {

using Coefficients = std::array<double, simd::most_coefficients>;

// The sum over n >= 1 of (rise)_n z^n / (n! (n + offset)), for z <= 1/2.
double beta_series(double rise, double offset, double z) {
  double sum = 0, term = rise * z;
  for (int n = 1; term > simd::KernelConstants::negligible; ++n) {
    sum += term / (n + offset);
    term *= z * (rise + n) / (n + 1);
  }
  return sum;
}

// From K, G_c and R at the time t, or from their integrals over v.
PointResponse responses_of(const Rates& rates, double t, double kernel, double aged, double weighted) {
  const double scale = rates.shock_scale(t);
  const auto weights = rates.response_weights(scale);
  return {kernel, rates.response_slope(scale, kernel, aged), weights.aged * aged + weights.weighted * weighted};
}

}  // namespace

Kernel::Kernel(double hurst) : hurst_(hurst), d_(hurst - 0.5) {
  if (!(hurst >= 0.5 && hurst < 1)) refuse("hurst must be at least 0.5 and below 1, not ", hurst);
  auto& [order, matched, scale, origin] = constants_;
  order = d_;
  scale[0] = std::sqrt(2 * hurst * std::tgamma(1 - d_) / (std::tgamma(1 + d_) * std::tgamma(1 - 2 * d_)));
  for (int k = 1; k < int{simd::most_coefficients}; ++k) scale[k] = scale[k - 1] * (1 / (d_ + k));
  origin[0] = origin[1] = 0;
  double binomial = 1 - d_;
  for (int n = 2; n < int{simd::KernelConstants::origin_terms}; ++n) {
    binomial *= (n - d_) / n;
    origin[n] = d_ * binomial / (n - 2 * d_);
  }
  matched = series().matched();
}

// The sum over k of growth^k term(k, m_k / k!).
template <class Term>
double Kernel::moment_series(double x, double y, const double* b, double growth, const Term& term) const {
  if (growth == 0) return term(0, y * b[1]);
  Coefficients m;
  const std::size_t count = terms(growth);
  series().moments(x, y, b, count, m.data());
  double sum = 0;
  for (std::size_t k = count; k-- > 0;) sum = sum * growth + term(k, m[k]);
  return sum;
}

std::size_t Kernel::terms(double growth) {
  if (!(growth <= most_growth)) {
    refuse("a times the horizon is ", growth, ", and at most ", most_growth, " is supported; shorten the horizon");
  }
  // At `most_growth` this fills `most_coefficients`, so raise that with any of these numbers.
  return static_cast<std::size_t>(7.5 + growth + 7.7 * std::sqrt(growth));
}

double Kernel::operator()(double v, double gap) const {
  const double t = v + gap;
  double first = 0;
  series().coefficients(v / t, gap / t, 1, &first);
  return std::pow(t, d_) * first;
}

PointResponse Kernel::at(double v, double gap, const Rates& rates) const {
  const double t = v + gap, x = v / t, y = gap / t, power = std::pow(t, d_), c = rates.relative();
  const std::size_t last = std::min(terms(rates.a * t), terms(c * gap));
  Coefficients b;
  series().coefficients(x, y, last + 1, b.data());
  double sum = 0;
  for (std::size_t k = last; k > 0; --k) sum = sum * (c * gap) + b[k];
  const double weighted = moment_series(x, y, b.data(), rates.b * t, [](std::size_t, double m) { return m; });
  return responses_of(rates, t, power * b[0], power * gap * sum, power * t * weighted);
}

// The integral of dK/dt over (0, x) at t = 1: an incomplete beta function, summed from its nearer end.
double Kernel::slope_integral(double x, double y) const {
  if (x < 0.5) return constants_.scale[0] * d_ * std::pow(x, 1 - d_) * (1 / (1 - d_) + beta_series(1 - d_, 1 - d_, x));
  const double whole = d_ == 0 ? 1 : pi * d_ / std::sin(pi * d_);
  return constants_.scale[0] * (whole - std::pow(y, d_) * (1 + d_ * beta_series(d_, d_, y)));
}

// The k-fold time integral of K, and its integral P_k over (0, v), are homogeneous in (t, v). Euler's identity then
// gives (d + k + 1) P_k = t P_(k-1) + v times the former, a recurrence in positive terms. The same
// identity gives the integral of each moment.
PointResponse Kernel::up_to(double v, double gap, const Rates& rates) const {
  if (v == 0) return {};
  const double t = v + gap, x = v / t, y = gap / t, power = t * std::pow(t, d_), c = rates.relative();
  const std::size_t last = std::min(terms(rates.a * t), terms(c * t));
  Coefficients b;
  series().coefficients(x, y, last + 1, b.data());
  const double first = (slope_integral(x, y) + x * b[0]) / (d_ + 1);
  double sum = 0, carried = first, factor = x * y;
  for (std::size_t k = 1; k <= last; ++k) {
    const double term = (carried + factor * b[k]) * (1 / (d_ + static_cast<double>(k + 1)));
    sum += term;
    carried = term * (c * t);
    factor *= c * gap;
  }
  const auto integral = [&](std::size_t k, double m) {
    return (first * simd::inverse_factorials.of[k] + x * m) / (d_ + static_cast<double>(k + 2));
  };
  const double weighted = moment_series(x, y, b.data(), rates.b * t, integral);
  return responses_of(rates, t, power * first, power * t * sum, power * t * weighted);
}

}  // namespace fracmort
