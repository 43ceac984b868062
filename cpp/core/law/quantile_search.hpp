// Newton's method for the logarithm of a quantile, a step at a time, so that a block's searches can go side by side.
// It is kept inside a bracket that starts from Cantelli's bound below and a Gaussian bound above.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/error.hpp"
#include "core/law/fourier.hpp"

namespace fracmort {

class QuantileSearch {
 public:
  QuantileSearch() = default;

  QuantileSearch(const IndexLaw& law, double probability, double tolerance)
      : probability_(probability), tolerance_(tolerance) {
    const Exponent moments = law.exponent(0.0);
    const double mean = law.jump_free_log_survival + moments.slope, deviation = std::sqrt(moments.curvature);
    finite_result(mean + deviation);
    const double reach = 2 * std::sqrt(-2 * std::log1p(-probability));
    low_ = mean - 2 * deviation * std::sqrt((1 - probability) / probability);
    high_ = std::min(mean + reach * deviation, law.jump_free_log_survival + reach * std::sqrt(law.variance));
    trial_ = std::min(mean, (low_ + high_) / 2);
    stride_ = high_ - low_;
  }

  [[nodiscard]] bool done() const {
    return found_ || !(high_ - low_ > bracket_share * tolerance_ + rounding * std::abs(trial_));
  }
  [[nodiscard]] double trial() const { return trial_; }
  [[nodiscard]] Estimate result() const { return found_.value_or(Estimate{std::exp(high_), width_}); }

  // Take the digital at the trial.
  void learn(const Tail& tail) {
    const double excess = 1 - tail.value - probability_, newton = trial_ - excess / tail.slope;
    if (std::isnan(excess)) {
      found_ = {excess, infinity};
    } else if (std::abs(excess) <= std::max(tail.error(), negligible_share * tolerance_)) {
      found_ = {std::exp(inside(newton) ? newton : trial_),
                (std::abs(excess) + tail.error()) / std::max(1.0, tail.slope)};
    } else {
      (excess > 0 ? high_ : low_) = trial_;
      const double next = inside(newton) && std::abs(newton - trial_) < stride_ / 2 ? newton : (low_ + high_) / 2;
      stride_ = std::abs(next - trial_);
      trial_ = next;
      width_ = high_ - low_;
    }
  }

 private:
  static constexpr double negligible_share = 0.01;
  static constexpr double bracket_share = 1e-3;  // The bracket must be this much narrower, as the density can be large.

  [[nodiscard]] bool inside(double point) const { return point > low_ && point < high_; }

  double probability_ = 0, tolerance_ = 0;
  double low_ = 0, high_ = 0, trial_ = 0, stride_ = 0, width_ = 0;
  std::optional<Estimate> found_;
};

}  // namespace fracmort
