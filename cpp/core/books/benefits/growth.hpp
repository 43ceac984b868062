// How payments grow: by yearly rises once they have started, or from day to day while they are being revalued.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics/gauss_legendre.hpp"
#include "core/pricing/curve.hpp"
#include "core/pricing/schedule.hpp"

namespace fracmort {

// Growth at a constant force, or with an index, up to a date at which the size is 1. A cap limits the whole growth
// from now, and not each year's.
class RevaluationRule {
 public:
  // The logarithm of the growth from now to a date t is at most  room + force t.
  struct Cap {
    double room, force;
  };

  static constexpr Cap no_cap{infinity, 0};

  RevaluationRule() = default;

  // An index that is given replaces the yearly rate, and must outlive this.
  RevaluationRule(double rate, const Curve* index, const Cap& cap, double until)
      : index_(index), force_(rate == 0 ? 0 : std::log1p(rate)), cap_(cap), log_total_(log_growth(until)) {}

  [[nodiscard]] const Curve* index() const { return index_; }
  [[nodiscard]] const Cap& cap() const { return cap_; }

  [[nodiscard]] bool is_level() const { return index_ == nullptr && force_ == 0 && !is_capped(); }
  [[nodiscard]] bool has_yearly_kinks() const { return !is_capped() && (index_ == nullptr || index_->is_yearly()); }

  // The index's next kink, or the date on which the cap begins or ceases to bind.
  [[nodiscard]] double next_kink(double date) const;

  // The factor by which an amount grows from now to the last date.
  [[nodiscard]] double total() const { return log_total_ == 0 ? 1 : std::exp(log_total_); }

  // The logarithm of the size at a date, with its slope just after it.
  [[nodiscard]] LogTerm log_size(double date) const {
    const bool binds = is_capped() && slack(date + same_date) < 0;
    return LogTerm::exact(log_growth(date) - log_total_, binds ? cap_.force : free_force(date + same_date));
  }

 private:
  [[nodiscard]] bool is_capped() const { return cap_.room < infinity; }
  [[nodiscard]] double limit(double date) const { return cap_.room + cap_.force * date; }
  [[nodiscard]] double free_force(double date) const { return index_ != nullptr ? index_->forward(date) : force_; }
  [[nodiscard]] double free_growth(double date) const {
    return index_ != nullptr ? -index_->log_discount(date) : force_ * date;
  }
  [[nodiscard]] double slack(double date) const { return limit(date) - free_growth(date); }
  [[nodiscard]] double log_growth(double date) const { return std::min(free_growth(date), limit(date)); }

  const Curve* index_ = nullptr;
  double force_ = 0;
  Cap cap_ = no_cap;
  double log_total_ = 0;
};

inline double RevaluationRule::next_kink(double date) const {
  const double kink = index_ != nullptr ? index_->next_kink(date) : infinity;
  if (!is_capped()) return kink;
  const double left = slack(date), closing = free_force(date) - cap_.force;
  return (left < 0 ? closing < 0 : closing > 0) ? std::min(kink, date + left / closing) : kink;
}

// Dates and their growth. A payment's size is its policy year's, times its revaluation, over the payments in a year.
struct Stream {
  // Calls use(date, size) for each payment in a few periods, in order. A continuous annuity gives the nodes of a
  // quadrature, so what it is paid on must have no kink in those periods.
  template <class Use>
  void for_each_payment(const Periods& periods, const Use& use) const {
    rises.for_each_level(schedule, periods, [&](const Periods& level, double size) {
      const double yearly = size * schedule.periods_a_year();
      for_each_date(level, [&](double date, double part) { use(date, part * yearly); });
    });
  }

  Schedule schedule;
  Rises rises = Rises();
  RevaluationRule revaluation{};

 private:
  // Calls use(date, part), where `part` is of the policy year's size.
  template <class Use>
  void for_each_date(const Periods& periods, const Use& use) const {
    if (revaluation.is_level()) return for_each_level_date(periods, use);
    double to = periods.from;
    while (to < periods.to) {  // Between the revaluation's kinks.
      const double from = to, first = schedule.date(from);
      to = std::min(periods.to, schedule.periods_to(revaluation.next_kink(first + same_date)));
      const LogTerm log_size = revaluation.log_size(first);
      const double force = log_size.slope;
      double size = std::exp(log_size.value);
      if (schedule.continuous()) {
        for_each_level_date(
            {from, to}, [&](double date, double part) { use(date, part * size * std::exp(force * (date - first))); });
      } else {
        const double rise = std::exp(force / schedule.frequency());
        for_each_level_date({from, to},
                            [&](double date, double part) { use(date, part * std::exchange(size, size * rise)); });
      }
    }
  }

  template <class Use>
  void for_each_level_date(const Periods& periods, const Use& use) const {
    // On a quarter of a year, the rule is exact to rounding for any force of mortality that leaves survivors.
    static const GaussLegendre<12> rule;
    const double length = periods.to - periods.from, first = schedule.date(periods.from);
    if (!schedule.continuous()) {
      const double step = 1 / schedule.frequency();
      for (int k = 0; k < length; ++k) use(first + k * step, step);
      return;
    }
    const double quarters = std::ceil(4 * length), width = length / quarters;
    for (int k = 0; k < quarters; ++k) {
      for (std::size_t q = rule.node.size(); q-- > 0;) use(first + (k + rule.node[q]) * width, rule.weight[q] * width);
    }
  }
};

}  // namespace fracmort
