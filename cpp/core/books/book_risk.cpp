#include "core/books/book_risk.hpp"

#include <algorithm>
#include <functional>

#include "core/base/error.hpp"
#include "core/books/date_grid.hpp"
#include "core/books/held_options.hpp"
#include "core/books/payment_date.hpp"

namespace fracmort {
namespace {

// Of scenarios side by side, that use a date's weights while those are in the cache.
constexpr std::size_t groups = 16;

std::vector<PaymentDate> payment_dates(const Ledger& ledger, const Shocks& shocks, const Execution& execution) {
  const std::vector<StatusWeights> statuses = ledger.weights(execution);
  const DateGrid& grid = ledger.grid();
  std::vector<PaymentDate> dates(grid.years().size() - 1);  // At time 0 nothing is uncertain.
  for_each_index(dates.size(), execution, [&](std::size_t i) {
    dates[i] = PaymentDate(shocks, ledger.valuer().cohorts(), statuses, i + 1, grid.years()[i + 1]);
  });
  return dates;
}

std::vector<HeldOptions> held_options(const Ledger& ledger, const Cohorts& cohorts, const Shocks& shocks,
                                      const Execution& execution) {
  std::vector<std::function<HeldOptions()>> makers;
  makers.reserve(ledger.ratios.size() + ledger.calls.size());
  for (const auto& entry : ledger.ratios) {
    makers.emplace_back([&] {
      const auto [cohort, from, to] = entry.first;
      return HeldOptions::ratio(shocks, cohorts[cohort], from, to, entry.second);
    });
  }
  for (const auto& entry : ledger.calls) {
    makers.emplace_back(
        [&] { return HeldOptions::calls(shocks, cohorts[entry.first.first], entry.first.second, entry.second); });
  }
  std::vector<HeldOptions> options(makers.size());
  for_each_index(makers.size(), execution, [&](std::size_t i) { options[i] = makers[i](); });
  return options;
}

}  // namespace

void simulate_book(const Ledger& ledger, double horizon, std::uint64_t seed, std::size_t scenarios,
                   const Execution& execution, double* owed, double* held) {
  const Cohorts& cohorts = ledger.valuer().cohorts();
  const Shocks shocks(cohorts[0], cohorts.have_passing_shocks(), std::min(horizon, ledger.grid().years().back()));
  const std::vector<PaymentDate> dates = payment_dates(ledger, shocks, execution);
  const std::vector<HeldOptions> options = held_options(ledger, cohorts, shocks, execution);
  std::size_t months = 0, lives = 0;
  for (const PaymentDate& date : dates) lives = std::max(lives, date.lives());
  for (const HeldOptions& claim : options) months = std::max(months, claim.months());

  constexpr std::size_t block = groups * side_by_side;
  for_each_index((scenarios + block - 1) / block, execution, [&](std::size_t number) {
    const std::size_t first = number * block;
    std::vector<Lanes> z(groups, Lanes(shocks.size() * side_by_side)), monthly(groups, Lanes(months * side_by_side));
    Lanes factors(padded(lives) * side_by_side), scratch(factors.size());
    std::array<Changes, groups> changes{};
    for (std::size_t g = 0; g < groups; ++g) {
      shocks.draw(seed, first + g * side_by_side, z[g].data());
      Shocks::draw_months(seed, first + g * side_by_side, months, monthly[g].data());
    }
    for (const PaymentDate& date : dates) {
      for (std::size_t g = 0; g < groups; ++g) date.add(z[g], scratch, factors, changes[g]);
    }
    for (const HeldOptions& claim : options) {
      for (std::size_t g = 0; g < groups; ++g) claim.add(z[g], monthly[g], changes[g][Ledger::held]);
    }
    for (std::size_t i = 0; i < std::min(block, scenarios - first); ++i) {
      owed[first + i] = finite_result(changes[i / side_by_side][Ledger::owed][i % side_by_side]);
      held[first + i] = finite_result(changes[i / side_by_side][Ledger::held][i % side_by_side]);
    }
  });
}

}  // namespace fracmort
