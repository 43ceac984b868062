// An annuity's terms, and the one schedule of payments that they give to a price, a book's value and its risk.
//
// Periods are numbered from 0. Period k is paid at  deferral + (k + 1) / frequency,  or a period sooner in advance, and
// its size is  (1 + escalation)^n / frequency  in policy year n. A continuous annuity's periods are years, and may be
// fractions. Dates within `same_date` of each other count as equal.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "core/model/model.hpp"

namespace fracmort {

struct Annuity {
  static constexpr double continuous = 0;       // As a frequency.
  static constexpr double for_life = infinity;  // As a term: to the end of the model's best estimate.
  static constexpr double most_payments = 100000;

  double term = for_life;
  double frequency = 1;
  bool in_advance = false;
  double deferral = 0;
  double guarantee = 0;
  double escalation = 0;
  double amount = 1;
};

// The number of periods in so many years. It is whole if the years are what single precision, or rounding to
// `fewest_decimals` or more, makes of a whole number of periods: 5.08 years are 61 months, but 5.004 are not 60.
double periods_in(double years, double frequency, int fewest_decimals = 2);

// The dates after `from`, up to and including `to`. A payment in advance belongs with the time that follows it.
struct Window {
  double from = -infinity, to = infinity;

  [[nodiscard]] bool excludes(double date) const { return date <= from + same_date || date > to + same_date; }
};

// The periods from `from` up to but excluding `to`, which may be infinite.
struct Periods {
  double from = 0, to = 0;

  [[nodiscard]] bool empty() const { return !(from < to); }
  [[nodiscard]] Periods operator&(const Periods& other) const {
    return {std::max(from, other.from), std::min(to, other.to)};
  }
};

// When an annuity pays.
class Schedule {
 public:
  Schedule() = default;

  // Refuses terms that make no schedule. One for life has no end.
  explicit Schedule(const Annuity& annuity);

  // The same, but one for life ends with the model's best estimate, or with its guarantee if that is later.
  Schedule(const Annuity& annuity, const Model& model);

  // The start that a deferral gives. One that was rounded from whole months is taken for those.
  static double start_of(double deferral);

  // A schedule of these payments, numbered as if they had begun so many periods sooner. That moves the policy years,
  // and so the dates of the rises. The periods that are added are never paid, and are not among `all()`.
  [[nodiscard]] Schedule backdated(double periods) const;

  // The payments that would fall between now and the start, if the schedule ran backwards too.
  [[nodiscard]] Schedule before_start() const;

  [[nodiscard]] double frequency() const { return frequency_; }
  [[nodiscard]] bool continuous() const { return frequency_ == Annuity::continuous; }
  [[nodiscard]] bool in_advance() const { return in_advance_; }
  [[nodiscard]] double periods_a_year() const { return std::max(frequency_, 1.0); }
  [[nodiscard]] double start() const { return start_; }
  [[nodiscard]] double end() const { return start_ + count_ / periods_a_year(); }

  [[nodiscard]] Periods all() const { return {first_, count_}; }
  [[nodiscard]] Periods guaranteed() const { return {first_, guaranteed_}; }  // These need survival to the start only.
  [[nodiscard]] Periods contingent() const { return {guaranteed_, count_}; }
  [[nodiscard]] Periods within(const Window& window) const {
    if (window.from == -infinity && window.to == infinity) return all();
    return {count_to(window.from, !in_advance_), count_to(window.to, !in_advance_)};
  }

  // The first period that is paid after a date, if they ran on in both directions.
  [[nodiscard]] double periods_to(double date) const { return count_to(date, true); }

  // When a period is paid. For a continuous annuity, when so many years have been.
  [[nodiscard]] double date(double period) const {
    return start_ + (continuous() ? period : (in_advance_ ? period : period + 1) / frequency_);
  }

 private:
  // The periods paid before a date, or up to and including it, if there were no first or last one.
  [[nodiscard]] double count_to(double date, bool inclusive) const {
    double count = date - start_;
    if (!continuous() && std::isfinite(count)) {
      count = std::floor((count + (inclusive ? same_date : -same_date)) * frequency_) + (in_advance_ ? 1 : 0);
    }
    return count;
  }

  double frequency_ = 1;
  bool in_advance_ = false;
  double start_ = 0, first_ = 0, count_ = 0, guaranteed_ = 0;
};

// What an annuity pays over each policy year, per unit of its first year's amount.
class Rises {
 public:
  explicit Rises(double escalation = 0) : growth_(1 + escalation) {}

  // In proportion to a list of sizes by policy year, which must outlive this. The last of them holds for ever.
  Rises(const double* sizes, std::size_t count) : later_(1 / sizes[0]), sizes_(sizes), count_(count) {}

  // A copy of these rises in which the pension gets only a share of the first.
  [[nodiscard]] Rises with_first_share(double share) const {
    Rises reduced = *this;
    if (share == 1) return reduced;
    const double full = yearly_size(1);
    reduced.later_ *= (1 + share * (full - 1)) / full;
    return reduced;
  }

  // Write the sizes of `count` policy years from the year `first`, counted from 0.
  void yearly_sizes(int first, std::size_t count, double* out) const;

  // Calls use(some periods, the size of each) for the runs of equal payments in a finite range, in order.
  template <class Use>
  void for_each_level(const Schedule& schedule, const Periods& periods, const Use& use) const {
    if (periods.empty()) return;
    const double per_year = schedule.periods_a_year();
    if (growth_ == 1 && sizes_ == nullptr) return use(periods, 1 / per_year);
    auto year = static_cast<int>(periods.from / per_year);
    for (double size = yearly_size(year); year * per_year < periods.to; size = next_size(size, ++year)) {
      use(periods & Periods{year * per_year, (year + 1) * per_year}, size / per_year);
    }
  }

 private:
  [[nodiscard]] double yearly_size(int year) const {
    if (year == 0) return 1;
    if (sizes_ != nullptr) return later_ * sizes_[std::min(static_cast<std::size_t>(year), count_ - 1)];
    double size = later_;
    for (double power = growth_; year > 0; year /= 2, power *= power) size *= year % 2 == 1 ? power : 1;
    return size;
  }

  [[nodiscard]] double next_size(double size, int year) const {
    return sizes_ == nullptr && year > 1 ? size * growth_ : yearly_size(year);
  }

  double growth_ = 1;
  double later_ = 1;  // A factor on every year but the first.
  const double* sizes_ = nullptr;
  std::size_t count_ = 0;
};

}  // namespace fracmort
