// Expectations of the survival index, from the law of its logarithm over (t, T], where t is the model's start:
//
//     Y = -trend - premium - memory + s Z - integral from t to T of h(v) (dX - m dv),
//
// with m the mean of X_1 under P. The trend is the integral of the intensity's mean under P, had there been no
// history; the memory is what the history adds to it. Maturities are counted from t.
#pragma once

#include <optional>

#include "core/law/impulse_response.hpp"
#include "core/law/index_law.hpp"
#include "core/model/model.hpp"

namespace fracmort {

// A workspace for one thread. A tolerance bounds the quadrature's error in a logarithm.
class Survival {
 public:
  Survival() = default;
  explicit Survival(const Model& model) { reset(model); }

  // Take another model, and return whether it differs from the present one.
  bool reset(const Model& model);

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  [[nodiscard]] const Model& model() const { return dynamics_.model; }

  // log E[S_T]. Its slope is minus the forward force of mortality. Minus infinity once a table has closed.
  LogTerm log_mean(double maturity, double tolerance);

  // log E[S_to / S_from].
  LogTerm log_ratio(double from, double to, double tolerance);

  // log E[S_T S'_U] - log E[S_T] - log E[S'_U], where S' is the index of another cohort with the same driver, measure
  // and start, and U is not before T. Both tables must reach that far. Its slope is for T and U moving together.
  LogTerm log_dependence(Survival& other, double maturity, double others_maturity, double tolerance);

  LogTerm trend(double maturity, double tolerance);
  LogTerm memory(double maturity);

  // -trend - premium - memory.
  LogTerm centre(double maturity, double tolerance);

  // The law of Y on the rule of a level. It is a view of `response`, which this fills.
  IndexLaw law(double maturity, const LogTerm& centre, int level, ImpulseResponse& response);

 private:
  const Gompertz& ageing(double span);
  LogTerm variance(double from, double span);
  [[nodiscard]] LogTerm cumulant(const ImpulseResponse& response) const;
  const ImpulseResponse& response(double from, double maturity, int level);
  LogTerm anchored_trend(double time, double tolerance);
  PointResponse history_integrals(double time);

  Dynamics dynamics_;
  ResponseTables tables_;

  // The last ageing, the last response and its arguments, and the history's integrals at the start.
  std::optional<Gompertz> ageing_;
  ImpulseResponse response_, spare_;
  double from_ = 0, maturity_ = -1;
  int level_ = 0;
  std::optional<PointResponse> integrals_at_start_;
};

// A rise of log survival, or of its slope, below this may be rounding.
constexpr double least_rise = 1e-12;

// Whether a log survival probability is rising, or above that of the start.
inline bool rises(const LogTerm& log_mean) {
  return log_mean.slope > least_rise || log_mean.value > least_rise + log_mean.error();
}

// The same, unless those who are left are under a thousandth of the tolerance, and so cannot move a value.
inline bool rises_visibly(const LogTerm& log_mean, double tolerance) {
  return rises(log_mean) && std::exp(log_mean.value) > tolerance / 1000;
}

// The longest maturity up to `within` that the model's table and the kernel's range allow.
double reach(const Model& model, double within);

// The first maturity up to that at which survival rises, or infinity. Dips shorter than a month can be missed.
double first_rise(Survival& survival, double within);

}  // namespace fracmort
