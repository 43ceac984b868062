#include "core/books/risk/trend/date_grid.hpp"

#include <algorithm>

#include "core/books/risk/trend/time_grids.hpp"

namespace fracmort {

DateGrid::DateGrid(double end) {
  for (int month = 0; years_.size() < 4 || years_[years_.size() - 2] <= end;) {
    years_.push_back(month / 12.0);
    month += step_after(month, date_spacing);
  }
  for (int month = 0; month <= 12 * end; ++month) {
    const double time = month / 12.0;
    const auto next = static_cast<std::size_t>(std::upper_bound(years_.begin(), years_.end(), time) - years_.begin());
    Stencil stencil{std::max<std::size_t>(next, 2) - 2, {1, 1, 1, 1}};
    const double* at = &years_[stencil.first];
    for (std::size_t i = 0; i < 4; ++i) {
      for (std::size_t k = 0; k < 4; ++k) stencil.weight[i] *= k == i ? 1 : (time - at[k]) / (at[i] - at[k]);
    }
    stencils_.push_back(stencil);
  }
}

// Every date is a whole month, so the next month either shares this one's four dates, or is one of them.
DateGrid::Stencil DateGrid::stencil(double time) const {
  const std::size_t last = stencils_.size() - 1,
                    month = std::min(static_cast<std::size_t>(static_cast<int>(12 * time)), last);
  const double later = 12 * time - static_cast<int>(month);
  const Stencil& next = stencils_[std::min(month + 1, last)];
  Stencil own = stencils_[month];
  const std::size_t shift = next.first - own.first;
  for (std::size_t i = 0; i < 4; ++i)
    own.weight[i] += later * ((i < shift ? 0 : next.weight[i - shift]) - own.weight[i]);
  return own;
}

std::vector<double> DateGrid::weights(const std::vector<double>& values) const {
  std::vector<double> shared(years_.size());
  for (std::size_t month = 0; month < std::min(values.size(), stencils_.size()); ++month)
    stencils_[month].share(values[month], shared);
  return shared;
}

}  // namespace fracmort
