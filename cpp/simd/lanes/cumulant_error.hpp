// The error of a cumulant's sum over the nodes of a tanh-sinh rule, in three parts: what the rule's probes show, a knee
// that they can miss, and what the rule and the responses' series leave out. See core/numerics/tanh_sinh.hpp.
#pragma once

#include "simd/lanes/response.hpp"

namespace fracmort::simd {
namespace {

// One function summed under the weights and under each probe.
template <class Number>
struct ProbedSum {
  Number value{}, cosine{}, sine{};

  XSIMD_INLINE void add(const Number& term, Real weight, Real cosine_weight, Real sine_weight) {
    value = fma(weight, term, value);
    cosine = fma(cosine_weight, term, cosine);
    sine = fma(sine_weight, term, sine);
  }

  // The terms of the nodes from this one on.
  XSIMD_INLINE void add(const Reals& terms, const Responses& rule, size_t node) {
    for (size_t i = 0; i < chains; ++i)
      add(terms[i], rule.weight[node + i], rule.cosine[node + i], rule.sine[node + i]);
  }

  friend XSIMD_INLINE ProbedSum operator*(Real factor, const ProbedSum& sum) {
    return {factor * sum.value, factor * sum.cosine, factor * sum.sine};
  }
};

using Probes = ProbedSum<Real>;

// The error of a probed sum whose integrand keeps one sign.
XSIMD_INLINE Real quadrature_error(const Probes& sum) {
  const Real square = fma(sum.cosine, sum.cosine, sum.sine * sum.sine), size = abs(sum.value);
  const Condition resolved = square < size * size;
  const Real error = 2 * square / size;
  return all(resolved) ? error : select(resolved, error, 2 * sqrt(square));
}

// Of  compensator linear - jump,  where `jump` sums the Laplace exponent at h and `linear` sums h. For small h, `jump`
// is near `mean` times `linear`.
//
// The probes extrapolate well only for one function at a time: a large, smooth linear part would hide a rough rest.
// So the integrand is split into a multiple of h and the smaller of two remainders.
XSIMD_INLINE Real cumulant_error(const Probes& jump, const Probes& linear, Real mean, Real compensator) {
  const Real part = select(abs(fnma(mean, linear.value, jump.value)) < abs(jump.value), mean, 0);
  const Probes rest{fnma(part, linear.value, jump.value), fnma(part, linear.cosine, jump.cosine),
                    fnma(part, linear.sine, jump.sine)};
  return fma(abs(compensator - part), quadrature_error(linear), quadrature_error(rest));
}

// Where scale h passes 1, phi turns from linear to flat, and far out in a tail the nodes may be too sparse for that.
// The form of the error is derived: on equal steps of log h, the trapezoid rule errs by a multiple of the weight there
// times exp(-2 pi strip / step), where `strip` is how far from the real axis phi stays tame as a function of log h.
class Knee {
 public:
  Knee() = default;

  // The responses must fall.
  XSIMD_INLINE Knee(const Responses& rule, const Profile& h, Real scale) {
    // Derived: between nodes closer than this ratio the exponential is below 3e-13 for every law.
    constexpr double close_ratio = 1.2;
    // Margins, not derived. The multiple is of order 1, and the steps are not equal, which narrows the strip.
    constexpr double multiple = 4, narrowing = 0.8;

    const Real factor = scale * h.unit;
    Condition above = factor * h.at(0) > 1;
    if (!any(above)) return;
    Real before = 0, after = 0, weight = 0;
    for (size_t j = 1; j < rule.size && any(above); ++j) {
      before = select(above, h.at(j - 1), before);
      after = select(above, h.at(j), after);
      weight = select(above, max(Real(rule.weight[j - 1]), rule.weight[j]), weight);
      above = above && factor * h.at(j) > 1;
    }
    const Condition sparse = !above && after > 0 && before > close_ratio * after;
    size_ = select(sparse, multiple * weight, 0);
    decay_ = select(sparse, -2 * pi * narrowing / (log_two * log_two) / rough_log2(before / after), 0);
  }

  // Of the sum of phi(scale h).
  template <size_t n>
  [[nodiscard]] XSIMD_INLINE Pack<n> error(const Pack<n>& strip) const {
    return size_ * rough_exp2(decay_ * strip);
  }

 private:
  Real size_ = 0, decay_ = 0;
};

template <class Shape>
XSIMD_INLINE Real knee_error(const Responses& rule, const Profile& h, Real scale) {
  const Real strip = Shape::tame_strip, error = Knee(rule, h, scale).error(strip);
  return Shape::last_knee > 1 ? error + Knee(rule, h, scale * (1 / Shape::last_knee)).error(strip) : error;
}

// What the rule and the series leave out of the sum of an integrand that is at most
// h (linear + curved min(1, scale h)).
class LeftOut {
 public:
  LeftOut() = default;

  XSIMD_INLINE LeftOut(const Responses& rule, const Profile& h, Real mean)
      : first_(abs(h.unit * h.at(0))), last_(abs(h.unit * h.at(rule.size - 1))) {
    early_ = fma(rule.before, first_, rule.series_error * abs(mean));
    late_ = rule.after * last_;
  }

  template <size_t n>
  [[nodiscard]] XSIMD_INLINE Pack<n> error(const Pack<n>& linear, const Pack<n>& curved, const Pack<n>& scale) const {
    const auto factor = [&](Real h) { return fma(curved, min(1, scale * h), abs(linear)); };
    return fma(early_, factor(first_), late_ * factor(last_));
  }

 private:
  Real first_, last_, early_, late_;
};

}  // namespace
}  // namespace fracmort::simd
