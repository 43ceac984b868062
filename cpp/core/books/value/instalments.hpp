// A pension's payments one by one, which serves for any life.
#pragma once

#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/benefits/pension.hpp"
#include "core/books/value/pieces.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {

// A workspace for one thread. It holds a run of payments, per unit of the pension's amount.
class Instalments {
 public:
  // Calls use() for each run of the payments in some periods, up to a whole number of years.
  template <class Use>
  void for_each_run(const Pension& pension, Periods periods, double end, const Pieces& pieces, const Use& use) {
    const std::size_t last = pieces.count_to(end);
    for (std::size_t piece = pieces.find(pension.schedule.date(periods.from)); piece < last && !periods.empty();) {
      list(pension, periods, pieces, piece, last);
      use();
      if (piece < last && !periods.empty()) checkpoint();
    }
  }

  std::vector<double> dates, amounts;
  Aligned values;  // The amounts, discounted to now.

 private:
  void list(const Pension& pension, Periods& periods, const Pieces& pieces, std::size_t& piece, std::size_t last);
};

}  // namespace fracmort
