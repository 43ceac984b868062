#include "core/books/book_valuer.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"
#include "core/pricing/extension.hpp"

namespace fracmort {

Valuation BookValuer::paid_in(const Window& window, const Pension& pension, Engine& /*engine*/) const {
  const Schedule& schedule = pension.schedule;
  const Periods due = schedule.within(window);
  Valuation unit;
  double allowed = tolerance;
  for (const Leg& leg : pension.legs) {
    switch (leg.alive) {
      case Leg::Alive::when_paid: {
        const PolicyYears payments(schedule, leg.periods & due);
        for (const Lives::Share& share : leg.lives) {
          const Status& lives = status(share.first, share.second);
          if (lives.impossible() < infinity && lives.impossible() <= schedule.end()) {
            refuse("the basis has these two lives survive together more often than one does alone, after ",
                   std::ceil(lives.impossible()), " years; use a smaller price of risk, or a basis with less risk");
          }
          unit.add(share.weight, lives.value(payments));
          if (lives.rising() < unit.rising && lives.rising() <= schedule.end()) unit.rising = lives.rising();
          if (share.second != Lives::alone) allowed = 3 * tolerance;  // For each life, and for the two jointly.
        }
        break;
      }
      case Leg::Alive::widowed_at_start: {
        if ((leg.periods & due).empty()) break;
        const PolicyYears payments(schedule, leg.periods & due);
        for (const Lives::Share& share : leg.lives)
          unit.add(share.weight, widowed(share.first, share.second, schedule)->value(payments));
        allowed = 3 * tolerance;
        break;
      }
      case Leg::Alive::at_start: {
        if (leg.periods.empty()) break;
        const Estimate sure = certain(schedule, leg.periods & due);
        for (const Lives::Share& share : leg.lives) {
          const Estimate start = status(share.first, share.second).discounted()(schedule.start());
          unit.add(share.weight, {start.value * sure.value, start.error * sure.value + start.value * sure.error});
        }
        break;
      }
    }
  }
  unit.doubtful = unit.error > allowed * std::max(1.0, unit.value);
  unit.value = finite_result(pension.amount * std::max(finite_result(unit.value), 0.0));
  unit.error *= std::abs(pension.amount);
  return unit;
}

Valuation BookValuer::paid_in(const Window& window, const Hedge& hedge, Engine& engine) const {
  Valuation total;
  for (const Lives::Share& share : hedge.lives) {
    const Valuation part = engine.price(hedge.on(share, cohorts()), cohorts()[share.first], curve(), window);
    total.add(share.weight, part);
    total.doubtful = total.doubtful || part.doubtful;
    total.extended = total.extended || part.extended;
    total.rising = std::min(total.rising, part.rising);
  }
  return total;
}

Valuation BookValuer::value(const Book& book, std::size_t row, Engine& engine) const {
  const auto of_hedge = [&](const Hedge& hedge) { return paid_in(Window{}, hedge, engine); };
  const auto of_pension = [&](const Pension& pension) {
    Valuation whole = paid_in(Window{}, pension, engine);
    const Window far{curve().far_end()};
    whole.extended = far.from < cohorts().horizon() && far.from < pension.schedule.end() &&
                     is_much(std::abs(paid_in(far, pension, engine).value), std::abs(whole.value));
    return whole;
  };
  return visit_payments(book, row, cohorts(), Overloaded{of_hedge, of_pension});
}

void BookValuer::by_year(const Book& book, std::size_t row, Engine& engine, std::vector<double>& years) const {
  visit_payments(book, row, cohorts(), [&](const auto& payments) {
    Window window;
    for (std::size_t year = 0; year < years.size(); ++year, window.from = window.to) {
      window.to = year + 1 == years.size() ? infinity : static_cast<double>(year + 1);
      years[year] = paid_in(window, payments, engine).value;
    }
  });
}

}  // namespace fracmort
