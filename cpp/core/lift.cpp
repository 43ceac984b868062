#include "core/lift.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"

namespace fracmort {

void Lift::check(std::size_t steps, std::size_t rank) {
  if (rank < 1 || rank > steps) refuse("rank must be from 1 to the number of steps, ", steps, ", not ", rank);
  if (steps > most_steps_at_any_rank && rank > most_rank_at_any_steps) {
    refuse("with more than ", most_steps_at_any_rank, " steps the rank must be at most ", most_rank_at_any_steps,
           ", not ", rank, "; give a lower rank or fewer steps");
  }
}

Lift::Lift(double hurst, std::size_t steps, std::size_t rank) : rank_(rank) {
  check(steps, rank);
  matrix_ = std::make_shared<const KernelMatrix>(hurst, steps);
  parts_ = std::make_shared<const Decomposition>((rank < steps ? truncated_svd : full_svd)(*matrix_, rank));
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

void Lift::row(std::size_t n, double* entries) const {
  std::fill_n(entries, n + 1, 0.0);
  for (std::size_t l = 0; l < rank_; ++l) {
    const double loading = singular_value(l) * left(l)[n], *vector = right(l);
    for (std::size_t j = 0; j <= n; ++j) entries[j] += loading * vector[j];
  }
}

void Lift::advance(double step, std::size_t first, std::size_t count, std::size_t paths, const double* increments,
                   double* states, double* driver) const {
  if (first + count > steps()) refuse("the lift has ", steps(), " steps, but ", first + count, " were asked for");
  const double scale = matrix_->scale(step);
  for (std::size_t p = 0; p < paths; ++p, increments += count, driver += count, states += rank_) {
    std::fill_n(driver, count, 0.0);
    for (std::size_t l = 0; l < rank_; ++l) {
      const double value = scale * singular_value(l), *u = left(l) + first, *v = right(l) + first;
      double state = states[l];
      for (std::size_t n = 0; n < count; ++n) driver[n] += value * u[n] * (state += v[n] * increments[n]);
      states[l] = state;
    }
  }
}

}  // namespace fracmort
