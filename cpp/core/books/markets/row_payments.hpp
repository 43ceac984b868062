// A row's expected payments, with interest and inflation taken out.
#pragma once

#include <vector>

#include "core/books/markets/indexed_payments.hpp"
#include "core/books/value/book_valuer.hpp"

namespace fracmort {

// A workspace for one thread.
class RowPayments {
 public:
  // The valuer's curve must be 0, with a kink wherever a market's has one. It must outlive this.
  explicit RowPayments(const BookValuer& valuer) : valuer_(valuer), work_(valuer) {}

  // Replace `out` with a row's payments, by how they are indexed. Returns the row's side.
  Side list(const Row& row, std::vector<IndexedPayments>& out);

 private:
  void add(const Benefit& benefit, std::vector<IndexedPayments>& out);
  void add(const Hedge& hedge, std::vector<IndexedPayments>& out);
  void add_on_fits(const SurvivalTerm& term, double amount, IndexedPayments& sum);
  void add_instalments(const SurvivalTerm& term, double start, double amount, IndexedPayments& sum);

  const BookValuer& valuer_;
  BookValuer::Workspace work_;
  std::vector<ByPower> survival_;
  std::vector<double> sizes_, chances_;
};

}  // namespace fracmort
