#include "core/books/statuses.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/books/payments.hpp"
#include "core/law/rise.hpp"

namespace fracmort {
namespace {

// A fit magnifies the errors of its points, and a row adds up several fits.
constexpr double point_tolerance = Statuses::tolerance / 100, fit_tolerance = Statuses::tolerance / 10;

template <class NextKink>
Piecewise fitted(const BlockFunction& function, double end, const NextKink& next_kink, Piecewise curve = {}) {
  do {
    curve.extend(function, std::min(end, next_kink(curve.end())), fit_tolerance, 0);
  } while (curve.end() < end);
  return curve;
}

// Of the tolerance on two lives' dependence, for each point. A fit magnifies their errors 2.4 times.
constexpr double point_share = 0.15;

void note_rise(const LogTerm& log, double time, double& first) {
  if (rises_visibly(log, Statuses::tolerance)) first = std::min(first, time);
}

}  // namespace

Statuses::Statuses(Cohorts cohorts, Curve curve, long most_tables)
    : cohorts_(std::move(cohorts)),
      curve_(std::move(curve)),
      cache_budget_(most_tables),
      single_(cohorts_.size()),
      joint_(cohorts_.size() * cohorts_.size()) {}

Status Statuses::single(std::size_t cohort) const {
  const Model& model = cohorts_[cohort];
  Survival law(model);
  double rising = infinity;
  const auto discounted = [&](const double* times, std::size_t count, Estimate* out) {
    LogTerms logs;
    law.log_means({count, one_each(times), same_for_all(point_tolerance)}, Slope::sign, logs);
    for (std::size_t j = 0; j < count; ++j) {
      const LogTerm log = term_of(logs, j);
      note_rise(log, times[j], rising);
      const double value = std::exp(log.value) * curve_.discount(times[j]);
      out[j] = {value, value * (log.error() + rounding)};
    }
  };
  Piecewise curve = fitted(discounted, model.lifespan(),
                           [&](double time) { return std::min(model.next_kink(time), curve_.next_kink(time)); });
  return {std::move(curve), rising, cache_budget_};
}

// The dependence, log E[S S'] - log E[S] - log E[S'], has no kinks, so a few long pieces fit it. It is needed less
// precisely as fewer couples are left.
Status Statuses::joint(std::size_t first, std::size_t second) const {
  constexpr double rough = 1e-3;        // On the share that is left, which only sets a tolerance and shows a rise.
  constexpr double fewest_left = 1e-5;  // Keeps the error in the logarithm small enough to be of first order.
  constexpr double shortest_span = 2, longest_span = 8;  // In years. Spans double, since it bends most near 0.
  constexpr double most_excess = 0.01;  // Over one life's survival. Less costs a pension a few days' pay at most.

  Survival one(cohorts_[first]), other(cohorts_[second]);
  const double end = std::min(one.model().lifespan(), other.model().lifespan());
  double rising = infinity, impossible = infinity;
  Piecewise dependence;
  do {
    const double from = dependence.end();
    LogTerms own, others, shared;
    const auto compute = [&](Column times, std::size_t count, const double& accuracy) {
      one.log_means({count, times, same_for_all(rough)}, Slope::exact, own);
      other.log_means({count, times, same_for_all(rough)}, Slope::exact, others);
      one.log_dependences(other, {count, times, same_for_all(accuracy)}, times, Slope::exact, shared);
    };
    compute(same_for_all(from), 1, rough);
    const double left = std::exp(own.value[0] + others.value[0] + shared.value[0]);
    const double allowed = fit_tolerance / 2 / std::clamp(left, fewest_left, 1.0);
    const auto excess = [&](const double* times, std::size_t count, Estimate* out) {
      compute(one_each(times), count, point_share * allowed);
      for (std::size_t j = 0; j < count; ++j) {
        const LogTerm log = term_of(shared, j), x = term_of(own, j), y = term_of(others, j), both = x + y + log;
        note_rise(both, times[j], rising);
        const bool explodes = log.value > 1;  // The dependence, and not a single life's own rise, is the cause.
        if (explodes && std::exp(both.value) > std::exp(std::min(x.value, y.value)) + most_excess) {
          impossible = std::min(impossible, times[j]);
        }
        out[j] = {log.value, log.error()};
      }
    };
    dependence.extend(excess,
                      std::min(end, dependence.end() + std::clamp(dependence.end(), shortest_span, longest_span)), 0,
                      allowed);
  } while (dependence.end() < end);

  const Piecewise &mine = status(first, Lives::alone).discounted(), &theirs = status(second, Lives::alone).discounted();
  const auto discounted = [&](double time) {
    const Estimate x = mine(time), y = theirs(time), log = dependence(time);
    const double factor = std::exp(log.value) / curve_.discount(time), value = factor * x.value * y.value;
    return Estimate{value,
                    factor * (x.error * std::abs(y.value) + y.error * std::abs(x.value)) + std::abs(value) * log.error};
  };
  Piecewise curve = fitted(pointwise(discounted), end,
                           [&](double time) { return std::min(one.model().next_kink(time), curve_.next_kink(time)); });
  return {std::move(curve), rising, cache_budget_, impossible};
}

const Status& Statuses::status(std::size_t first, std::size_t second) const {
  if (second == Lives::alone) return single_[first].get([&] { return single(first); });
  return joint_[first * cohorts_.size() + second].get([&] { return joint(first, second); });
}

Estimate Statuses::survival(std::size_t cohort, double time) const {
  Estimate alive;
  alive.add(1 / curve_.discount(time), status(cohort, Lives::alone).discounted()(time));
  return alive;
}

// E[S'_t] - E[S_start S'_t], from the start to the end, and 0 before.
Status Statuses::fit_widowed(std::size_t member, std::size_t dependant, double start, double end) const {
  // It bears only on payments that are worth less than the guarantee, so it may take a larger part of the tolerance.
  constexpr double allowed = tolerance / 3;

  const Model& survivor = cohorts_[dependant];
  if (start > end + same_date) return {Piecewise(), infinity, cache_budget_};
  const Estimate alive = survival(member, start);
  Piecewise dependence;
  if (alive.value > 0) {
    Survival one(cohorts_[member]), other(survivor);
    const auto excess = [&](const double* later, std::size_t count, Estimate* out) {
      static constexpr double accuracy = point_share * allowed;
      Numbers store;
      const Column dates = combined(store, count, one_each(later), same_for_all(start), std::plus());
      LogTerms logs;
      one.log_dependences(other, {count, same_for_all(start), same_for_all(accuracy)}, dates, Slope::none, logs);
      for (std::size_t j = 0; j < count; ++j) out[j] = {logs.value[j], term_of(logs, j).error()};
    };
    dependence.extend(excess, std::max(end - start, 0.0), 0, allowed);
  }
  const Piecewise& theirs = status(dependant, Lives::alone).discounted();
  const auto discounted = [&](double time) {
    const Estimate y = theirs(time), log = dependence(time - start);
    const double factor = std::exp(log.value), dead = 1 - factor * alive.value;
    return Estimate{y.value * dead,
                    y.error * std::abs(dead) + std::abs(y.value) * factor * (alive.error + alive.value * log.error)};
  };
  Piecewise before;  // It stops short, since a payment on a piece's last date belongs to that piece.
  before.extend(pointwise([](double) { return Estimate{}; }), start - 2 * same_date, 0, 0);
  const auto next_kink = [&](double time) { return std::min(survivor.next_kink(time), curve_.next_kink(time)); };
  return {fitted(pointwise(discounted), end, next_kink, std::move(before)), infinity, cache_budget_};
}

std::shared_ptr<const Status> Statuses::widowed(std::size_t member, std::size_t dependant,
                                                const Schedule& schedule) const {
  constexpr long tables_worth = 4;  // The memory that one takes.
  const double start = schedule.start();
  const double end =
      std::min(start + schedule.guaranteed().to / schedule.periods_a_year(), cohorts_[dependant].lifespan());
  const WidowedKey key{member, dependant, start, end};
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = widowed_.find(key); found != widowed_.end()) return found->second;
  }
  std::shared_ptr<const Status> made(new Status(fit_widowed(member, dependant, start, end)));
  // Other starts seldom come twice.
  if (cache_budget_ > 0 && PolicyYears(schedule, {}).kind != PolicyYears::not_kept) {
    cache_budget_ -= tables_worth;
    const std::scoped_lock lock(mutex_);
    widowed_.emplace(key, made);
  }
  return made;
}

Estimate Statuses::certain(const Schedule& schedule, const Periods& periods) const {
  if (periods.empty() || schedule.start() > cohorts_.horizon() + same_date) return {};
  const Status& always = certain_.get([&] {
    const auto discount = [&](double time) { return Estimate{curve_.discount(time), 0}; };
    const auto next_kink = [&](double time) { return std::min(time + 1, curve_.next_kink(time)); };
    return Status(fitted(pointwise(discount), cohorts_.horizon() + Pension::longest_guarantee + 1, next_kink), infinity,
                  cache_budget_);
  });
  Estimate sum;
  sum.add(1 / curve_.discount(schedule.start()), always.value(PolicyYears(schedule, periods)));
  return sum;
}

}  // namespace fracmort
