#include "core/model/kernel.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace fracmort {
namespace {

constexpr double negligible = 1e-17;
constexpr double log_half = -0.69314718055994530942;

// The sum over n >= 1 of (rise)_n z^n / (n! (n + offset)), for z <= 1/2.
double beta_series(double rise, double offset, double z) {
  double sum = 0, term = rise * z;
  for (int n = 1; term > negligible; ++n) {
    sum += term / (n + offset);
    term *= z * (rise + n) / (n + 1);
  }
  return sum;
}

// From K, G_c and R at the time t, or from their integrals over v.
PointResponse combined(const Rates& rates, double t, double kernel, double aged, double weighted) {
  const double scale = rates.shock_scale(t), elasticity = rates.elasticity();
  return {kernel, scale * (kernel + rates.relative() * aged), (1 - elasticity) * scale * aged + elasticity * weighted};
}

}  // namespace

Kernel::Kernel(double hurst) : hurst_(hurst), d_(hurst - 0.5) {
  if (!(hurst >= 0.5 && hurst < 1)) refuse("hurst must be at least 0.5 and below 1, not ", hurst);
  scale_[0] = std::sqrt(2 * hurst * std::tgamma(1 - d_) / (std::tgamma(1 + d_) * std::tgamma(1 - 2 * d_)));
  for (std::size_t k = 1; k < scale_.size(); ++k) scale_[k] = scale_[k - 1] * (1 / (d_ + static_cast<double>(k)));
  origin_[0] = origin_[1] = 0;
  double binomial = 1 - d_;
  for (std::size_t i = 2; i < origin_.size(); ++i) {
    const auto n = static_cast<double>(i);
    binomial *= (n - d_) / n;
    origin_[i] = d_ * binomial / (n - 2 * d_);
  }
  matched_ = std::exp2(-d_) * hypergeometric(0, 0.5) + origin_series(0.5);
}

// F_k by its power series, for y <= 1/2.
double Kernel::hypergeometric(std::size_t k, double y) const {
  const auto rise = static_cast<double>(k + 1);
  double sum = 1, term = 1;
  for (int n = 0; std::abs(term) > negligible; ++n) {
    term *= y * (n - d_) * (rise + n) / ((n + 1) * (d_ + rise + n));
    sum += term;
  }
  return sum;
}

double Kernel::origin_series(double x) const {
  double sum = 0, power = x * x;
  for (std::size_t n = 2; n < origin_.size() && power > negligible; ++n) {
    sum += origin_[n] * power;
    power *= x;
  }
  return sum;
}

// F_0 for x < 1/2, from y^d F_0 = d x^(2d) times the integral from x to 1 of u^(-2d - 1) (1 - u)^(d - 1) du, cut at
// u = 1/2. The textbook connection formula has two poles that cancel as H -> 1; this form has none.
double Kernel::first_near_origin(double x, double y) const {
  if (d_ == 0) return 1;
  const double depth = log_half - std::log(x), ratio = std::exp(-2 * d_ * depth), rest = 1 - 2 * d_;
  const double linear = d_ * (1 - d_) * (ratio / 2) * -std::expm1(-rest * depth) / rest;
  return (ratio * matched_ + (1 - ratio) / 2 + linear - origin_series(x)) * std::pow(y, -d_);
}

// The F_k obey  up_k y F_(k+1) = middle_k F_k - (k + d) F_(k-1),  with F_(-1) = 1. Run upwards, it magnifies rounding
// by 1 / y a step, which the series' factor y^k undoes only while y is not small. So for y <= 1/2 it is run downwards.
void Kernel::coefficients(double x, double y, std::size_t count, double* b) const {
  const auto up = [&](double k) { return (k + 2 * d_ + 1) * (k + 1) / (d_ + k + 1) * y; };
  const auto middle = [&](double k) { return k + d_ + y * (k + d_ + 1); };
  if (x < 0.5) {
    double before = 1, now = b[0] = first_near_origin(x, y);
    for (std::size_t i = 1; i < count; ++i) {
      const auto k = static_cast<double>(i - 1);
      const double inverse = 1 / up(k), next = (middle(k) * inverse) * now - ((k + d_) * inverse) * before;
      before = now;
      now = next;
      b[i] = std::clamp(next, 0.0, 1.0);
    }
  } else {
    double now = b[count - 1] = hypergeometric(count - 1, y), after = count > 1 ? hypergeometric(count, y) : 0;
    for (std::size_t i = count - 1; i > 0; --i) {
      const auto k = static_cast<double>(i);
      const double inverse = 1 / (k + d_);
      b[i - 1] = (middle(k) * inverse) * now - (up(k) * inverse) * after;
      after = now;
      now = b[i - 1];
    }
  }
  const double power = std::pow(y / x, d_);
  for (std::size_t k = 0; k < count; ++k) b[k] *= power * scale_[k];
}

// With N_k the integral of u^k against dK(u, x), and e_k = (N_(k-1) - N_k) / y, integration by parts gives
//
//     (k + 2 d) N_k = d C (y / x)^d / Gamma(d + 1) + (k + d) x N_(k-1),
//     (k + 1 + 2 d) e_(k+1) = N_k + (k + d) x e_k,
//
// from N_0 = b_0 and e_1 = b_1, and (k + 1) m_k = y (e_1 + ... + e_(k+1)). Nothing is subtracted.
void Kernel::moments(double x, double y, const double* b, std::size_t count, double* m) const {
  const double source = d_ * scale_[0] * std::pow(y / x, d_);
  double moment = b[0], step = b[1], sum = step, inverse = 1 / (1 + 2 * d_);
  m[0] = y * sum;
  for (std::size_t i = 1; i < count; ++i) {
    const auto k = static_cast<double>(i);
    const double kept = (k + d_) * x;
    moment = source * inverse + (kept * inverse) * moment;
    inverse = 1 / (k + 1 + 2 * d_);
    step = moment * inverse + (kept * inverse) * step;
    m[i] = y / (k + 1) * (sum += step);
  }
}

void Kernel::moment_factors(double scale, double growth, std::size_t count, double* factors) {
  for (std::size_t k = 0; k < count; ++k) {
    factors[k] = scale;
    scale *= growth / static_cast<double>(k + 1);
  }
}

// The sum over k of growth^k term(k, m_k) / k!.
template <class Term>
double Kernel::moment_series(double x, double y, const double* b, double growth, const Term& term) const {
  if (growth == 0) return term(0.0, y * b[1]);
  const std::size_t count = terms(growth);
  std::array<double, most_coefficients> m, factors;
  moments(x, y, b, count, m.data());
  moment_factors(1, growth, count, factors.data());
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) sum += factors[k] * term(static_cast<double>(k), m[k]);
  return sum;
}

std::size_t Kernel::terms(double growth) {
  if (!(growth <= most_growth)) {
    refuse("a times the horizon is ", growth, ", and at most ", most_growth, " is supported; shorten the horizon");
  }
  return static_cast<std::size_t>(7.5 + growth + 7.7 * std::sqrt(growth));
}

double Kernel::operator()(double v, double gap) const {
  const double t = v + gap;
  double first = 0;
  coefficients(v / t, gap / t, 1, &first);
  return std::pow(t, d_) * first;
}

PointResponse Kernel::at(double v, double gap, const Rates& rates) const {
  const double t = v + gap, x = v / t, y = gap / t, power = std::pow(t, d_), c = rates.relative();
  const std::size_t last = std::min(terms(rates.a * t), terms(c * gap));
  std::array<double, most_coefficients> b;
  coefficients(x, y, last + 1, b.data());
  double sum = 0;
  for (std::size_t k = last; k > 0; --k) sum = sum * (c * gap) + b[k];
  const double weighted = moment_series(x, y, b.data(), rates.b * t, [](double, double m) { return m; });
  return combined(rates, t, power * b[0], power * gap * sum, power * t * weighted);
}

// The integral of dK/dt over (0, x) at t = 1: an incomplete beta function, summed from its nearer end.
double Kernel::slope_integral(double x, double y) const {
  if (x < 0.5) return scale_[0] * d_ * std::pow(x, 1 - d_) * (1 / (1 - d_) + beta_series(1 - d_, 1 - d_, x));
  const double whole = d_ == 0 ? 1 : pi * d_ / std::sin(pi * d_);
  return scale_[0] * (whole - std::pow(y, d_) * (1 + d_ * beta_series(d_, d_, y)));
}

// The k-fold time integral of K, and its integral P_k over (0, v), are homogeneous in (t, v). Euler's identity then
// gives (d + k + 1) P_k = t P_(k-1) + v times the former, a recurrence in positive terms. The same
// identity gives the integral of each moment.
PointResponse Kernel::up_to(double v, double gap, const Rates& rates) const {
  if (v == 0) return {};
  const double t = v + gap, x = v / t, y = gap / t, power = t * std::pow(t, d_), c = rates.relative();
  const std::size_t last = std::min(terms(rates.a * t), terms(c * t));
  std::array<double, most_coefficients> b;
  coefficients(x, y, last + 1, b.data());
  const double first = (slope_integral(x, y) + x * b[0]) / (d_ + 1);
  double sum = 0, carried = first, factor = x * y;
  for (std::size_t k = 1; k <= last; ++k) {
    const double term = (carried + factor * b[k]) * (1 / (d_ + static_cast<double>(k + 1)));
    sum += term;
    carried = term * (c * t);
    factor *= c * gap;
  }
  const auto integral = [&](double k, double m) { return (first + x * m) / (d_ + k + 2); };
  const double weighted = moment_series(x, y, b.data(), rates.b * t, integral);
  return combined(rates, t, power * first, power * t * sum, power * t * weighted);
}

}  // namespace fracmort
