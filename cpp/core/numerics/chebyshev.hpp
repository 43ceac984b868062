// The polynomial of degree 9 through a function's values at the Chebyshev points of a span, both ends among them.
#pragma once

#include <array>
#include <cstddef>

#include "core/base/numbers.hpp"

namespace fracmort {

// In the variable that runs from -1 to 1 over the span.
struct ChebyshevSeries {
  static constexpr std::size_t points = 10;
  using Row = std::array<double, points>;

  // In increasing order.
  static Row nodes(double from, double to);

  static ChebyshevSeries through(const Estimate* values);

  // Given the coefficients of its powers.
  static double polynomial(const Row& c, double x) {
    const double x2 = x * x, x4 = x2 * x2;
    return (c[0] + c[1] * x + x2 * (c[2] + c[3] * x)) +
           x4 * ((c[4] + c[5] * x + x2 * (c[6] + c[7] * x)) + x4 * (c[8] + c[9] * x));
  }

  // The last two terms, which overstate the error of interpolating a smooth function.
  [[nodiscard]] double tail() const;

  // The most that the terms from this one on can add.
  [[nodiscard]] double bound_from(std::size_t term) const;

  // Of the first so many terms, the coefficients of the powers, and the error.
  [[nodiscard]] Row powers(std::size_t kept = points) const;
  [[nodiscard]] double error(std::size_t kept = points) const;

  Row terms{};
  double size = 0, noise = 0;  // The largest of the values, and of their errors.
};

}  // namespace fracmort
