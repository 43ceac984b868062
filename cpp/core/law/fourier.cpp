#include "core/law/fourier.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

double normal_cdf(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }

}  // namespace

Tail without_jumps(const IndexLaw& law, Payout payout, double log_strike) {
  const double s = std::sqrt(law.variance), shift = law.jump_free_log_survival - log_strike;
  const double z = s > 0 ? shift / s : shift > 0 ? infinity : -infinity;
  if (payout == Payout::digital) return {normal_cdf(z), s > 0 ? std::exp(-z * z / 2) / (s * std::sqrt(2 * pi)) : 0};
  const double share = normal_cdf(z + s),
               asset = share > 0 ? std::exp(law.jump_free_log_survival + law.variance / 2) * share : 0;
  return {std::max(asset - std::exp(log_strike) * normal_cdf(z), 0.0), asset, 0, rounding * asset};
}

}  // namespace fracmort
