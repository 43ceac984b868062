// What a lighter mortality from each later year on would cost, for those who are expected to be alive then.
//
// With S a status's best estimate and S* the lighter one, a payment at u after year t gains  S_t S*_u / S*_t - S_u.
// What is held counts against what is owed.
#pragma once

#include <memory>
#include <vector>

#include "core/books/risk/ledger.hpp"

namespace fracmort {

class ProjectedShock final : public Ledger {
 public:
  // The lighter cohorts must last as long as the valuer's.
  ProjectedShock(const BookValuer& valuer, std::shared_ptr<const RiskCorrections> lighter);

  // Take the rows that are `counted`, which must be benefits or swaps. The standard formula shocks only the policies
  // that would cost more. So a row that `may_fall` is projected alone, and counts only in years when its value rises.
  void add_rows(const Book& book, const bool* counted, const bool* may_fall);

  // For each whole year from 0, discounted to now.
  [[nodiscard]] std::vector<double> by_year();

 private:
  [[nodiscard]] bool looks_back() const override { return true; }
  void post_alone(const Lives& lives, Account account, const ValuedPayments& payments) override;

  void add_gains(const LifeStatus& status, Account account, const ValuedPayments& payments, std::vector<double>& sums);

  std::shared_ptr<const RiskCorrections> lighter_;
  SurvivalProbabilities lighter_survival_;
  std::vector<double> years_, ratios_;
  std::vector<double> sums_;  // By year, of the rows that the ledger does not gather.
};

}  // namespace fracmort
