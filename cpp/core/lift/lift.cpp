#include "core/lift/lift.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/lift/recursion.hpp"

namespace fracmort {

void Lift::check(std::size_t steps, std::size_t rank) {
  CausalMatrix::check(steps);
  if (rank < 1 || rank > steps) refuse("rank must be from 1 to the number of steps, ", steps, ", not ", rank);
  if (steps > most_steps_at_any_rank && rank > most_rank_at_any_steps) {
    refuse("with more than ", most_steps_at_any_rank, " steps the rank must be at most ", most_rank_at_any_steps,
           ", not ", rank, "; give a lower rank or fewer steps");
  }
}

Lift::Lift(double hurst, std::size_t steps, std::size_t rank, double offset) : rank_(rank) {
  check(steps, rank);
  matrix_ = std::make_shared<const KernelMatrix>(hurst, steps, offset);
  // Past half the spectrum Lanczos's method saves little, and its last vectors lose orthogonality.
  parts_ =
      std::make_shared<const Decomposition>(2 * rank <= steps ? truncated_svd(*matrix_, rank) : full_svd(*matrix_));
}

Lift Lift::truncated(std::size_t rank) const {
  if (rank < 1 || rank > rank_) refuse("rank must be from 1 to the lift's own, ", rank_, ", not ", rank);
  Lift lower = *this;
  lower.rank_ = rank;
  return lower;
}

std::vector<double> Lift::energy() const {
  double total = 0, kept = 0;
  for (std::size_t n = 0; n < steps(); ++n) {
    const double* entries = matrix_->row(n);
    total += std::inner_product(entries, entries + n + 1, entries, 0.0);
  }
  std::vector<double> shares(rank_);
  for (std::size_t l = 0; l < rank_; ++l) {
    kept += singular_value(l) * singular_value(l);
    shares[l] = l + 1 == steps() ? 1 : std::min(kept / total, 1.0);
  }
  return shares;
}

CausalMatrix Lift::projected() const {
  CausalMatrix matrix(steps());
  std::vector<double> loadings(simd::padding * rank_);
  for (std::size_t first = 0; first < steps(); first += simd::padding) {
    const std::size_t end = first + simd::padding;
    if (end % 256 == 0) checkpoint();
    for (std::size_t l = 0; l < rank_; ++l) {
      const double value = singular_value(l), *readings = left(l) + first;
      for (std::size_t k = 0; k < simd::padding; ++k) loadings[k * rank_ + l] = value * readings[k];
    }
    simd::kernels().products({loadings.data(), rank_, simd::padding, rank_}, {right(0), parts_->stride, rank_, end},
                             {matrix.row(first), end});
    for (std::size_t n = first; n < end; ++n) std::fill(matrix.row(n) + n + 1, matrix.row(n) + end, 0.0);
  }
  return matrix;
}

void Lift::advance(double step, std::size_t first, std::size_t count, std::size_t paths, const double* increments,
                   double* states, double* driver) const {
  if (first + count > steps()) refuse("the lift has ", steps(), " steps, but ", first + count, " were asked for");
  const double scale = matrix_->scale(step);
  Recursion recursion(rank_, count, 1);
  for (std::size_t l = 0; l < rank_; ++l) {
    const double value = scale * singular_value(l), *readings = left(l) + first, *gains = right(l) + first;
    for (std::size_t n = 0; n < count; ++n) {
      recursion.gain(l, n) = gains[n];
      recursion.reading(0, l, n) = value * readings[n];
    }
  }
  recursion.run({increments, count, paths, count}, states, {{driver, count}});
}

}  // namespace fracmort
