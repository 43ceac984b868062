// Constants, and numbers that carry their own error.
#pragma once

#include <cmath>
#include <limits>

namespace fracmort {

constexpr double pi = 3.14159265358979323846;
constexpr double infinity = std::numeric_limits<double>::infinity();

// The relative rounding error allowed for in a computed term: a few dozen operations' worth.
constexpr double rounding = 16 * std::numeric_limits<double>::epsilon();

// That of a sum of exponentials whose sizes add up to `magnitude`. An exponent of this size is itself rounded, by twice
// epsilon of itself.
template <class Number>
Number exponential_sum_rounding(Number magnitude, Number exponent) {
  return rounding / 8 * magnitude * (8 + exponent);
}

// Dates closer than this, in years, are one date that was reached by two different sums.
constexpr double same_date = 1e-9;

struct Estimate {
  double value = 0;
  double error = 0;

  void add(double weight, const Estimate& part) {
    value += weight * part.value;
    error += std::abs(weight) * part.error;
  }
};

// A number whose only error is rounding.
inline Estimate certainly(double value) { return {value, rounding * std::abs(value)}; }

// A part of a log survival probability, or a vector of them.
template <class Number>
struct BasicLogTerm {
  Number value = 0;
  Number slope = 0;       // The derivative by the maturity.
  Number quadrature = 0;  // The error that a finer rule would remove.
  Number size = 0;        // The summands' absolute values, which set the rounding error.

  static BasicLogTerm exact(Number value, Number slope = 0) {
    using std::abs;
    return {value, slope, 0, abs(value)};
  }

  [[nodiscard]] Number error() const { return quadrature + rounding * size; }

  friend BasicLogTerm operator+(const BasicLogTerm& a, const BasicLogTerm& b) {
    return {a.value + b.value, a.slope + b.slope, a.quadrature + b.quadrature, a.size + b.size};
  }

  friend BasicLogTerm operator-(const BasicLogTerm& a, const BasicLogTerm& b) {
    return {a.value - b.value, a.slope - b.slope, a.quadrature + b.quadrature, a.size + b.size};
  }

  friend BasicLogTerm operator*(Number factor, const BasicLogTerm& a) {
    using std::abs;
    return {factor * a.value, factor * a.slope, abs(factor) * a.quadrature, abs(factor) * a.size};
  }
};

using LogTerm = BasicLogTerm<double>;

// The exponential of a logarithm, which the caller gives as `value`, with its error.
inline Estimate exponential_of(const LogTerm& log, double value) {
  return {value, value > 0 ? value * (log.error() + rounding) : 0};
}

}  // namespace fracmort
