// The nodes' sum J(w) of phi(w z) as one power series, so that a contour's points need no logarithm at any node.
//
// For a shape with a power slope, J is analytic off the negative real axis, and
//
//     zeta = (sqrt(w) - sqrt(c)) / (sqrt(w) + sqrt(c))
//
// maps that domain onto the unit disc. With r = c z / (1 + c z) and Q = 1 + kappa phi(w z), each node's term obeys
//
//     (1 - (2 - 4 r) zeta + zeta^2) dphi/dzeta = 4 r Q (1 + zeta) / (1 - zeta),
//
// which gives its coefficients by a recurrence. The k-th is at most k times the first, and that ratio to k falls: for
// kappa = 0 it is sin^2(k t) / k^2, with sin^2 t = r. So its largest value over the later half of the terms is taken to
// hold for those left out. The probes need only half the digits, so they get half the terms.
#pragma once

#include "simd/lanes/crossings.hpp"

namespace fracmort::simd {
namespace {

using Points = Complex<chains>;

struct Inverses {
  constexpr Inverses() {
    for (size_t k = 1; k <= most_terms; ++k) of[k] = 1 / static_cast<double>(k);
  }

  double of[most_terms + 1]{};
};

constexpr Inverses inverses;

class DiscSeries {
 public:
  // `memory` holds three vectors for each of `most_terms` + 1 coefficients.
  XSIMD_INLINE DiscSeries(Real centre, double* memory) : centre_(centre), inverse_(1 / centre), memory_(memory) {}

  // Take the powers up to each lane's `degree`. The higher ones are exactly 0, so no lane's bits depend on another's.
  template <class Shape>
  FRACMORT_FLATTEN void expand(const NodeLaw<Shape>& law, Real degree) {
    degree_ = degree;
    last_ = static_cast<size_t>(largest_lane(degree));
    const Real probe_degree = usable(0.5 * degree);
    last_probed_ = static_cast<size_t>(largest_lane(probe_degree));
    for (size_t k = 0; k <= last_; ++k) put(k, {});
    for (size_t j = 0; j < law.rule.size; j += chains) add_nodes(law, j);
    envelope_ = 0;
    for (size_t k = 1; k <= last_; ++k) {
      const auto power = static_cast<double>(static_cast<int>(k));
      const Real kept = all_bits(degree >= power), probed = all_bits(probe_degree >= power);
      const Probes sum = inverses.of[k] * get(k);
      put(k, {sum.value & kept, sum.cosine & probed, sum.sine & probed});
      envelope_ = max(envelope_, select(degree <= 2 * power, inverses.of[k] * sum.value & kept, 0));
    }
  }

  // J(c) and the first coefficient.
  [[nodiscard]] XSIMD_INLINE Real at_centre() const { return get(0).value; }
  [[nodiscard]] XSIMD_INLINE Real first() const { return get(1).value; }

  [[nodiscard]] XSIMD_INLINE Points zeta(const Points& w) const {
    const Points ratio = inverse_ * w;
    const Reals modulus = sqrt(ratio.norm()), root = sqrt(0.5 * (modulus + ratio.re));
    return reciprocal(root * fma(2, root, modulus + 1)) * Points{(modulus - 1) * root, ratio.im};
  }

  // J under the weights, or under the first or second probe. The coefficients are real, so Goertzel's recurrence sums
  // them in real arithmetic: it is the remainder on division by the quadratic whose roots are zeta and its conjugate.
  [[nodiscard]] XSIMD_INLINE Points sum(size_t probe, const Points& zeta) const {
    const Reals trace = zeta.re + zeta.re, norm = zeta.norm();
    const auto coefficient = [&](size_t k) { return load(memory_ + (3 * k + probe) * width); };
    Reals now = 0, after = 0;
    for (size_t k = probe == 0 ? last_ : last_probed_; k > 0; k -= 2) {
      after = fma(trace, now, fnma(norm, after, coefficient(k)));
      now = fma(trace, after, fnma(norm, now, coefficient(k - 1)));
    }
    return {fma(zeta.re, now, fnma(norm, after, coefficient(0))), zeta.im * now};
  }

  // A bound on the error of that sum. It uses 1 / (1 - |zeta|)^2 <= 2 (1 + |zeta|^2) / (1 - |zeta|^2)^2.
  [[nodiscard]] XSIMD_INLINE Reals error(const Points& zeta) const {
    const Reals norm = zeta.norm(), gap = 1 - norm;
    const Real next = degree_ + 1;
    Reals power = sqrt(norm), square = norm;
    for (Real rest = 0.5 * degree_; any(rest > 0); square = square * square) {
      const Real half = (0.5 * rest - 0.25 + rounder) - rounder;
      power = power * fma(rest - 2 * half, square, 1 - (rest - 2 * half));
      rest = half;
    }
    return 2 * next * envelope_ * (1 + norm) * power / (gap * gap);
  }

  // The least even degree that is at least this one, within the limit.
  static XSIMD_INLINE Real usable(Real degree) {
    return 2 * (fma(0.5, min(max(degree, 4), most_terms - 1), 0.5) + rounder - rounder);
  }

 private:
  [[nodiscard]] XSIMD_INLINE Probes get(size_t k) const {
    const double* at = memory_ + 3 * k * width;
    return {load(at), load(at + width), load(at + 2 * width)};
  }

  XSIMD_INLINE void put(size_t k, const Probes& sum) {
    double* at = memory_ + 3 * k * width;
    sum.value.store(at);
    sum.cosine.store(at + width);
    sum.sine.store(at + 2 * width);
  }

  // `odd` and `even` are k times the k-th coefficient, and `level` is 4 r times the sum of Q's coefficients before it.
  template <class Shape>
  XSIMD_INLINE void add_nodes(const NodeLaw<Shape>& law, size_t node) {
    const Reals z = centre_ * law.scale * law.h.unit * law.h.template at<chains>(node);
    const Phi<Reals> phi = law.phi(z);
    Probes first = get(0);
    first.add(phi.value, law.rule, node);
    put(0, first);

    const double* weights[] = {law.rule.weight + node, law.rule.cosine + node, law.rule.sine + node};
    const Reals ratio = 4 * z * reciprocal(1 + z), trace = 2 - ratio, feedback = law.phi.kappa * ratio;
    Reals level = 4 * z * phi.first, odd = level, even = 0;
    const Reals steady = level + level;
    const auto next = [&](size_t k, const Reals& now, const Reals& before) {
      if constexpr (Shape::zero_kappa) return fma(trace, now, steady - before);
      const Reals source = level - before;
      level = fma(inverses.of[k] * feedback, now, level);
      return fma(trace, now, source + level);
    };
    size_t k = 1;
    const auto add_terms = [&](size_t last, size_t probes) FRACMORT_FLATTEN {
      for (double* sums = memory_ + 3 * k * width; k < last; k += 2, sums += 6 * width) {
        even = next(k, odd, even);
        for (size_t probe = 0; probe < probes; ++probe) {
          Real one = load(sums + probe * width), other = load(sums + (3 + probe) * width);
          for (size_t i = 0; i < chains; ++i) {
            const Real weight = weights[probe][i];
            one = fma(weight, odd[i], one);
            other = fma(weight, even[i], other);
          }
          one.store(sums + probe * width);
          other.store(sums + (3 + probe) * width);
        }
        odd = next(k + 1, even, odd);
      }
    };
    add_terms(last_probed_, 3);
    add_terms(last_, 1);
  }

  Real centre_, inverse_, degree_ = 0, envelope_ = 0;
  size_t last_ = 0, last_probed_ = 0;
  double* memory_;
};

}  // namespace
}  // namespace fracmort::simd
