#include "core/books/value/instalments.hpp"

namespace fracmort {

// Moves the periods and the piece on to the next run.
void Instalments::list(const Pension& pension, Periods& periods, const Pieces& pieces, std::size_t& piece,
                       std::size_t last) {
  constexpr std::size_t longest_run = 2000;  // A life's monthly payments, which stay in the cache.

  const Schedule& schedule = pension.schedule;
  dates.clear();
  amounts.clear();
  values.clear();
  for (; piece < last && !periods.empty() && dates.size() < longest_run; ++piece) {
    const Periods inside = periods & Periods{periods.from, schedule.periods_to(pieces[piece].to)};
    if (inside.empty()) continue;
    const auto add = [&](const Periods& level, double size) {
      pension.for_each_date(level, [&](double date, double part) {
        dates.push_back(date);
        amounts.push_back(part * size * schedule.periods_a_year());
        values.push_back(pieces[piece].log_discount_at(date));
      });
    };
    if (inside.from < 0) {
      add(inside, 1 / schedule.periods_a_year());
    } else {
      schedule.for_each_level(inside, add);
    }
    periods.from = inside.to;
  }
  values.resize(padded(dates.size()));
  simd::kernels().exponentials(values.data(), values.size());
  for (std::size_t i = 0; i < dates.size(); ++i) values[i] *= amounts[i];
}

}  // namespace fracmort
