// What the course of mortality costs a book: what it pays up to a horizon, plus what the rest is then worth, both
// discounted to now, less today's value.
//
// Each payment's value today is multiplied by its R = exp(r z) / E[exp(r z)]: see shocks.hpp. R is smooth in the date
// of payment, so it is computed at about 45 dates and interpolated by cubics.
#pragma once

#include <cstddef>
#include <vector>

#include "core/books/risk/trend/held_options.hpp"
#include "core/books/risk/trend/loss_at_date.hpp"
#include "core/books/risk/trend/scenario_laws.hpp"
#include "core/books/risk/trend/trend_weights.hpp"

namespace fracmort {

class TrendLosses {
 public:
  // Values are under the measure of the exposures' valuer, which must outlive this. An
  // infinite horizon gives the run-off.
  TrendLosses(const TrendWeights& weights, double horizon, const Outputs& outputs, const Execution& execution);

  [[nodiscard]] std::size_t outputs() const { return outputs_; }

  // Whether no output holds an option. Otherwise its tail may lie where its slopes do not point.
  [[nodiscard]] bool has_slopes() const;

  // P alone, and a law for each shift along the linear part of each of some sums of outputs. Either serves any losses
  // with the same weights and horizon.
  [[nodiscard]] ScenarioLaws physical_law() const { return {shocks_, cohorts_.factors(), used_}; }
  [[nodiscard]] ScenarioLaws tilted_laws(const std::vector<std::vector<std::size_t>>& sums,
                                         const std::vector<double>& shifts) const;

  [[nodiscard]] std::complex<double> characteristic(const ScenarioLaws& laws, std::size_t law, double frequency) const {
    return laws.characteristic(shocks_, law, frequency);
  }

  // Write a row of losses for each output, and then a row for each law, of its log density against P.
  void draw(const ScenarioLaws& laws, const Scenarios& scenarios, const Execution& execution, double* out) const;

 private:
  struct Options {
    std::size_t output;
    HeldOptions claim;
  };

  void hold_options(const TrendWeights& weights, const Outputs& outputs, const Execution& execution);

  const Cohorts& cohorts_;
  std::size_t outputs_;
  Shocks shocks_;
  UsedFactors used_;
  std::vector<LossAtDate> dates_;
  std::vector<Options> options_;
};

}  // namespace fracmort
