// A function of one number that is asked for several values at once, so that it can compute them side by side.
#pragma once

#include <cstddef>
#include <functional>

#include "core/base/numbers.hpp"

namespace fracmort {

// The count is at most 32.
using BlockFunction = std::function<void(const double* points, std::size_t count, Estimate* out)>;

// For a function that gains nothing from that.
template <class Function>
BlockFunction pointwise(Function function) {
  return [function](const double* points, std::size_t count, Estimate* out) {
    for (std::size_t j = 0; j < count; ++j) out[j] = function(points[j]);
  };
}

}  // namespace fracmort
