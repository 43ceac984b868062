// The coefficients b_k and m_k of the kernel's power series at x = v / t and y = 1 - x: see core/model/kernel.hpp.
#pragma once

#include <cstddef>

#include "simd/formulas/number.hpp"

namespace fracmort::simd {

constexpr std::size_t most_coefficients = 128;  // They serve a T up to 60.

// What they need for one H.
struct KernelConstants {
  static constexpr double negligible = 1e-17;
  static constexpr std::size_t origin_terms = 56;  // 2^-56 is negligible, and that series' ratio is at most 1/2.

  double order, matched;
  double scale[most_coefficients];  // C / Gamma(d + k + 1)
  double origin[origin_terms];      // d (1 - d)_n / (n! (n - 2 d))
};

template <class Number>
class KernelSeries {
 public:
  explicit KernelSeries(const KernelConstants& constants) : constants_(constants), d_(constants.order) {}

  // What joins the two forms of F_0 at x = 1/2. It needs the other constants.
  [[nodiscard]] Number matched() const { return power(Number(0.5), d_) * hypergeometric(0, 0.5) + origin_series(0.5); }

  // b_0 to b_(count - 1). The F_k obey  up_k y F_(k+1) = middle_k F_k - (k + d) F_(k-1),  with F_(-1) = 1. Run upwards,
  // it magnifies rounding by 1 / y a step, which the series' factor y^k undoes only while y is not small. So for
  // y <= 1/2 it is run downwards.
  void coefficients(const Number& x, const Number& y, std::size_t count, Number* b) const {
    const auto up = [&](double k) { return (k + 2 * d_ + 1) * (k + 1) / (d_ + k + 1); };
    const auto middle = [&](double k, const Number& gap) { return fma(gap, k + d_ + 1, k + d_); };
    const auto early = x < 0.5;
    b[0] = 0;
    if (any(early)) {
      const Number gap = max(y, 0.5), inverse_gap = 1 / gap;
      Number before = 1, now = b[0] = first_near_origin(min(x, 0.5), gap);
      for (std::size_t i = 1; i < count; ++i) {
        const double k = number(i - 1);
        const Number inverse = (1 / up(k)) * inverse_gap,
                     next = fma(middle(k, gap) * inverse, now, (-k - d_) * inverse * before);
        before = now;
        now = next;
        b[i] = min(max(next, 0), 1);
      }
    }
    if (!all(early)) {
      const Number gap = select(early, 0, y);
      const auto keep = [&, mixed = any(early)](std::size_t i, const Number& late) {
        b[i] = mixed ? select(early, b[i], late) : late;
      };
      Number now = hypergeometric(count - 1, gap), after = count > 1 ? hypergeometric(count, gap) : 0;
      keep(count - 1, now);
      for (std::size_t i = count - 1; i > 0; --i) {
        const double k = number(i), inverse = 1 / (k + d_);
        const Number before = fma(middle(k, gap) * inverse, now, -up(k) * inverse * gap * after);
        after = now;
        keep(i - 1, now = before);
      }
    }
    const Number odds = power(y / x, d_);
    for (std::size_t k = 0; k < count; ++k) b[k] = b[k] * (odds * constants_.scale[k]);
  }

  // m_k / k! for k below `count`, from the first two coefficients b. With N_k the integral of u^k against dK(u, x), and
  // e_k = (N_(k-1) - N_k) / y, integration by parts gives
  //
  //     (k + 2 d) N_k = d C (y / x)^d / Gamma(d + 1) + (k + d) x N_(k-1),
  //     (k + 1 + 2 d) e_(k+1) = N_k + (k + d) x e_k,
  //
  // from N_0 = b_0 and e_1 = b_1, and (k + 1) m_k = y (e_1 + ... + e_(k+1)). Nothing is subtracted.
  void moments(const Number& x, const Number& y, const Number* b, std::size_t count, Number* m) const {
    const Number source = d_ * constants_.scale[0] * power(y / x, d_);
    Number moment = b[0], step = b[1], sum = step;
    double inverse = 1 / (1 + 2 * d_);
    m[0] = y * sum;
    for (std::size_t i = 1; i < count; ++i) {
      const double k = number(i);
      const Number kept = (k + d_) * x;
      moment = fma(kept * inverse, moment, source * inverse);
      inverse = 1 / (k + 1 + 2 * d_);
      step = fma(kept * inverse, step, moment * inverse);
      sum = sum + step;
      m[i] = y * inverse_factorials.of[i + 1] * sum;
    }
  }

 private:
  static double number(std::size_t count) { return static_cast<int>(count); }

  // F_k by its power series, for y <= 1/2.
  [[nodiscard]] Number hypergeometric(std::size_t k, const Number& y) const {
    const double rise = number(k + 1);
    Number sum = 1, term = 1;
    for (int n = 0; any(abs(term) > KernelConstants::negligible); ++n) {
      const Number ratio = y * ((n - d_) * (rise + n) / ((n + 1) * (d_ + rise + n)));
      // A lane that has finished stops short of underflow.
      term = term * (n % 4 == 3 ? select(abs(term) > KernelConstants::negligible, ratio, 0) : ratio);
      sum = sum + term;
    }
    return sum;
  }

  [[nodiscard]] Number origin_series(const Number& x) const {
    Number sum = 0, rise = x * x;
    for (std::size_t n = 2; n < KernelConstants::origin_terms && any(rise > KernelConstants::negligible); ++n) {
      sum = fma(rise, constants_.origin[n], sum);
      rise = rise * (n % 4 == 3 ? select(rise > KernelConstants::negligible, x, 0) : x);
    }
    return sum;
  }

  // F_0 for x <= 1/2, from y^d F_0 = d x^(2d) times the integral from x to 1 of u^(-2d - 1) (1 - u)^(d - 1) du, cut at
  // u = 1/2. The textbook connection formula has two poles that cancel as H -> 1; this form has none.
  [[nodiscard]] Number first_near_origin(const Number& x, const Number& y) const {
    if (d_ == 0) return 1;
    const double rest = 1 - 2 * d_;
    const Number depth = -log(2 * x), ratio = exp(-2 * d_ * depth);
    const Number linear = -0.5 * d_ * (1 - d_) / rest * ratio * exp_m1(-rest * depth);
    return (ratio * constants_.matched + 0.5 * (1 - ratio) + linear - origin_series(x)) * power(y, -d_);
  }

  const KernelConstants& constants_;
  double d_;
};

}  // namespace fracmort::simd
