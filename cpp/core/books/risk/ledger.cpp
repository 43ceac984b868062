#include "core/books/risk/ledger.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"

namespace fracmort {
namespace {

// A yearly rate between two times, a month at a time.
void share_out_stream(std::vector<double>& months, double from, double to, double rate) {
  const double first = 12 * from, length = 12 * (to - from);
  for (int month = 0; month < length; ++month) {
    const double width = std::min(length - month, 1.0);
    share_out(months, first + month + width / 2, rate * width / 12);
  }
}

bool is_rated(const LifeStatus& status) { return status.first.rating != 1 || status.second.rating != 1; }

}  // namespace

void Ledger::add(const Book& book, const std::uint32_t* groups, bool* is_owed) {
  for_each_index(book.rows(), {}, [&](std::size_t row) {
    valuer_.visit(book, row, [&](const auto& payments) { is_owed[row] = !enter(payments, groups[row]).is_held(); });
  });
}

std::vector<double>& Ledger::months(const LifeStatus& status, Account account) {
  std::vector<double>& amounts = unrated_[status][account.number];
  if (amounts.empty()) amounts.resize(months_in(valuer_.cohorts().lifespan(status)));
  return amounts;
}

void Ledger::post(const LifeStatus& status, Account account, double time, double amount) {
  if (time > valuer_.cohorts().lifespan(status) + same_date) return;
  if (!is_rated(status)) return share_out(months(status, account), 12 * time, amount);
  const double discount = valuer_.curve().discount(time);
  post_rated(status, account, {&time, &discount, 1, amount});
}

// Write those of the periods that are paid by `end` to the pattern.
void Ledger::allocate_to_months(const Pension& pension, const Periods& periods, double end) {
  const Schedule& schedule = pension.schedule;
  pattern_.assign(months_in(end), 0);
  const double step = 12 / schedule.periods_a_year(), first = 12 * schedule.date(0), month = std::round(first);
  if (periods.from < 0) {
    const Instalments& run = work_.instalments;
    return work_.instalments.for_each_run(pension, periods, end, valuer_.pieces(), [&] {
      for (std::size_t i = 0; i < run.dates.size(); ++i) share_out(pattern_, 12 * run.dates[i], run.amounts[i]);
    });
  }
  const bool on_months = step == std::floor(step) && std::abs(first - month) < same_date;
  schedule.for_each_level(periods & Periods{0, schedule.periods_to(end)}, [&](const Periods& level, double size) {
    if (schedule.continuous())
      return share_out_stream(pattern_, schedule.date(level.from), schedule.date(level.to), size);
    const auto from = static_cast<long>(level.from), to = static_cast<long>(level.to);
    if (on_months) {  // Several times quicker, and most pensions are paid so.
      double* const start = &pattern_[static_cast<std::size_t>(month)];
      for (long k = from, stride = static_cast<long>(step); k < to; ++k) start[k * stride] = size;
    } else {
      for (long k = from; k < to; ++k) share_out(pattern_, first + static_cast<double>(k) * step, size);
    }
  });
}

void Ledger::post_payments(const Pension& pension, const Periods& periods, const Lives& lives, Account account) {
  const double end = valuer_.cohorts().lifespan(lives), amount = std::abs(pension.amount);
  if (!std::all_of(lives.begin(), lives.end(), is_rated)) allocate_to_months(pension, periods, end);
  for (const Lives::Share& share : lives) {
    if (is_rated(share)) continue;
    std::vector<double>& amounts = months(share, account);
    const double weight = share.weight * amount;
    for (std::size_t month = 0; month < amounts.size(); ++month) amounts[month] += weight * pattern_[month];
  }
  if (!pension.is_rated) return;
  const Instalments& run = work_.instalments;
  work_.instalments.for_each_run(pension, periods, end, valuer_.pieces(), [&] {
    for (const Lives::Share& share : lives) {
      if (is_rated(share))
        post_rated(share, account, {run.dates.data(), run.values.data(), run.dates.size(), share.weight * amount});
    }
  });
}

// A scenario has products of two indices only at one date. So with S the member's index at the start,
//
//     (1 - S) S'_t   is entered as   (1 - E[S]) S'_t - (S - E[S]) S'_start E[S'_t] / E[S'_start].
//
// That leaves out the product of two surprises, in S and in S'_t / S'_start, each of about a per cent.
void Ledger::post_widowed(const Pension& pension, const Leg& leg, Account account) {
  const double start = pension.schedule.start(), end = pension.end_of(leg, valuer_.cohorts());
  const Instalments& run = work_.instalments;
  Lives later;
  for (const Lives::Share& share : leg.lives) {
    const LifeStatus dependant = LifeStatus::of(share.second);
    const double at_start = work_.survival.alive_at(share.second, start).value * valuer_.curve().discount(start);
    if (!(at_start > 0)) continue;
    double worth = 0;
    work_.instalments.for_each_run(pension, leg.periods, end, valuer_.pieces(), [&] {
      work_.survival.set_dates(run.dates.data(), run.dates.size());
      worth += work_.survival.alive(dependant).weighted(run.values.data()).value;
    });
    worth *= share.weight * std::abs(pension.amount) / at_start;
    const double alive = work_.survival.alive_at(share.first, start).value;
    later.add(dependant, share.weight * (1 - alive));
    post(LifeStatus::of(share.first, share.second), account, start, -worth);
    post(dependant, account, start, worth * alive);
  }
  post_payments(pension, leg.periods, later, account);
}

Account Ledger::enter(const Pension& pension, std::size_t group) {
  const Account account = Account::of(group, pension.amount < 0);
  for (const Leg& leg : pension.legs) {
    if (leg.periods.empty()) continue;
    switch (leg.alive) {
      case Leg::Alive::when_paid:
        post_payments(pension, leg.periods, leg.lives, account);
        break;
      case Leg::Alive::widowed_at_start:
        post_widowed(pension, leg, account);
        break;
      case Leg::Alive::at_start: {
        const double start = pension.schedule.start();
        const double sure = valuer_.certain(pension, leg.periods, pension.end_of(leg, valuer_.cohorts()), work_);
        for (const Lives::Share& share : leg.lives)
          post(share, account, start, share.weight * std::abs(pension.amount) * sure / valuer_.curve().discount(start));
        break;
      }
    }
  }
  return account;
}

Account Ledger::enter(const Hedge& hedge, std::size_t group) {
  const Account held = Account::of(group, true);
  if (!takes(hedge)) return held;
  const Curve& curve = valuer_.curve();
  for (const Lives::Share& share : hedge.lives) {
    payoff_.describe(hedge.on(share, valuer_.cohorts()), valuer_.cohorts()[share.first.cohort], curve);
    if (payoff_.spread) refuse("a book's risk cannot include a contract that depends on the whole path");
    const double size = share.weight * payoff_.notional, end = valuer_.cohorts().lifespan(share) + same_date;
    payoff_.for_each(Overloaded{
        [&](const Payoff::Flow& flow) { post(share, held, flow.time, size * flow.weight / curve.discount(flow.time)); },
        [&](const Payoff::Stream& stream) {
          share_out_stream(months(share, held), stream.from, std::min(stream.to, end), size * stream.rate);
        },
        [&](const Payoff::Call& call) {
          if (call.time <= end) calls[{held.number, share.first.cohort, call.time}][call.strike] += size * call.weight;
        },
        [&](const Payoff::Ratio& ratio) {
          if (ratio.to <= end) ratios[{held.number, share.first.cohort, ratio.from, ratio.to}] += size * ratio.weight;
        },
    });
  }
  return held;
}

Ledger::Months::Months(const BookValuer& valuer)
    : dates(months_in(valuer.cohorts().horizon())), discounts(dates.size()) {
  for (std::size_t month = 0; month < dates.size(); ++month)
    discounts[month] = valuer.curve().discount(dates[month] = static_cast<double>(month) / 12);
}

}  // namespace fracmort
