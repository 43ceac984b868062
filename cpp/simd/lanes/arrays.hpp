// Functions of whole arrays.
#pragma once

#include "simd/kernels.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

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

inline bool all_within(const double* numbers, size_t count, double low, double high) {
  Condition within = Real(0) == 0;
  size_t i = 0;
  for (; i + width <= count; i += width) within = within && load(numbers + i) >= low && load(numbers + i) <= high;
  while (i < count && numbers[i] >= low && numbers[i] <= high) ++i;
  return i == count && all(within);
}

}  // namespace
}  // namespace fracmort::simd
