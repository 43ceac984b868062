#include "core/books/benefits/products.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"
#include "core/books/benefits/pension.hpp"

namespace fracmort {
namespace {

double size_of(const Row& row) { return row.amount * row.count; }

// A swap or a bond without `times` pays at the end of each period of its term.
std::vector<double> swap_dates(const Row& row) {
  std::vector<double> dates = row.listed_times();
  if (!dates.empty()) return dates;
  const Schedule schedule(Annuity{row.term, row.frequency, /*in_advance=*/false, row.deferral});
  if (schedule.continuous() || schedule.end() == infinity)
    refuse("a swap or a bond needs times, or a term and a frequency");
  for (int k = 0; k < schedule.all().to; ++k) dates.push_back(schedule.date(k));
  return dates;
}

// Solves  sum of weight exp(-multiple hazard) = strike  by Newton's method. The sum's logarithm is convex and falling.
double own_strike(double strike, double maturity, const WeightedStatus& own, const Lives& lives,
                  const Cohorts& cohorts) {
  constexpr double least_hazard = 1e-12, extinct_hazard = 100;  // So that every strike has a multiple.
  constexpr int most_steps = 50;                                // It takes about four.
  if (!(strike > 0)) return strike;
  const auto hazard = [&](const WeightedStatus& share) {
    const Model& model = cohorts[share.first.cohort];
    return model.extinct(maturity) ? extinct_hazard
                                   : std::max(model.anchor->force.integral(maturity).value, least_hazard);
  };
  double multiple = 0;
  for (int step = 0; step < most_steps; ++step) {
    double sum = 0, slope = 0;
    for (const WeightedStatus& share : lives) {
      const double part = share.weight * std::exp(-multiple * hazard(share));
      sum += part;
      slope += part * hazard(share);
    }
    const double miss = std::log(sum / strike);
    if (!(std::abs(miss) > rounding)) break;
    multiple += miss * sum / slope;
  }
  return std::exp(-multiple * hazard(own));
}

}  // namespace

const std::vector<Product>& products() {
  // Never freed: a thread may still be reading it at exit.
  static const auto& all = *new std::vector<Product>{
      {"annuity", add_pension_legs, nullptr},
      {"longevity_swap", nullptr,
       [](const Row& row) -> Contract { return Swap{swap_dates(row), row.fixed_rates(), size_of(row)}; }},
      {"longevity_bond", nullptr, [](const Row& row) -> Contract { return Swap{swap_dates(row), {0}, size_of(row)}; }},
      {"s_forward", nullptr,
       [](const Row& row) -> Contract { return Swap{{row.maturity}, row.fixed_rates(), size_of(row)}; }},
      {"q_forward", nullptr,
       [](const Row& row) -> Contract {
         return QForward{row.maturity, row.fixed_rates().at(0), row.settlement, size_of(row)};
       }},
      {"caplet", nullptr, [](const Row& row) -> Contract { return Caplet{row.maturity, row.strike, size_of(row)}; }},
      {"floorlet", nullptr,
       [](const Row& row) -> Contract { return Floorlet{row.maturity, row.strike, size_of(row)}; }},
      {"corridor", nullptr,
       [](const Row& row) -> Contract { return Corridor{row.maturity, row.lower, row.upper, size_of(row)}; }},
  };
  return all;
}

Contract Hedge::on(const WeightedStatus& share, const Cohorts& cohorts) const {
  Contract own = contract;
  if (share.weight == 1) return own;
  const auto use_own_strike = [&](double maturity, double& strike) {
    strike = own_strike(strike, maturity, share, lives, cohorts);
  };
  std::visit(Overloaded{[&](Caplet& option) { use_own_strike(option.maturity, option.strike); },
                        [&](Floorlet& option) { use_own_strike(option.maturity, option.strike); },
                        [&](Corridor& option) {
                          use_own_strike(option.maturity, option.lower);
                          use_own_strike(option.maturity, option.upper);
                          option.upper = std::max(option.lower, option.upper);  // Rounding may have crossed them.
                        },
                        [](IndexHedge&) { refuse("an index hedge needs a whole age"); }, [](Annuity&) {}, [](Swap&) {},
                        [](SForward&) {}, [](QForward&) {}},
             own);
  return own;
}

}  // namespace fracmort
