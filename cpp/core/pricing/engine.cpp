#include "core/pricing/engine.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/pricing/extension.hpp"

namespace fracmort {

Valuation Engine::price(const Contract& contract, const Model& model, const Curve& curve, const Window& window) {
  Valuation result;
  price(1, same_for_all(contract), {model, {}, same_for_all(curve)}, &result, window);
  return result;
}

void Engine::price(std::size_t count, simd::Each<Contract> contracts, const Markets& markets, Valuation* out,
                   const Window& window) {
  constexpr std::size_t most_flows = 4096;  // Payoffs are valued once they have so many, which bounds the memory.

  if (payoffs_.size() < count) payoffs_.resize(count);
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    if (first > 0) checkpoint();
    std::size_t flows = 0;
    for (; end < count && flows < most_flows; ++end) {
      Payoff& payoff = payoffs_[end - first];
      payoff.describe(contracts[end], markets.model, markets.curves[end], window);
      flows += payoff.flows.size();
      if (payoff.spread && !follows_paths()) {
        refuse(
            "an IndexHedge depends on the whole path, so only the Monte Carlo engine prices it: give "
            "engine=fm.MonteCarlo()");
      }
    }
    values(end - first, payoffs_.data(), markets.from(first), out + first);
    for (std::size_t i = first; i < end; ++i) {
      const Payoff& payoff = payoffs_[i - first];
      Valuation& result = out[i];
      result.value =
          finite_result(payoff.notional * std::clamp(finite_result(result.value), payoff.lowest, payoff.highest));
      result.error = finite_result(std::abs(payoff.notional) * result.error);
      result.extended = reaches_far(payoff, markets.curves[i]) && markets.with_model(i, [&](const Model& model) {
        return rests_on_extension(payoff, model, markets.curves[i]);
      });
    }
    if (flows > 2 * most_flows && end - first > 1) payoffs_[end - first - 1] = {};
  }
}

void SerialEngine::values(std::size_t count, const Payoff* payoffs, const Markets& markets, Valuation* out) {
  for (std::size_t i = 0; i < count; ++i) {
    if (i > 0) checkpoint();
    out[i] = markets.with_model(i, [&](const Model& model) { return value(payoffs[i], model, markets.curves[i]); });
  }
}

}  // namespace fracmort
