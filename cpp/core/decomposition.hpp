// The leading singular values and vectors of the kernel matrix.
#pragma once

#include <cstddef>
#include <vector>

#include "core/kernel_matrix.hpp"

namespace fracmort {

struct Decomposition {
  std::vector<double> values;       // Falling.
  std::vector<double> left, right;  // One unit vector after another. A right vector's first entry is positive.
};

// By Eigen's divide-and-conquer SVD, in time N^3.
Decomposition full_svd(const KernelMatrix& matrix, std::size_t rank);

// By Lanczos's method, in time r N^2.
Decomposition truncated_svd(const KernelMatrix& matrix, std::size_t rank);

}  // namespace fracmort
