#include "core/books/risk/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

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

}  // namespace

void Ledger::add(const Book& book, const std::uint32_t* groups, bool* is_owed) {
  const std::vector<std::uint32_t>& order = book.by_cohort();  // Neighbours then post to the same statuses.
  for_each_index(book.rows(), {}, [&](std::size_t place) {
    const std::uint32_t row = order[place];
    visit(book[row], [&](const auto& product) {
      is_owed[row] = product.side() == Side::owed;
      enter(product, Account::of(groups[row], product.side()));
    });
  });
}

std::vector<double>& Ledger::months(const LifeStatus& status, Account account) {
  std::vector<double>& amounts = gathered_[status][account.number];
  if (amounts.empty()) amounts.resize(months_in(valuer_.cohorts().lifespan(status)));
  return amounts;
}

void Ledger::post(const LifeStatus& status, Account account, double time, double amount) {
  if (time > valuer_.cohorts().lifespan(status) + same_date) return;
  if (status.is_common()) return share_out(months(status, account), 12 * time, amount);
  const double discount = valuer_.curve().discount(time);
  Lives alone;
  alone.add(status, 1.0);
  post_alone(alone, account, {&time, &discount, 1, amount});
}

// Write the payments that are made by `end` to the pattern.
void Ledger::allocate_to_months(const Payments& payments, double end) {
  const Stream& stream = *payments.stream;
  const Schedule& schedule = stream.schedule;
  pattern_.assign(months_in(end), 0);
  const double step = 12 / schedule.periods_a_year(), first = 12 * schedule.date(0), month = std::round(first);
  if (!stream.revaluation.is_level()) {
    const Instalments& run = work_.instalments;
    return work_.instalments.for_each_run(payments, end, [&] {
      for (std::size_t i = 0; i < run.dates.size(); ++i) share_out(pattern_, 12 * run.dates[i], run.amounts[i]);
    });
  }
  const bool on_months = step == std::floor(step) && std::abs(first - month) < same_date;
  stream.rises.for_each_level(
      schedule, payments.periods & Periods{0, schedule.periods_to(end)}, [&](const Periods& level, double size) {
        if (schedule.continuous())
          return share_out_stream(pattern_, schedule.date(level.from), schedule.date(level.to), size);
        const auto from = static_cast<long>(level.from), to = static_cast<long>(level.to);
        if (on_months) {  // Several times quicker, and most pensions are paid so.
          const auto origin = static_cast<long>(month), stride = static_cast<long>(step);
          for (long k = from; k < to; ++k) pattern_[static_cast<std::size_t>(origin + k * stride)] = size;
        } else {
          for (long k = from; k < to; ++k) share_out(pattern_, first + static_cast<double>(k) * step, size);
        }
      });
}

void Ledger::post_payments(const Payments& payments, const Lives& given, double amount, Account account) {
  const std::optional<Lives> plain =
      looks_back() ? std::nullopt : work_.survival.on_own_tables(given, payments.first_date());
  const Lives& lives = plain ? *plain : given;
  const double end = valuer_.cohorts().lifespan(lives);
  const auto common =
      static_cast<std::size_t>(std::count_if(lives.begin(), lives.end(), std::mem_fn(&LifeStatus::is_common)));
  if (common > 0) allocate_to_months(payments, end);
  for (const WeightedStatus& share : lives) {
    if (!share.is_common()) continue;
    std::vector<double>& amounts = months(share, account);
    const double weight = share.weight * amount;
    for (std::size_t month = 0; month < amounts.size(); ++month) amounts[month] += weight * pattern_[month];
  }
  if (common == lives.size()) return;
  const Instalments& run = work_.instalments;
  const auto post_run = [&] {
    post_alone(lives, account, {run.dates.data(), run.values.data(), run.dates.size(), amount});
  };
  if (looks_back()) return work_.instalments.for_each_run(payments, end, post_run);
  constexpr double fine_years = 6;  // The scenarios' dates are then two years apart.
  work_.instalments.condense(payments, end, fine_years, valuer_.curve());
  post_run();
}

// A scenario has products of two indices only at one date. So with S the member's index at the start,
//
//     S S'_t   is entered as   E[S] S'_t + (S - E[S]) S'_start E[S'_t] / E[S'_start].
//
// This approximation leaves out the product of two surprises, in S and in S'_t / S'_start, each of about a per cent.
void Ledger::post_apart(const SurvivalTerm& term, double start, double amount, Account account) {
  const Instalments& run = work_.instalments;
  Lives later;
  for (const WeightedStatus& share : term.lives) {
    const LifeStatus dependant = LifeStatus::of(share.second);
    const double at_start = work_.survival.alive_at(share.second, start).value * valuer_.curve().discount(start);
    if (!(at_start > 0)) continue;
    double worth = 0;
    work_.instalments.for_each_run(term, term.end, [&] {
      work_.survival.set_dates(run.dates.data(), run.dates.size());
      worth += work_.survival.alive(dependant).weighted(run.values.data()).value;
    });
    worth *= share.weight * amount / at_start;
    const double alive = work_.survival.alive_at(share.first, start).value;
    later.add(dependant, share.weight * alive);
    post(LifeStatus::of(share.first, share.second), account, start, worth);
    post(dependant, account, start, -worth * alive);
  }
  post_payments(term, later, amount, account);
}

void Ledger::enter(const Benefit& benefit, Account account) {
  const double amount = std::abs(benefit.amount), start = benefit.start;
  for (const SurvivalTerm& term : benefit.terms()) {
    switch (term.kind) {
      case SurvivalTerm::Kind::when_paid:
        post_payments(term, term.lives, amount, account);
        break;
      case SurvivalTerm::Kind::apart:
        post_apart(term, start, amount, account);
        break;
      case SurvivalTerm::Kind::at_start: {
        const double then = amount * work_.instalments.certain_value(term, term.end) / valuer_.curve().discount(start);
        for (const WeightedStatus& share : term.lives) {
          if (share.first.exists()) post(share, account, start, share.weight * then);  // What is certain has no risk.
        }
        break;
      }
    }
  }
}

void Ledger::enter(const Hedge& hedge, Account held) {
  const Curve& curve = valuer_.curve();
  for (const WeightedStatus& share : hedge.lives) {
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
}

Ledger::Months::Months(const BookValuer& valuer)
    : dates(months_in(valuer.cohorts().horizon())), discounts(dates.size()) {
  for (std::size_t month = 0; month < dates.size(); ++month)
    discounts[month] = valuer.curve().discount(dates[month] = static_cast<double>(month) / 12);
}

}  // namespace fracmort
