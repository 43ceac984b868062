// The Gaussian part of the fall in a cohort's log survival over a span of years. It is C + P, where
//
//     dx = a x dt + diffusion e^(b t) dW,      C = the integral of x,      P = the integral of passing e^(a t) dB,
//
// and x is 0 when the span begins. P passes: it leaves the intensity alone. Times are on the clock of mu0, and slopes
// are by the span's end. Each moment is a convolution of exponentials, with one rate for each stage through which a
// shock goes. Cohorts share W and B.
#pragma once

#include "core/base/numbers.hpp"
#include "core/model/gompertz.hpp"
#include "core/model/rates.hpp"

namespace fracmort {

struct GaussianPart {
  Rates rates;
  double diffusion = 0, passing = 0;

  [[nodiscard]] bool any() const { return diffusion > 0 || passing > 0; }

  // The mean of C if W has a drift of 1. Here and below, `ageing` is over the span, at the rate a.
  [[nodiscard]] LogTerm drift(double from, const Gompertz& ageing) const;

  // Of C. Half its slope is the covariance of C and x.
  [[nodiscard]] LogTerm lasting_variance(double from, const Gompertz& ageing) const;

  // Of P with another cohort's, or with itself.
  [[nodiscard]] LogTerm passing_covariance(const GaussianPart& other, double from, double span) const;

  // Of C + P.
  [[nodiscard]] LogTerm variance(double from, const Gompertz& ageing) const {
    if (passing == 0) return lasting_variance(from, ageing);
    return lasting_variance(from, ageing) + passing_covariance(*this, from, ageing.span());
  }

  // Of x with another cohort's, or with itself.
  [[nodiscard]] double intensity_covariance(const GaussianPart& other, double from, double span) const;

  // Of C + P with another cohort's, whose span runs `lead` years longer. The slope is for both ends moving together.
  [[nodiscard]] LogTerm covariance(const GaussianPart& other, double from, double span, double lead) const;

 private:
  [[nodiscard]] double scale(double time) const { return diffusion * rates.shock_scale(time); }
};

}  // namespace fracmort
