// Draws from a one-sided stable law, by Kanter's formula: see core/paths/sampler.cpp.
#pragma once

#include "simd/formulas/kanter.hpp"
#include "simd/kernels.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

FRACMORT_FLATTEN inline void stable_draws(const StableLaw& law, const double* uniforms, const double* exponentials,
                                          size_t count, double* out) {
  for_each_run(count, [&](size_t first, auto run) FRACMORT_FLATTEN {
    using Numbers = decltype(run);
    const Numbers zeta = log_zeta(law.kappa, pi * Numbers::load(uniforms + first));
    const Numbers y = (log(Numbers::load(exponentials + first)) - law.log_rate - zeta) / law.kappa;
    const Numbers log_draw = law.log_mean + zeta - (1 - law.kappa) * y;
    const Numbers root = exp(0.5 * log_draw);  // The vector exponential stops short of the least draw.
    select(log_draw < StableLaw::log_least_draw, 0, root * root).store(out + first);
  });
}

}  // namespace
}  // namespace fracmort::simd
