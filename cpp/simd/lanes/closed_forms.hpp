// The parts of log survival that need no quadrature.
#pragma once

#include "simd/formulas/gaussian_part.hpp"
#include "simd/lanes/elementary.hpp"
#include "simd/lanes/lanes.hpp"

namespace fracmort::simd {
namespace {

template <class Reader>
XSIMD_INLINE auto gaussian_part(const GaussianColumns& columns, const Reader& lanes) {
  return BasicGaussianPart<decltype(lanes(columns.a))>{
      {lanes(columns.a), lanes(columns.b)}, lanes(columns.diffusion), lanes(columns.passing)};
}

FRACMORT_FLATTEN inline void add_closed_forms(const ClosedForms& work, Elements elements, LogTerms& sum) {
  for_each_pack(elements, [&](const auto& lanes) FRACMORT_FLATTEN {
    using Number = decltype(lanes(work.span));
    const BasicGaussianPart<Number> gaussian = gaussian_part(work.gaussian, lanes);
    const BasicGompertz<Number> ageing(gaussian.rates.a, lanes(work.span));
    const Number intensity = lanes(work.intensity), gamma = lanes(work.gamma);
    auto term = where(!(intensity == 0),
                      [&] { return -intensity * BasicLogTerm<Number>::exact(ageing.cumulative(), ageing.growth()); });
    term = term + where(!(gamma == 0) && ageing.span() > 0, [&] { return -gamma * gaussian.drift(work.from, ageing); });
    if (work.variance_share != 0) term = term + work.variance_share * gaussian.variance(work.from, ageing);
    add_exact(lanes, term, sum);
  });
}

inline void add_covariances(const Covariances& work, Elements elements, LogTerms& sum) {
  for (size_t first = 0; first < elements.count; first += width) {
    const Lanes lanes(elements, first);
    const Real span = lanes(work.span), lead = lanes(work.second_span) - span;
    const BasicGaussianPart<Real> one = gaussian_part(work.first, lanes), other = gaussian_part(work.second, lanes);
    add_exact(lanes, one.covariance(other, work.from, span, lead), sum);
  }
}

}  // namespace
}  // namespace fracmort::simd
