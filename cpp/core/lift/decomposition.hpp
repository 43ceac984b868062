// The leading singular values and vectors of the kernel matrix.
#pragma once

#include <cstddef>
#include <vector>

#include "core/lift/kernel_matrix.hpp"

namespace fracmort {

struct Decomposition {
  Decomposition(std::size_t steps, std::size_t rank)
      : stride(padded(steps)), values(rank), left(padded(rank) * stride), right(padded(rank) * stride) {}

  std::size_t stride;
  std::vector<double> values;  // Falling.
  Aligned left, right;         // A unit vector every `stride` entries, padded with zeros. A right one starts above 0.
};

// By Eigen's divide-and-conquer SVD, in time N^3.
Decomposition full_svd(const KernelMatrix& matrix);

// By Lanczos's method, in time r N^2.
Decomposition truncated_svd(const KernelMatrix& matrix, std::size_t rank);

}  // namespace fracmort
