#include "core/books/value/moments.hpp"

#include <algorithm>
#include <cmath>

#include "core/books/rows/row.hpp"

namespace fracmort {
namespace {

ByPower revalued_moments(const Stream& stream, const Periods& periods, const Piece& piece) {
  ByPower sums{};
  const double middle = (piece.from + piece.to) / 2, scale = 2 / (piece.to - piece.from);
  stream.for_each_payment(periods, [&](double date, double size) {
    const double x = (date - middle) * scale, square = x * x;
    for (std::size_t power = 0; power < ByPower::powers; power += 2, size *= square) {
      sums[power] += size;
      sums[power + 1] += size * x;
    }
  });
  sums[ByPower::error] = sums[0];
  return sums;
}

}  // namespace

void PaymentMoments::take_revalued(const Stream& stream, Periods periods, std::size_t last) {
  for (; end_ < last && !periods.empty(); ++end_) {
    const double due = stream.schedule.periods_to(pieces_[end_].to);
    const Periods inside{periods.from, std::clamp(due, periods.from, periods.to)};
    moments_[end_] = revalued_moments(stream, inside, pieces_[end_]);
    periods.from = inside.to;
  }
}

// Fast path for whole policy years at 1, 2, 4 or 12 payments a year. Returns false if the payments do not qualify.
bool PaymentMoments::take_whole_years(const Stream& stream, const Periods& periods, double end) {
  const Schedule& schedule = stream.schedule;
  constexpr std::size_t width = ByPower::powers;
  const auto& frequencies = DiscountedSurvivalFit::usual_frequencies;
  const auto listed = static_cast<std::size_t>(std::find(frequencies.begin(), frequencies.end(), schedule.frequency()) -
                                               frequencies.begin());
  usual_ = DiscountedSurvivalFit::usual_schedules;
  if (listed == frequencies.size() || !stream.revaluation.is_level()) return false;
  // A pension in payment may be some periods into its first policy year. Its years are then counted from that one.
  const auto is_whole = [](double number) { return number == static_cast<int>(number); };
  const double per_year = schedule.frequency(), gone = schedule.all().from;
  const bool is_under_way = gone > 0 && gone < per_year && std::abs(schedule.start() + gone / per_year) < rounding;
  const double start = is_under_way ? 0 : schedule.start();
  const double from = is_under_way && periods.from == gone ? 0 : start + periods.from / per_year;
  const double to = std::min(start + periods.to / per_year, end + 1);
  if (!(from < to && is_whole(start) && is_whole(from) && is_whole(to))) return false;
  const std::size_t periods_gone = is_under_way ? whole(gone) : 0;
  usual_ = DiscountedSurvivalFit::number_of(listed, schedule.in_advance(), periods_gone);
  usual_terms_ = {per_year, schedule.in_advance(), static_cast<double>(periods_gone)};
  const std::size_t first_year = whole(from), end_year = whole(to);
  first_ = first_year / width;
  end_ = (end_year + width - 1) / width;
  if (moments_.size() < end_) moments_.resize(end_);
  if (sizes_.size() < end_ * width) sizes_.resize(end_ * width);
  std::fill_n(&sizes_[first_ * width], width, 0.0);
  std::fill_n(&sizes_[(end_ - 1) * width], width, 0.0);
  stream.rises.yearly_sizes(static_cast<int>(from - start), end_year - first_year, &sizes_[first_year]);
  for (std::size_t row = first_; row < end_; ++row) {
    double largest = 0;
    for (std::size_t k = 0; k < width; ++k) largest = std::max(largest, moments_[row][k] = sizes_[row * width + k]);
    moments_[row][ByPower::error] = largest;
  }
  return true;
}

void PaymentMoments::list_parts() {
  const auto [frequency, in_advance, gone] = usual_terms_;
  const Schedule schedule(Annuity{Annuity::for_life, frequency, in_advance});
  double from = 0;
  for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
    for (const double due = schedule.periods_to(pieces_[piece].to); from < due;) {
      const double year = std::floor((from + gone) / frequency), to = std::min(due, (year + 1) * frequency - gone);
      parts_[usual_].push_back(
          {level_moments(schedule, {std::exchange(from, to), to}, pieces_[piece]), piece, whole(year)});
    }
  }
}

std::vector<ByPower> PaymentMoments::sums_by_year(const DiscountedSurvivalFit& table) {
  if (parts_[usual_].empty()) list_parts();
  std::vector<ByPower> rows;
  if (!table.slots.empty())
    rows.reserve(static_cast<std::size_t>(pieces_[table.slots.size() - 1].to) / ByPower::powers + 1);
  for (const Part& part : parts_[usual_]) {
    if (part.piece >= table.slots.size()) break;
    const ByPower& slots = table.slots[part.piece];
    rows.resize(part.year / ByPower::powers + 1);
    for (std::size_t k = 0; k < ByPower::powers; ++k)
      rows.back()[part.year % ByPower::powers] += part.moments[k] * slots[k];
    rows.back()[ByPower::error] += part.moments[ByPower::error] * slots[ByPower::error];
  }
  table.meter->add(bytes_of(rows));
  return rows;
}

void PaymentMoments::take(const Stream& stream, Periods periods, double end) {
  const Schedule& schedule = stream.schedule;
  if (take_whole_years(stream, periods, end)) return;
  const double per_year = schedule.periods_a_year();
  const std::size_t last = pieces_.count_to(end);
  first_ = end_ = std::min(pieces_.find(schedule.date(periods.from)), last);
  if (moments_.size() <= last) moments_.resize(last + 1);
  if (first_ == last) return;
  if (!stream.revaluation.is_level()) return take_revalued(stream, periods, last);
  const auto first_year = static_cast<int>(periods.from / per_year);
  const int last_year = static_cast<int>(std::min(end - schedule.start(), periods.to / per_year)) + 1;
  const auto years = static_cast<std::size_t>(std::max(last_year - first_year, 0) + 2);
  if (sizes_.size() < years) sizes_.resize(years);
  stream.rises.yearly_sizes(first_year, years, sizes_.data());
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
      pattern->before = level_moments(schedule, {periods.from, anniversary}, piece);
      pattern->after = level_moments(schedule, {anniversary, to}, piece);
      pattern->periods = to - periods.from;
      pattern->years_before = piece.year - year;
      pattern->row = row_;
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
