// The cells over which the subordinator's increments are drawn: steps, of which the first is cut by halving.
//
// The kernel grows like v^-d towards v = 0, with d = H - 1/2, so an average over a first cell of width w loses the
// share (d / (1 - d))^2 of its variance, and that variance falls only like w^(1 - 2d). On 60 equal steps this is 3% of
// the whole at H = 0.8 and over 40% at H = 0.95. Halving stops once the loss is negligible, or the innermost cell
// almost never holds a jump.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/model/model.hpp"
#include "core/paths/sampler.hpp"

namespace fracmort {

class Mesh {
 public:
  static constexpr std::size_t most_steps = 4096;

  // So many steps of one length.
  struct Run {
    std::size_t steps;
    double length;
  };

  // Equal steps from the model's start to `horizon` years after it.
  Mesh(const Dynamics& dynamics, double horizon, std::size_t steps);

  // These runs in turn, from the model's start. The innermost cell may lose this share of the first step's variance.
  // The same cells may draw a part of the subordinator, which has a share of its activity.
  Mesh(const Dynamics& dynamics, const std::vector<Run>& runs, double negligible_loss, double share = 1);

  [[nodiscard]] std::size_t steps() const { return times_.size() - 1; }
  [[nodiscard]] std::size_t cells() const { return edges_.size() - 1; }
  [[nodiscard]] std::size_t cuts() const { return cells() - steps(); }

  // The end of each number of steps from 0, counted from the model's start, and the cells that they hold.
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] double time(std::size_t steps) const { return times_[steps]; }
  [[nodiscard]] double length(std::size_t step) const { return times_[step + 1] - times_[step]; }
  [[nodiscard]] std::size_t cells_in(std::size_t steps) const { return steps == 0 ? 0 : steps + cuts(); }

  // The cells that begin before a maturity.
  [[nodiscard]] std::size_t cells_before(double maturity) const;

  // On the clock of mu0.
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] double width(std::size_t cell) const { return edges_[cell + 1] - edges_[cell]; }

  // A copy of this mesh in which each cell's increment is drawn under the Esscher transform by its own theta.
  [[nodiscard]] Mesh tilted(const double* thetas) const;

  // One path's raw increments under the model's measure. A mesh with more steps extends the same path.
  void draw(std::uint64_t seed, std::uint64_t path, double* increments) const;

  // The first `cells` increments less their mean under P.
  void centre(const double* increments, std::size_t cells, double* centred) const;

 private:
  Subordinator law_;
  double mean_;  // Of a year's increment under P.
  std::vector<double> times_, edges_, lengths_;
  std::vector<Sampler> first_step_;                     // For each of its cells, the outermost first.
  std::vector<std::pair<Sampler, std::size_t>> later_;  // For each run, with its steps but for the first of all.
};

}  // namespace fracmort
