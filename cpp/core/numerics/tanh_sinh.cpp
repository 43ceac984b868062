#include "core/numerics/tanh_sinh.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "core/base/numbers.hpp"

namespace fracmort {
namespace {

// log(x / y) = shift + steepness sinh(s) + slope s, on equal steps of s.
struct NodeSpacing {
  double steepness, slope, shift;
  double early_digits, late_digits;  // The ends leave out 10^-early of the integral of x^-d, and a length of 10^-late.

  [[nodiscard]] double solve(double log_odds) const {
    double s = std::asinh((log_odds - shift) / steepness);
    for (int step = 0; step < 4 && slope > 0; ++step) {
      const double rise = std::exp(s) / 2, fall = 1 / (4 * rise);
      s -= (shift + steepness * (rise - fall) + slope * s - log_odds) / (steepness * (rise + fall) + slope);
    }
    return s;
  }
};

// Those of the short levels are not derived. They were searched for, to pass the most survival probabilities and
// options at 1e-9 while the error estimate stays above the true error. The last is the classical rule.
constexpr std::array<NodeSpacing, TanhSinhRule::short_levels + 1> spacings{
    {{1.1, 0.8, -0.5, 9.5, 3.8}, {1.6, 0.6, -0.45, 11, 4.3}, {2.7, 0, -0.1, 12, 5}, {pi, 0, 0, 15, 13}}};

}  // namespace

TanhSinhRule::TanhSinhRule(double d, int level)
    : size(size_at(level)), x(size), y(size), weight(size), cosine(size), sine(size) {
  const NodeSpacing& spacing = spacings[static_cast<std::size_t>(std::min(level, short_levels))];
  const double early = std::log(10.0) * spacing.early_digits, late = std::log(10.0) * spacing.late_digits;
  const double first = spacing.solve(-early / (1 - d)),
               step = (spacing.solve(late) - first) / static_cast<double>(size);
  const std::complex<double> turn = std::polar(1.0, 2 * pi * 7 / 16);
  std::complex<double> wave;
  for (std::size_t j = 0; j < size; ++j) {
    const double s = first + (static_cast<double>(j) + 0.5) * step, rise = std::exp(s) / 2, fall = 1 / (4 * rise);
    const double odds = std::exp(spacing.shift + spacing.steepness * (rise - fall) + spacing.slope * s);
    y[j] = 1 / (1 + odds);
    x[j] = odds * y[j];
    weight[j] = step * (spacing.steepness * (rise + fall) + spacing.slope) * x[j] * y[j];
    wave = j % 16 == 0 ? 1 : wave * turn;
    cosine[j] = weight[j] * wave.real();
    sine[j] = weight[j] * wave.imag();
  }
  before_first = std::exp(-early) / (1 - d) * std::pow(x.front(), d);
  after_last = std::exp(-late);
  after_vanishing = after_last / (2 + d) * std::pow(after_last / y.back(), 1 + d);
}

TanhSinhRule TanhSinhRule::logarithmic(double offset) const {
  TanhSinhRule mapped = *this;
  const double length = std::log1p(1 / offset);
  for (std::size_t j = 0; j < size; ++j) {
    mapped.x[j] = offset * std::expm1(length * x[j]);
    mapped.y[j] = -(1 + offset) * std::expm1(-length * y[j]);
    const double stretch = length * (mapped.x[j] + offset);
    mapped.weight[j] *= stretch;
    mapped.cosine[j] *= stretch;
    mapped.sine[j] *= stretch;
  }
  mapped.before_first *= length * (mapped.x.front() + offset);
  mapped.after_last *= length * (1 + offset);
  mapped.after_vanishing *= length * (1 + offset);
  return mapped;
}

}  // namespace fracmort
