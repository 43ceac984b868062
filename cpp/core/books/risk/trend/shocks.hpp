// A driver up to a horizon, and what it does to the expectation of a claim whose logarithm is linear in it.
//
// Survival to t, a ratio of two such and the product of two cohorts' are each a constant times exp(r z), where z holds
// the increments of W, B and X over cells, centred and scaled to unit variance under P. Increments are independent, so
// under either measure, with r cut off at the horizon,
//
//     E[claim | z up to the horizon] = E[claim] exp(r z) / E[exp(r z)].
//
// The divisor is computed on the same cells, so a coarse cell costs a little variance but never shifts the mean.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "core/books/risk/scenarios.hpp"
#include "core/model/kernel.hpp"
#include "core/paths/mesh.hpp"

namespace fracmort {

class Shocks {
 public:
  // Any cohort's model gives the driver, and the measure under which claims are valued. Draws are under P.
  // `passing` is whether any cohort has passing shocks, and so needs B. The activities are by kind of factor.
  Shocks(const Model& model, bool passing, double horizon, const std::vector<double>& activities = {1});

  [[nodiscard]] double horizon() const { return mesh_.edges().back(); }

  // The length of z, and how much of it comes before a time. It holds X for each of the mesh's cuts, then W, B and X
  // for each step. W and B have no pole, and need no cuts.
  [[nodiscard]] std::size_t size() const { return w_index(mesh_.steps()); }
  [[nodiscard]] std::size_t size_before(double time) const;

  // One factor's, in the scenarios that lie side by side from the first.
  struct Streams {
    const Scenarios& scenarios;
    std::size_t first, factor;
  };

  // Write their z. A longer horizon extends the same scenarios.
  void draw(const Streams& streams, std::size_t kind, double* z) const;

  // The r of a cohort's survival from one time to another, as far as the latter.
  [[nodiscard]] std::vector<double> response(const Model& cohort, double from, double to) const;

  // A weight on one month's own standard normal, which is independent of z.
  struct MonthlyTerm {
    std::size_t month;
    double weight;
  };

  // Claims on different parts of one cell share its B, but not its passing shocks. This leaves in such an r what the
  // cell's B explains, and returns the rest.
  std::vector<MonthlyTerm> split_by_month(const Model& cohort, double from, double to, std::vector<double>& r) const;

  // Write those normals for the first `months`, as `draw` does z.
  static void draw_months(const Streams& streams, std::size_t months, double* normals);

  // log E[exp(r z)], for such an r or a sum of them that no jump raises.
  [[nodiscard]] double log_mean(const std::vector<double>& response) const;

 private:
  void add_lasting(const Dynamics& dynamics, double time, double sign, std::vector<double>& r) const;
  [[nodiscard]] std::size_t steps_in(const std::vector<double>& r) const {
    return (r.size() - mesh_.cuts()) / sources_;
  }
  [[nodiscard]] std::size_t w_index(std::size_t step) const { return mesh_.cuts() + sources_ * step; }
  [[nodiscard]] std::size_t b_index(std::size_t step) const { return w_index(step) + 1; }
  [[nodiscard]] std::size_t x_index(std::size_t cell) const {
    return cell < mesh_.cuts() ? cell : w_index(cell - mesh_.cuts()) + sources_ - 1;
  }

  bool passing_;
  std::size_t sources_;  // In each step.
  Dynamics driver_;
  Kernel kernel_, markov_{0.5};
  Mesh mesh_;
  std::vector<std::pair<Mesh, double>> kinds_;  // Each one's samplers, and 1 over the root of its activity.
  std::vector<double> widths_;                  // By cell, and padded with zeros.
  std::vector<double> deviations_;              // Of each increment of X.
  std::vector<double> drifts_;                  // The mean of each scaled increment of W.
};

}  // namespace fracmort
