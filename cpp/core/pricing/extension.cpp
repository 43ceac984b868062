#include "core/pricing/extension.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/overloaded.hpp"

namespace fracmort {

bool rests_on_extension(const Payoff& payoff, const Model& model, const Curve& curve) {
  const auto survival = [&](double time) {
    if (time > model.lifespan()) return 0.0;
    return std::exp(model.anchor ? -model.anchor->force.integral(model.start + time).value
                                 : -model.mu.value_or(model.mu0) * Gompertz(model.a, time).cumulative());
  };
  const auto [start, guaranteed] = payoff.far_guarantee;
  double far_part = start > curve.far_end() ? 0 : guaranteed * survival(start), whole = 0;
  const auto count = [&](double time, double weight) {
    const double size = std::abs(weight) * survival(time);
    whole += size;
    if (time > curve.far_end()) far_part += size;
  };
  payoff.for_each(Overloaded{
      [&](const Payoff::Flow& flow) { count(flow.time, flow.weight); },
      [&](const Payoff::Stream& stream) {
        for (int year = 0; stream.from + year < stream.to; ++year) {
          const double from = stream.from + year, to = std::min(from + 1, stream.to);
          count((from + to) / 2, stream.rate * curve.integral(from, to));
        }
      },
      [&](const Payoff::Call& call) { count(call.time, call.weight); },
      [&](const Payoff::Ratio& ratio) { count(ratio.to, ratio.weight); },
  });
  return is_much(far_part, whole);
}

}  // namespace fracmort
