#include "core/numerics/tridiagonal.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>

namespace fracmort {
namespace {

// A shifted step on the rows from `top` to `last`. `squares` are those of the entries beside the diagonal.
void qr_sweep(double* diagonal, double* squares, std::size_t top, std::size_t last) {
  constexpr double tiny = 1e-60;  // A pivot can be exactly 0.

  const double half_gap = (diagonal[last - 1] - diagonal[last]) / 2, coupling = squares[last - 1];
  const double shift =
      diagonal[last] - coupling / (half_gap + std::copysign(std::sqrt(half_gap * half_gap + coupling), half_gap));
  double rotated = diagonal[top] - shift, pivot = rotated * rotated, sine = 0;  // The last two are squares.
  for (std::size_t i = top; i < last; ++i) {
    if (pivot < tiny * tiny) rotated = tiny, pivot = tiny * tiny;
    const double square = squares[i], radius = pivot + square, next = diagonal[i + 1], before = rotated;
    const double product = pivot * (next - shift) - square * before, inverse = 1 / radius;
    if (i > top) squares[i - 1] = sine * radius;
    sine = square * inverse;
    rotated = product * inverse;
    diagonal[i] = before + (next - rotated);
    pivot = product * product / (radius * pivot);
  }
  squares[last - 1] = sine * pivot;
  diagonal[last] = shift + rotated;
}

}  // namespace

std::vector<double> tridiagonal_eigenvalues(std::vector<double> diagonal, std::vector<double> beside) {
  constexpr double negligible = 1e-16;  // Of a square. To drop it moves an eigenvalue by this over the relative gap.

  for (double& entry : beside) entry *= entry;
  const auto splits = [&](std::size_t i) {
    return !(beside[i] > negligible * std::abs(diagonal[i] * diagonal[i + 1]));
  };
  for (std::size_t top = 0, end = diagonal.size(); top + 1 < end;) {
    if (splits(top)) {
      ++top;
    } else if (splits(end - 2)) {
      --end;
    } else {
      qr_sweep(diagonal.data(), beside.data(), top, end - 1);
    }
  }
  std::sort(diagonal.begin(), diagonal.end(), std::greater());
  return diagonal;
}

}  // namespace fracmort
