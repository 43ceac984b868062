// A benefit's payments one by one. This route takes any leg, and defines the value that the quicker routes must give:
//
//     the sum of  amount x probability x discount factor.
#pragma once

#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/benefits/benefit.hpp"
#include "core/books/mortality/survival_probabilities.hpp"
#include "core/books/value/pieces.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {

// A workspace for one thread. It holds a run of payments, per unit of the benefit's amount.
class Instalments {
 public:
  explicit Instalments(const Pieces& pieces) : pieces_(pieces) {}

  // Calls use() for each run of some payments, up to a whole number of years.
  template <class Use>
  void for_each_run(Payments payments, double end, const Use& use) {
    const std::size_t last = pieces_.count_to(end);
    std::size_t piece = pieces_.find(payments.first_date());
    while (piece < last && !payments.periods.empty()) {
      list(payments, piece, last);
      use();
      if (piece < last && !payments.periods.empty()) checkpoint();
    }
  }

  // Make the run all of some payments up to a whole number of years, with each policy year's taken as one at their mean
  // date. In years that begin before `fine_until`, each quarter's are. The run has no `amounts`.
  void condense(const Payments& payments, double end, double fine_until, const Curve& curve);

  // What some payments are worth now if they are certain.
  double certain_value(const Payments& payments, double end);

  // Calls use(weight, a probability for each date of the run) for the parts that a term's probability is the sum of.
  template <class Use>
  void for_each_probability(const SurvivalTerm& term, double start, SurvivalProbabilities& survival, const Use& use) {
    survival.set_dates(dates.data(), dates.size());
    for (const WeightedStatus& status : term.lives) use(status.weight, probability(term, status, start, survival));
  }

  std::vector<double> dates, amounts;
  Aligned values;  // The amounts, discounted to now.

 private:
  void list(Payments& payments, std::size_t& piece, std::size_t last);
  const SurvivalProbabilities::Column& probability(const SurvivalTerm& term, const LifeStatus& status, double start,
                                                   SurvivalProbabilities& survival);

  const Pieces& pieces_;
  SurvivalProbabilities::Column constant_;
  std::vector<double> sizes_, parts_;
};

}  // namespace fracmort
