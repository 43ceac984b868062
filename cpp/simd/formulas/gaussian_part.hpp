// The Gaussian part of the fall in a cohort's log survival over a span of years. It is C + P, where
//
//     dx = a x dt + diffusion e^(b t) dW,      C = the integral of x,      P = the integral of passing e^(a t) dB,
//
// and x is 0 when the span begins. P passes: it leaves the intensity alone. Times are on the clock of mu0, and slopes
// are by the span's end. Each moment is a convolution of exponentials, with one rate for each stage through which a
// shock goes. Cohorts share W and B.
#pragma once

#include "core/base/numbers.hpp"
#include "simd/formulas/exp_difference.hpp"
#include "simd/formulas/gompertz.hpp"
#include "simd/formulas/rates.hpp"

namespace fracmort {
namespace simd {

template <class Mask, class Number>
BasicLogTerm<Number> select(Mask mask, const BasicLogTerm<Number>& a, const BasicLogTerm<Number>& b) {
  return {select(mask, a.value, b.value), select(mask, a.slope, b.slope), select(mask, a.quadrature, b.quadrature),
          select(mask, a.size, b.size)};
}

// What `term` gives where it is present, and 0 elsewhere, even if it overflows there.
template <class Mask, class Term>
auto where(Mask present, const Term& term) {
  using Result = decltype(term());
  return any(present) ? select(present, Result(term()), Result{}) : Result{};
}

template <class Number>
struct BasicGaussianPart {
  using Term = BasicLogTerm<Number>;
  using Ageing = BasicGompertz<Number>;

  BasicRates<Number> rates;
  Number diffusion = 0, passing = 0;

  [[nodiscard]] auto present() const { return diffusion > 0 || passing > 0; }

  // The mean of C if W has a drift of 1. Here and below, `ageing` is over the span, at the rate a. With constant shocks
  // it has the moments already, for no further exponential.
  [[nodiscard]] Term drift(Number from, const Ageing& ageing) const {
    return where(diffusion > 0, [&] {
      Term unit = Term::exact(ageing.integral(), ageing.cumulative());
      if (any(rates.b > 0)) unit = select(rates.b > 0, integrated_convolution(ageing.span(), rates.b, rates.a), unit);
      return scale(from) * unit;
    });
  }

  // Of C. Half its slope is the covariance of C and x.
  [[nodiscard]] Term lasting_variance(Number from, const Ageing& ageing) const {
    return where(diffusion > 0, [&] {
      const Number a = rates.a, b = rates.b, size = scale(from), cumulative = ageing.cumulative();
      Term unit = Term::exact(ageing.square_integral(), cumulative * cumulative);
      if (any(b > 0)) unit = select(b > 0, 2 * integrated_convolution(ageing.span(), a, 2 * b, 2 * a), unit);
      return size * size * unit;
    });
  }

  // Of P with another cohort's, or with itself.
  [[nodiscard]] Term passing_covariance(const BasicGaussianPart& other, Number from, Number span) const {
    return where(passing > 0 && other.passing > 0, [&] {
      const Number both = rates.a + other.rates.a, level = all(from == 0) ? 1 : exp(both * from);
      const Ageing ageing(both, span);
      return passing * other.passing * level * Term::exact(ageing.cumulative(), ageing.growth());
    });
  }

  // Of C + P.
  [[nodiscard]] Term variance(Number from, const Ageing& ageing) const {
    return lasting_variance(from, ageing) + passing_covariance(*this, from, ageing.span());
  }

  // Of x with another cohort's, or with itself.
  [[nodiscard]] Number intensity_covariance(const BasicGaussianPart& other, Number from, Number span) const {
    return where(diffusion > 0 && other.diffusion > 0, [&] {
      return scale(from) * other.scale(from) *
             convolved_exponentials(span, rates.b + other.rates.b, rates.a + other.rates.a);
    });
  }

  // Of C + P with another cohort's, whose span runs `lead` years longer. The slope is for both ends moving together.
  // Over the lead, the other cohort's C gains A(lead) times its x, and shocks that are independent of this one's.
  [[nodiscard]] Term covariance(const BasicGaussianPart& other, Number from, Number span, Number lead) const {
    const auto lasting = [&] {
      const Number size = scale(from) * other.scale(from), theirs = other.rates.a;
      const Number shocks = rates.b + other.rates.b, both = rates.a + theirs;
      Term through[2];
      for (int i = 0; i < 2; ++i) through[i] = size * integrated_convolution(span, i ? theirs : rates.a, shocks, both);
      const Number with_theirs = through[1].slope;
      return through[0] + through[1] + where(lead > 0, [&] {
               const Number slope = intensity_covariance(other, from, span) + theirs * with_theirs;
               return Ageing(theirs, lead).cumulative() * Term::exact(with_theirs, slope);
             });
    };
    return passing_covariance(other, from, span) + where(diffusion > 0 && other.diffusion > 0, lasting);
  }

 private:
  [[nodiscard]] Number scale(Number time) const { return diffusion * rates.shock_scale(time); }
};

}  // namespace simd

using GaussianPart = simd::BasicGaussianPart<double>;

}  // namespace fracmort
