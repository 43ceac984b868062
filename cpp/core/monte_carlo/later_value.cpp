#include "core/monte_carlo/later_value.hpp"

#include <cmath>

#include "core/base/error.hpp"
#include "core/monte_carlo/dated_flows.hpp"

namespace fracmort {
namespace {

constexpr double quadrature = 1e-9;  // Relative, from the curves' logarithms and the rule for a stream.

// The model at the date, on a typical path.
Model typical(const Model& model, const Mesh& mesh, std::size_t steps) {
  Model later = Revaluation::later(model, mesh, steps);
  later.mu = -Survival(model).centres({mesh.time(steps)}, quadrature)[0].slope;
  return later;
}

}  // namespace

LaterValue::LaterValue(const Contract& contract, const Model& model, const Curve& curve, const Mesh& mesh,
                       std::size_t steps, std::size_t rank, const Subordinator& law, const Execution& execution)
    : revaluation_(model, mesh, steps, describe(contract, typical(model, mesh, steps), curve), rank, execution) {
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    errors_.push_back(std::abs(weights_[i]) * (quadrature + revaluation_.truncation(i, law)));
  }
}

std::vector<double> LaterValue::describe(const Contract& contract, const Model& later, const Curve& curve) {
  Payoff payoff;
  payoff.describe(contract, later, curve);
  if (!payoff.calls.empty() || !payoff.ratios.empty() || payoff.spread) {
    refuse("contract must be an annuity, a bond, a swap or an S-forward; price any other on paths.given(path, t)");
  }
  certain_ = payoff.notional * payoff.certain;
  Survival survival(later);
  std::vector<double> maturities;
  for (const Payoff::Flow& flow : dated_flows(payoff, survival, curve, 0)) {
    maturities.push_back(flow.time);
    weights_.push_back(payoff.notional * flow.weight);
  }
  return maturities;
}

Estimate LaterValue::operator()(const double* survival) const {
  Estimate total{certain_, 0};
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    total.value += weights_[i] * survival[i];
    total.error += errors_[i] * survival[i];
  }
  return {finite_result(total.value), finite_result(total.error)};
}

}  // namespace fracmort
