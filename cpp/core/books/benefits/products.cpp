#include "core/books/benefits/products.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"

namespace fracmort {
namespace {

double size_of(const Book& book, std::size_t row) { return book.amount[row] * book.count[row]; }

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
    const Model& model = cohorts[share.first.cohort];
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
                        book.guarantee[i], book.escalation[i], size_of(book, i)};
       }},
      {"longevity_swap",
       [](const Book& book, Row i) -> Contract { return Swap{swap_dates(book, i), book.fixed[i], size_of(book, i)}; }},
      {"longevity_bond",
       [](const Book& book, Row i) -> Contract { return Swap{swap_dates(book, i), {0}, size_of(book, i)}; }},
      {"s_forward",
       [](const Book& book, Row i) -> Contract { return Swap{{book.maturity[i]}, book.fixed[i], size_of(book, i)}; }},
      {"q_forward",
       [](const Book& book, Row i) -> Contract {
         return QForward{book.maturity[i], book.fixed[i].at(0), book.settlement[i], size_of(book, i)};
       }},
      {"caplet",
       [](const Book& book, Row i) -> Contract { return Caplet{book.maturity[i], book.strike[i], size_of(book, i)}; }},
      {"floorlet",
       [](const Book& book, Row i) -> Contract {
         return Floorlet{book.maturity[i], book.strike[i], size_of(book, i)};
       }},
      {"corridor",
       [](const Book& book, Row i) -> Contract {
         return Corridor{book.maturity[i], book.lower[i], book.upper[i], size_of(book, i)};
       }},
  };
  return all;
}

Contract Hedge::on(const Lives::Share& share, const Cohorts& cohorts) const {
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

std::vector<std::uint32_t> by_cohort(const Book& book) {
  constexpr std::size_t ages = 128, lives = 2 * ages;  // Any other life only shares a place in the order.
  const auto place = [](double sex, double age) {
    return age >= 0 && age < ages ? (sex > 0 ? ages : 0) + static_cast<std::size_t>(static_cast<int>(age)) : 0;
  };
  std::vector<std::uint32_t> keys(book.rows()), order(book.rows()), starts(lives * lives + 1);
  for (std::size_t row = 0; row < book.rows(); ++row) {
    const std::size_t dependant =
        book.dependant_share[row] > 0 ? place(book.dependant_sex[row], book.dependant_age[row]) : 0;
    keys[row] = static_cast<std::uint32_t>(place(book.sex[row], book.age[row]) * lives + dependant);
    ++starts[keys[row] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::uint32_t row = 0; row < keys.size(); ++row) order[starts[keys[row]]++] = row;
  return order;
}

Pension pension_of(const Annuity& annuity, const Book& book, std::size_t row, const Cohorts& cohorts,
                   const Curve* inflation) {
  const Increases increases{static_cast<Increases::Link>(static_cast<int>(book.escalation_link[row])),
                            book.escalation_floor[row],
                            book.escalation_cap[row],
                            book.revaluation[row],
                            book.revaluation_link[row] != 0,
                            inflation};
  const double share = book.dependant_share[row], probability = book.dependant_probability[row];
  const Lives survivor = share * probability > 0 ? cohorts.life(book.dependant_sex[row], book.dependant_age[row],
                                                                book.dependant_rating[row])
                                                 : Lives();
  const Dependant dependant{survivor, share, probability, book.dependant_start[row] != 0};
  const Lives member = cohorts.life(book.sex[row], book.age[row], book.rating[row]);
  const bool grows =
      increases.link != Increases::Link::none || increases.revalued_by_index || increases.revaluation != 0;
  return {annuity, increases, member, dependant,
          grows ? std::max(cohorts.lifespan(member), cohorts.lifespan(survivor)) : cohorts.horizon()};
}

}  // namespace fracmort
