// A right-continuous step function of time: forward rates, a table's force of mortality, a price of risk.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace fracmort {

class StepFunction {
 public:
  // Each level holds from its start to the next, and the last for ever. The first start is 0.
  StepFunction(std::vector<double> starts, std::vector<double> levels)
      : starts_(std::move(starts)), levels_(std::move(levels)), integrals_(starts_.size()) {
    if (starts_.empty() || starts_.size() != levels_.size() || starts_[0] != 0 ||
        std::adjacent_find(starts_.begin(), starts_.end(), std::greater_equal<>()) != starts_.end()) {
      refuse("a step function needs one level for each start, and starts that increase from 0");
    }
    for (std::size_t i = 1; i < starts_.size(); ++i) {
      integrals_[i] = integrals_[i - 1] + levels_[i - 1] * (starts_[i] - starts_[i - 1]);
      is_yearly_ = is_yearly_ && std::abs(starts_[i] - std::round(starts_[i])) < same_date;
    }
  }

  [[nodiscard]] double operator()(double time) const { return levels_[step(time)]; }

  // The integral from 0, with the level as its slope.
  [[nodiscard]] LogTerm integral(double time) const {
    const std::size_t i = step(time);
    return LogTerm::exact(integrals_[i] + levels_[i] * (time - starts_[i]), levels_[i]);
  }

  // The first start after `time`, or infinity.
  [[nodiscard]] double next_start(double time) const {
    const std::size_t next = step(time) + 1;
    return next < starts_.size() ? starts_[next] : infinity;
  }

  // Whether every step starts at a whole year.
  [[nodiscard]] bool is_yearly() const { return is_yearly_; }

 private:
  [[nodiscard]] std::size_t step(double time) const {
    // Tables and most curves have a step for each year.
    if (time >= 0 && time < static_cast<double>(static_cast<int>(starts_.size()) - 1)) {
      const auto year = static_cast<std::size_t>(static_cast<int>(time));
      if (starts_[year] <= time && time < starts_[year + 1]) return year;
    }
    return static_cast<std::size_t>(std::upper_bound(starts_.begin() + 1, starts_.end(), time) - starts_.begin()) - 1;
  }

  std::vector<double> starts_, levels_, integrals_;
  bool is_yearly_ = true;
};

}  // namespace fracmort
