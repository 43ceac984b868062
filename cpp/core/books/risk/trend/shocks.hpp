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

#include <complex>
#include <cstddef>
#include <vector>

#include "core/books/risk/scenarios.hpp"
#include "core/books/risk/trend/time_grids.hpp"
#include "core/model/kernel.hpp"
#include "core/paths/mesh.hpp"

namespace fracmort {

// A law of one factor's z. Its density against P is exp(t z - log_mean), so it is P itself if it has no t.
struct FactorLaw {
  Mesh mesh;
  double share;  // Of the driver's activity.
  std::vector<double> t{};
  double log_mean = 0;
};

class Shocks {
 public:
  // Any cohort's model gives the driver, and the measure under which claims are valued. `passing` is whether any cohort
  // has passing shocks, and so needs B. The activities are by kind of factor. No cell is over `longest_cell` months.
  Shocks(const Model& model, bool passing, double horizon, const std::vector<double>& activities = {1},
         int longest_cell = for_ever);

  [[nodiscard]] double horizon() const { return mesh_.edges().back(); }

  // The length of z, and how much of it comes before a time. It holds X for each of the mesh's cuts, then W, B and X
  // for each step. W and B have no pole, and need no cuts.
  [[nodiscard]] std::size_t size() const { return w_index(mesh_.steps()); }
  [[nodiscard]] std::size_t size_before(double time) const;

  // The law under P of a kind of factor.
  [[nodiscard]] const FactorLaw& law(std::size_t kind) const { return kinds_[kind]; }

  // The Esscher transform of such a law by t, and its relative entropy against P. An entry of t that would take the
  // jumps near the end of their exponential moments, or leave none of them, is cut back.
  [[nodiscard]] FactorLaw tilted(const FactorLaw& law, std::vector<double> t) const;
  [[nodiscard]] double entropy(const FactorLaw& law, const std::vector<double>& t) const;

  // log E[exp(w t z)] under P, for such a transform's t and a w whose real part is from 0 to 1.
  [[nodiscard]] std::complex<double> cumulant(const FactorLaw& law, std::complex<double> w) const;

  // Write one scenario's z, to every `side_by_side`-th place. A longer horizon extends the same scenario.
  void draw(const FactorLaw& law, std::uint64_t seed, std::uint64_t path, double* z) const;

  // The r of a cohort's survival from one time to another, as far as the latter.
  [[nodiscard]] std::vector<double> response(const Model& cohort, double from, double to) const;

  // The r of many cohorts' survival from now to a time, to about 1e-8 of each.
  [[nodiscard]] std::vector<std::vector<double>> responses(const std::vector<const Model*>& cohorts, double time) const;

  // A weight on one month's own standard normal, which is independent of z.
  struct MonthlyTerm {
    std::size_t month;
    double weight;
  };

  // Claims on different parts of one cell share its B, but not its passing shocks. This leaves in such an r what the
  // cell's B explains, and returns the rest.
  std::vector<MonthlyTerm> split_by_month(const Model& cohort, double from, double to, std::vector<double>& r) const;

  // Write those normals for the first `months`, as `draw` does z.
  static void draw_months(std::uint64_t seed, std::uint64_t path, std::size_t months, double* normals);

  // log E[exp(r z)], for such an r or a sum of them that no jump raises.
  [[nodiscard]] double log_mean(const std::vector<double>& response) const;

 private:
  // t z is a normal variable with this variance, less the sum of h times the cells' centred increments. h is padded.
  struct Exponent {
    double variance;
    std::vector<double> h;
  };

  [[nodiscard]] Exponent exponent(const FactorLaw& law, const std::vector<double>& t) const;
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
  std::vector<FactorLaw> kinds_;
  std::vector<double> widths_;      // By cell, and padded with zeros.
  std::vector<double> deviations_;  // Of each increment of X.
  std::vector<double> drifts_;      // The mean of each scaled increment of W.
};

}  // namespace fracmort
