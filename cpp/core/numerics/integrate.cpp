#include "core/numerics/integrate.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace fracmort {
namespace {

constexpr std::size_t intervals = 16;
constexpr int most_splits = 400;  // Bounds the time spent on noise. The error that is left is reported.

struct ClenshawCurtis {
  ClenshawCurtis() {
    for (std::size_t j = 0; j <= intervals; ++j) {
      const double angle = pi * static_cast<double>(j) / intervals, ends = j % intervals == 0 ? 0.5 : 1;
      node[j] = (1 - std::cos(angle)) / 2;
      fine[j] = ends * weight(intervals, angle);
      coarse[j] = j % 2 == 0 ? ends * weight(intervals / 2, angle) : 0;
    }
  }

  static double weight(int n, double angle) {
    double sum = 1;
    for (int k = 2; k <= n; k += 2) sum -= (k == n ? 1 : 2) * std::cos(k * angle) / (k * k - 1);
    return sum / n;
  }

  std::array<double, intervals + 1> node{}, fine{}, coarse{};
};

Estimate subdivide(const BlockFunction& integrand, double from, double to, double allowed, int& splits) {
  static const ClenshawCurtis rule;
  const double length = to - from;
  std::array<double, intervals + 1> times;
  std::array<Estimate, intervals + 1> points;
  for (std::size_t j = 0; j <= intervals; ++j) times[j] = from + length * rule.node[j];
  integrand(times.data(), times.size(), points.data());
  Estimate sum;
  double coarse = 0;
  for (std::size_t j = 0; j <= intervals; ++j) {
    sum.add(length * rule.fine[j], points[j]);
    coarse += length * rule.coarse[j] * points[j].value;
  }
  const double change = std::abs(sum.value - coarse);
  if (!(change > std::max(allowed, sum.error + rounding * std::abs(sum.value))) || ++splits > most_splits) {
    return {sum.value, sum.error + change};
  }
  // Halves get a little more than half the allowance, as the difference far overstates the finer rule's error.
  const double middle = from + length / 2;
  sum = subdivide(integrand, from, middle, 0.55 * allowed, splits);
  sum.add(1, subdivide(integrand, middle, to, 0.55 * allowed, splits));
  return sum;
}

}  // namespace

Estimate integrate(const BlockFunction& integrand, double from, double to, double tolerance) {
  int splits = 0;
  return subdivide(integrand, from, to, tolerance * (to - from), splits);
}

}  // namespace fracmort
