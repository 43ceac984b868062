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

#include <array>
#include <cstddef>

#include "core/model/rates.hpp"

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
  static constexpr std::size_t most_coefficients = 128;

  explicit Kernel(double hurst);

  [[nodiscard]] double hurst() const { return hurst_; }
  [[nodiscard]] double order() const { return d_; }

  // K(v + gap, v), for v > 0 and gap >= 0.
  [[nodiscard]] double operator()(double v, double gap) const;

  // The responses at t = v + gap, for v > 0 and gap >= 0.
  [[nodiscard]] PointResponse at(double v, double gap, const Rates& rates) const;

  // Their integrals over the second argument from 0 to v, at t = v + gap.
  [[nodiscard]] PointResponse up_to(double v, double gap, const Rates& rates) const;

  // b_0 to b_(count - 1).
  void coefficients(double x, double y, std::size_t count, double* b) const;

  // m_0 to m_(count - 1), from the first two coefficients b.
  void moments(double x, double y, const double* b, std::size_t count, double* m) const;

  // The factors of those moments in R: `scale` growth^k / k!.
  static void moment_factors(double scale, double growth, std::size_t count, double* factors);

  // The last k that the series needs for full precision at a t = growth. Refuses a growth beyond the limit.
  static std::size_t terms(double growth);

 private:
  static constexpr std::size_t series_length = 56;  // 2^-56 is below rounding, and no series has a ratio above 1/2.

  [[nodiscard]] double hypergeometric(std::size_t k, double y) const;
  [[nodiscard]] double first_near_origin(double x, double y) const;
  [[nodiscard]] double origin_series(double x) const;
  template <class Term>
  [[nodiscard]] double moment_series(double x, double y, const double* b, double growth, const Term& term) const;
  [[nodiscard]] double slope_integral(double x, double y) const;

  double hurst_, d_, matched_;
  std::array<double, most_coefficients> scale_;  // C / Gamma(d + k + 1)
  std::array<double, series_length> origin_;     // d (1 - d)_n / (n! (n - 2 d))
};

}  // namespace fracmort
