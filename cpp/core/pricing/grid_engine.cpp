#include "core/pricing/grid_engine.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"
#include "core/base/parallel.hpp"

namespace fracmort {
namespace {

constexpr double inversion_tolerance = 1e-10;  // The lift's own errors, down to 1e-8, must show through it.
constexpr double yardstick_tolerance = 1e-7;   // Far below the error of the finest grid.

Estimate mean_survival(const GridLaw& law) { return {std::exp(law.log_mean), 0}; }

}  // namespace

GridEngine::GridEngine(const GridScheme& scheme, GridKernel prepared)
    : euler_(scheme, std::move(prepared)), exact_(yardstick_tolerance) {}

Valuation GridEngine::value(const Payoff& payoff, const Model& model, const Curve& curve) {
  Valuation result;
  exact_.values(1, &payoff, {model, {}, same_for_all(curve)}, &result);
  if (euler_.reset(model, std::min(payoff.horizon(), model.lifespan()))) aimed_ = -1;
  const Estimate own = sum(payoff, curve);
  result.error = std::abs(own.value - result.value) + std::max(result.error, yardstick_tolerance * payoff.paid);
  result.value = own.value;
  result.doubtful = own.error > result.error / 10;  // The distance should be known to one digit.
  return result;
}

Estimate GridEngine::sum(const Payoff& payoff, const Curve& curve) {
  Estimate total = certainly(payoff.certain);
  payoff.for_each(Overloaded{
      [&](const Payoff::Flow& flow) { total.add(flow.weight, survival(flow.time)); },
      [&](const Payoff::Stream& part) { total.add(part.rate, stream(part.from, part.to, curve)); },
      [&](const Payoff::Call& option) { total.add(option.weight, call(option, payoff.calls)); },
      [&](const Payoff::Ratio& part) { total.add(part.weight, ratio(part.from, part.to)); },
  });
  return total;
}

Estimate GridEngine::survival(double time) {
  if (time != aimed_) aimed_ = -1;
  return euler_.model().extinct(time) ? Estimate{} : mean_survival(euler_.law(time));
}

Estimate GridEngine::stream(double from, double to, const Curve& curve) {
  if (euler_.model().extinct(to)) to = euler_.model().lifespan();
  Estimate total;
  for (auto n = static_cast<long>(std::min(from, to) / euler_.step()) + 1; from < to; ++n) {
    const double end = std::min(to, static_cast<double>(n) * euler_.step());
    total.add((end - from) * curve.discount(end), survival(end));
    from = end;
    if (n % 64 == 0) checkpoint();
  }
  return total;
}

Estimate GridEngine::ratio(double from, double to) {
  aimed_ = -1;
  return euler_.model().extinct(to) ? Estimate{} : mean_survival(euler_.change(from, to));
}

Estimate GridEngine::call(const Payoff::Call& option, const std::vector<Payoff::Call>& all) {
  if (option.strike == 0 || euler_.model().extinct(option.time)) return survival(option.time);
  if (option.time != aimed_) {
    aimed_ = -1;
    const GridLaw law = euler_.law(option.time);
    finite_result(mean_survival(law).value);
    inverter_.reset(law, inversion_tolerance);
    aimed_ = option.time;
  }
  const Tail tail = inverter_.call(std::log(option.strike), std::log(all.back().strike));
  return {tail.value, tail.irreducible_error + tail.truncation_error};  // The nodes are exact for the grid.
}

}  // namespace fracmort
