// The law of log survival under Euler's scheme, on N equal steps from the model's start:
//
//     mu_n = (1 + a dt) mu_(n - 1) + sigma w_n dM_n,      Y_n = -dt (mu_1 + ... + mu_n),
//
// where the shocks' scale w starts at the model's own and grows by 1 + b dt a step. The response of Y_n to the
// subordinator's increments is then g_n = (1 + a dt) g_(n - 1) + dt W_n. Here W_n = W_(n - 1) + w_n (K_n - K_(n - 1)),
// and K_n is a row of the kernel matrix. That to the Brownian increments is the same with a kernel of ones. Passing
// shocks need no steps, and have their exact variance. Between grid points Y is linear in time, path by path. A history
// enters as it does in the exact model, and an anchored model's trend is set so that survival under P is the exact
// model's at every date.
#pragma once

#include <memory>
#include <vector>

#include "core/law/index_law.hpp"
#include "core/law/survival.hpp"
#include "core/lift/lift.hpp"
#include "core/pricing/euler_noise.hpp"

namespace fracmort {

struct GridScheme {
  static constexpr std::size_t untruncated = 0;  // As a rank.

  std::size_t steps = 160;
  std::size_t rank = untruncated;
  bool correction = false;  // Add what truncation left out of each cumulant, by Taylor's formula to second order.
};

// The kernel matrix, and the one that stands in for it.
struct GridKernel {
  static GridKernel of(const Lift& lift);
  static GridKernel of(const GridScheme& scheme, double hurst, double offset);

  std::shared_ptr<const KernelMatrix> full;
  std::shared_ptr<const CausalMatrix> used;
};

struct GridLaw : IndexLaw {
  double log_mean = 0;  // log E[e^Y]
};

// A workspace for one thread. Dates are cheapest in increasing order.
class Euler {
 public:
  // A prepared kernel must be the scheme's. It is used for the models that it fits.
  Euler(const GridScheme& scheme, GridKernel prepared);

  // Take another model and the end of the grid, and return whether either differs from the present one.
  bool reset(const Model& model, double horizon);

  [[nodiscard]] const Model& model() const { return exact_.model(); }
  [[nodiscard]] double step() const { return step_; }

  // The law of Y at a date, and that of its change between two. Each is a view that lasts until the next call.
  // They refuse a law whose E[e^Y] is infinite.
  GridLaw law(double time);
  GridLaw change(double from, double to);

 private:
  // Y = -trend - noise . dW - response . (dX - m dt), with an entry for each of `size` steps and zeros after them.
  // Passing shocks add their variance.
  struct State {
    std::size_t size = 0;
    double trend = 0, passing = 0;
    EulerNoise noise;
    Aligned response, full_response, residual;  // The last is the difference of the two before it.
    Aligned used_row, full_row;                 // W, for each kernel. Constant shocks need neither.
  };

  void restart();
  simd::Block weighted_row(const CausalMatrix& kernel, std::size_t n, Aligned& row) const;
  void take_steps(State& state, std::size_t count, double length) const;
  const State& state_at(double time);
  double centre(const State& state, double time);
  [[nodiscard]] GridLaw centred_law(const State& state, const Subordinator& jumps) const;
  [[nodiscard]] GridLaw priced_law(const State& state, double centre) const;

  GridScheme scheme_;
  GridKernel prepared_, kernel_;
  Survival exact_, physical_;
  double horizon_ = -1, step_ = 0;
  double loading_ = 0;  // What a row of the matrix is multiplied by to give responses.
  State whole_, partial_, difference_;
  Aligned ones_, zeros_;
  std::vector<double> scales_, premia_;  // Each step's w, and its integral of gamma.
};

}  // namespace fracmort
