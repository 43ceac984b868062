#include "core/numerics/chebyshev.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

struct ChebyshevConstants {
  static constexpr std::size_t points = ChebyshevSeries::points, degree = points - 1;

  ChebyshevConstants() {
    const auto halved = [](std::size_t i) { return i % degree == 0 ? 0.5 : 1; };
    for (std::size_t j = 0; j < points; ++j) {
      const double angle = pi * static_cast<double>(degree - j) / degree;
      node[j] = std::cos(angle);
      for (std::size_t k = 0; k < points; ++k) {
        transform[j][k] = 2.0 / degree * halved(j) * halved(k) * std::cos(static_cast<double>(k) * angle);
      }
    }
    power[0][0] = power[1][1] = 1;
    for (std::size_t k = 2; k < points; ++k) {
      for (std::size_t n = 0; n <= k; ++n) power[k][n] = (n > 0 ? 2 * power[k - 1][n - 1] : 0) - power[k - 2][n];
    }
  }

  ChebyshevSeries::Row node{};
  std::array<ChebyshevSeries::Row, points> transform{}, power{};  // From a value to the terms, and a term to powers.
};

const ChebyshevConstants& chebyshev() {
  static const ChebyshevConstants constants;
  return constants;
}

}  // namespace

ChebyshevSeries::Row ChebyshevSeries::nodes(double from, double to) {
  Row row = chebyshev().node;
  for (double& x : row) x = std::clamp((from + to) / 2 + (to - from) / 2 * x, from, to);
  return row;
}

// The points are symmetric, so the even terms need only the sums of opposite values, and the odd ones their
// differences.
ChebyshevSeries ChebyshevSeries::through(const Estimate* values) {
  const auto& transform = chebyshev().transform;
  ChebyshevSeries series;
  for (std::size_t j = 0; j < points / 2; ++j) {
    const Estimate &left = values[j], &right = values[points - 1 - j];
    series.size = std::max(series.size, std::max(std::abs(left.value), std::abs(right.value)));
    series.noise = std::max(series.noise, std::max(left.error, right.error));
    const double sum = left.value + right.value, difference = left.value - right.value;
    for (std::size_t k = 0; k < points; k += 2) {
      series.terms[k] += transform[j][k] * sum;
      series.terms[k + 1] += transform[j][k + 1] * difference;
    }
  }
  return series;
}

double ChebyshevSeries::tail() const { return bound_from(points - 2); }

double ChebyshevSeries::bound_from(std::size_t term) const {
  double sum = 0;
  for (; term < points; ++term) sum += std::abs(terms[term]);
  return sum;
}

ChebyshevSeries::Row ChebyshevSeries::powers(std::size_t kept) const {
  const auto& power = chebyshev().power;
  Row row{};
  for (std::size_t n = 0; n < points; ++n) {
    for (std::size_t k = n; k < points; k += 2)
      row[n] += k < kept ? terms[k] * power[k][n] : 0;  // No other term has it.
  }
  return row;
}

double ChebyshevSeries::error(std::size_t kept) const {
  constexpr double lebesgue = 2.4;  // The most by which interpolation at these points magnifies their errors.
  return bound_from(kept) + tail() + lebesgue * noise + rounding * size;
}

}  // namespace fracmort
