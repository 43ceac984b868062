#include "core/books/value/book_valuer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"
#include "core/pricing/extension.hpp"

namespace fracmort {
namespace {

// For each life, and for the two jointly.
double tolerance_for(const Pension& pension) { return (pension.is_joint ? 3 : 1) * BookValuer::tolerance; }

void note(const Anomalies& anomalies, double last_date, Valuation& sum) {
  if (anomalies.impossible < infinity && anomalies.impossible <= last_date) {
    refuse("the basis has these two lives survive together more often than one does alone, after ",
           std::ceil(anomalies.impossible), " years; use a smaller price of risk or rating, or a basis with less risk");
  }
  if (anomalies.rising <= last_date) sum.rising = std::min(sum.rising, anomalies.rising);
}

// Payments that need the member to live to the start, given their value if they were certain.
void add_guaranteed(const Pension& pension, const Leg& leg, const Estimate& sure, SurvivalProbabilities& survival,
                    Valuation& sum) {
  for (const Lives::Share& share : leg.lives) {
    const Estimate start = survival.alive_at(share.first, pension.schedule.start());
    sum.add(share.weight, {start.value * sure.value, start.error * sure.value + start.value * sure.error});
  }
}

double times_amount(const Pension& pension, double unit) {
  return finite_result(pension.amount * std::max(finite_result(unit), 0.0));
}

}  // namespace

BookValuer::BookValuer(std::shared_ptr<const RiskCorrections> corrections, Curve curve, std::optional<Curve> inflation)
    : corrections_(std::move(corrections)),
      curve_(std::move(curve)),
      inflation_(std::move(inflation)),
      pieces_(*corrections_, curve_, Pension::last_date(cohorts())),
      tables_(cohorts(), pieces_, {{1, &curve_}}),
      yearly_curve_(curve_, cohorts().horizon()) {
  if (inflation_) yearly_inflation_.emplace(*inflation_, cohorts().horizon());
}

double BookValuer::certain(const Pension& pension, const Periods& periods, double end, Workspace& work) const {
  double sum = 0;
  const Aligned& values = work.instalments.values;
  work.instalments.for_each_run(pension, periods, end, pieces_, [&] {
    sum = std::accumulate(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(work.instalments.dates.size()),
                          sum);
  });
  return sum;
}

void BookValuer::add_from_tables(const Pension& pension, const Leg& leg, const Periods& periods, Workspace& work,
                                 Valuation& sum) const {
  if (leg.alive == Leg::Alive::widowed_at_start) return add_instalments(pension, leg, periods, work, sum);
  work.moments.take(pension, periods, pension.end_of(leg, cohorts()));
  if (leg.alive == Leg::Alive::at_start)
    return add_guaranteed(pension, leg, work.moments.on(tables_.of_nobody()), work.survival, sum);
  SurvivalProbabilities* const survival = &work.survival;
  PaymentMoments::RecentFits& found = work.found[periods.from < 0 ? 1 : 0];
  const auto table_of = [&](const LifeStatus& status) -> const DiscountedSurvivalFit& {
    return tables_.of(status, &survival);
  };
  sum.add(1, work.moments.on(leg.lives, table_of, found));
  note(found.anomalies, pension.schedule.end(), sum);
}

void BookValuer::add_by_year(const Pension& pension, const Leg& leg, Periods periods, Workspace& work,
                             Valuation& sum) const {
  if (leg.alive == Leg::Alive::at_start && tables_.are_affordable())
    return add_from_tables(pension, leg, periods, work, sum);
  if (leg.alive != Leg::Alive::when_paid) return add_instalments(pension, leg, periods, work, sum);
  if (corrections_->has_premium()) {  // It starts as a fractional power of time, which no polynomial fits.
    const Periods first_year = periods & Periods{periods.from, pension.schedule.periods_to(1 - 2 * same_date)};
    if (!first_year.empty()) add_instalments(pension, leg, first_year, work, sum);
    periods.from = std::max(periods.from, first_year.to);
  }
  work.yearly.take(pension, periods, pension.end_of(leg, cohorts()), work.instalments);
  const std::optional<Estimate> part = work.yearly.on(leg.lives, work.survival);
  if (!part) return add_instalments(pension, leg, periods, work, sum);
  sum.add(1, *part);
}

void BookValuer::add_instalments(const Pension& pension, const Leg& leg, const Periods& periods, Workspace& work,
                                 Valuation& sum) const {
  const Schedule& schedule = pension.schedule;
  const double end = pension.end_of(leg, cohorts());
  if (leg.alive == Leg::Alive::at_start) {
    const double sure = certain(pension, periods, end, work);
    return add_guaranteed(pension, leg, {sure, rounding * sure}, work.survival, sum);
  }
  const Instalments& run = work.instalments;
  work.instalments.for_each_run(pension, periods, end, pieces_, [&] {
    work.survival.set_dates(run.dates.data(), run.dates.size());
    for (const Lives::Share& share : leg.lives) {
      const SurvivalProbabilities::Column& paid =
          leg.alive == Leg::Alive::when_paid
              ? work.survival.alive(share)
              : work.survival.widowed(share, schedule.start(), leg.periods.to / schedule.periods_a_year());
      note(work.survival.anomalies(), schedule.end(), sum);
      sum.add(share.weight, paid.weighted(run.values.data()));
    }
  });
}

Valuation BookValuer::paid_in(const Window& window, const Pension& pension, Route route, Workspace& work) const {
  const Periods due = pension.schedule.within(window);
  Valuation unit;
  for (const Leg& leg : pension.legs) {
    const Periods periods = leg.periods & due;
    if (periods.empty()) continue;
    if (route == Route::tables) {
      add_from_tables(pension, leg, periods, work, unit);
    } else if (route == Route::years) {
      add_by_year(pension, leg, periods, work, unit);
    } else {
      add_instalments(pension, leg, periods, work, unit);
    }
  }
  return unit;
}

Route BookValuer::whole(const Pension& pension, Workspace& work, Valuation& unit) const {
  const auto is_accurate = [&](Route route) {
    if (work.forced_route && route != *work.forced_route) return false;
    unit = paid_in(Window{}, pension, route, work);
    return work.forced_route || unit.error <= tolerance_for(pension) * unit.value;
  };
  if (!pension.is_rated && tables_.are_affordable() && is_accurate(Route::tables)) return Route::tables;
  if (YearlyPayments::serves(pension.schedule) && is_accurate(Route::years)) return Route::years;
  unit = paid_in(Window{}, pension, Route::instalments, work);
  return Route::instalments;
}

Valuation BookValuer::paid_in(const Window& window, const Hedge& hedge, Workspace& work) const {
  Valuation total;
  for (const Lives::Share& share : hedge.lives) {
    const Valuation part = work.engine.price(hedge.on(share, cohorts()), cohorts()[share.first.cohort], curve_, window);
    total.add(share.weight, part);
    total.doubtful = total.doubtful || part.doubtful;
    total.extended = total.extended || part.extended;
    total.rising = std::min(total.rising, part.rising);
  }
  return total;
}

Valuation BookValuer::value(const Pension& pension, Workspace& work, Route& route) const {
  Valuation result;
  route = whole(pension, work, result);
  const Window far{curve_.far_end()};
  result.extended = far.from < cohorts().horizon() && far.from < pension.schedule.end() && pension.amount != 0 &&
                    is_much(paid_in(far, pension, route, work).value, std::abs(result.value));
  result.doubtful = result.error > tolerance_for(pension) * std::max(1.0, result.value);
  result.value = times_amount(pension, result.value);
  result.error *= std::abs(pension.amount);
  return result;
}

Valuation BookValuer::value(const Book& book, std::size_t row, Workspace& work) const {
  return visit(book, row,
               Overloaded{[&](const Hedge& hedge) { return paid_in(Window{}, hedge, work); },
                          [&](const Pension& pension) { return value(pension, work, work.route); }});
}

void BookValuer::by_year(const Book& book, std::size_t row, Workspace& work, std::size_t years, double* out) const {
  const auto fill = [&](const auto& value_in) {
    Window window;
    for (std::size_t year = 0; year < years; ++year, window.from = window.to) {
      window.to = year + 1 == years ? infinity : static_cast<double>(year + 1);
      out[year] = value_in(window);
    }
  };
  const auto of_hedge = [&](const Hedge& hedge) {
    fill([&](const Window& window) { return paid_in(window, hedge, work).value; });
  };
  const auto of_pension = [&](const Pension& pension) {
    Valuation unit;
    const Route route = whole(pension, work, unit);
    fill([&](const Window& window) { return times_amount(pension, paid_in(window, pension, route, work).value); });
  };
  visit(book, row, Overloaded{of_hedge, of_pension});
}

}  // namespace fracmort
