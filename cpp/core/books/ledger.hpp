// A book's payments gathered by status and month, so that a scenario's cost does not grow with the number of rows.
//
// A payment between two months is shared between them in proportion, and a continuous one is taken at mid-month.
// That moves about 1e-5 of a payment's weight. Only the spread of the scenarios rests on it: their centre is exact.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/book_valuer.hpp"
#include "core/books/date_grid.hpp"

namespace fracmort {

// Today's value of one status's payments, by the ledger's side and by the grid's date.
struct StatusWeights : Status {
  std::array<std::vector<double>, 2> by_side;
};

class Ledger {
 public:
  // Annuities with a positive amount are owed. Every other row is a hedge that is held, a bought annuity included.
  enum Side : std::size_t { owed, held };

  // The valuer must outlive the ledger.
  explicit Ledger(const BookValuer& valuer) : valuer_(valuer), grid_(valuer.cohorts().horizon()), work_(valuer) {}

  [[nodiscard]] const BookValuer& valuer() const { return valuer_; }
  [[nodiscard]] const DateGrid& grid() const { return grid_; }

  // The rows must be ones that the valuer accepts. Writes whether each is owed, unless it is left out.
  void add(const Book& book, bool* is_owed);

  // In order, and each status once.
  [[nodiscard]] std::vector<StatusWeights> weights(const Execution& execution) const;

  // The hedges' other payments, as discounted weights.
  std::map<std::tuple<std::size_t, double, double>, double> ratios;          // By cohort, from and to.
  std::map<std::pair<std::size_t, double>, std::map<double, double>> calls;  // By cohort and time, then strike.

 private:
  using BySide = std::array<std::vector<double>, 2>;

  Side enter(const Pension& pension);
  Side enter(const Hedge& hedge);
  void allocate_to_months(const Pension& pension, const Periods& periods, double end);
  void post(const Status& status, Side side, double time, double amount);
  void post_payments(const Pension& pension, const Periods& periods, const Lives& lives, Side side);
  void post_widowed(const Pension& pension, const Leg& leg, Side side);
  void post_rated(const Status& status, Side side, const double* dates, const double* values, std::size_t count,
                  double amount);
  std::vector<double>& months(const Status& status, Side side);

  const BookValuer& valuer_;
  DateGrid grid_;
  BookValuer::Workspace work_;
  std::map<Status, BySide> unrated_;  // Undiscounted amounts by month from 0, paid if the status survives to it.
  std::map<Status, BySide> rated_;    // As in `StatusWeights`.
  std::vector<double> pattern_;       // One annuity's payments, by month.
  Payoff payoff_;
};

}  // namespace fracmort
