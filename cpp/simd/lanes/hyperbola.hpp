// Fourier inversion on a hyperbola that bends to the left, for jump laws with a branch cut. A lane is a contour.
//
//     w = w0 + b (sin(omega) + i sinh(y + i omega)),      omega = pi / 8,      trapezoid rule in y.
//
// These transforms are analytic off the negative real axis, so the contour may bend, and then the integrand dies
// doubly exponentially even when there is no Brownian part and jumps are almost absent. The crossing w0 is at, or
// just right of, the integrand's saddle point, so that it falls to the left for every law, a nearly Gaussian one
// included; b follows the curvature there. Every hyperbola with an angle between 0 and pi / 4 would do, which gives
// the rule an error of order exp(-2 pi omega / step).
//
// No response may be negative. An entire transform, such as Poisson's, grows without bound to the left.
//
// The change of variable is from Boyarchenko and Levendorskii, "SINH-acceleration: efficient evaluation of probability
// distributions, option pricing, and Monte-Carlo simulations" (arXiv:1808.05295).
#pragma once

#include "simd/lanes/disc_series.hpp"

namespace fracmort::simd {
namespace {

constexpr double sin_omega = 0.38268343236508977, cos_omega = 0.92387953251128674;

// 1 / q: see core/law/fourier.hpp.
template <size_t n>
XSIMD_INLINE Complex<n> pole_factor(double pole, const Complex<n>& u) {
  return reciprocal(pole == 0 ? u : u * (1 + u));
}

// It is laid for the worst strike that crosses where it does. Its points are kept in scratch memory, so that each
// strike costs one complex exponential a point.
template <class Shape>
class Hyperbola {
 public:
  Hyperbola(const Options& work, const Crossings& crossings, const Lanes& lanes, double* scratch)
      : law_(work, lanes, scratch),
        pole_(work.pole),
        top_(lanes(work.centre) + lanes(crossings.drift)),
        u_(lanes(crossings.u)),
        widest_shift_(lanes(crossings.widest_shift)),
        narrowest_shift_(-lanes(crossings.slope)),
        allowed_(Options::extra_share * lanes(work.tolerance)),
        points_(scratch + (law_.rule.size + 3 * (most_terms + 1)) * width) {
    constexpr double step_exponent = 2 * pi * (pi / 8);  // The rule's relative error is exp(-this / step).
    constexpr double shortest_step = 0.05;               // Its relative error, 4e-22, is far below rounding.
    constexpr double longest_step = 0.25;                // Beyond it that formula is too far from its limit.

    // Two standard deviations of the integrand at the crossing, but no more than its distance from the cut.
    const Real w0 = pole_ + u_;
    b_ = min(w0, 2 / sqrt(lanes(crossings.curvature) + 1 / (u_ * u_) + pole_ / (w0 * w0)));

    // The integrand is largest on the edge of the strip, the vertical line, and for the lowest strike.
    const Real log_chernoff = fma(u_, widest_shift_, pole_ * top_) + lanes(crossings.exponent);
    const Real log_size = log_chernoff + sin_omega * b_ * (widest_shift_ - narrowest_shift_) +
                          log(0.25 * b_ * pole_factor(pole_, Complex<1>{u_, 0}).re);
    const Real log_accuracy = log_size - log(lanes(work.tolerance));
    step_ = max(min(step_exponent / max(log_accuracy, 1), longest_step), shortest_step);
    const Real step_error = exp(log_size - step_exponent / step_);

    knee_ = Knee(law_.rule, law_.h, law_.scale * w0);
    left_out_ = LeftOut(law_.rule, law_.h, law_.linear.value);

    // The series' centre and its first degree are tuned, for the fewest terms. A degree that is too low is raised.
    constexpr double centre_offset = 1.25, terms_per_log = 0.9, spare_terms = 2;
    DiscSeries series(fma(centre_offset, b_, w0), scratch + law_.rule.size * width);
    const Real log_steepness = log(abs(fms(0.5 * law_.variance, w0 * w0, lanes(crossings.exponent))));
    Real degree = DiscSeries::usable(fma(terms_per_log, log_accuracy + log_steepness, spare_terms));
    for (;;) {
      series.expand(law_, degree);
      const Real series_error = lay(series);
      contour_error_ = step_error + allowed_ + series_error;
      const Condition too_low = !(series_error <= allowed_) && degree < most_terms;
      if (!any(too_low)) break;
      degree = select(too_low, DiscSeries::usable(1.5 * degree), degree);
    }

    cancelled_ = law_.mass * (series.at_centre() + series.first());
  }

  // To first order, the value's error is the contour's sum of the exponent's error.
  void invert(const Options& work, const Lanes& lanes, Inversions& out) const {
    // Measured. Under rare jumps a digital is nearly a step in h, whose probes fall less than geometrically.
    constexpr double digital_margin = 3;

    const Real shift = top_ - lanes(work.log_strike);
    Real value = 0, slope = 0, magnitude = 0, unseen = 0;
    Probes jumps;
    for (size_t p = 0; p < count_; p += chains) {
      const Points u = get(p, place), term = get(p, weight) * exp(fma(shift, u, get(p, exponent)));
      const auto add = [](Real& sum, const Reals& terms) {
        for (size_t i = 0; i < chains; ++i) sum += terms[i];
      };
      add(value, term.re);
      const Reals size = abs(term.re) + abs(term.im);
      add(magnitude, size);
      add(unseen, size * Reals::load(cell(p, unprobed)));
      add(slope, real_product(term, pole_ + u));
      add(jumps.value, real_product(term, get(p, jump_value)));
      add(jumps.cosine, real_product(term, get(p, cosine_probe)));
      add(jumps.sine, real_product(term, get(p, sine_probe)));
    }
    const Real probed = cumulant_error(jumps, slope * law_.linear, law_.scale, law_.compensator);
    // For a very active driver y0 lies far above the bulk, and u shift cancels against the jumps' exponent. The
    // series' share of the rounding is measured.
    const Real noise = exponential_sum_rounding(magnitude, abs((u_ + b_) * shift) + 0.25 * cancelled_);
    lanes.write(value, out.value);
    lanes.write(slope, out.slope);
    const Real drift_error = left_out_.error(slope * (law_.compensator - law_.scale), Real(0), Real(0));
    lanes.write(law_.mass * ((pole_ > 0 ? 1 : digital_margin) * probed + unseen + drift_error), out.node_error);
    lanes.write(contour_error_ + noise, out.irreducible_error);
  }

 private:
  // A point's term is its weight times e^(exponent + u shift). `unprobed` is the jump sum's error that the probes miss.
  enum Row : size_t { place, weight, exponent, jump_value, cosine_probe, sine_probe, unprobed, rows };

  [[nodiscard]] XSIMD_INLINE double* cell(size_t point, Row row) const {
    return points_ + 2 * (point * rows + row * chains) * width;
  }

  [[nodiscard]] XSIMD_INLINE Points get(size_t point, Row row) const {
    return {Reals::load(cell(point, row)), Reals::load(cell(point, row) + chains * width)};
  }

  // Lanes that have ended get zeros, which add nothing.
  XSIMD_INLINE void put(size_t point, Row row, const Points& numbers, const Reals& kept) {
    (numbers.re & kept).store(cell(point, row));
    (numbers.im & kept).store(cell(point, row) + chains * width);
  }

  // Lay points at y = step / 2, 3 step / 2 and so on, until the integrand has died. Returns the error that the series
  // causes, which is infinite if it does not.
  FRACMORT_FLATTEN Real lay(const DiscSeries& series) {
    constexpr double furthest_y = 8;  // The integrand has died by about y = 5.
    constexpr double indices[chains] = {0.5, 1.5, 2.5, 3.5};
    const Reals first = exp(step_ * Reals::spread(indices));
    const Real stride = first[3] * first[0], inverse_stride = 1 / stride;
    Reals rise = 0.5 * first, fall = 0.5 / first;  // e^y / 2 and e^-y / 2
    Real error = 0, last_size = 0;
    Condition open = step_ > 0;
    for (count_ = 0; any(open); count_ += chains, rise = stride * rise, fall = inverse_stride * fall) {
      const Reals kept = all_bits(open), cosh = rise + fall, sinh = rise - fall;
      const Points u{fma(b_ * sin_omega, 1 - cosh, u_), b_ * cos_omega * sinh}, w = pole_ + u;
      const Points factor = b_ * step_ * (1 / pi) * Points{cos_omega * cosh, sin_omega * sinh} * pole_factor(pole_, u);
      put(count_, place, u, kept);
      put(count_, weight, factor, kept);
      const Reals reach = law_.scale * (abs(w.re) + w.im);
      const Reals unseen = knee_.error(Shape::tame_strip - angle(w)) + left_out_.error(Reals(0), reach, reach);
      (unseen & kept).store(cell(count_, unprobed));
      const Points zeta = series.zeta(w);
      for (size_t probe = 0; probe < 3; ++probe) put(count_, Row{jump_value + probe}, series.sum(probe, zeta), kept);
      const Points level = pole_ * top_ + fma(0.5 * law_.variance, w * w, -law_.mass * get(count_, jump_value));
      put(count_, exponent, level, kept);

      const Reals slack = law_.mass * series.error(zeta), shift = select(u.re > 0, widest_shift_, narrowest_shift_);
      const Reals size = sqrt(factor.norm()) * exp(fma(u.re, shift, level.re) + slack), errors = (size * slack) & kept;
      for (size_t i = 0; i < chains; ++i) error += errors[i];

      // From a term that is under half the one before, they fall ever faster, so the rest add up to less than it.
      last_size = size[chains - 1];
      const Condition dead =
          !(last_size > allowed_ || (last_size > 0.5 * size[chains - 2] && last_size > 1e-3 * allowed_));
      const Condition far = static_cast<double>(count_ + 2 * chains) * step_ > furthest_y || last_size == infinity;
      error = select(open && far && !dead, infinity, error);
      open = open && !dead && !far;
    }
    return error;
  }

  NodeLaw<Shape> law_;
  double pole_;
  Real top_, u_, widest_shift_, narrowest_shift_, allowed_;
  double* points_;
  size_t count_ = 0;
  Real b_, step_;
  Real contour_error_, cancelled_;
  Knee knee_;
  LeftOut left_out_;
};

// In each round, every lane takes the next strike of its contour, or its last one again.
template <class Shape>
void invert_lanes(const Options& work, const Crossings& crossings, Contours contours, double* scratch,
                  Inversions& out) {
  Element options[width];
  const auto take = [&](size_t round) {
    bool more = false;
    for (size_t c = 0; c < contours.count; ++c) {
      const size_t at = contours.starts[c] + round, end = contours.starts[c + 1];
      if (at < end) options[c] = contours.options[at];
      more = more || at < end;
    }
    return more;
  };
  take(0);
  const Hyperbola<Shape> hyperbola(work, crossings, {{options, contours.count}, 0}, scratch);
  for (size_t round = 0; take(round); ++round) hyperbola.invert(work, {{options, contours.count}, 0}, out);
}

inline void invert_on_hyperbolas(const Options& work, const Crossings& crossings, Contours contours, double* scratch,
                                 Inversions& out) {
  with_shape(work.jumps.family, [&](auto shape) {
    using Shape = typename decltype(shape)::Type;
    if constexpr (Shape::power_slope) {
      for (size_t first = 0; first < contours.count; first += width) {
        const size_t left = contours.count - first;
        const Contours some{contours.options, contours.starts + first, left < width ? left : width};
        invert_lanes<Shape>(work, crossings, some, scratch, out);
      }
    }
  });
}

}  // namespace
}  // namespace fracmort::simd
