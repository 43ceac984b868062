// What a scenario does to every status's payments at one date.
//
// With R_x the factor by which it moves life x's survival to the date, a joint status's factor is a constant times
// the product of its two lives'. So each side's change is a quadratic form,
//
//     sum over x of single_x R_x  +  sum over x <= y of pair_xy R_x R_y  -  today.
//
// log R_x is linear in z. The lives' responses differ only through a, sigma, passing and the rating, so a few
// directions span them all.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/books/ledger.hpp"
#include "core/books/scenarios.hpp"
#include "core/books/shocks.hpp"

namespace fracmort {

class PaymentDate {
 public:
  PaymentDate() = default;

  // `date` is an index in the weights, and `time` its years from now.
  PaymentDate(const Shocks& shocks, const Cohorts& cohorts, const std::vector<StatusWeights>& statuses,
              std::size_t date, double time);

  [[nodiscard]] std::size_t lives() const { return log_means_.size(); }

  // The two workspaces need an entry for each of those, padded.
  void add(const Lanes& z, Lanes& scratch, Lanes& factors, Changes& changes) const;

 private:
  // A matrix by columns, whose number is padded.
  struct Matrix {
    Matrix() = default;
    Matrix(std::size_t row_count, std::size_t column_count)
        : rows(row_count), columns(padded(column_count)), entries(rows * columns) {}

    double& operator()(std::size_t row, std::size_t column) { return entries[column * rows + row]; }

    // For each column, the sum of its entries times the lanes from `first` on.
    void multiply(const Lanes& lanes, std::size_t first, Lanes& sums) const;

    std::size_t rows = 0, columns = 0;
    std::vector<double> entries;
  };

  // Most pairs are of two sexes, so only a corner is kept: the x below `x_end`, and the y from `y_begin`.
  struct QuadraticForm {
    double today = 0;
    std::vector<double> single;
    Matrix pair;  // A row for each y, and a column for each x.
    std::size_t x_end = 0, y_begin = 0;
  };

  void span(const std::vector<std::vector<double>>& responses);

  std::array<QuadraticForm, 2> sides_;
  Matrix directions_, loadings_;   // The responses are the product of the two.
  std::vector<double> log_means_;  // log E[exp(r z)] of each life that is paid on this date.
};

}  // namespace fracmort
