#include "core/books/risk/trend/trend_weights.hpp"

#include <algorithm>

namespace fracmort {
namespace {

// A scenario multiplies the survival of a life with rating r by exp(r y) / E[exp(r y)]. That is taken to be the
// parabola in r through 0, where it is 1, and the powers of 3 on each side. So a book has few distinct ratings, the
// mean is exact, and the loss is exact to the second order in y. The third costs up to 1.1% of it at the 99.5% point.
Lives standing_for(const Life& life) {
  double low = 1;
  while (low > life.rating) low /= 3;
  while (3 * low <= life.rating) low *= 3;
  const double x = life.rating / low;
  Lives nodes;
  nodes.add(LifeStatus::of({life.cohort, life.table, 0, low}), x * (3 - x) / 2);
  if (x == 1) return nodes;
  nodes.add(LifeStatus::of({life.cohort, life.table, 0, 3 * low}), x * (x - 1) / 6);
  nodes.add(LifeStatus::of(Life::nobody()), (x - 1) * (x - 3) / 3);
  return nodes;
}

void add_times(double factor, const std::vector<double>& more, std::vector<double>& sums) {
  sums.resize(std::max(sums.size(), more.size()));
  for (std::size_t i = 0; i < more.size(); ++i) sums[i] += factor * more[i];
}

}  // namespace

void TrendWeights::post_alone(const Lives& lives, Account account, const ValuedPayments& payments) {
  survival().set_dates(payments.dates, payments.count);
  stencils_.clear();
  for (std::size_t i = 0; i < payments.count; ++i) stencils_.push_back(grid_.stencil(payments.dates[i]));
  for (const WeightedStatus& status : lives) {
    if (status.is_common()) continue;
    const SurvivalProbabilities::Column& alive = survival().alive(status);
    by_date_.assign(grid_.years().size(), 0);
    for (std::size_t i = 0; i < alive.count; ++i) stencils_[i].share(payments.values[i] * alive.values[i], by_date_);
    const Lives others = standing_for(status.second);
    for (const WeightedStatus& one : standing_for(status.first)) {
      for (const WeightedStatus& other : others) {
        const LifeStatus nodes = LifeStatus::of(one.first, other.first);
        const double weight = status.weight * one.weight * other.weight;
        if (nodes.first.exists()) add_times(payments.amount * weight, by_date_, posted_alone_[nodes][account.number]);
      }
    }
  }
}

std::vector<StatusWeights> TrendWeights::weights(const Outputs& outputs, const Execution& execution) const {
  std::vector<LifeStatus> all;
  for (const auto* each : {&posted_alone_, &gathered()}) {
    for (const auto& entry : *each) all.push_back(entry.first);
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  std::vector<StatusWeights> statuses(all.size());
  const Months months(valuer());
  for_each_index_with(statuses.size(), execution, [&] {
    return [&, survival = SurvivalProbabilities(*valuer().corrections())](std::size_t i) mutable {
      StatusWeights& status = statuses[i] = {all[i], std::vector<std::vector<double>>(outputs.size())};
      const auto add = [&](Account account, const std::vector<double>& weights) {
        if (outputs.has(account)) add_times(account.sign(), weights, status.by_output[outputs[account]]);
      };
      if (const auto found = posted_alone_.find(status); found != posted_alone_.end()) {
        for (const auto& [account, weights] : found->second) add({account}, weights);
      }
      const auto found = gathered().find(status);
      if (found == gathered().end()) return;
      survival.set_dates(months.dates.data(), months.dates.size());
      const SurvivalProbabilities::Column& alive = survival.alive(status);
      for (auto [account, values] : found->second) {
        values.resize(std::min(values.size(), alive.count));
        for (std::size_t month = 0; month < values.size(); ++month) {
          // Survival may overflow after the last payment.
          if (values[month] != 0) values[month] *= months.discounts[month] * alive.values[month];
        }
        add({account}, grid_.weights(values));
      }
    };
  });
  return statuses;
}

}  // namespace fracmort
