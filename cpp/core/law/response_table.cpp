#include "core/law/response_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace fracmort {
namespace {

// The relative error of a level's series. A short rule leaves out ten times as much at its ends in any case.
double series_error(int level) { return level == 0 ? 3e-11 : level < TanhSinhRule::short_levels ? 1e-12 : 1e-16; }

}  // namespace

int ResponseTable::later_range(double growth) {
  Kernel::terms(growth);  // Refuses one beyond the kernel's limit.
  return std::ilogb(std::nextafter(growth, 0.0) / first_limit) + 1;
}

std::pair<double, double> ResponseTable::growths(int range) {
  if (range == 0) return {0, first_limit};
  const double limit = std::ldexp(first_limit, range);
  return {std::nextafter(limit / 2, limit), std::min(limit, Kernel::most_growth)};
}

ResponseTable::ResponseTable(const Key& key) : key_(key), kernel_(key.hurst), rule_(kernel_.order(), key.level) {
  if (key.range == no_series) return;
  const double limit = growths(key.range).second;
  const simd::Tabulation work{&kernel_.constants(), Kernel::terms(limit), limit, series_error(key.level)};
  first_.resize(rule_.size);
  aged_.rows.reserve(work.terms * rule_.size);
  aged_.starts.reserve(rule_.size / simd::padding + 1);
  std::array<double, simd::most_coefficients * simd::padding> aged, weighted;
  for (std::size_t node = 0; node < rule_.size; node += simd::padding) {
    const simd::TabulatedRows rows = simd::kernels().tabulate(work, &rule_.x[node], &rule_.y[node], &first_[node],
                                                              aged.data(), key.elastic ? weighted.data() : nullptr);
    aged_.append(aged.data(), rows.aged);
    if (key.elastic) weighted_.append(weighted.data(), rows.weighted);
  }
}

void ResponseTable::Series::append(const double* group, std::size_t count) {
  if (starts.empty()) starts.push_back(0);
  rows.insert(rows.end(), group, group + count * simd::padding);
  starts.push_back(starts.back() + count);
}

void ResponseTable::supply(simd::Responses& responses) const {
  responses.order = kernel_.order();
  responses.kernel = first_.data();
  responses.aged = {aged_.rows.data(), aged_.starts.data()};
  responses.weighted = {weighted_.rows.data(), weighted_.starts.data()};
  responses.series_error = key_.level < TanhSinhRule::short_levels ? series_error(key_.level) : 0;
}

const std::shared_ptr<const ResponseTable>& ResponseTable::of(const Key& key) {
  const auto fits = [&](const std::shared_ptr<const ResponseTable>& table) {
    return table && table->key_.hurst == key.hurst && table->key_.level == key.level &&
           table->key_.range == key.range && (table->key_.elastic || !key.elastic);
  };
  constexpr std::size_t remembered = 32;  // The levels and ranges that a few values of H need at once.
  thread_local std::vector<std::shared_ptr<const ResponseTable>> recent(remembered);
  const auto found = std::find_if(recent.begin(), recent.end() - 1, fits);
  if (!fits(*found)) *found = std::make_shared<const ResponseTable>(key);
  std::rotate(recent.begin(), found, found + 1);
  return recent.front();
}

}  // namespace fracmort
