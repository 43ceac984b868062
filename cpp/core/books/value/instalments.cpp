#include "core/books/value/instalments.hpp"

#include <numeric>

namespace fracmort {

// Moves the payments and the piece on to the next run.
void Instalments::list(Payments& payments, std::size_t& piece, std::size_t last) {
  constexpr std::size_t longest_run = 2000;  // A life's monthly payments, which stay in the cache.

  auto& [stream, periods] = payments;
  dates.clear();
  amounts.clear();
  values.clear();
  for (; piece < last && !periods.empty() && dates.size() < longest_run; ++piece) {
    const Periods inside = periods & Periods{periods.from, stream->schedule.periods_to(pieces_[piece].to)};
    if (inside.empty()) continue;
    stream->for_each_payment(inside, [&](double date, double size) {
      dates.push_back(date);
      amounts.push_back(size);
      values.push_back(pieces_[piece].log_discount_at(date));
    });
    periods.from = inside.to;
  }
  values.resize(padded(dates.size()));
  simd::kernels().exponentials(values.data(), values.size());
  for (std::size_t i = 0; i < dates.size(); ++i) values[i] *= amounts[i];
}

double Instalments::certain_value(const Payments& payments, double end) {
  double sum = 0;
  for_each_run(payments, end, [&] { sum = std::accumulate(values.data(), values.data() + dates.size(), sum); });
  return sum;
}

const SurvivalProbabilities::Column& Instalments::probability(const SurvivalTerm& term, const LifeStatus& status,
                                                              double start, SurvivalProbabilities& survival) {
  const Schedule& schedule = term.stream->schedule;
  switch (term.kind) {
    case SurvivalTerm::Kind::when_paid:
      return survival.alive(status);
    case SurvivalTerm::Kind::apart: {
      const double years = schedule.start() - start + term.periods.to / schedule.periods_a_year();
      return survival.alive_apart(status, start, std::min(years, term.end));
    }
    case SurvivalTerm::Kind::at_start:
      break;
  }
  const Estimate alive = survival.alive_at(status.first, start);
  constant_.resize(dates.size());
  std::fill_n(constant_.values.data(), dates.size(), alive.value);
  std::fill_n(constant_.errors.data(), dates.size(), alive.error + rounding * alive.value);
  return constant_;
}

}  // namespace fracmort
