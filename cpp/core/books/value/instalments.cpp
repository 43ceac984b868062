#include "core/books/value/instalments.hpp"

#include <algorithm>
#include <cmath>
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

void Instalments::condense(const Payments& payments, double end, double fine_until, const Curve& curve) {
  const Stream& stream = *payments.stream;
  const Schedule& schedule = stream.schedule;
  const Periods periods = payments.periods & Periods{0, schedule.periods_to(end)};
  dates.clear();
  amounts.clear();
  values.clear();
  parts_.clear();
  if (periods.empty()) return;
  const double per_year = schedule.periods_a_year();
  const auto first_year = static_cast<int>(periods.from / per_year);
  sizes_.resize(static_cast<std::size_t>(std::ceil(periods.to / per_year) - first_year));
  stream.rises.yearly_sizes(first_year, sizes_.size(), sizes_.data());
  const double quarter = schedule.continuous() ? 0.25 : std::ceil(per_year / 4);
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    const double start = (first_year + static_cast<int>(i)) * per_year;
    Periods left = Periods{start, start + per_year} & periods;
    const double step = schedule.date(start) < fine_until ? quarter : per_year;
    while (!left.empty()) {
      const double to = std::min(left.from + step, left.to);
      const double date = dates.emplace_back(schedule.date((left.from + to - (schedule.continuous() ? 0 : 1)) / 2));
      parts_.push_back(sizes_[i] * ((to - left.from) / per_year));
      values.push_back(curve.log_discount(date) +
                       (stream.revaluation.is_level() ? 0 : stream.revaluation.log_size(date).value));
      left.from = to;
    }
  }
  values.resize(padded(dates.size()));
  simd::kernels().exponentials(values.data(), values.size());
  for (std::size_t i = 0; i < dates.size(); ++i) values[i] *= parts_[i];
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
