// What a lighter mortality from each later year on would cost, for those who are expected to be alive then.
//
// With S a status's best estimate and S* the lighter one, a payment at u after year t gains  S_t S*_u / S*_t - S_u.
// Annuities count, less those that are bought and less swaps, bonds and S-forwards. Other hedges are left out.
#pragma once

#include <memory>
#include <vector>

#include "core/books/risk/ledger.hpp"

namespace fracmort {

class ProjectedShock final : public Ledger {
 public:
  // The lighter cohorts must last as long as the valuer's.
  ProjectedShock(const BookValuer& valuer, std::shared_ptr<const RiskCorrections> lighter);

  // For each whole year from 0, discounted to now.
  [[nodiscard]] std::vector<double> by_year();

 private:
  void post_rated(const LifeStatus& status, Account account, const ValuedPayments& payments) override {
    add_gains(status, account, payments, rated_);
  }
  [[nodiscard]] bool takes(const Hedge& hedge) const override { return std::holds_alternative<Swap>(hedge.contract); }

  void add_gains(const LifeStatus& status, Account account, const ValuedPayments& payments, std::vector<double>& sums);

  std::shared_ptr<const RiskCorrections> lighter_;
  SurvivalProbabilities lighter_survival_;
  std::vector<double> years_, rated_, ratios_;
};

}  // namespace fracmort
