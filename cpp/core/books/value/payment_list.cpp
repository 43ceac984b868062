#include "core/books/value/payment_list.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"

namespace fracmort {
namespace {

class PaymentLister {
 public:
  explicit PaymentLister(const BookValuer& valuer) : valuer_(valuer), work_(valuer) {}

  void add(const Row& row) {
    valuer_.visit(row, work_, [&](const auto& product) { add(product); });
  }

  void add(const Benefit& benefit) {
    Instalments& run = work_.instalments;
    for (const Leg& leg : benefit.legs()) {
      const Benefit::Terms terms = benefit.terms_of(leg);
      double end = 0;
      for (const SurvivalTerm& term : terms) end = std::max(end, term.end);
      run.for_each_run(leg.payments, end, [&] {
        if (payments.size() + run.dates.size() > most_payments)
          refuse("at most ", most_payments, " payments of a row can be listed; lower its frequency");
        const std::size_t first = payments.size();
        for (std::size_t i = 0; i < run.dates.size(); ++i)
          add_one(leg.name, leg.payee, run.dates[i], benefit.amount * leg.weight * run.amounts[i], 0);
        for (const SurvivalTerm& term : terms) {
          run.for_each_probability(term, benefit.start, work_.survival, [&](double weight, const auto& part) {
            for (std::size_t i = 0; i < part.count; ++i) payments[first + i].probability += weight * part.values[i];
          });
        }
      });
    }
  }

  void add(const Hedge& hedge) {
    const auto settle = [&](double time) {
      add_one("expected settlement", "holder", time, valuer_.value(hedge, work_).value / valuer_.curve().discount(time),
              1);
    };
    const auto exchange = [&](const Swap& swap) {
      for (std::size_t i = 0; i < swap.times.size(); ++i) {
        const double time = swap.times[i], fixed = swap.fixed[swap.fixed.size() == 1 ? 0 : i];
        const double index =
            valuer_.value(Hedge{Swap{{time}}, hedge.lives}, work_).value / valuer_.curve().discount(time);
        add_one("floating", "holder", time, swap.notional, index);
        if (fixed != 0) add_one("fixed", "counterparty", time, -swap.notional * fixed, 1);
      }
    };
    std::visit(Overloaded{exchange, [&](const QForward& q) { settle(q.paid_at()); },
                          [](const Annuity&) { refuse("an annuity is no hedge"); },
                          [&](const auto& other) { settle(other.maturity); }},
               hedge.contract);
  }

  std::vector<ListedPayment> payments;

 private:
  static constexpr std::size_t most_payments = 1'000'000;  // Several times a century of daily ones on two lives.

  void add_one(const char* leg, const char* payee, double time, double amount, double probability) {
    payments.push_back({leg, payee, time, amount, probability, valuer_.curve().discount(time)});
  }

  const BookValuer& valuer_;
  BookValuer::Workspace work_;
};

}  // namespace

std::vector<ListedPayment> list_payments(const BookValuer& valuer, const Row& row) {
  PaymentLister lister(valuer);
  lister.add(row);
  return std::move(lister.payments);
}

}  // namespace fracmort
