#include "core/model/model.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/base/error.hpp"

namespace fracmort {

Anchor Anchor::of(const std::vector<double>& probabilities) {
  std::vector<double> starts, forces;
  for (const double q : probabilities) {
    if (!(q >= 0 && q <= 1)) refuse("a death probability must lie in [0, 1], not ", q);
    if (q == 1) break;
    starts.push_back(static_cast<double>(starts.size()));
    forces.push_back(force_of(q));
  }
  const std::size_t years = starts.size();
  if (years == 0) starts = forces = {0};
  return {StepFunction(starts, forces), static_cast<double>(years), years < probabilities.size()};
}

History History::of_jumps(const std::vector<double>& times, const std::vector<double>& sizes) {
  History history;
  for (std::size_t i = 0; i < times.size(); ++i) history.jumps.push_back({times[i], sizes.at(i)});
  return history;
}

History History::of_increments(const std::vector<double>& times, const std::vector<double>& increments) {
  History history;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double rate = increments.at(i) / (times[i] - (i == 0 ? 0 : times[i - 1]));
    if (i > 0) history.flows.back().size -= rate;
    history.flows.push_back({times[i], rate});
  }
  return history;
}

bool Model::operator==(const Model& other) const {
  const auto fields = [](const Model& m) {
    return std::tie(m.a, m.sigma, m.mu0, m.hurst, m.p1, m.jumps, m.elasticity, m.passing, m.gamma, m.theta,
                    m.gamma_steps, m.anchor, m.start, m.mu, m.history);
  };
  return fields(*this) == fields(other);
}

Model Model::physical() const {
  Model model = *this;
  model.gamma = model.theta = 0;
  model.gamma_steps = nullptr;
  return model;
}

double Model::gamma_integral(double from, double span) const {
  return gamma * span +
         (gamma_steps ? gamma_steps->integral(from + span).value - gamma_steps->integral(from).value : 0);
}

bool Model::extinct(double maturity) const {
  if (maturity <= lifespan() + same_date) return false;
  if (anchor && anchor->closed) return true;
  refuse("the best estimate covers ", lifespan(), " years, but survival to ", maturity,
         " is needed; extend it, or close it with a last death probability of 1");
}

double Model::next_kink(double maturity) const {
  const double time = start + maturity + same_date;
  double next = anchor ? anchor->force.next_start(time) : infinity;
  if (gamma_steps) next = std::min(next, gamma_steps->next_start(time));
  return next - start;
}

JumpLaws JumpLaws::of(const Jumps& jumps, double theta) {
  const Subordinator law = Subordinator::of(jumps);
  return {law, law.esscher(theta), 1 / law.deviation()};
}

void Dynamics::reset(const Model& to) {
  const auto is_share = [](double number) { return number >= 0 && number <= 1; };
  if (!(to.mu0 >= 0 && to.a >= 0 && to.sigma >= 0 && to.passing >= 0 && to.start >= 0 && is_share(to.p1) &&
        is_share(to.elasticity) && to.hurst >= 0.5 && to.hurst < 1 &&
        std::isfinite(to.mu0 + to.a + to.sigma + to.passing + to.start + to.gamma + to.theta + to.mu.value_or(0)))) {
    refuse(
        "a model needs finite parameters, with mu0, a, sigma, passing and start at least 0, p1 and elasticity in "
        "[0, 1], and hurst in [0.5, 1)");
  }
  if (to.start > 0 && !to.mu) refuse("a model that starts later than 0 needs the intensity mu at that time");
  if (to.mu && to.lifespan() <= 0) refuse("the model starts at ", to.start, ", when its best estimate has ended");
  if (!(to.jumps == model.jumps) || to.theta != model.theta) static_cast<JumpLaws&>(*this) = of(to.jumps, to.theta);
  model = to;
  gaussian = {model.rates(), model.sigma * model.p1, model.passing};
  loading = model.sigma * unit_loading(model.p1, precision);
}

}  // namespace fracmort
