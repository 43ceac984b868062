// The causal kernel matrix on steps of length 1: entry (n, j), counted from 0, is K(n + 1, j + 1/2) for j <= n.
//
// The kernel is self-similar, so on steps of length dt every entry is dt^(H - 1/2) times as large.
#pragma once

#include <cstddef>
#include <vector>

namespace fracmort {

class KernelMatrix {
 public:
  static constexpr std::size_t most_steps = 8192;  // 256 MiB

  KernelMatrix(double hurst, std::size_t steps);

  [[nodiscard]] double hurst() const { return hurst_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }

  // What the entries are multiplied by on steps of this length.
  [[nodiscard]] double scale(double step) const;

  // The n + 1 entries of row n. The rows follow each other without a gap.
  [[nodiscard]] const double* row(std::size_t n) const { return entries_.data() + n * (n + 1) / 2; }

 private:
  double hurst_;
  std::size_t steps_;
  std::vector<double> entries_;
};

}  // namespace fracmort
