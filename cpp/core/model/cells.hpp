// The responses to a shock at v, averaged over v in each cell of a grid.
//
// An increment of the driver is spread evenly over its cell. The mean of every path is then exact, and its variance
// lacks only that of the response within the cells. A value at the midpoint would miss the pole at v = 0.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/model/kernel.hpp"

namespace fracmort {

// Calls use(j, average) for the cells from edges[j] to edges[j + 1], for j below `cells`. Times are on the clock of
// mu0. The response is 0 for v beyond `time`, which may fall anywhere.
template <class Use>
void average_over_cells(const Kernel& kernel, const Rates& rates, const double* edges, std::size_t cells, double time,
                        const Use& use) {
  const auto up_to = [&](double v) { return kernel.up_to(std::min(v, time), std::max(time - v, 0.0), rates); };
  PointResponse before = up_to(edges[0]);
  for (std::size_t j = 0; j < cells; ++j) {
    const PointResponse after = edges[j] < time ? up_to(edges[j + 1]) : before;
    const double width = edges[j + 1] - edges[j];
    use(j, PointResponse{(after.kernel - before.kernel) / width, (after.intensity - before.intensity) / width,
                         (after.response - before.response) / width});
    before = after;
  }
}

}  // namespace fracmort
