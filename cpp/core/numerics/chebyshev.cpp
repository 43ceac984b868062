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

ChebyshevSeries ChebyshevSeries::through(const Estimate* values) {
  const auto& transform = chebyshev().transform;
  Row terms{};
  double size = 0, noise = 0;
  for (std::size_t j = 0; j < points; ++j) {
    size = std::max(size, std::abs(values[j].value));
    noise = std::max(noise, values[j].error);
    for (std::size_t k = 0; k < points; ++k) terms[k] += transform[j][k] * values[j].value;
  }
  return {terms, size, noise};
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
  for (std::size_t k = 0; k < kept; ++k) {
    for (std::size_t n = 0; n < points; ++n) row[n] += terms[k] * power[k][n];
  }
  return row;
}

double ChebyshevSeries::error(std::size_t kept) const {
  constexpr double lebesgue = 2.4;  // The most by which interpolation at these points magnifies their errors.
  return bound_from(kept) + tail() + lebesgue * noise + rounding * size;
}

}  // namespace fracmort
