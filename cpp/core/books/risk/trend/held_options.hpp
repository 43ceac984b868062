// What a scenario does to calls on one claim, which is a cohort's survival or a ratio of it at two dates.
//
// A call that outlives the horizon is worth F E[(xi - K / F)^+], where F is the claim's expectation then and xi, what
// is still unknown, has a fixed law.
#pragma once

#include <map>
#include <vector>

#include "core/books/mortality/factors.hpp"
#include "core/books/risk/scenarios.hpp"
#include "core/books/risk/trend/shocks.hpp"
#include "core/numerics/piecewise.hpp"

namespace fracmort {

class HeldOptions {
 public:
  using Strikes = std::map<double, double>;  // Each with its discounted weight.

  // S_to / S_from itself, as a call struck at 0.
  static HeldOptions ratio(const Shocks& shocks, const Model& cohort, double from, double to, double weight);

  static HeldOptions calls(const Shocks& shocks, const Model& cohort, double time, const Strikes& strikes);

  // How many months' own normals it needs.
  [[nodiscard]] std::size_t months() const { return by_month_.empty() ? 0 : by_month_.back().month + 1; }

  // Call it once, with the cohort's.
  void load_on(const std::vector<Factors::Loading>& loadings, const UsedFactors& used) {
    for (const auto& [factor, weight] : loadings) loadings_.push_back({used.place(factor), weight});
  }

  // Take what the options gain off a loss.
  void subtract(const Draws& draws, Lane& loss) const;

  // Whether every strike is 0, so that the options are the claim itself.
  // If so, `subtract_slopes` does to the loss's linear part what `subtract` does.
  [[nodiscard]] bool is_linear() const { return strikes_.rbegin()->first == 0; }
  void subtract_slopes(Slopes& slopes) const;

 private:
  std::vector<Factors::Loading> loadings_;  // By the factors' places.
  std::vector<double> response_;
  std::vector<Shocks::MonthlyTerm> by_month_;
  double log_level_ = 0;  // F = exp(log_level + r z + the monthly terms)
  double today_ = 0;
  Strikes strikes_;
  Piecewise time_value_;  // E[(xi - k)^+] - (1 - k)^+ against k / (1 + k). It is 0 if the claim is known by then.
};

}  // namespace fracmort
