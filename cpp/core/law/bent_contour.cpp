#include "core/law/bent_contour.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace fracmort {

BentContours::BentContours(const simd::Options& work, Selection options, const Element* laws, bool fail_fast) {
  const simd::Kernels& kernels = simd::kernels();
  kernels.find_crossings(work, options, laws, scratch_for(work.responses), crossings_);
  const std::size_t count = options.keep([&](Element i) { return needs_contour(work, i, fail_fast); }).size();

  std::array<Element, block_size> order;
  std::copy(options.begin(), options.end(), order.begin());
  const auto earlier = [&](Element i, Element j) {
    return std::tie(laws[i], crossings_.u[i]) < std::tie(laws[j], crossings_.u[j]);
  };
  if (!std::is_sorted(order.begin(), order.begin() + count, earlier))
    std::sort(order.begin(), order.begin() + count, earlier);

  // A contour with many strikes takes several lanes, since a vector is as slow as its busiest lane.
  const std::size_t most_strikes = std::max<std::size_t>(count / (2 * kernels.width), 1);
  std::array<Element, block_size + 1> starts;
  std::size_t contours = 0;
  for (Element k = 0; k < static_cast<Element>(count); ++k) {
    if (k == 0 || earlier(order[k - 1], order[k]) || k == starts[contours - 1] + most_strikes) starts[contours++] = k;
  }
  starts[contours] = static_cast<Element>(count);
  kernels.invert_on_hyperbolas(work, crossings_, {order.data(), starts.data(), contours}, scratch_for(work.responses),
                               results_);
}

// If not, this sets the option's result.
bool BentContours::needs_contour(const simd::Options& work, Element i, bool fail_fast) {
  constexpr double negligible_share = 0.02;

  const auto give_up = [&](double node_error, double bound) {
    results_.value[i] = results_.slope[i] = 0;
    results_.node_error[i] = node_error;
    results_.irreducible_error[i] = bound;
    return false;
  };
  if (crossings_.bound[i] < infinity) return give_up(0, crossings_.bound[i]);
  const double top = work.centre[i] + drift(i), shift = top - work.log_strike[i], u = crossings_.u[i];
  if (shift <= 0) {
    const auto bound_at = [&](double highest) {
      return without_jumps({highest, 0, work.variance[i]}, work.pole > 0 ? Payout::call : Payout::digital,
                           work.log_strike[i])
          .value;
    };
    const double negligible = negligible_share * work.tolerance[i], doubt = fail_fast ? crossings_.drift_error[i] : 0;
    if (const double bound = bound_at(top + doubt); bound < negligible) return give_up(0, bound);
    if (shift + doubt > 0 && bound_at(top) < negligible) return give_up(infinity, 0);  // The law may reach the strike.
  }
  if (!fail_fast) return true;
  const double size = std::exp(u * shift + work.pole * top + crossings_.exponent[i]) / (1 + work.pole * u);
  return crossings_.error[i] * size > work.tolerance[i] ? give_up(infinity, 0) : true;
}

}  // namespace fracmort
