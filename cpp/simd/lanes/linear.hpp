// Linear algebra, for the lift and for paths.
//
// Eigen is compiled for the oldest instruction set only, at which these loops take four times as long.
#pragma once

#include "simd/kernels.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

template <std::size_t rows>
XSIMD_INLINE void dot_rows(const double* data, std::size_t stride, std::size_t size, const double* x, double* out) {
  Real sum[rows];
  for (std::size_t r = 0; r < rows; ++r) sum[r] = 0;
  for (std::size_t j = 0; j < size; j += width) {
    const Real factor = load(x + j);
    for (std::size_t r = 0; r < rows; ++r) sum[r] = fma(load(data + r * stride + j), factor, sum[r]);
  }
  if constexpr (rows == 1) *out = sum_of_lanes(sum[0]);
  for (std::size_t r = 0; r + width <= rows; r += width) sums_of_lanes(sum + r).store(out + r);
}

inline void multiply(Block block, const double* x, double* out) {
  std::size_t r = 0;
  for (; r + 8 <= block.rows; r += 8) dot_rows<8>(block.data + r * block.stride, block.stride, block.size, x, out + r);
  for (; r < block.rows; ++r) dot_rows<1>(block.data + r * block.stride, block.stride, block.size, x, out + r);
}

template <std::size_t rows>
XSIMD_INLINE void add_rows(const double* data, std::size_t stride, std::size_t size, const double* factors, double keep,
                           double* out) {
  Real factor[rows];
  for (std::size_t r = 0; r < rows; ++r) factor[r] = Real(factors[r]);
  for (std::size_t j = 0; j < size; j += width) {
    Real sum = keep * load(out + j);
    for (std::size_t r = 0; r < rows; ++r) sum = fma(factor[r], load(data + r * stride + j), sum);
    sum.store(out + j);
  }
}

inline void combine(Block block, const double* factors, double keep, double* out) {
  std::size_t r = 0;
  for (; r + 8 <= block.rows; r += 8, keep = 1) {
    add_rows<8>(block.data + r * block.stride, block.stride, block.size, factors + r, keep, out);
  }
  for (; r < block.rows; ++r, keep = 1) {
    add_rows<1>(block.data + r * block.stride, block.stride, block.size, factors + r, keep, out);
  }
}

FRACMORT_FLATTEN inline void accumulate(Block block, double factor, double growth, double* out) {
  for_each_run(block.size, [&](size_t j, auto sum) FRACMORT_FLATTEN {
    sum = sum.load(out + j);
    for (size_t r = 0; r < block.rows; ++r)
      sum = fma(growth, sum, factor * sum.load(block.data + r * block.stride + j));
    sum.store(out + j);
  });
}

template <std::size_t rows, std::size_t outputs>
XSIMD_INLINE void recur_rows(const Recursion& work, std::size_t first) {
  const std::size_t count = work.count, per_output = work.rank * count;
  const double *gains = work.gains + first * count, *readings = work.readings + first * count;
  for (std::size_t p = 0; p < padding; p += width) {
    double* states = work.states + first * padding + p;
    Real state[rows];
    for (std::size_t r = 0; r < rows; ++r) state[r] = load(states + r * padding);
    for (std::size_t n = 0; n < count; ++n) {
      const Real increment = load(work.increments + n * padding + p);
      for (std::size_t r = 0; r < rows; ++r) state[r] = fma(Real(gains[r * count + n]), increment, state[r]);
      for (std::size_t o = 0; o < outputs; ++o) {
        double* out = work.out + (o * count + n) * padding + p;
        Real sum = first == 0 ? Real(0.0) : load(out);
        for (std::size_t r = 0; r < rows; ++r) sum = fma(Real(readings[o * per_output + r * count + n]), state[r], sum);
        sum.store(out);
      }
    }
    for (std::size_t r = 0; r < rows; ++r) state[r].store(states + r * padding);
  }
}

template <std::size_t outputs>
void recur_with(const Recursion& work) {
  std::size_t r = 0;
  for (; r + 4 <= work.rank; r += 4) recur_rows<4, outputs>(work, r);
  for (; r < work.rank; ++r) recur_rows<1, outputs>(work, r);
}

inline void recur(const Recursion& work) {
  (work.outputs == 1 ? recur_with<1> : work.outputs == 2 ? recur_with<2> : recur_with<3>)(work);
}

// Eight sums are kept in registers: `width` rows by `padding / width` vectors of columns.
inline void products(Block factors, Block matrix, Rows out) {
  for (std::size_t column = 0; column < matrix.size; column += padding) {
    for (std::size_t first = 0; first < factors.rows; first += width) {
      const double *in = factors.data + first * factors.stride, *row = matrix.data + column;
      Padded sums[width];
      for (std::size_t p = 0; p < width; ++p) sums[p] = 0;
      for (std::size_t j = 0; j < matrix.rows; ++j, row += matrix.stride) {
        const auto entries = Padded::load(row);
        for (std::size_t p = 0; p < width; ++p) sums[p] = fma(in[p * factors.stride + j], entries, sums[p]);
      }
      for (std::size_t p = 0; p < width; ++p) sums[p].store(out.data + (first + p) * out.stride + column);
    }
  }
}

}  // namespace
}  // namespace fracmort::simd
