#include "core/books/payments.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"

namespace fracmort {
namespace {

// A swap or a bond without `times` pays at the end of each period of its term.
std::vector<double> swap_dates(const Book& book, std::size_t row) {
  std::vector<double> dates = book.times[row];
  if (!dates.empty()) return dates;
  const Schedule schedule(Annuity{book.term[row], book.frequency[row], /*in_advance=*/false, book.deferral[row]});
  if (schedule.continuous() || schedule.end() == infinity)
    refuse("a swap or a bond needs times, or a term and a frequency");
  for (int k = 0; k < schedule.all().to; ++k) dates.push_back(schedule.date(k));
  return dates;
}

// Solves  sum of weight exp(-multiple hazard) = strike  by Newton's method. The sum's logarithm is convex and falling.
double own_strike(double strike, double maturity, const Lives::Share& own, const Lives& lives, const Cohorts& cohorts) {
  constexpr double least_hazard = 1e-12, extinct_hazard = 100;  // So that every strike has a multiple.
  constexpr int most_steps = 50;                                // It takes about four.
  if (!(strike > 0)) return strike;
  const auto hazard = [&](const Lives::Share& share) {
    const Model& model = cohorts[share.first];
    return model.extinct(maturity) ? extinct_hazard
                                   : std::max(model.anchor->force.integral(maturity).value, least_hazard);
  };
  double multiple = 0;
  for (int step = 0; step < most_steps; ++step) {
    double sum = 0, slope = 0;
    for (const Lives::Share& share : lives) {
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
  using Row = std::size_t;
  // Never freed: a thread may still be reading it at exit.
  static const auto& all = *new std::vector<Product>{
      {"annuity",
       [](const Book& book, Row i) -> Contract {
         return Annuity{book.term[i],      book.frequency[i],  book.timing[i] != 0, book.deferral[i],
                        book.guarantee[i], book.escalation[i], book.amount[i]};
       }},
      {"longevity_swap",
       [](const Book& book, Row i) -> Contract { return Swap{swap_dates(book, i), book.fixed[i], book.amount[i]}; }},
      {"longevity_bond",
       [](const Book& book, Row i) -> Contract { return Swap{swap_dates(book, i), {0}, book.amount[i]}; }},
      {"s_forward",
       [](const Book& book, Row i) -> Contract { return Swap{{book.maturity[i]}, book.fixed[i], book.amount[i]}; }},
      {"q_forward",
       [](const Book& book, Row i) -> Contract {
         return QForward{book.maturity[i], book.fixed[i].at(0), book.settlement[i], book.amount[i]};
       }},
      {"caplet",
       [](const Book& book, Row i) -> Contract { return Caplet{book.maturity[i], book.strike[i], book.amount[i]}; }},
      {"floorlet",
       [](const Book& book, Row i) -> Contract { return Floorlet{book.maturity[i], book.strike[i], book.amount[i]}; }},
      {"corridor",
       [](const Book& book, Row i) -> Contract {
         return Corridor{book.maturity[i], book.lower[i], book.upper[i], book.amount[i]};
       }},
  };
  return all;
}

Contract Hedge::on(const Lives::Share& share, const Cohorts& cohorts) const {
  Contract own = contract;
  if (share.weight == 1) return own;
  const auto share_out = [&](double maturity, double& strike) {
    strike = own_strike(strike, maturity, share, lives, cohorts);
  };
  std::visit(Overloaded{[&](Caplet& option) { share_out(option.maturity, option.strike); },
                        [&](Floorlet& option) { share_out(option.maturity, option.strike); },
                        [&](Corridor& option) {
                          share_out(option.maturity, option.lower);
                          share_out(option.maturity, option.upper);
                          option.upper = std::max(option.lower, option.upper);  // Rounding may have crossed them.
                        },
                        [](IndexHedge&) { refuse("an index hedge needs a whole age"); }, [](Annuity&) {}, [](Swap&) {},
                        [](SForward&) {}, [](QForward&) {}},
             own);
  return own;
}

Pension::Pension(const Annuity& annuity, const Book& book, std::size_t row, const Cohorts& cohorts)
    : schedule(annuity),
      amount(annuity.amount),
      legs{{{Leg::Alive::when_paid, schedule.contingent(), cohorts.life(book.sex[row], book.age[row])},
            {Leg::Alive::at_start, schedule.guaranteed(), Lives()},
            {Leg::Alive::widowed_at_start, Periods(), Lives()}}} {
  if (annuity.guarantee > longest_guarantee) refuse("a guarantee may last at most ", longest_guarantee, " years");
  auto& [contingent, guaranteed, widowed] = legs;
  if (annuity.guarantee > 0) guaranteed.lives = contingent.lives;
  const double share = book.dependant_share[row];
  if (share == 0) return;
  if (schedule.start() > 2 * same_date) widowed.periods = schedule.guaranteed();
  const Lives members = contingent.lives;
  for (const Lives::Share& dependant : cohorts.life(book.dependant_sex[row], book.dependant_age[row])) {
    contingent.lives.add({dependant.first, Lives::alone, share * dependant.weight});
    for (const Lives::Share& member : members) {
      const auto [first, second] = std::minmax(member.first, dependant.first);
      contingent.lives.add({first, second, -share * dependant.weight * member.weight});
      if (!widowed.periods.empty())
        widowed.lives.add({member.first, dependant.first, share * dependant.weight * member.weight});
    }
  }
}

}  // namespace fracmort
