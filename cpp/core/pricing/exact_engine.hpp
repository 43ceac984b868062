// The default engine: the model's own formulas, with no time grid, to a stated tolerance.
#pragma once

#include <vector>

#include "core/law/distribution.hpp"
#include "core/pricing/engine.hpp"
#include "core/pricing/survival_dates.hpp"

namespace fracmort {

class ExactEngine final : public Engine {
 public:
  // The tolerance is absolute, per unit paid.
  explicit ExactEngine(double tolerance = 1e-9);

  void values(std::size_t count, const Payoff* payoffs, const Markets& markets, Valuation* out) override;
  bool price_ordinary(std::size_t count, const SForwards& forwards, const Markets& markets, double* values,
                      double* errors) override;

 private:
  void compute_calls(std::size_t count, const Payoff* payoffs, const Variations& variations);
  void add_rest(const Payoff& payoff, const Model& model, const Curve& curve, Valuation& total);
  void begin(const Model& model, bool one_model, std::size_t payoffs);
  Estimate stream(double from, double to, const Curve& curve, Valuation& total);
  Estimate ratio(double from, double to);

  double tolerance_;
  Distribution distribution_;
  SurvivalDates dates_;
  SurvivalDates last_dates_;  // Those of calls and ratios, which are needed only to note whether survival is rising.

  // For a block's payments, in order: where each one's date is, and each call's value.
  std::vector<SurvivalDates::Place> places_;
  std::vector<Estimate> calls_;
};

}  // namespace fracmort
