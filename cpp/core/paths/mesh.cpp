#include "core/paths/mesh.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

constexpr double loss_on_equal_steps = 1e-4;  // Below the sampling error of a hundred million paths.
constexpr double negligible_chance = 1e-7;    // Of a jump in the innermost cell.
constexpr double shortest_step = 1e-7;        // In years. Dates this far apart are clearly not the same date.

Mesh::Run equal_steps(double start, double horizon, std::size_t steps) {
  if (steps < 1 || steps > Mesh::most_steps) refuse("steps must be from 1 to ", Mesh::most_steps, ", not ", steps);
  const double length = horizon / static_cast<double>(steps);
  if (!(length >= shortest_step * std::max(1.0, start / 1000) && length < infinity)) {
    refuse(steps, " steps over ", horizon, " years are too short to simulate; use fewer steps or a longer horizon");
  }
  return {steps, length};
}

}  // namespace

// The dates are set again as shares of the horizon, which keeps whole years whole.
Mesh::Mesh(const Dynamics& dynamics, double horizon, std::size_t steps)
    : Mesh(dynamics, {equal_steps(dynamics.model.start, horizon, steps)}, loss_on_equal_steps) {
  for (std::size_t n = 1; n <= steps; ++n) {
    times_[n] = n == steps ? horizon : horizon * static_cast<double>(n) / static_cast<double>(steps);
    edges_[cells_in(n)] = edges_[0] + times_[n];
  }
}

// Means come from the lengths that the samplers are given: a very active driver would show the edges' rounding as a
// drift.
Mesh::Mesh(const Dynamics& dynamics, const std::vector<Run>& runs, double negligible_loss, double share)
    : law_(dynamics.pricing), mean_(share * dynamics.physical.mean()), times_{0} {
  const double start = dynamics.model.start, d = dynamics.model.hurst - 0.5;
  law_.activity *= share;

  // The first step, from its end inwards.
  const auto add_cell = [&](double from, double to) {
    first_step_.emplace_back(law_, to - from);
    lengths_.push_back(to - from);
    edges_.push_back(start + from);
  };
  double inner = runs.at(0).length, loss = std::pow(d / (1 - d), 2);
  while (loss > negligible_loss && inner > start && dynamics.pricing.activity * inner > negligible_chance) {
    add_cell(inner / 2, inner);
    inner /= 2;
    loss *= std::exp2(2 * d - 1);
  }
  add_cell(0, inner);
  std::reverse(lengths_.begin(), lengths_.end());
  std::reverse(edges_.begin(), edges_.end());

  for (const Run& run : runs) {
    const std::size_t uncut = later_.empty() ? run.steps - 1 : run.steps;
    later_.emplace_back(Sampler(law_, run.length), uncut);
    lengths_.insert(lengths_.end(), uncut, run.length);
    const double from = times_.back();
    for (std::size_t n = 1; n <= run.steps; ++n) {
      times_.push_back(from + static_cast<double>(n) * run.length);
      edges_.push_back(start + times_.back());
    }
  }
}

std::size_t Mesh::cells_before(double maturity) const {
  return static_cast<std::size_t>(std::lower_bound(edges_.begin(), edges_.end() - 1, edges_[0] + maturity) -
                                  edges_.begin());
}

Mesh Mesh::tilted(const double* thetas) const {
  const auto sampler = [&](std::size_t cell) { return Sampler(law_.esscher(thetas[cell]), lengths_[cell]); };
  Mesh other = *this;
  const std::size_t first = first_step_.size();
  for (std::size_t cell = 0; cell < first; ++cell) other.first_step_[first - 1 - cell] = sampler(cell);
  other.later_.clear();
  for (std::size_t cell = first; cell < cells(); ++cell) other.later_.emplace_back(sampler(cell), 1);
  return other;
}

// The first step has its own stream, so that the later ones do not depend on how often it is cut.
void Mesh::draw(std::uint64_t seed, std::uint64_t path, double* increments) const {
  Random early(seed, path, RandomStream::first_jumps), later(seed, path, RandomStream::jumps);
  double* next = increments + first_step_.size();
  for (std::size_t j = 0; j < first_step_.size(); ++j) *(next - 1 - j) = first_step_[j](early);
  for (const auto& [sampler, count] : later_) {
    sampler.fill(later, count, next);
    next += count;
  }
}

void Mesh::centre(const double* increments, std::size_t cells, double* centred) const {
  std::transform(increments, increments + cells, lengths_.begin(), centred,
                 [&](double increment, double length) { return increment - mean_ * length; });
}

}  // namespace fracmort
