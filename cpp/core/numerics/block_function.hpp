// A function of one number that is asked for several values at once, so that it can compute them side by side.
#pragma once

#include <cstddef>
#include <functional>

#include "core/base/numbers.hpp"

namespace fracmort {

// The count is at most that of two Chebyshev pieces that share an end.
using BlockFunction = std::function<void(const double* points, std::size_t count, Estimate* out)>;

}  // namespace fracmort
