// An annuity's moments, and their products with tables. A lane is one of a piece's slots: see
// core/books/value/discounted_survival.hpp.
#pragma once

#include "simd/kernels.hpp"
#include "simd/lanes/pack.hpp"

namespace fracmort::simd {
namespace {

inline void scale_pattern(const double* before, const double* after, const double* sizes, size_t count, double* out) {
  const Padded first = Padded::load(before), second = Padded::load(after);
  for (size_t i = 0; i < count; ++i) fma(sizes[i], first, sizes[i + 1] * second).store(out + i * padding);
}

// So many tables share each load of the moments.
template <size_t n>
XSIMD_INLINE void add_tables(const double* moments, const WeightedTable* tables, Padded& values, Padded& errors) {
  Padded sums[n];
  size_t common = tables[0].pieces;
  for (size_t s = 0; s < n; ++s) {
    sums[s] = 0;
    if (tables[s].pieces < common) common = tables[s].pieces;
  }
  for (size_t i = 0; i < common * padding; i += padding) {
    const Padded moment = Padded::load(moments + i);
    for (size_t s = 0; s < n; ++s) sums[s] = fma(moment, Padded::load(tables[s].slots + i), sums[s]);
  }
  for (size_t s = 0; s < n; ++s) {
    Padded rest = 0;
    for (size_t i = common * padding; i < tables[s].pieces * padding; i += padding)
      rest = fma(Padded::load(moments + i), Padded::load(tables[s].slots + i), rest);
    const Padded part = tables[s].weight * (sums[s] + rest);
    values += part;
    errors += abs(part);
  }
}

inline ValueAndError table_sums(const double* moments, const WeightedTable* tables, size_t count) {
  Padded values = 0, errors = 0;
  size_t s = 0;
  for (; s + 4 <= count; s += 4) add_tables<4>(moments, tables + s, values, errors);
  for (; s + 2 <= count; s += 2) add_tables<2>(moments, tables + s, values, errors);
  if (s < count) add_tables<1>(moments, tables + s, values, errors);
  double v[padding], e[padding];
  values.store(v);
  errors.store(e);
  return {((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + v[6]), e[7]};
}

}  // namespace
}  // namespace fracmort::simd
