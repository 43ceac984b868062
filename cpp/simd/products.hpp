// The loops of simulation. Included by kernels.cpp alone; everything has internal linkage.
#pragma once

#include "simd/elementary.hpp"
#include "simd/kernels.hpp"

namespace fracmort::simd {
namespace {

// Eight sums are kept in registers: `width` paths by `padding / width` vectors of dates.
inline void panel_products(const double* panel, std::size_t length, const double* in, std::size_t stride,
                           std::size_t paths, Rows out) {
  constexpr std::size_t vectors = padding / width;
  for (std::size_t first = 0; first < paths; first += width, in += width * stride) {
    Real sums[width][vectors] = {};
    for (std::size_t j = 0; j < length; ++j) {
      for (std::size_t p = 0; p < width; ++p) {
        const Real factor(in[p * stride + j]);
        for (std::size_t v = 0; v < vectors; ++v) {
          sums[p][v] = xsimd::fma(factor, load(panel + j * padding + v * width), sums[p][v]);
        }
      }
    }
    for (std::size_t p = 0; p < width; ++p) {
      for (std::size_t v = 0; v < vectors; ++v) {
        sums[p][v].store_unaligned(out.data + (first + p) * out.stride + v * width);
      }
    }
  }
}

inline void exponentials(double* values, std::size_t count) {
  for (std::size_t i = 0; i < count; i += width) xsimd::exp(load(values + i)).store_unaligned(values + i);
}

}  // namespace
}  // namespace fracmort::simd
