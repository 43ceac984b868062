#include "core/books/risk/trend/held_options.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/law/distribution.hpp"

namespace fracmort {
namespace {

constexpr double option_tolerance = 1e-8;  // Only the spread of the scenarios rests on it.

}  // namespace

HeldOptions HeldOptions::ratio(const Shocks& shocks, const Model& cohort, double from, double to, double weight) {
  HeldOptions claim;
  claim.response_ = shocks.response(cohort, from, to);
  claim.by_month_ = shocks.split_by_month(cohort, from, to, claim.response_);
  const double log = Survival(cohort).log_ratio(from, to, option_tolerance).value;
  claim.log_level_ = log - shocks.log_mean(claim.response_);
  for (const Shocks::MonthlyTerm& term : claim.by_month_) claim.log_level_ -= term.weight * term.weight / 2;
  claim.today_ = weight * std::exp(log);
  claim.strikes_ = {{0, weight}};
  return claim;
}

HeldOptions HeldOptions::calls(const Shocks& shocks, const Model& cohort, double time, const Strikes& strikes) {
  HeldOptions claim = ratio(shocks, cohort, 0, time, 0);
  claim.strikes_ = strikes;
  Distribution law(cohort);
  auto next = strikes.begin();
  for_each_block_of(strikes.size(), [&](std::size_t, std::size_t count) {
    Numbers levels, weights;
    std::array<Estimate, block_size> calls;
    for (std::size_t j = 0; j < count; ++j) std::tie(levels[j], weights[j]) = *next++;
    law.calls({count, same_for_all(time), same_for_all(option_tolerance)}, one_each(levels.data()), calls.data());
    for (std::size_t j = 0; j < count; ++j) claim.today_ += weights[j] * calls[j].value;
  });
  const double left = time - shocks.horizon();
  if (left <= same_date) return claim;
  // Neither the intensity at the horizon nor the history matters to xi: they only scale the index.
  Model later = cohort;
  later.start = shocks.horizon();
  later.mu = cohort.anchor->force(later.start);
  law.reset(later);
  const double mean = std::exp(law.survival().log_mean(left, option_tolerance / 100).value);
  const auto time_value = [&](const double* points, std::size_t count, Estimate* out) {
    static constexpr double accuracy = option_tolerance / 10;
    const auto odds = [&](std::size_t j) { return points[j] < 1 && mean > 0 ? points[j] / (1 - points[j]) : 0; };
    Numbers levels;
    for (std::size_t j = 0; j < count; ++j) levels[j] = odds(j) * mean;
    law.calls({count, same_for_all(left), same_for_all(accuracy)}, one_each(levels.data()), out);
    for (std::size_t j = 0; j < count; ++j) {
      out[j] =
          odds(j) > 0 ? Estimate{out[j].value / mean - std::max(1 - odds(j), 0.0), out[j].error / mean} : Estimate{};
    }
  };
  for (const double end : {0.5, 1.0}) claim.time_value_.extend(time_value, end, option_tolerance);
  return claim;
}

void HeldOptions::subtract_slopes(Slopes& slopes) const {
  for (const auto& [place, loading] : loadings_) {
    for (std::size_t i = 0; i < response_.size(); ++i) slopes[place][i] -= today_ * loading * response_[i];
  }
}

void HeldOptions::subtract(const Draws& draws, Lane& loss) const {
  Lane level;
  level.fill(log_level_);
  const auto move = [&](double weight, const Lanes& normals, std::size_t i) {
    for (std::size_t s = 0; s < side_by_side; ++s) level[s] += weight * normals[i * side_by_side + s];
  };
  for (const auto& [place, loading] : loadings_) {
    for (std::size_t i = 0; i < response_.size(); ++i) move(loading * response_[i], draws.z[place], i);
    for (const auto& [month, weight] : by_month_) move(loading * weight, draws.monthly[place], month);
  }
  simd::kernels().exponentials(level.data(), side_by_side);
  for (double& one : loss) one += today_;
  for (const auto& [strike, weight] : strikes_) {
    for (std::size_t s = 0; s < side_by_side; ++s) loss[s] -= weight * std::max(level[s] - strike, 0.0);
    if (time_value_.end() == 0 || strike == 0) continue;
    for (std::size_t s = 0; s < side_by_side; ++s)
      loss[s] -= weight * level[s] * time_value_(strike / (level[s] + strike)).value;
  }
}

}  // namespace fracmort
