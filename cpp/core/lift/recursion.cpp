#include "core/lift/recursion.hpp"

#include <algorithm>

#include "core/numerics/aligned.hpp"

namespace fracmort {
namespace {

void transpose(const double* from, std::size_t rows, std::size_t columns, std::size_t from_stride, double* to,
               std::size_t to_stride) {
  if (rows >= columns) {
    for (std::size_t c = 0; c < columns; ++c) {
      for (std::size_t r = 0; r < rows; ++r) to[c * to_stride + r] = from[r * from_stride + c];
    }
    return;
  }
  for (std::size_t r = 0; r < rows; ++r) {
    for (std::size_t c = 0; c < columns; ++c) to[c * to_stride + r] = from[r * from_stride + c];
  }
}

}  // namespace

void Recursion::run(simd::Block increments, double* states, const std::vector<simd::Rows>& outputs) const {
  constexpr std::size_t lanes = simd::padding;
  Aligned in(steps_ * lanes), held(rank_ * lanes), out(outputs.size() * steps_ * lanes);
  for (std::size_t done = 0; done < increments.rows; done += lanes) {
    const std::size_t group = std::min(lanes, increments.rows - done);
    transpose(increments.data + done * increments.stride, group, steps_, increments.stride, in.data(), lanes);
    transpose(states + done * rank_, group, rank_, rank_, held.data(), lanes);
    simd::kernels().recur(
        {gains_.data(), readings_.data(), rank_, steps_, outputs.size(), in.data(), held.data(), out.data()});
    transpose(held.data(), rank_, group, lanes, states + done * rank_, rank_);
    const double* from = out.data();
    for (const simd::Rows& output : outputs) {
      transpose(from, steps_, group, lanes, output.data + done * output.stride, output.stride);
      from += steps_ * lanes;
    }
  }
}

}  // namespace fracmort
