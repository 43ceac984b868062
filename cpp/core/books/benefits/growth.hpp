// How payments grow: by yearly rises once they have started, or from day to day while they are being revalued.
#pragma once

#include <cmath>
#include <utility>

#include "core/books/rows/row.hpp"
#include "core/numerics/gauss_legendre.hpp"
#include "core/pricing/curve.hpp"
#include "core/pricing/schedule.hpp"

namespace fracmort {

// Each rise is that of the index over the policy year that has just ended, held between the floor and the cap. The
// index is 1 over the curve's discount factor. The rises cover so many years from the start.
Rises linked_rises(Link link, const Curve& index, double floor, double cap, double start, double years);

// Growth at a constant force, or with an index, up to a date at which the size is 1.
class RevaluationRule {
 public:
  RevaluationRule() = default;

  // An index that is given replaces the yearly rate, and must outlive this.
  RevaluationRule(double rate, const Curve* index, double until)
      : index_(index), force_(rate == 0 ? 0 : std::log1p(rate)), log_total_(log_growth(until)) {}

  [[nodiscard]] bool is_level() const { return index_ == nullptr && force_ == 0; }
  [[nodiscard]] bool has_yearly_kinks() const { return index_ == nullptr || index_->is_yearly(); }
  [[nodiscard]] double next_kink(double date) const { return index_ != nullptr ? index_->next_kink(date) : infinity; }

  // The factor by which an amount grows from now to the last date.
  [[nodiscard]] double total() const { return log_total_ == 0 ? 1 : std::exp(log_total_); }

  // The logarithm of the size at a date, with its slope there.
  [[nodiscard]] LogTerm log_size(double date) const {
    return LogTerm::exact(log_growth(date) - log_total_,
                          index_ != nullptr ? index_->forward(date + same_date) : force_);
  }

 private:
  [[nodiscard]] double log_growth(double date) const {
    return index_ != nullptr ? -index_->log_discount(date) : force_ * date;
  }

  const Curve* index_ = nullptr;
  double force_ = 0, log_total_ = 0;
};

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
    while (to < periods.to) {  // Between the index's kinks.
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
