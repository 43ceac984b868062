// Annuities on a status: one life, two lives jointly, or none at all.
//
// The discounted survival curve f is fitted once, between its kinks. An annuity is then the polynomial
//
//     sum over policy years n of (1 + escalation)^n F_n,      F_n = the mean of f over year n's payment dates,
//
// and the F_n depend only on the frequency, the timing and the deferral. Those of deferrals in whole months are kept.
// A kept F_n is the very number that would be computed afresh, so no value depends on what was valued before.
#pragma once

#include <array>
#include <atomic>
#include <vector>

#include "core/base/lazy.hpp"
#include "core/numerics/piecewise.hpp"
#include "core/pricing/schedule.hpp"

namespace fracmort {

// Some of a schedule's periods, cut at the policy's anniversaries, once for all the statuses that they depend on.
// Years are counted from now: policy year 0 begins in year `deferred_years`.
struct PolicyYears {
  // The schedules whose F_n are kept: each of these frequencies, in arrears and in advance, from each month.
  static constexpr std::array<double, 9> kept_frequencies{12, 1, 4, 2, Annuity::continuous, 52, 26, 13, 6};
  static constexpr std::size_t kept_kinds = kept_frequencies.size() * 2 * 12;
  static constexpr std::size_t not_kept = kept_kinds;
  static constexpr int never = 1000000;  // More years than any curve covers.

  // Periods of one policy year, counted from its start.
  struct Part {
    int year = 0;
    Periods periods;
  };

  PolicyYears(const Schedule& whole, const Periods& periods);

  const Schedule& schedule;
  int deferred_years;
  double phase;  // The rest of the deferral.
  std::size_t kind = not_kept;
  int first_full = 0, end_full = never;  // The policy years that are paid in full.
  Part head, tail;                       // What comes before and after those.
};

// Threads may share it.
class Status {
 public:
  // `cache_budget` counts down the tables of F_n that may still be kept, and must outlive the status.
  Status(Piecewise discounted, double rising, std::atomic<long>& cache_budget, double impossible = infinity)
      : discounted_(std::move(discounted)),
        years_(static_cast<int>(discounted_.end() + same_date) + 1),
        rising_(rising),
        impossible_(impossible),
        cache_budget_(cache_budget) {}

  [[nodiscard]] const Piecewise& discounted() const { return discounted_; }

  // The first date at which survival rises, or infinity.
  [[nodiscard]] double rising() const { return rising_; }

  // The first date at which two lives survive together visibly more often than one of them does, or infinity.
  [[nodiscard]] double impossible() const { return impossible_; }

  // Per unit of amount.
  [[nodiscard]] Estimate value(const PolicyYears& payments) const;

 private:
  [[nodiscard]] Estimate sum_year(std::size_t& piece, const PolicyYears& payments, int year,
                                  const Periods& periods) const;
  [[nodiscard]] const Estimate* yearly(const PolicyYears& payments, int first, int last) const;
  void tabulate(const PolicyYears& payments, int first, int last, Estimate* years) const;

  Piecewise discounted_;
  int years_;
  double rising_, impossible_;
  std::atomic<long>& cache_budget_;
  std::array<Lazy<std::vector<Estimate>>, PolicyYears::kept_kinds> tables_;
};

}  // namespace fracmort
