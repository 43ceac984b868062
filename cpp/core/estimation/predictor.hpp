// The best linear predictor of a cohort's hidden state from its observed yearly rates, under P.
//
// Year k shows y_k, the integral of the intensity over it, with its passing shocks and an independent relative error.
// Both y and the state are linear in the increments z of X and W on a fine mesh: y = E[y] + B z + error.
// The predictor is
//
//     z^ = cov(z) B' (B cov(z) B' + cov(error))^-1 (y - E[y]).
//
// It uses second moments only, so it is the conditional mean for a Gaussian driver, and smooths over single jumps.
// The rows of B grow like e^(a k), which limits a times the years to `most_growth`.
#pragma once

#include <vector>

#include "core/model/model.hpp"

namespace fracmort {

struct Prediction {
  static constexpr double most_growth = 20;

  double intensity = 0;                   // At the end of the last year.
  std::vector<double> times, increments;  // Of X, with the end of each cell.
};

// From the death probabilities of the years since time 0. `noise` is the relative standard deviation of each rate.
Prediction predict(const Model& model, const std::vector<double>& probabilities, const std::vector<double>& noise);

}  // namespace fracmort
