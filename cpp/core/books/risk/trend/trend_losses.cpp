#include "core/books/risk/trend/trend_losses.hpp"

#include <algorithm>
#include <functional>

#include "core/base/error.hpp"

namespace fracmort {

TrendLosses::TrendLosses(const TrendWeights& weights, double horizon, const Outputs& outputs,
                         const Execution& execution)
    : cohorts_(weights.valuer().cohorts()),
      outputs_(outputs.size()),
      shocks_(cohorts_[0], cohorts_.have_passing_shocks(), std::min(horizon, weights.grid().years().back()),
              cohorts_.factors().activities()) {
  const std::vector<StatusWeights> statuses = weights.weights(outputs, execution);
  const auto use = [&](std::size_t cohort) { used_.add(cohorts_.factors().of(cohort)); };
  for (const LifeStatus& status : statuses) {
    use(status.first.cohort);
    if (status.is_joint()) use(status.second.cohort);
  }
  for (const auto& entry : weights.ratios) use(std::get<1>(entry.first));
  for (const auto& entry : weights.calls) use(std::get<1>(entry.first));

  const std::vector<double>& years = weights.grid().years();
  dates_.resize(years.size() - 1);  // At time 0 nothing is uncertain.
  for_each_index(dates_.size(), execution, [&](std::size_t i) {
    dates_[i] = LossAtDate(shocks_, cohorts_, used_, statuses, i + 1, years[i + 1]);
  });
  hold_options(weights, outputs, execution);
}

void TrendLosses::hold_options(const TrendWeights& weights, const Outputs& outputs, const Execution& execution) {
  std::vector<std::function<HeldOptions()>> makers;
  const auto hold = [&](Account account, std::size_t cohort, const auto& make) {
    if (!outputs.has(account)) return;
    options_.push_back({outputs[account], {}});
    makers.emplace_back([this, cohort, make] {
      HeldOptions claim = make(cohorts_[cohort]);
      claim.load_on(cohorts_.factors().of(cohort), used_);
      return claim;
    });
  };
  for (const auto& entry : weights.ratios) {
    hold({std::get<0>(entry.first)}, std::get<1>(entry.first), [this, &entry](const Model& model) {
      return HeldOptions::ratio(shocks_, model, std::get<2>(entry.first), std::get<3>(entry.first), entry.second);
    });
  }
  for (const auto& entry : weights.calls) {
    hold({std::get<0>(entry.first)}, std::get<1>(entry.first), [this, &entry](const Model& model) {
      return HeldOptions::calls(shocks_, model, std::get<2>(entry.first), entry.second);
    });
  }
  for_each_index(makers.size(), execution, [&](std::size_t i) { options_[i].claim = makers[i](); });
}

bool TrendLosses::has_slopes() const {
  return std::all_of(options_.begin(), options_.end(), [](const Options& each) { return each.claim.is_linear(); });
}

ScenarioLaws TrendLosses::tilted_laws(const std::vector<std::vector<std::size_t>>& sums,
                                      const std::vector<double>& shifts) const {
  std::vector<Slopes> directions;
  for (const std::vector<std::size_t>& sum : sums) {
    Slopes& slopes = directions.emplace_back(used_.size(), std::vector<double>(shocks_.size()));
    for (const std::size_t output : sum) {
      if (output >= outputs_) refuse("the losses have no output ", output);
      for (const LossAtDate& date : dates_) date.add_slopes(output, slopes);
      for (const Options& each : options_) {
        if (each.output == output) each.claim.subtract_slopes(slopes);
      }
    }
  }
  return physical_law().tilted(shocks_, directions, shifts);
}

void TrendLosses::draw(const ScenarioLaws& laws, const Scenarios& scenarios, const Execution& execution,
                       double* out) const {
  // Of scenarios side by side, that use a date's weights while those are in the cache.
  const std::size_t groups = used_.size() > 1 ? 4 : 16, block = groups * side_by_side;
  std::size_t months = 0, room = 0;
  for (const LossAtDate& date : dates_) room = std::max(room, date.room());
  for (const Options& each : options_) months = std::max(months, each.claim.months());
  const Draws blank = laws.blank(shocks_, months);
  const std::size_t rows = outputs_ + laws.size();

  for_each_index_with((scenarios.count + block - 1) / block, execution, [&] {
    return [&, draws = std::vector(groups, blank), factors = Lanes(room * side_by_side),
            scratch = Lanes(room * side_by_side)](std::size_t number) mutable {
      const std::size_t first = number * block;
      std::vector<Losses> losses(groups, Losses(rows));
      for (std::size_t g = 0; g < groups; ++g) {
        laws.draw(shocks_, scenarios, first + g * side_by_side, draws[g]);
        laws.write_log_densities(draws[g], &losses[g][outputs_]);
      }
      for (const LossAtDate& date : dates_) {
        for (std::size_t g = 0; g < groups; ++g) date.add(draws[g], scratch, factors, losses[g]);
      }
      for (const Options& each : options_) {
        for (std::size_t g = 0; g < groups; ++g) each.claim.subtract(draws[g], losses[g][each.output]);
      }
      for (std::size_t output = 0; output < rows; ++output) {
        for (std::size_t i = 0; i < std::min(block, scenarios.count - first); ++i)
          out[output * scenarios.count + first + i] = finite_result(losses[i / side_by_side][output][i % side_by_side]);
      }
    };
  });
}

}  // namespace fracmort
