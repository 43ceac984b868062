// Products of matrices, and functions of arrays.
#pragma once

#include "simd/kernels.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

// Eight sums are kept in registers: `width` rows by `padding / width` vectors of columns.
inline void products(Block factors, Block matrix, Rows out) {
  constexpr std::size_t vectors = padding / width;
  for (std::size_t column = 0; column < matrix.size; column += padding) {
    for (std::size_t first = 0; first < factors.rows; first += width) {
      const double *in = factors.data + first * factors.stride, *row = matrix.data + column;
      Pack<vectors> sums[width];
      for (std::size_t p = 0; p < width; ++p) sums[p] = 0;
      for (std::size_t j = 0; j < matrix.rows; ++j, row += matrix.stride) {
        const auto entries = Pack<vectors>::load(row);
        for (std::size_t p = 0; p < width; ++p) sums[p] = fma(in[p * factors.stride + j], entries, sums[p]);
      }
      for (std::size_t p = 0; p < width; ++p) sums[p].store(out.data + (first + p) * out.stride + column);
    }
  }
}

// Near underflow and overflow, xsimd's own is used.
FRACMORT_FLATTEN inline void exponentials(double* values, std::size_t count) {
  for_each_run(count, [&](std::size_t first, auto run) FRACMORT_FLATTEN {
    const auto x = run.load(values + first);
    const auto ordinary = abs(x) < 600;
    auto result = exp(x);
    if (!all(ordinary)) {
      for (std::size_t i = 0; i < run.parts; ++i) run.part[i] = xsimd::exp(x.part[i]);
      result = select(ordinary, result, run);
    }
    result.store(values + first);
  });
}

FRACMORT_FLATTEN inline void powers(double* values, std::size_t count, double order) {
  for_each_run(count,
               [&](std::size_t i, auto run) FRACMORT_FLATTEN { power(run.load(values + i), order).store(values + i); });
}

}  // namespace
}  // namespace fracmort::simd
