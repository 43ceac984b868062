#include "core/numerics/barycentric.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/numbers.hpp"

namespace fracmort {

Barycentric::Barycentric(std::vector<double> wanted, std::size_t most) : points_(std::move(wanted)) {
  std::sort(points_.begin(), points_.end());
  points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
  if (points_.size() <= most) return;
  const double from = points_.front(), span = points_.back() - from;
  points_.resize(most);
  for (std::size_t k = 0; k < most; ++k)
    points_[k] = from + span * (1 - std::cos(pi * static_cast<double>(k) / static_cast<double>(most - 1))) / 2;
}

std::vector<double> Barycentric::weights(double place) const {
  std::vector<double> all(points_.size());
  if (const auto at = std::find(points_.begin(), points_.end(), place); at != points_.end()) {
    all[static_cast<std::size_t>(at - points_.begin())] = 1;
    return all;
  }
  double sum = 0;
  for (std::size_t k = 0; k < all.size(); ++k)
    sum += all[k] = (k % 2 == 0 ? 1 : -1) * (k == 0 || k + 1 == all.size() ? 0.5 : 1) / (place - points_[k]);
  for (double& each : all) each /= sum;
  return all;
}

}  // namespace fracmort
