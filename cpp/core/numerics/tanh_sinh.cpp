#include "core/numerics/tanh_sinh.hpp"

#include <complex>

namespace fracmort {

// x = 1 / (1 + e^(-pi sinh s)), on equal steps of s. The ends left out hold 1e-15 of the integral of x^-d, and a
// length of 1e-13 at 1, where most integrands also vanish; on the short levels, 1e-11 and 1e-5.
TanhSinhRule::TanhSinhRule(double d, int level)
    : size(size_at(level)), x(size), y(size), weight(size), cosine(size), sine(size) {
  const bool wide = level >= short_levels;
  const double first = -std::asinh(std::log(wide ? 1e15 : 1e11) / ((1 - d) * pi)),
               last = std::asinh(std::log(wide ? 1e13 : 1e5) / pi);
  const double step = (last - first) / static_cast<double>(size);
  const std::complex<double> turn = std::polar(1.0, 2 * pi * 7 / 16);
  std::complex<double> wave;
  for (std::size_t j = 0; j < size; ++j) {
    const double rise = std::exp(first + (static_cast<double>(j) + 0.5) * step);
    const double odds = std::exp(pi / 2 * (rise - 1 / rise));
    y[j] = 1 / (1 + odds);
    x[j] = odds * y[j];
    weight[j] = step * pi / 2 * (rise + 1 / rise) * x[j] * y[j];
    wave = j % 16 == 0 ? 1 : wave * turn;
    cosine[j] = weight[j] * wave.real();
    sine[j] = weight[j] * wave.imag();
  }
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
  return mapped;
}

}  // namespace fracmort
