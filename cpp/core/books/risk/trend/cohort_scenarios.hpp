// Some cohorts' survival to each whole year, in the scenarios that give a book's run-off.
#pragma once

#include <cstddef>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/risk/trend/scenario_laws.hpp"
#include "core/books/risk/trend/survival_factors.hpp"

namespace fracmort {

class CohortScenarios {
 public:
  // The cohorts have no premium. The lives are on their main table, with no rating.
  CohortScenarios(const Cohorts& cohorts, const std::vector<Life>& lives, std::size_t years,
                  const Execution& execution);

  // The numbers in one scenario.
  [[nodiscard]] std::size_t size() const { return lives_ * (years_.size() + 1); }

  // Write each scenario's survival, by life and then by year from 0.
  void draw(const Scenarios& scenarios, const Execution& execution, double* out) const;

 private:
  // The lives that can reach the end of one year, and their best estimates of doing so.
  struct Year {
    std::vector<std::size_t> lives;
    std::vector<double> expected;
    SurvivalFactors factors;
  };

  std::size_t lives_;
  Shocks shocks_;
  UsedFactors used_;
  ScenarioLaws law_;
  std::vector<Year> years_;
};

}  // namespace fracmort
