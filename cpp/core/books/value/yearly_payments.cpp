#include "core/books/value/yearly_payments.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {

YearlyCurve::YearlyCurve(const Curve& curve, double end) : is_yearly(curve.is_yearly()) {
  for (int year = 0; year <= end + simd::padding; ++year) {
    logs.push_back(curve.log_discount(year));
    forwards.push_back(curve.forward(year + 0.5));
  }
}

// The first period is paid after so many of the matrix's dates.
void YearlyPayments::set_amounts(const Payments& payments, std::size_t skipped) {
  const auto& [stream, periods] = payments;
  const std::size_t phases = payments_.amounts.rows, stride = payments_.amounts.stride;
  const std::size_t idle_years = skipped / phases, idle_dates = skipped % phases;
  const std::size_t end = skipped + static_cast<std::size_t>(periods.to - periods.from);
  const auto first = static_cast<std::size_t>(periods.from);
  const std::size_t into_year = first % phases;  // The first period's place in its policy year.
  sizes_.assign(stride + 2, 1);                  // That year's size follows those of the idle years.
  stream->rises.yearly_sizes(static_cast<int>(first / phases), payments_.amounts.size - idle_years + 1,
                             &sizes_[idle_years + 1]);
  for (std::size_t year = 0; year < stride; ++year)
    most_[year] = year < idle_years ? 0 : sizes_[year] + sizes_[year + 1] + sizes_[year + 2];
  const double period = 1 / stream->schedule.frequency();
  for (double& size : sizes_) size *= period;
  const std::size_t whole_years = end / phases, rest = end % phases;
  for (std::size_t k = 0; k < phases; ++k) {
    const std::size_t place = into_year + k, shift = place < idle_dates ? 0 : place < idle_dates + phases ? 1 : 2;
    const std::size_t from = idle_years + (k < idle_dates ? 1 : 0), to = whole_years + (k < rest ? 1 : 0);
    if (from < to) std::copy(&sizes_[shift + from], sizes_.data() + shift + to, &amounts_[k * stride + from]);
  }
}

// A curve with kinks within years is applied to each payment.
void YearlyPayments::set_listed(const Payments& payments, double end, std::size_t skipped, Instalments& listed) {
  const std::size_t phases = payments_.amounts.rows, stride = payments_.amounts.stride;
  for (Aligned* each : {&most_, &logs_, &forwards_}) each->assign(stride, 0);
  std::size_t k = skipped % phases, year = skipped / phases;
  listed.for_each_run(payments, end, [&] {
    for (std::size_t i = 0; i < listed.dates.size(); ++i) {
      most_[year] += amounts_[k * stride + year] = listed.values[i];
      if (++k == phases) k = 0, ++year;
    }
  });
}

void YearlyPayments::take(const Payments& payments, double end, Instalments& listed) {
  const Stream& stream = *payments.stream;
  const Schedule& schedule = stream.schedule;
  const Periods periods = payments.periods & Periods{0, schedule.periods_to(end)};
  payments_.amounts.size = 0;
  if (periods.empty()) return;
  const double frequency = schedule.frequency(), date = schedule.date(periods.from);
  const double slot = std::floor((date + same_date) * frequency), phase = date - slot / frequency;
  const auto phases = static_cast<std::size_t>(frequency),
             first = static_cast<std::size_t>(slot) / phases / simd::padding * simd::padding;
  const std::size_t skipped = static_cast<std::size_t>(slot) - first * phases;
  const std::size_t years = (skipped + static_cast<std::size_t>(periods.to - periods.from) + phases - 1) / phases;
  const std::size_t stride = padded(years);
  if (amounts_.size() < phases * stride) amounts_.resize(phases * stride);
  std::fill_n(amounts_.data(), phases * stride, 0.0);
  most_.resize(stride);
  positions_.resize(phases);
  payments_ = {{amounts_.data(), stride, phases, years},
               first,
               phase < same_date ? 0 : phase,
               positions_.data(),
               most_.data(),
               &curve_.logs[first],
               &curve_.forwards[first]};
  for (std::size_t k = 0; k < phases; ++k) positions_[k] = 2 * (payments_.phase + static_cast<int>(k) / frequency) - 1;

  if (!curve_.is_yearly || !stream.revaluation.has_yearly_kinks()) {
    set_listed({&stream, periods}, end, skipped, listed);
  } else {
    set_amounts({&stream, periods}, skipped);
    if (stream.revaluation.is_level()) return;
    logs_.resize(stride);
    forwards_.resize(stride);
    for (std::size_t i = 0; i < stride; ++i) {
      const LogTerm size = stream.revaluation.log_size(static_cast<int>(first + i) + 0.5);
      logs_[i] = curve_.logs[first + i] + size.value - size.slope / 2;
      forwards_[i] = curve_.forwards[first + i] - size.slope;
    }
  }
  payments_.log_discounts = logs_.data();
  payments_.forwards = forwards_.data();
}

std::optional<Estimate> YearlyPayments::on(const Lives& lives, SurvivalProbabilities& survival) const {
  Estimate sum;
  if (payments_.amounts.size == 0) return sum;
  for (const WeightedStatus& share : lives) {
    const simd::YearSums part = simd::kernels().year_sums(payments_, survival.by_year(share));
    if (part.is_odd) return std::nullopt;
    sum.add(share.weight, {part.value, part.error});
  }
  return sum;
}

}  // namespace fracmort
