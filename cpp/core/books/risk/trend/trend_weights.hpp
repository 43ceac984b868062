// What a book has at stake on each status's survival to each of the scenarios' dates.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "core/books/risk/ledger.hpp"
#include "core/books/risk/trend/date_grid.hpp"

namespace fracmort {

// Today's value of what one status's payments cost, by output and by the grid's date. An output may have no dates.
struct StatusWeights : LifeStatus {
  std::vector<std::vector<double>> by_output;
};

class TrendWeights final : public Ledger {
 public:
  explicit TrendWeights(const BookValuer& valuer) : Ledger(valuer), grid_(valuer.cohorts().horizon()) {}

  [[nodiscard]] const DateGrid& grid() const { return grid_; }

  // In order, with each status once. No life in them changes its table.
  [[nodiscard]] std::vector<StatusWeights> weights(const Outputs& outputs, const Execution& execution) const;

 private:
  [[nodiscard]] bool looks_back() const override { return false; }
  void post_alone(const Lives& lives, Account account, const ValuedPayments& payments) override;

  DateGrid grid_;
  std::map<LifeStatus, ByAccount> posted_alone_;  // Today's values by the grid's date.
  std::vector<DateGrid::Stencil> stencils_;       // Of the payments that are being posted.
  std::vector<double> by_date_;
};

}  // namespace fracmort
