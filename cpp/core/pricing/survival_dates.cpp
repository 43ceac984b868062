#include "core/pricing/survival_dates.hpp"

#include "core/base/parallel.hpp"
#include "core/law/rise.hpp"

namespace fracmort {

void SurvivalDates::begin(bool same_model, bool one_model, std::size_t payoffs) {
  constexpr std::size_t most_kept = 16384;  // More would not be found again, with so few slots.

  const bool continues = same_model && one_model && one_model_;
  if (!continues || points_.size() > most_kept) points_.clear();
  times_.resize(points_.size());
  members_.resize(points_.size());
  one_model_ = one_model;
  shared_ = continues || (one_model && payoffs > 1);
  if (shared_) places_.resize(std::size_t{1} << slot_bits);
}

void SurvivalDates::compute(Survival& survival, const Variations& variations) {
  const std::size_t done = points_.size();
  for_each_block_of(times_.size() - done, [&](std::size_t first, std::size_t count) {
    if (first > 0) checkpoint();
    first += done;
    Variations::Store store;
    const Maturities some{count, one_each(&times_[first]), same_for_all(allowed_),
                          variations.gathered({&members_[first], count}, store)};
    LogTerms logs;
    Numbers values;
    survival.log_means(some, Slope::sign, logs);
    exponentiate(logs.value, count, values);
    std::array<Point, block_size> points;
    for (std::size_t i = 0; i < count; ++i) {
      LogTerm log = term_of(logs, i);
      if (values[i] * log.quadrature > allowed_) {
        const double tighter = allowed_ / values[i];
        LogTerms again;
        survival.log_means({1, same_for_all(some.years[i]), same_for_all(tighter), some.variations.from(i)},
                           Slope::sign, again);
        log = term_of(again, 0);
        values[i] = std::exp(log.value);
      }
      points[i] = {exponential_of(log, values[i]), rises_visibly(log, tolerance_)};
    }
    points_.insert(points_.end(), points.begin(), points.begin() + count);
  });
}

}  // namespace fracmort
