// The exact law of the survival index: calls, probabilities, quantiles and its transform.
#pragma once

#include <complex>

#include "core/law/refined_line.hpp"
#include "core/law/survival.hpp"

namespace fracmort {

// A workspace for one thread. Neighbours with the same model and maturity share work, so ask by maturity. Tolerances
// are absolute. A result whose error is above the tolerance is the best that could be had.
class Distribution {
 public:
  Distribution() = default;
  explicit Distribution(const Model& model) { reset(model); }

  // Take another model, and return whether it differs from the present one.
  bool reset(const Model& model) { return survival_.reset(model); }

  Survival& survival() { return survival_; }

  // E[(S_T - strike)^+].
  void calls(const Maturities& maturities, Column strikes, Estimate* out);

  // The probability that S_T <= level.
  void probabilities(const Maturities& maturities, Column levels, Estimate* out);

  // The least level whose probability reaches the given one. The error is that of the probability, or of the level's
  // logarithm if that is smaller, as it is at an atom.
  void quantiles(const Maturities& maturities, Column probabilities, Estimate* out);

  struct Moment {
    std::complex<double> value;
    double error;
  };

  // E[S_T^w]. Refuses a w at which it is infinite.
  Moment moment(double maturity, std::complex<double> w, double tolerance);

 private:
  Survival survival_;
  RefinedLine line_;

  // The last law whose transform was asked for, by level.
  IndexLaws::Key transformed_{};
  std::vector<std::unique_ptr<LawOnNodes>> levels_;
};

}  // namespace fracmort
