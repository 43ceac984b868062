// How cohorts move together. Each keeps its own law, and two of them have the correlation
//
//     (1 for the same sex, else `sexes`) times `ages` to the power (their difference in age / 10)^2,
//
// to within 0.015. A Levy process is the sum of independent ones that share its activity, so two cohorts may have any
// such share of the driver in common. Their dependence is then exactly that share of what one driver would give.
//
// Scenarios need all cohorts at once. There a cohort's driver is a weighted sum of a few independent factors: bells
// along the ages, once for all sexes and once for each. That keeps every covariance. The factors' jumps are made rarer
// by as much as keeps each cohort's skewness, to within 2% of itself. Higher moments are not kept.
#pragma once

#include <cstddef>
#include <vector>

namespace fracmort {

// Both are 1 for one driver.
struct Correlation {
  static constexpr double least_between_ages = 0.5;  // Less would need over forty factors.

  double sexes = 1;  // At the same age.
  double ages = 1;   // Ten years apart.
};

class Factors {
 public:
  // A factor's number is the same for any ages, and grows with those that it moves.
  struct Loading {
    std::size_t factor;
    double weight;
  };

  // The cohorts run through the ages for each sex in turn.
  Factors(const Correlation& correlation, std::size_t sexes, const std::vector<double>& ages);

  // By rising number.
  [[nodiscard]] const std::vector<Loading>& of(std::size_t cohort) const { return loadings_[cohort]; }

  [[nodiscard]] double correlation(std::size_t one, std::size_t other) const;

  // The shares of the driver's activity that the kinds of factor have, and a factor's kind.
  [[nodiscard]] const std::vector<double>& activities() const { return activities_; }
  [[nodiscard]] std::size_t kind(std::size_t factor) const { return factor % activities_.size(); }

 private:
  std::vector<std::vector<Loading>> loadings_;
  std::vector<double> activities_;
};

}  // namespace fracmort
