#include "core/books/moments.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

using SlotArray = Eigen::Array<double, 8, 1>;

auto mapped(Slots& slots) { return SlotArray::MapAligned(slots.data()); }
auto mapped(const Slots& slots) { return SlotArray::MapAligned(slots.data()); }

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

void Moments::take(const Pension& pension, Periods periods, double end) {
  const Schedule& schedule = pension.schedule;
  const double per_year = schedule.periods_a_year();
  const std::size_t last = pieces_.count_to(end);
  first_ = end_ = pieces_.find(schedule.date(periods.from));
  if (first_ >= last) return;
  if (moments_.size() < last) moments_.resize(last);
  if (periods.from < 0) {
    for (; end_ < last && !periods.empty(); ++end_) {
      const Periods inside{periods.from, std::clamp(schedule.periods_to(pieces_[end_].to), periods.from, periods.to)};
      moments_[end_] = moments_of(pension, inside, pieces_[end_]);
      periods.from = inside.to;
    }
    return;
  }
  const auto first_year = static_cast<int>(periods.from / per_year);
  const double years = std::min(pieces_[last - 1].to - schedule.start(), periods.to / per_year);
  sizes_.resize(static_cast<std::size_t>(std::max(static_cast<int>(years) - first_year, 0) + 3));
  schedule.yearly_sizes(first_year, sizes_);
  ++row_;
  for (Pattern part{}; end_ < last && !periods.empty(); ++end_) {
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
    const double* size = &sizes_[std::min<std::size_t>(
        static_cast<std::size_t>(piece.year - pattern->years_before - first_year), sizes_.size() - 2)];
    mapped(moments_[end_]) = size[0] * mapped(pattern->before) + size[1] * mapped(pattern->after);
    periods.from += pattern->periods;
  }
}

Estimate Moments::on(const Table& table) const {
  SlotArray sums = SlotArray::Zero();
  for (std::size_t piece = first_, end = std::min(end_, table.slots.size()); piece < end; ++piece) {
    sums += mapped(moments_[piece]) * mapped(table.slots[piece]);
  }
  return {sums.head<Slots::powers>().sum(), sums[Slots::error]};
}

}  // namespace fracmort
