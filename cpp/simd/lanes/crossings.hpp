// Where each option's contour crosses the real axis: at the first power of two, u, that is not left of the saddle point
// of its integrand. So strikes share contours, and a strike's value does not depend on which others were asked for. A
// strike enters through its shift, y0 - k.
#pragma once

#include "simd/lanes/cumulant_error.hpp"
#include "simd/lanes/shapes.hpp"

namespace fracmort::simd {
namespace {

// The law of Y on the nodes: see core/law/index_law.hpp.
template <class Shape>
struct NodeLaw {
  XSIMD_INLINE NodeLaw(const Options& work, const Lanes& lanes, double* scratch)
      : rule(work.responses),
        phi{{lanes(work.jumps.kappa)}},
        h(Response(rule, lanes).values(scratch)),
        scale(lanes(work.jumps.law.scale)),
        variance(lanes(work.variance)) {
    const Real activity = lanes(work.jumps.law.activity);
    mass = activity * lanes(work.jumps.span);
    compensator = lanes(work.jumps.compensator) / activity;
    for (size_t j = 0; j < rule.size; j += chains) linear.add(h.at<chains>(j), rule, j);
    linear = h.unit * linear;
  }

  const Responses& rule;
  Shape phi;
  Profile h;
  Real scale, variance, mass, compensator;
  Probes linear;
};

// log E[e^(w Y)] - w y0 at w = pole + u, with its derivatives by w, and its error by the quadrature.
struct RealExponent {
  Real value, slope, curvature, error;
  Real fall;  // An upper bound on how much lower the slope is at u / 2. For kappa = 0 it is exact.
};

XSIMD_INLINE RealExponent select(Condition where, const RealExponent& then, const RealExponent& otherwise) {
  return {select(where, then.value, otherwise.value), select(where, then.slope, otherwise.slope),
          select(where, then.curvature, otherwise.curvature), select(where, then.error, otherwise.error),
          select(where, then.fall, otherwise.fall)};
}

template <class Shape>
XSIMD_INLINE RealExponent real_exponent(const NodeLaw<Shape>& law, double pole, Real u) {
  const Real factor = law.scale * law.h.unit, w = pole + u, halfway = fma(0.5, u, pole);
  Probes jump;
  Real slope = 0, curvature = 0, secant = 0;
  for (size_t j = 0; j < law.rule.size; j += chains) {
    const Reals z = factor * law.h.template at<chains>(j), lower = z / fma(halfway, z, 1);
    const Phi<Reals> phi = law.phi(w * z);
    jump.add(phi.value, law.rule, j);
    for (size_t i = 0; i < chains; ++i) {
      const Real along = law.rule.weight[j + i] * z[i], gain = along * phi.first[i];
      slope += gain;
      secant = fma(gain, lower[i], secant);
      curvature = fnma(along, z[i] * phi.second[i], curvature);
    }
  }
  return {fnma(law.mass, jump.value, 0.5 * law.variance * w * w), fnma(law.mass, slope, law.variance * w),
          fma(law.mass, curvature, law.variance),
          law.mass * cumulant_error(jump, law.linear, law.scale * w, law.compensator * w),
          0.5 * u * fma(law.mass * (1 - law.phi.kappa), secant, law.variance)};
}

// The saddle point of the Gaussian law that has this slope of the exponent at u, the shift included, and this
// curvature.
XSIMD_INLINE Real gaussian_saddle(double pole, Real u, Real slope, Real curvature) {
  const Real drift = fnma(curvature, u, slope), root = sqrt(fma(drift, drift, 4 * (1 + pole) * curvature));
  return select(drift > 0, 2 * (1 + pole), root - drift) / select(drift > 0, drift + root, 2 * curvature);
}

// A vector of laws, which remembers where it was evaluated, for the sake of their next strikes.
template <class Shape>
class RealExponents {
 public:
  XSIMD_INLINE RealExponents(const Options& work, const Lanes& lanes, double* scratch)
      : law(work, lanes, scratch), pole_(work.pole) {
    Real squares = 0;
    for (size_t j = 0; j < law.rule.size; ++j) squares = fma(law.rule.weight[j] * law.h.at(j), law.h.at(j), squares);
    const Real factor = law.scale * law.h.unit;
    const Real left_out = LeftOut(law.rule, law.h, law.linear.value).error(Real(1), Real(0), Real(0));
    drift_error = law.mass * law.compensator * (quadrature_error(law.linear) + left_out);
    variance_ = law.variance + law.mass * (1 - law.phi.kappa) * factor * factor * squares;
  }

  // The saddle point of the Gaussian law with the same mean and variance.
  [[nodiscard]] XSIMD_INLINE Real first_guess(Real shift) const {
    return gaussian_saddle(pole_, -pole_, fnma(law.mass * law.scale, law.linear.value, shift), variance_);
  }

  XSIMD_INLINE RealExponent at(Real u, Condition wanted) {
    RealExponent found{};
    for (size_t k = 0; k < count_ && k < remembered; ++k) {
      const Condition same = u == places_[k];
      if (!any(same)) continue;
      found = select(same, known_[k], found);
      wanted = wanted && !same;
      if (!any(wanted)) return found;
    }
    const size_t k = count_++ % remembered;
    places_[k] = u;
    return known_[k] = real_exponent(law, pole_, u);
  }

  const NodeLaw<Shape> law;
  Real drift_error;

 private:
  static constexpr size_t remembered = 12;  // A law's strikes seldom visit more powers of two.

  double pole_;
  Real variance_, places_[remembered];
  RealExponent known_[remembered];
  size_t count_ = 0;
};

// Each lane narrows a bracket of powers of two, until one suits its strike or shows that the value is negligible.
template <class Shape>
XSIMD_INLINE void cross(const Options& work, const Lanes& lanes, RealExponents<Shape>& exponents, Crossings& out) {
  constexpr double lowest = 0x1p-60, highest = 0x1p300;  // u^2 and its inverse stay well within a double's range.
  constexpr double log_margin = 5;                       // A value e^5 times below the tolerance is left out.
  constexpr double overshoot = 2.5;                      // Above 2, as the Gaussian guess is usually too low.
  constexpr double far_out = 20;  // In deviations. Past this, look at the next u too, which may have the better bound.

  const NodeLaw<Shape>& law = exponents.law;
  const double pole = work.pole;
  const Real drift = law.mass * law.compensator * law.linear.value, top = lanes(work.centre) + drift;
  const Real shift = top - lanes(work.log_strike), negligible = rough_log(lanes(work.tolerance)) - log_margin;
  Real low = lowest / 2, high = 2 * highest, guess = exponents.first_guess(shift), log_bound = infinity;
  RealExponent crossing{};
  for (Condition open = low < high; any(open);) {
    const Real u = min(0.5 * high, max(power_of_two_below(overshoot * guess), 2 * low));
    const RealExponent at = exponents.at(u, open);
    const Real poles = 1 / u + pole / (pole + u), slope = at.slope - poles;
    const Real fall = at.fall + (2 / u + pole / fma(0.5, u, pole) - poles);
    const Condition right = open && !(u < highest && shift + slope < 0);
    low = select(open && !right, u, low);
    high = select(right, u, high);
    crossing = select(right, {at.value, slope, at.curvature, at.error, fall}, crossing);

    // Chernoff's bound. A call's has a further factor 1 / w.
    const Real chernoff =
        fma(u, shift + exponents.drift_error, pole * (top - rough_log(max(u, 1)))) + at.value + at.error;
    log_bound = select(open && chernoff < negligible, chernoff, log_bound);
    const Condition suits = right && shift + slope <= fall && at.curvature * u * u < far_out * far_out;
    open = open && !suits && log_bound == infinity && high > 2 * low;
    if (any(open)) guess = gaussian_saddle(pole, u, shift + at.slope, at.curvature);
  }
  lanes.write(high, out.u);
  lanes.write(drift, out.drift);
  lanes.write(exponents.drift_error, out.drift_error);
  lanes.write(crossing.value, out.exponent);
  lanes.write(crossing.error, out.error);
  lanes.write(crossing.slope, out.slope);
  lanes.write(crossing.curvature, out.curvature);
  lanes.write(crossing.fall - crossing.slope, out.widest_shift);
  lanes.write(all(log_bound == infinity) ? log_bound : select(log_bound == infinity, infinity, exp(log_bound)),
              out.bound);
}

template <class Shape>
FRACMORT_FLATTEN void cross_all(const Options& work, Elements elements, const Element* laws, double* scratch,
                                Crossings& out) {
  const auto law_at = [&](size_t place) {
    return laws[elements.index[place < elements.count ? place : elements.count - 1]];
  };
  for (size_t first = 0; first < elements.count;) {
    const Element law = law_at(first);
    RealExponents<Shape> exponents(work, {elements, first}, scratch);
    do {
      cross(work, {elements, first}, exponents, out);
      first += width;
    } while (first < elements.count && law_at(first + width - 1) == law);
  }
}

inline void find_crossings(const Options& work, Elements elements, const Element* laws, double* scratch,
                           Crossings& out) {
  with_shape(work.jumps.family, [&](auto shape) {
    using Shape = typename decltype(shape)::Type;
    if constexpr (Shape::power_slope) cross_all<Shape>(work, elements, laws, scratch, out);
  });
}

}  // namespace
}  // namespace fracmort::simd
