// An annuity on a member, and perhaps on a dependant: when it pays, how much, and on whose survival.
//
// It pays in full while the member lives, and through its guarantee if the member lives to its start. After the
// guarantee, a dependant who has outlived the member gets a share of each payment, with probability E[S'] - E[S S'].
// What their drivers share makes that differ from what independent lives would give. A member who dies before the start
// leaves no guarantee, so the dependant is paid during it too, with probability E[S'] - E[S_start S'].
#pragma once

#include <array>
#include <utility>

#include "core/books/mortality/cohorts.hpp"
#include "core/numerics/gauss_legendre.hpp"
#include "core/pricing/curve.hpp"
#include "core/pricing/schedule.hpp"

namespace fracmort {

// How an amount grows.
struct Increases {
  // With `catch_up`, a fall of the index is not passed on, and later rises must first make it good.
  enum class Link { none, index, catch_up };

  Link link = Link::none;  // Of the yearly rises in payment. Without one, the annuity's escalation holds.
  double floor = -infinity, cap = infinity;
  double revaluation = 0;            // The yearly growth before the start,
  bool revalued_by_index = false;    // unless it is this.
  const Curve* inflation = nullptr;  // Its discount factor is 1 over the index.
};

struct Dependant {
  const Lives& life;
  double share = 0;              // Of the member's amount.
  double probability = 1;        // That the dependant exists.
  bool paid_from_death = false;  // Even if that is before the start.
};

// Some of the payments, and who must be alive for them.
struct Leg {
  // In `widowed_at_start`, a share's first life has died by the start and its second is alive when paid.
  enum class Alive { when_paid, at_start, widowed_at_start };

  Leg(Alive who) : alive(who) {}

  Alive alive;
  Periods periods;  // Those below 0 continue the schedule back from its start.
  Lives lives;
};

class Pension {
 public:
  static constexpr double longest_guarantee = 100;  // In years.

  // Neither life outlasts the horizon.
  Pension(const Annuity& annuity, const Increases& increases, const Lives& member, const Dependant& dependant,
          double horizon);

  // The last date on which any pension may pay: the end of a guarantee that starts as the last cohort dies.
  static double last_date(const Cohorts& cohorts) { return cohorts.horizon() + longest_guarantee + 1; }

  // The last date on which a leg may pay.
  [[nodiscard]] double end_of(const Leg& leg, const Cohorts& cohorts) const;

  // The first leg's lives start with the member's cohorts, and then the dependant's.
  [[nodiscard]] const Leg& contingent() const { return legs[contingent_leg]; }
  [[nodiscard]] const Leg& guaranteed() const { return legs[guaranteed_leg]; }
  [[nodiscard]] const Leg& early() const { return legs[early_leg]; }

  [[nodiscard]] bool is_revalued_by_index() const { return index_ != nullptr; }

  // Of a payment before the start, as a share of the amount, with its slope in the date.
  [[nodiscard]] LogTerm log_size_before_start(double date) const {
    return LogTerm::exact(log_growth(date) - log_revalued_,
                          index_ != nullptr ? index_->forward(date + same_date) : revaluation_force_);
  }

  // Calls use(date, part) for a few periods in order, where `part` is of the yearly size. Before the start that size
  // is 1, and the part is less by the revaluation to come. A continuous annuity gives the nodes of a quadrature, so
  // what it is paid on must have no kink in those periods.
  template <class Use>
  void for_each_date(const Periods& periods, const Use& use) const {
    if (periods.from >= 0) return for_each_plain_date(periods, use);
    double to = periods.from;
    while (to < periods.to) {  // Between the index's kinks.
      const double from = to, first = schedule.date(from),
                   kink = index_ != nullptr ? index_->next_kink(first + same_date) : infinity;
      to = std::min(periods.to, schedule.periods_to(kink));
      const LogTerm log_size = log_size_before_start(first);
      const double force = log_size.slope;
      double size = std::exp(log_size.value);
      if (schedule.continuous()) {
        for_each_plain_date(
            {from, to}, [&](double date, double part) { use(date, part * size * std::exp(force * (date - first))); });
      } else {
        const double rise = std::exp(force / schedule.frequency());
        for_each_plain_date({from, to},
                            [&](double date, double part) { use(date, part * std::exchange(size, size * rise)); });
      }
    }
  }

  Schedule schedule;
  double amount;  // As revalued to the start.
  std::array<Leg, 4> legs{Leg::Alive::when_paid, Leg::Alive::at_start, Leg::Alive::widowed_at_start,
                          Leg::Alive::when_paid};
  bool is_linked;  // To inflation.
  bool is_rated = false, is_joint = false;
  std::size_t member_cohorts = 0, dependant_cohorts = 0;
  double dependant_share = 0, dependant_probability = 0;

 private:
  enum : std::size_t { contingent_leg, guaranteed_leg, widowed_leg, early_leg };

  template <class Use>
  void for_each_plain_date(const Periods& periods, const Use& use) const {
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

  [[nodiscard]] double log_growth(double date) const {
    return index_ != nullptr ? -index_->log_discount(date) : revaluation_force_ * date;
  }

  void link_rises(const Increases& increases, double years);
  void add_dependant(const Lives& member, const Dependant& dependant);

  const Curve* index_;  // If it gives the revaluation.
  double revaluation_force_, log_revalued_;
};

}  // namespace fracmort
