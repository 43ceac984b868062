// The polynomial through a smooth function's values at some points, as weights on those values.
//
// See Berrut and Trefethen, "Barycentric Lagrange interpolation" (2004). It is stable on Chebyshev points of any
// number.
#pragma once

#include <cstddef>
#include <vector>

namespace fracmort {

class Barycentric {
 public:
  // For use at the places that are `wanted`. Its points are those places if there are at most `most` distinct ones,
  // and otherwise that many Chebyshev points of their span.
  Barycentric(std::vector<double> wanted, std::size_t most);

  [[nodiscard]] const std::vector<double>& points() const { return points_; }

  // The weight of each point's value, at a place that was wanted.
  [[nodiscard]] std::vector<double> weights(double place) const;

 private:
  std::vector<double> points_;
};

}  // namespace fracmort
