#include "core/numerics/piecewise.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

constexpr std::size_t points = Piecewise::points, degree = points - 1;
constexpr int most_halvings = 200;  // Enough to close in on several layers, each from years down to `shortest`.
constexpr double shortest = 16 * same_date;
constexpr double lebesgue = 2.4;  // The most by which interpolation at these points magnifies their errors.

using Row = std::array<double, points>;

struct Chebyshev {
  Chebyshev() {
    const auto halved = [](std::size_t i) { return i % degree == 0 ? 0.5 : 1; };
    for (std::size_t j = 0; j < points; ++j) {
      const double angle = pi * static_cast<double>(j) / degree;
      node[j] = std::cos(angle);
      for (std::size_t k = 0; k < points; ++k) {
        transform[k][j] = 2.0 / degree * halved(j) * halved(k) * std::cos(static_cast<double>(k) * angle);
      }
    }
    power[0][0] = power[1][1] = 1;
    for (std::size_t k = 2; k < points; ++k) {
      for (std::size_t n = 0; n <= k; ++n) power[k][n] = (n > 0 ? 2 * power[k - 1][n - 1] : 0) - power[k - 2][n];
    }
  }

  Row node{};
  std::array<Row, points> transform{}, power{};  // Values to the coefficient of T_k, and T_k in powers of x.
};

double polynomial(const Row& c, double x) {
  const double x2 = x * x, x4 = x2 * x2;
  return (c[0] + c[1] * x + x2 * (c[2] + c[3] * x)) +
         x4 * ((c[4] + c[5] * x + x2 * (c[6] + c[7] * x)) + x4 * (c[8] + c[9] * x));
}

}  // namespace

void Piecewise::extend(const BlockFunction& function, double to, double relative, double absolute) {
  int splits = 0;
  fit(function, end(), to, relative, absolute, splits);
}

void Piecewise::fit(const BlockFunction& function, double from, double to, double relative, double absolute,
                    int& splits) {
  static const Chebyshev chebyshev;
  const double middle = (from + to) / 2, half = (to - from) / 2;
  Row nodes, values{}, series{};
  for (std::size_t j = 0; j < points; ++j) nodes[j] = std::clamp(middle + half * chebyshev.node[j], from, to);
  std::array<Estimate, points> found;
  function(nodes.data(), points, found.data());
  double size = 0, noise = 0;
  for (std::size_t j = 0; j < points; ++j) {
    values[j] = found[j].value;
    size = std::max(size, std::abs(found[j].value));
    noise = std::max(noise, found[j].error);
  }
  for (std::size_t k = 0; k < points; ++k) {
    for (std::size_t j = 0; j < points; ++j) series[k] += chebyshev.transform[k][j] * values[j];
  }
  const double tail = std::abs(series[degree]) + std::abs(series[degree - 1]);
  if (tail > std::max({relative * size, absolute, noise}) && half > shortest && ++splits <= most_halvings) {
    fit(function, from, middle, relative, absolute, splits);
    fit(function, middle, to, relative, absolute, splits);
    return;
  }
  Piece piece{to, middle, half > 0 ? 1 / half : 0, tail + lebesgue * noise + rounding * size, {}};
  for (std::size_t k = 0; k < points; ++k) {
    for (std::size_t n = 0; n <= k; ++n) piece.power[n] += series[k] * chebyshev.power[k][n];
  }
  pieces_.push_back(piece);
}

std::size_t Piecewise::find(double x) const {
  const auto before = [x](const Piece& piece) { return piece.to < x - same_date; };
  return static_cast<std::size_t>(std::partition_point(pieces_.begin(), pieces_.end(), before) - pieces_.begin());
}

Estimate Piecewise::sum(std::size_t& piece, double first, double step, int count) const {
  Estimate total;
  const double per_unit = 1 / step;
  for (int done = 0; done < count && piece < pieces_.size(); ++piece) {
    const Piece& p = pieces_[piece];
    const double reach = (p.to + same_date - first) * per_unit;
    if (reach < done) continue;
    const int until = reach < count ? static_cast<int>(reach) + 1 : count;
    const double start = (first - p.middle) * p.scale, stride = step * p.scale;
    for (int k = done; k < until; ++k) total.value += polynomial(p.power, start + k * stride);
    total.error += (until - done) * p.error;
    if (until == count) break;
    done = until;
  }
  return total;
}

Estimate Piecewise::integral(std::size_t& piece, double from, double to) const {
  Estimate total;
  for (; from < to && piece < pieces_.size(); ++piece) {
    const Piece& p = pieces_[piece];
    if (p.to <= from) continue;
    Row primitive{};
    for (std::size_t n = 0; n < points; ++n) primitive[n] = p.power[n] * (1.0 / static_cast<double>(n + 1));
    const auto up_to = [&](double x) { return (x - p.middle) * polynomial(primitive, (x - p.middle) * p.scale); };
    const double until = std::min(to, p.to);
    total.value += up_to(until) - up_to(from);
    total.error += (until - from) * p.error;
    if (until == to) break;
    from = until;
  }
  return total;
}

}  // namespace fracmort
