// The Molchan-Golosov kernel K(t, v), and the impulse response of log survival to a shock at v. With constant shocks,
//
//     g(t, v) = G_a(t, v) = integral from v to t of K(u, v) e^(a (t - u)) du.
//
// With d = H - 1/2, x = v / t, y = 1 - x and F_k = 2F1(-d, k + 1; d + k + 1; y), which lies in (0, 1],
//
//     K = t^d b_0,      G_a = t^(d + 1) y (sum over k >= 1 of (a t y)^(k - 1) b_k),
//     b_k = C (y / x)^d F_k / Gamma(d + k + 1).
//
// If shocks grow at the rate b = elasticity a, and c = a - b, then
//
//     g = (1 - elasticity) e^(b t) G_c + elasticity R,      dg/dt = e^(b t) (K + c G_c),
//     R = integral from v to t of K(u, v) e^(b u) du = t^(d + 1) (sum over k >= 0 of (b t)^k m_k / k!),
//
// where m_k is the integral from x to 1 of K(u, x) u^k du. R is also e^(b t) G_(-b), but that series alternates.
//
// The kernel is that of He, Hu, Kwok and Ye, "Stochastic Mortality Model with Fractional Levy Dynamics", section 2.
// Every term is positive. Valid for H in [1/2, 1) and a t up to `most_growth`. Both functions vanish like a power of
// t - v, so callers pass that gap itself. For H > 1/2 both are infinite at v = 0.
#pragma once

#include <cstddef>

#include "simd/formulas/kernel_series.hpp"
#include "simd/formulas/rates.hpp"

namespace fracmort {

// The responses to a unit shock at one date.
struct PointResponse {
  double kernel = 0;     // K
  double intensity = 0;  // dg/dt
  double response = 0;   // g

  void add(double weight, const PointResponse& other) {
    kernel += weight * other.kernel;
    intensity += weight * other.intensity;
    response += weight * other.response;
  }
};

class Kernel {
 public:
  static constexpr double most_growth = 60;

  explicit Kernel(double hurst);

  [[nodiscard]] double hurst() const { return hurst_; }
  [[nodiscard]] double order() const { return d_; }
  [[nodiscard]] const simd::KernelConstants& constants() const { return constants_; }

  // K(v + gap, v), for v > 0 and gap >= 0.
  [[nodiscard]] double operator()(double v, double gap) const;

  // The responses at t = v + gap, for v > 0 and gap >= 0.
  [[nodiscard]] PointResponse at(double v, double gap, const Rates& rates) const;

  // Their integrals over the second argument from 0 to v, at t = v + gap.
  [[nodiscard]] PointResponse up_to(double v, double gap, const Rates& rates) const;

  // The last k that the series needs for full precision at a t = growth. Refuses a growth beyond the limit.
  static std::size_t terms(double growth);

 private:
  [[nodiscard]] simd::KernelSeries<double> series() const { return simd::KernelSeries<double>(constants_); }
  template <class Term>
  [[nodiscard]] double moment_series(double x, double y, const double* b, double growth, const Term& term) const;
  [[nodiscard]] double slope_integral(double x, double y) const;

  double hurst_, d_;
  simd::KernelConstants constants_;
};

}  // namespace fracmort
