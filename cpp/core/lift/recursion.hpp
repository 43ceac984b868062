// The recursion that makes the lift Markov. At each step n, for each state l,
//
//     state_l += gain(l, n) increment(n),      output(n) = sum over l of reading(l, n) state_l.
#pragma once

#include <cstddef>
#include <vector>

#include "simd/kernels.hpp"

namespace fracmort {

class Recursion {
 public:
  // All zero. There may be up to three outputs, which read the same states.
  Recursion(std::size_t rank, std::size_t steps, std::size_t outputs)
      : rank_(rank), steps_(steps), gains_(rank * steps), readings_(outputs * rank * steps) {}

  double& gain(std::size_t l, std::size_t n) { return gains_[l * steps_ + n]; }
  double& reading(std::size_t output, std::size_t l, std::size_t n) {
    return readings_[(output * rank_ + l) * steps_ + n];
  }

  // Each argument has a row for each path, and the states, `rank` to a row, are updated in place. A path's result does
  // not depend on the others. They are taken eight at a time, so pass at least that many.
  void run(simd::Block increments, double* states, const std::vector<simd::Rows>& outputs) const;

 private:
  std::size_t rank_, steps_;
  std::vector<double> gains_, readings_;
};

}  // namespace fracmort
