// Integrals of exponential ageing over a span t: A = (e^(a t) - 1) / a, its integral, and that of its square.
//
// Valid for a >= 0. The closed forms cancel as a t -> 0, so all are written in the tails of the exponential series,
// e_n(x) = sum over k of x^k / (k + n)!.
#pragma once

#include <cmath>

namespace fracmort {

class Gompertz {
 public:
  Gompertz(double a, double span) : span_(span), x_(a * span) {
    if (x_ < 0.25) {
      e3_ = 1;
      for (int k = 14; k > 3; --k) e3_ = 1 + e3_ * (x_ * (1.0 / k));
      e3_ *= 1.0 / 6;
      e2_ = 0.5 + x_ * e3_;
    } else {
      const double inverse = 1 / x_;
      e2_ = (std::exp(x_) - 1 - x_) * (inverse * inverse);
      e3_ = (e2_ - 0.5) * inverse;
    }
  }

  [[nodiscard]] double span() const { return span_; }
  [[nodiscard]] double growth() const { return 1 + x_ * (1 + x_ * e2_); }     // e^(a t)
  [[nodiscard]] double cumulative() const { return span_ * (1 + x_ * e2_); }  // A
  [[nodiscard]] double integral() const { return span_ * span_ * e2_; }       // The integral of A.
  [[nodiscard]] double square_integral() const {                              // Of A^2.
    return span_ * span_ * span_ * (e2_ - e3_ + 0.5 * x_ * e2_ * e2_);
  }

 private:
  double span_, x_, e2_, e3_;
};

}  // namespace fracmort
