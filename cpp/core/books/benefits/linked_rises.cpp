#include "core/books/benefits/linked_rises.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace fracmort {

const Curve& LinkedRises::index(std::size_t number) const {
  if (number >= inflation_.indices.size()) refuse("a pension that follows inflation needs a curve for it");
  return inflation_.indices[number];
}

// A new series takes the place of the oldest.
LinkedRises::Series& LinkedRises::remembered(double origin, const Linking& linking) {
  for (Series& each : common_) {
    if (each.linking == linking && each.origin == origin) return each;
  }
  Series& oldest = common_[made_++ % common_.size()];
  oldest.count = 0;
  return oldest;
}

// Write the logarithm of an index at the origin and at each whole year after it.
void LinkedRises::write_log_levels(std::size_t number, double origin, Aligned& logs) {
  const Curve& curve = index(number);
  const auto log_index = [&](double date) {
    return date < 0 ? -date * curve.log_discount(1) : -curve.log_discount(date);
  };
  if (!curve.is_yearly() || origin < -1) {
    for (std::size_t year = 0; year < logs.size(); ++year) logs[year] = log_index(origin + static_cast<int>(year));
    return;
  }
  yearly_logs_.resize(inflation_.indices.size());
  std::vector<double>& yearly = yearly_logs_[number];
  const double before = std::floor(origin), part = origin - before;
  const std::size_t first = whole(before + 1);
  while (yearly.size() <= first + logs.size()) yearly.push_back(log_index(static_cast<int>(yearly.size()) - 1));
  const double* at = &yearly[first];
  for (std::size_t year = 0; year < logs.size(); ++year) logs[year] = at[year] + part * (at[year + 1] - at[year]);
}

void LinkedRises::fill(Series& series, std::size_t count) {
  const auto [link, number, floor, cap] = series.linking;
  const bool catches_up = link == Link::catch_up;
  Aligned& sizes = series.sizes;
  sizes.resize(padded(count));
  logs_.resize(sizes.size());
  write_log_levels(number, series.origin, logs_);
  if (catches_up) {  // The index must pass its highest level so far.
    for (std::size_t year = 1; year < logs_.size(); ++year) logs_[year] = std::max(logs_[year], logs_[year - 1]);
  }
  sizes[0] = 0;
  for (std::size_t year = 1; year < sizes.size(); ++year) sizes[year] = logs_[year] - logs_[year - 1];
  const double least = 1 + floor, most = 1 + cap, never_below = catches_up ? 1 : -infinity;
  if (inflation_.volatility > 0 && !catches_up) {
    simd::kernels().limited_means(sizes.data(), sizes.size(), least, most, inflation_.volatility);
  } else {
    simd::kernels().exponentials(sizes.data(), sizes.size());
  }
  double size = sizes[0] = 1;
  for (std::size_t year = 1; year < sizes.size(); ++year)
    sizes[year] = size *= std::max(std::min(std::max(sizes[year], least), most), never_below);
  series.count = sizes.size();
}

Rises LinkedRises::of(const RiseRule& rule, double years, bool is_common) {
  const auto& [linking, origin, skipped, first_share] = rule;
  constexpr std::size_t spare = 4;  // The first and the last policy year may be parts, and the routes read two more.
  const std::size_t count = static_cast<std::size_t>(years) + spare;
  Series& series = is_common ? remembered(origin, linking) : own_;
  if (!is_common || series.count < skipped + count) {
    series.count = 0;  // In case the index is refused.
    series.linking = linking;
    series.origin = origin;
    fill(series, skipped + count);
  }
  return Rises(&series.sizes[skipped], count).with_first_share(first_share);
}

}  // namespace fracmort
