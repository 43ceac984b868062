// A book's payments gathered by status and month, so that later work does not grow with the number of rows.
//
// A payment between two months is shared between them in proportion, and a continuous one is taken at mid-month.
// This sharing moves about 1e-5 of a payment's weight, or 1e-3 for a rated life in a scenario.
// No value rests on the ledger, only the spread of scenarios and a risk margin.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/risk/accounts.hpp"
#include "core/books/rows/book.hpp"
#include "core/books/value/book_valuer.hpp"

namespace fracmort {

inline std::size_t months_in(double years) { return static_cast<std::size_t>(12 * years) + 2; }

inline void share_out(std::vector<double>& months, double position, double amount) {
  const int month = static_cast<int>(position + 12 * same_date);
  const double later = (position - month) * amount;
  months[static_cast<std::size_t>(month)] += amount - later;
  months[static_cast<std::size_t>(month) + 1] += later;
}

// Lives that are rated, or change their table, are too many to gather. A subclass says what becomes of their payments.
class Ledger {
 public:
  // The valuer must outlive the ledger.
  explicit Ledger(const BookValuer& valuer) : valuer_(valuer), work_(valuer) {}
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;
  virtual ~Ledger() = default;

  [[nodiscard]] const BookValuer& valuer() const { return valuer_; }

  // The rows must be ones that the valuer accepts, each with a group. Writes whether each row is owed. A row that is
  // left out is not written.
  void add(const Book& book, const std::uint32_t* groups, bool* is_owed);

  // Enter one row's product.
  void enter(const Benefit& benefit, Account account);
  void enter(const Hedge& hedge, Account held);

  // The hedges' other payments, as discounted weights. The keys start with the account and the cohort.
  std::map<std::tuple<std::size_t, std::size_t, double, double>, double> ratios;           // By from and to.
  std::map<std::tuple<std::size_t, std::size_t, double>, std::map<double, double>> calls;  // By time, then strike.

 protected:
  using ByAccount = std::map<std::size_t, std::vector<double>>;

  // With these values if they were certain, times an amount.
  struct ValuedPayments {
    const double *dates, *values;
    std::size_t count;
    double amount;
  };

  // All that anybody lives to.
  struct Months {
    explicit Months(const BookValuer& valuer);

    std::vector<double> dates, discounts;
  };

  // Undiscounted amounts by month from 0, paid if the status survives to it.
  [[nodiscard]] const std::map<LifeStatus, ByAccount>& gathered() const { return gathered_; }

  // A subclass may use them while it posts.
  SurvivalProbabilities& survival() { return work_.survival; }

  // Returns what `visitor` makes of a row's product.
  template <class Visitor>
  auto visit(const Row& row, const Visitor& visitor) {
    return valuer_.visit(row, work_, visitor);
  }

 private:
  // Post payments to those of the lives' statuses that are not common, each by its weight.
  virtual void post_alone(const Lives& lives, Account account, const ValuedPayments& payments) = 0;

  // Whether the subclass looks at survival to dates before a payment. If it does not, a payment after a change of table
  // can be gathered with those of lives that never had the earlier table, and a year's payments can be taken as one.
  [[nodiscard]] virtual bool looks_back() const = 0;

  void allocate_to_months(const Payments& payments, double end);
  void post(const LifeStatus& status, Account account, double time, double amount);
  void post_payments(const Payments& payments, const Lives& given, double amount, Account account);
  void post_apart(const SurvivalTerm& term, double start, double amount, Account account);
  std::vector<double>& months(const LifeStatus& status, Account account);

  const BookValuer& valuer_;
  BookValuer::Workspace work_;
  std::map<LifeStatus, ByAccount> gathered_;
  std::vector<double> pattern_;  // One stream's payments, by month.
  Payoff payoff_;
};

}  // namespace fracmort
