#include "core/books/moments.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

Slots moments_of(const Pension& pension, const Periods& periods, const Piece& piece) {
  Slots sums{};
  if (periods.empty()) return sums;
  const double middle = (piece.from + piece.to) / 2, scale = 2 / (piece.to - piece.from);
  pension.for_each_date(periods, [&](double date, double part) {
    const double x = (date - middle) * scale, square = x * x;
    for (std::size_t power = 0; power < Slots::powers; power += 2, part *= square) {
      sums[power] += part;
      sums[power + 1] += part * x;
    }
  });
  sums[Slots::error] = sums[0];
  return sums;
}

}  // namespace

void Moments::take_before_start(const Pension& pension, Periods periods, std::size_t last) {
  for (; end_ < last && !periods.empty(); ++end_) {
    const double due = pension.schedule.periods_to(pieces_[end_].to);
    const Periods inside{periods.from, std::clamp(due, periods.from, periods.to)};
    moments_[end_] = moments_of(pension, inside, pieces_[end_]);
    periods.from = inside.to;
  }
}

void Moments::take(const Pension& pension, Periods periods, double end) {
  const Schedule& schedule = pension.schedule;
  const double per_year = schedule.periods_a_year();
  const std::size_t last = pieces_.count_to(end);
  first_ = end_ = std::min(pieces_.find(schedule.date(periods.from)), last);
  if (moments_.size() <= last) moments_.resize(last + 1);
  if (first_ == last) return;
  if (periods.from < 0) return take_before_start(pension, periods, last);
  const auto first_year = static_cast<int>(periods.from / per_year);
  const int last_year = static_cast<int>(std::min(end - schedule.start(), periods.to / per_year)) + 1;
  const auto years = static_cast<std::size_t>(std::max(last_year - first_year, 0) + 2);
  if (sizes_.size() < years) sizes_.resize(years);
  schedule.yearly_sizes(first_year, years, sizes_.data());
  ++row_;
  for (Pattern part; end_ < last && !periods.empty();) {
    const Piece& piece = pieces_[end_];
    Pattern* pattern = &patterns_[piece.pattern];
    if (pattern->row != row_ || periods.from + pattern->periods > periods.to) {
      const double due = schedule.periods_to(piece.to), to = std::clamp(due, periods.from, periods.to);
      const auto year = static_cast<int>(periods.from / per_year);
      const double anniversary = std::min(to, (year + 1) * per_year);
      const bool is_whole = to == due && std::abs(schedule.periods_to(piece.from) - periods.from) < same_date;
      if (!is_whole) pattern = &part;
      *pattern = {moments_of(pension, {periods.from, anniversary}, piece),
                  moments_of(pension, {anniversary, to}, piece), to - periods.from, piece.year - year, row_};
    }
    std::size_t count = pattern == &part ? 1 : std::min(piece.run, last - end_);
    if (count > 1 && periods.from + static_cast<double>(count) * pattern->periods > periods.to)
      count = std::max<std::size_t>(static_cast<std::size_t>((periods.to - periods.from) / pattern->periods), 1);
    const auto year = static_cast<std::size_t>(piece.year - pattern->years_before - first_year);
    kernels_.scale_pattern(pattern->before.data(), pattern->after.data(), &sizes_[std::min(year, years - 1 - count)],
                           count, moments_[end_].data());
    periods.from += static_cast<double>(count) * pattern->periods;
    end_ += count;
  }
}

}  // namespace fracmort
