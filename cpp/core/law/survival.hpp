// Expectations of the survival index, from the law of its logarithm over (t, T], where t is the model's start:
//
//     Y = -trend - premium - memory + s Z - integral from t to T of h(v) (dX - m dv),
//
// with m the mean of X_1 under P. The trend is the integral of the intensity's mean under P, had there been no
// history; the memory is what the history adds to it. The first three terms are the centre. Maturities are counted
// from t.
#pragma once

#include <optional>
#include <vector>

#include "core/law/cumulants.hpp"
#include "core/law/memory.hpp"

namespace fracmort {

// A block of maturities, each with its own variation of a workspace's model. It views its columns.
struct Maturities {
  std::size_t count;  // From 1 to `block_size`.
  Column years, tolerance;
  Variations variations{};
};

// A workspace for one thread. A tolerance bounds the quadrature's error in a logarithm. What takes one maturity is a
// short block, so prefer to ask for many.
class Survival {
 public:
  Survival() = default;
  explicit Survival(const Model& model) { reset(model); }

  // Take another model, and return whether it differs from the present one.
  bool reset(const Model& model);

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  [[nodiscard]] const Model& model() const { return dynamics_.model; }
  Responses& responses() { return cumulants_.responses(); }

  // log E[S_T]. Its slope is minus the forward force of mortality. Both are minus infinity once a table has closed.
  void log_means(const Maturities& maturities, Slope slope, LogTerms& out);
  std::vector<LogTerm> log_means(const std::vector<double>& maturities, double tolerance, Slope slope);
  LogTerm log_mean(double maturity, double tolerance);

  // The centre, likewise.
  void centres(const DynamicsBlock& models, const Maturities& maturities, Slope slope, LogTerms& out);
  std::vector<LogTerm> centres(const std::vector<double>& maturities, double tolerance);

  // log E[S_to / S_from].
  LogTerm log_ratio(double from, double to, double tolerance);

  // log E[S_T S'_U] - log E[S_T] - log E[S'_U], where S' is the index of another cohort with the same driver, measure
  // and start, and U is not before T. Both tables must reach that far. The variations are of the other.
  void log_dependences(const Survival& other, const Maturities& maturities, Column others, const Variations& variations,
                       LogTerms& out);

  // What the history adds to the fall in log survival by the maturity.
  double memory(double maturity);

 private:
  struct Block;

  void add_premium(const Block& block, Column intensity, double variance_share, LogTerms& sum) const;
  void add_centres(const Block& block, Column tolerance, Slope slope, double variance_share, LogTerms& sum);
  void take_anchored_trend(const Block& block, Column times, Column tolerance, Slope slope, LogTerms& sum);
  Column restart(const Block& block, Numbers& excess, LogTerms& sum);

  Dynamics dynamics_;
  Cumulants cumulants_;
  Memory memory_;
  std::optional<LogTerm> anchored_start_;  // Minus the anchored trend at the start, of the model itself.
};

}  // namespace fracmort
