// What a scenario does to every status's payments at one date.
//
// With R_x the factor by which it moves life x's survival to the date, a joint status's factor is a constant times
// the product of its two lives'. So each output's loss is a quadratic form,
//
//     sum over x of single_x R_x  +  sum over x <= y of pair_xy R_x R_y  -  today.
//
// A life is mostly paired with lives near its age.
#pragma once

#include <cstddef>
#include <vector>

#include "core/books/risk/trend/banded.hpp"
#include "core/books/risk/trend/survival_factors.hpp"
#include "core/books/risk/trend/trend_weights.hpp"

namespace fracmort {

class LossAtDate {
 public:
  LossAtDate() = default;

  // `date` is an index in the weights, and `time` its years from now.
  LossAtDate(const Shocks& shocks, const Cohorts& cohorts, const UsedFactors& used,
             const std::vector<StatusWeights>& statuses, std::size_t date, double time);

  // The entries that each of the two workspaces needs.
  [[nodiscard]] std::size_t room() const { return factors_.room(); }

  void add(const Draws& draws, Lanes& scratch, Lanes& factors, Losses& losses) const;

  // Add the slopes in z of the linear part of an output's loss.
  void add_slopes(std::size_t output, Slopes& slopes) const;

 private:
  struct QuadraticForm {
    std::size_t output;
    std::vector<double> at_stake;  // Today's value of all that needs each life to survive. It is padded.
    double today = 0;
    std::vector<Banded::Entry> singles{};  // By column.
    Banded pairs{};                        // A row for each y, and a column for each x.
    std::size_t x_end = 0;
  };

  SurvivalFactors factors_;  // Of the lives that are paid on this date.
  std::vector<QuadraticForm> forms_;
};

}  // namespace fracmort
