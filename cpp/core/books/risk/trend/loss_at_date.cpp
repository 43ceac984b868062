#include "core/books/risk/trend/loss_at_date.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

namespace fracmort {

LossAtDate::LossAtDate(const Shocks& shocks, const Cohorts& cohorts, const UsedFactors& used,
                       const std::vector<StatusWeights>& statuses, std::size_t date, double time) {
  const auto weight_in = [&](const std::vector<double>& weights) { return weights.empty() ? 0 : weights[date]; };
  const auto is_paid = [&](const StatusWeights& status) {
    return std::any_of(status.by_output.begin(), status.by_output.end(),
                       [&](const std::vector<double>& weights) { return weight_in(weights) != 0; });
  };
  std::map<Life, std::size_t> places;  // Of the lives that are paid on this date.
  for (const StatusWeights& status : statuses) {
    if (is_paid(status)) places[status.first] = places[status.second] = 0;
  }
  places.erase(Life::nobody());
  if (places.empty()) return;
  std::vector<Life> lives;
  for (auto& [life, place] : places) {
    place = lives.size();
    lives.push_back(life);
  }
  const std::vector<std::vector<double>> responses = responses_of(lives, cohorts, shocks, time);
  factors_ = SurvivalFactors(lives, responses, shocks, cohorts.factors(), used);

  // The constant in a joint status's factor, which keeps its mean at 1.
  const auto joint_constant = [&](std::size_t x, std::size_t y) {
    std::vector<double> both = responses[x];
    std::transform(both.begin(), both.end(), responses[y].begin(), both.begin(), std::plus<>());
    const double correlation = cohorts.factors().correlation(lives[x].cohort, lives[y].cohort);
    return std::exp(correlation * (factors_.log_mean(x) + factors_.log_mean(y) - shocks.log_mean(both)));
  };
  std::vector<std::vector<Banded::Entry>> pairs(statuses[0].by_output.size());
  for (std::size_t output = 0; output < pairs.size(); ++output)
    forms_.push_back({output, std::vector<double>(padded(lives.size()))});
  for (const StatusWeights& status : statuses) {
    if (!is_paid(status)) continue;
    const std::size_t x = places.at(status.first), y = status.is_joint() ? places.at(status.second) : 0;
    const double constant = status.is_joint() ? joint_constant(x, y) : 1;
    for (QuadraticForm& form : forms_) {
      const double weight = weight_in(status.by_output[form.output]);
      if (weight == 0) continue;
      form.today += weight;
      (status.is_joint() ? pairs[form.output] : form.singles).push_back({y, x, weight * constant});
      form.at_stake[x] += weight;
      if (!status.is_joint()) continue;
      form.at_stake[y] += weight;
      form.x_end = x + 1;
    }
  }
  for (QuadraticForm& form : forms_) form.pairs = Banded(form.x_end, pairs[form.output]);
}

void LossAtDate::add_slopes(std::size_t output, Slopes& slopes) const {
  if (factors_.size() > 0) factors_.add_slopes(forms_[output].at_stake.data(), slopes);
}

void LossAtDate::add(const Draws& draws, Lanes& scratch, Lanes& factors, Losses& losses) const {
  using Numbers = Eigen::Array<double, side_by_side, 1>;
  const auto entry = [](Lanes& lanes, std::size_t i) { return Numbers::Map(lanes.data() + i * side_by_side); };
  if (factors_.size() == 0) return;
  factors_.write(draws, scratch, factors);
  for (const QuadraticForm& form : forms_) {
    form.pairs.multiply(factors.data(), scratch.data());
    Numbers sum = Numbers::Constant(-form.today);
    for (std::size_t x = 0; x < form.x_end; ++x) sum += entry(scratch, x) * entry(factors, x);
    for (const Banded::Entry& single : form.singles) sum += single.value * entry(factors, single.column);
    Numbers::Map(losses[form.output].data()) += sum;
  }
}

}  // namespace fracmort
