// The jumps' part of log survival: the integral over the span of  compensator h - activity phi(scale h).
#pragma once

#include "simd/formulas/gaussian_part.hpp"
#include "simd/lanes/cumulant_error.hpp"
#include "simd/lanes/shapes.hpp"

namespace fracmort::simd {
namespace {

struct NodeSums {
  Probes jump, linear;  // Of the Laplace exponent at h, and of h.
  Real other;           // Of the other law's exponent.
};

// With `tilt`, the same under another law is taken off node by node. That leaves a small integrand of one sign.
template <class Shape, bool tilt>
class CumulantSum {
 public:
  XSIMD_INLINE CumulantSum(const Cumulants& work, const Lanes& lanes)
      : work_(work),
        phi_{{lanes(work.jumps.kappa)}},
        activity_(lanes(work.jumps.law.activity)),
        scale_(lanes(work.jumps.law.scale)),
        compensator_(lanes(work.jumps.compensator)),
        other_activity_(tilt ? lanes(work.other_law.activity) : 0),
        other_scale_(tilt ? lanes(work.other_law.scale) : 0) {}

  // The sums over the nodes.
  [[nodiscard]] XSIMD_INLINE NodeSums sum(const Profile& h) const {
    const Responses& rule = work_.responses;
    const Real factor = scale_ * h.unit, other_factor = other_scale_ * h.unit;
    Probes jump, linear;
    Real other = 0;
    for (size_t j = 0; j < rule.size; j += chains) {
      const Reals profile = h.at<chains>(j);
      Reals term = phi_(factor * profile).value;
      if constexpr (tilt) {
        const Reals taken = other_activity_ * phi_(other_factor * profile).value;
        for (size_t i = 0; i < chains; ++i) other = fma(rule.weight[j + i], taken[i], other);
        term = fms(activity_, term, taken);
      }
      jump.add(term, rule, j);
      linear.add(profile, rule, j);
    }
    return {tilt ? jump : activity_ * jump, h.unit * linear, other};
  }

  // Per year, with no slope.
  [[nodiscard]] XSIMD_INLINE Term value(const Profile& h, const NodeSums& sums) const {
    const Responses& rule = work_.responses;
    const auto& [jump, linear, other] = sums;
    const Real own_mean = activity_ * scale_, other_mean = other_activity_ * other_scale_, mean = own_mean - other_mean;
    const Real compensator = tilt ? 0 : compensator_, drift = compensator * linear.value;
    const Real size = abs(drift) + abs(jump.value) + 2 * other;
    if (!work_.estimated) return {drift - jump.value, 0, infinity, size};
    Real error =
        cumulant_error(jump, linear, mean, compensator) + activity_ * knee_error<Shape>(rule, h, scale_) +
        LeftOut(rule, h, linear.value).error(compensator - mean, own_mean + other_mean, max(scale_, other_scale_));
    if constexpr (tilt) error += other_activity_ * knee_error<Shape>(rule, h, other_scale_);
    return {drift - jump.value, 0, error, size};
  }

  // Its derivative, when h has the given one.
  [[nodiscard]] Term slope(const Profile& h, const Profile& change) const {
    const Responses& rule = work_.responses;
    const Real mean = activity_ * scale_, other_mean = other_activity_ * other_scale_;
    Probes sum;
    Reals term;
    Real size = 0;
    for (size_t j = 0; j < rule.size; j += chains) {
      const Reals profile = h.at<chains>(j);
      Reals gain = compensator_;
      if constexpr (tilt) gain = other_mean * phi_(other_scale_ * h.unit * profile).first;
      term = change.at<chains>(j) * fnma(mean, phi_(scale_ * h.unit * profile).first, gain);
      sum.add(term, rule, j);
      if (work_.slope != Slope::checked) continue;
      for (size_t i = 0; i < chains; ++i) size = fma(rule.weight[j + i], abs(change.at(j + i) * gain[i]), size);
    }
    if (work_.slope != Slope::checked) return {0, change.unit * sum.value, 0, 0};
    // This integrand need not vanish at the late end, where `after` is the length left out over at most 2.5.
    const Real error = fma(2.5 * rule.after, abs(term[chains - 1]), quadrature_error(sum));
    return change.unit * Term{0, sum.value, error, size};
  }

  // Jumps only lower that derivative.
  [[nodiscard]] XSIMD_INLINE Real slope_bound(Real mean_change) const {
    return (tilt ? other_activity_ * other_scale_ : compensator_) * mean_change;
  }

 private:
  const Cumulants& work_;
  Shape phi_;
  Real activity_, scale_, compensator_, other_activity_, other_scale_;
};

// Add the terms that meet the tolerance, or that only rounding keeps from it, and list the other elements.
XSIMD_INLINE Element* settle(const Cumulants& work, const Lanes& lanes, const Term& term, LogTerms& sum,
                             Element* missed) {
  const Condition coarse = term.quadrature > max(lanes(work.tolerance), rounding * term.size);
  const Term settled = where(!coarse, [&] { return work.weight * term; });
  add_exact(lanes, settled, sum);
  lanes.add(settled.quadrature, sum.quadrature);
  return lanes.list(coarse, missed);
}

// Each stage is a long chain of dependent operations. So it runs on several vectors in turn, whose chains then overlap.
template <class Shape, bool tilt>
FRACMORT_FLATTEN Element* add_single(const Cumulants& work, Elements elements, double* scratch, LogTerms& sum,
                                     Element* missed) {
  const size_t stride = work.responses.size * width;
  for (size_t first = 0; first < elements.count; first += staged_vectors * width) {
    const size_t left = (elements.count - first + width - 1) / width,
                 count = left < staged_vectors ? left : staged_vectors;
    Lanes lanes[staged_vectors];
    Response responses[staged_vectors];
    Profile h[staged_vectors];
    NodeSums sums[staged_vectors];
    for (size_t v = 0; v < count; ++v) lanes[v] = Lanes(elements, first + v * width);
    Response::make(work.responses, lanes, count, responses);
    for (size_t v = 0; v + 1 < count; v += 2) Response::values<2>(responses + v, scratch + (v + 1) * stride, h + v);
    if (count % 2 == 1) h[count - 1] = responses[count - 1].values(scratch + count * stride);
    for (size_t v = 0; v < count; ++v) sums[v] = CumulantSum<Shape, tilt>(work, lanes[v]).sum(h[v]);
    for (size_t v = 0; v < count; ++v) {
      const CumulantSum<Shape, tilt> cumulant(work, lanes[v]);
      const Real span = lanes[v](work.jumps.span);
      Term term = span * cumulant.value(h[v], sums[v]);
      if (work.slope != Slope::none) {
        const Real bound = span * cumulant.slope_bound(responses[v].slope_bound(sums[v].linear.value));
        const Condition bounded =
            fma(work.weight, bound, lanes[v](sum.slope)) < (work.slope == Slope::sign ? 0 : -infinity);
        if (!all(bounded)) term = term + span * cumulant.slope(h[v], responses[v].slopes(scratch));
        term.slope = select(bounded, bound, term.slope);
      }
      missed = settle(work, lanes[v], term, sum, missed);
    }
  }
  return missed;
}

// One plus a multiple of the other, written to scratch memory that may be the first's own.
inline Profile sum_of(const Profile& one, double multiple, const Profile& other, size_t size, double* scratch) {
  for (size_t j = 0; j < size; ++j)
    fma(one.unit, one.at(j), multiple * other.unit * other.at(j)).store(scratch + j * width);
  return {scratch, 1};
}

template <class Shape>
Element* add_pairs(const Cumulants& work, Elements elements, double* scratch, LogTerms& sum, Element* missed) {
  const size_t size = work.responses.size;
  const bool dependence = work.kind == Cumulant::dependence, sloped = work.slope != Slope::none;
  static_assert(staged_vectors >= 4, "the scratch memory must hold five profiles");
  Response earlier[2]{};
  for (size_t first = 0; first < elements.count; first += width) {
    const Lanes lanes(elements, first);
    const CumulantSum<Shape, false> cumulant(work, lanes);
    Profile h[2], change[2];
    Term term;
    // Each response alone, and then the two together.
    for (size_t i = 0; i < 3; ++i) {
      if (i < 2) {
        const Response response(i == 0 ? work.responses : work.second, lanes);
        double* const own = scratch + i * size * width;
        h[i] = first == 0 ? response.values(own) : response.values_after(earlier[i], own);
        earlier[i] = response;
        if (sloped) change[i] = response.slopes(scratch + (2 + i) * size * width);
        if (!dependence) continue;
      } else {
        h[0] = sum_of(h[0], dependence ? 1 : -1, h[1], size, scratch + 4 * size * width);
        if (sloped) change[0] = sum_of(change[0], dependence ? 1 : -1, change[1], size, change[0].numbers);
      }
      Term part = cumulant.value(h[i % 2], cumulant.sum(h[i % 2]));
      if (sloped) part = part + cumulant.slope(h[i % 2], change[i % 2]);
      term = i < 2 ? term - part : term + part;
    }
    missed = settle(work, lanes, lanes(work.jumps.span) * term, sum, missed);
  }
  return missed;
}

inline size_t add_cumulants(const Cumulants& work, Elements elements, double* scratch, LogTerms& sum, Element* missed) {
  const auto add = with_shape(work.jumps.family, [&](auto shape) {
    using Shape = typename decltype(shape)::Type;
    if (work.kind == Cumulant::plain) return &add_single<Shape, false>;
    return work.kind == Cumulant::tilt ? &add_single<Shape, true> : &add_pairs<Shape>;
  });
  return static_cast<size_t>(add(work, elements, scratch, sum, missed) - missed);
}

}  // namespace
}  // namespace fracmort::simd
