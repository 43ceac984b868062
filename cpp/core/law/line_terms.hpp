// The points of a vertical line's upper half, stored so that each strike costs one complex exponential a point.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <memory>

#include "core/base/numbers.hpp"
#include "simd/kernels.hpp"

namespace fracmort {

class LineTerms {
 public:
  // Each is a row of real parts and one of imaginary parts. A point's term is the real part of its weight times
  // e^(exponent + place shift). It is also summed times each later row.
  enum Row : std::size_t { place, exponent, weight, slope, cosine_probe, sine_probe, second_cut, third_cut, rows };
  static_assert(rows == weight + simd::factor_count);

  struct Sums {
    std::array<double, simd::factor_count> all;
    double rounding;  // The rounding error of the terms' own sum.

    [[nodiscard]] double operator[](Row row) const { return all[row - weight]; }
  };

  // Make room for so many points, a multiple of the vector padding. They start unset.
  void reset(std::size_t size) {
    size_ = size;
    stride_ = size + simd::padding;  // Rows a power of two apart would compete for the same cache lines.
    if (stride_ <= room_) return;
    numbers_.reset(new double[2 * rows * stride_]);
    room_ = stride_;
  }

  double* real(Row row) { return &numbers_[2 * row * stride_]; }
  double* imaginary(Row row) { return real(row) + stride_; }
  simd::Rows from(Row row) { return {real(row), stride_}; }

  // `shift` is y0 - k. For a very active driver y0 lies far above the bulk, and u shift cancels against the exponent.
  Sums at(double shift) {
    Sums sums{};
    const double magnitude = simd::kernels().exponential_sums(from(place), size_, shift, sums.all.data());
    const double reach = std::abs(real(place)[0]) + 4 * std::abs(imaginary(place)[1]);
    sums.rounding = exponential_sum_rounding(magnitude, std::abs(reach * shift));
    return sums;
  }

 private:
  std::unique_ptr<double[]> numbers_;  // Not a vector, which would spend a tenth of a price on setting it to zero.
  std::size_t room_ = 0, stride_ = 0, size_ = 0;
};

}  // namespace fracmort
