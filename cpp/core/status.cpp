#include "core/status.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

double periods_a_year(const Annuity& annuity) { return std::max(annuity.frequency, 1.0); }

// Horner's rule in four interleaved chains, so that no step waits for the one before.
Estimate escalated(const Estimate* years, int count, double growth) {
  const double square = growth * growth, fourth = square * square;
  const auto step = [](const Estimate& sum, double factor, const Estimate& term) {
    return Estimate{sum.value * factor + term.value, sum.error * factor + term.error};
  };
  int n = count - count % 4;
  Estimate a, b, c, d;
  for (int k = count - 1; k >= n; --k) a = step(a, growth, years[k]);
  while ((n -= 4) >= 0) {
    a = step(a, fourth, years[n]);
    b = step(b, fourth, years[n + 1]);
    c = step(c, fourth, years[n + 2]);
    d = step(d, fourth, years[n + 3]);
  }
  return step(step(d, growth, c), square, step(b, growth, a));
}

}  // namespace

// The periods from `from` to `to` of the policy year that begins at `start`.
Estimate Status::part(std::size_t& piece, const Annuity& annuity, double start, double from, double to) const {
  if (annuity.frequency == Annuity::continuous) return discounted_.integral(piece, start + from, start + to);
  const double step = 1 / annuity.frequency, first = start + (annuity.in_advance ? from : from + 1) * step;
  const Estimate sum = discounted_.sum(piece, first, step, static_cast<int>(to - from));
  return {sum.value * step, sum.error * step};
}

void Status::tabulate(const Annuity& annuity, double offset, int first, int last, std::vector<Estimate>& years) const {
  years.resize(static_cast<std::size_t>(last - first));
  std::size_t piece = discounted_.find(offset + first);
  int year = first;
  for (Estimate& sum : years) sum = part(piece, annuity, offset + year++, 0, periods_a_year(annuity));
}

// The policy years from `first` up to `last`, with the first at its unescalated size.
Estimate Status::whole_years(const Annuity& annuity, int first, int last) const {
  const double growth = 1 + annuity.escalation;
  const auto months = static_cast<int>(std::floor(12 * annuity.deferral + 0.5));
  double offset = annuity.deferral;
  if (std::abs(12 * annuity.deferral - months) < same_date) {
    offset = (months % 12) / 12.0;
    const int length = static_cast<int>(discounted_.end()) + 1;
    first = std::min(first + months / 12, length);
    last = std::min(last + months / 12, length);
    const auto kind = static_cast<std::size_t>(
        std::find(kept_frequencies.begin(), kept_frequencies.end(), annuity.frequency) - kept_frequencies.begin());
    if (kind < kept_frequencies.size()) {
      const auto& table = tables_[(2 * kind + (annuity.in_advance ? 1 : 0)) * 12 + months % 12];
      if (table.peek() != nullptr || (room_ > 0 && room_-- > 0)) {
        const std::vector<Estimate>& years = table.get([&] {
          std::vector<Estimate> all;
          tabulate(annuity, offset, 0, length, all);
          return all;
        });
        return escalated(years.data() + first, last - first, growth);
      }
    }
  }
  thread_local std::vector<Estimate> years;
  tabulate(annuity, offset, first, last, years);
  return escalated(years.data(), last - first, growth);
}

Estimate Status::annuity(const Annuity& annuity, double from, double to) const {
  const double per_year = periods_a_year(annuity), growth = 1 + annuity.escalation;
  const double years_left = std::floor(discounted_.end() + same_date - annuity.deferral) + 1;
  to = std::min(to, years_left * per_year);
  if (!(from < to)) return {};
  const double first = std::ceil(from / per_year), last = std::floor(to / per_year);
  const auto size = [growth](double year) { return year == 0 || growth == 1 ? 1 : std::pow(growth, year); };
  Estimate total;
  const auto add_part = [&](double year, double begin, double end) {
    if (!(begin < end)) return;
    std::size_t piece = discounted_.find(annuity.deferral + year);
    total.add(size(year),
              part(piece, annuity, annuity.deferral + year, begin - year * per_year, end - year * per_year));
  };
  add_part(first - 1, from, std::min(to, first * per_year));
  if (first < last) total.add(size(first), whole_years(annuity, static_cast<int>(first), static_cast<int>(last)));
  if (first <= last) add_part(last, last * per_year, to);
  return total;
}

}  // namespace fracmort
