// The factors R = exp(r z) / E[exp(r z)] by which a scenario moves some lives' survival to one date: see shocks.hpp.
//
// log R is linear in each factor's z. The lives' responses differ only through a, sigma, passing, the table and the
// rating, so a few directions span them all. A life loads on the factors near its age.
#pragma once

#include <cstddef>
#include <vector>

#include "core/books/mortality/cohorts.hpp"
#include "core/books/risk/trend/banded.hpp"
#include "core/books/risk/trend/shocks.hpp"

namespace fracmort {

// Each life's r, for its survival from now to a time.
std::vector<std::vector<double>> responses_of(const std::vector<Life>& lives, const Cohorts& cohorts,
                                              const Shocks& shocks, double time);

class SurvivalFactors {
 public:
  SurvivalFactors() = default;

  // There must be at least one life, and each one's response.
  SurvivalFactors(const std::vector<Life>& lives, const std::vector<std::vector<double>>& responses,
                  const Shocks& shocks, const Factors& factors, const UsedFactors& used);

  [[nodiscard]] std::size_t size() const { return log_means_.size(); }

  // log E[exp(r z)] of a life.
  [[nodiscard]] double log_mean(std::size_t life) const { return log_means_[life]; }

  // The entries that the scratch and the result each need.
  [[nodiscard]] std::size_t room() const { return room_; }

  // Write each life's R.
  void write(const Draws& draws, Lanes& scratch, Lanes& out) const;

  // Add the slopes in z of a weighted sum of the lives' log R. The weights are padded.
  void add_slopes(const double* weights, Slopes& slopes) const;

 private:
  Banded directions_, loadings_;  // The latter has a row for each direction of each factor.
  std::vector<double> log_means_;
  std::size_t rank_ = 0, room_ = 0;
};

}  // namespace fracmort
