#include "core/estimation/fit_residuals.hpp"

#include <cmath>

namespace fracmort {
namespace {

Model model_at(Family family, const FitResiduals::Parameters& at) {
  const auto [mu0, a, sigma, hurst, p1, weight, kappa] = at;
  return {mu0, a, sigma, hurst, p1, {family, weight, 1, kappa}};
}

}  // namespace

void FitResiduals::values(Survival& workspace, const Parameters& at, double* out) const {
  workspace.reset(model_at(family, at));
  const Model& model = workspace.model();
  Numbers trends, tolerances, values;
  LogTerms logs;
  const auto compute = [&](const double* dates, std::size_t count, Slope slope) {
    const bool refined = tolerance < infinity;
    if (refined || slope != Slope::none) {
      for (std::size_t i = 0; i < count; ++i) values[i] = model.a * dates[i];
      exponentiate(values.data(), count, trends);
      for (std::size_t i = 0; i < count; ++i) tolerances[i] = tolerance * (1 + (trends[i] *= model.mu0));
    }
    workspace.log_means({count, one_each(dates), refined ? one_each(tolerances.data()) : same_for_all(infinity)}, slope,
                        logs);
  };
  for_each_block_of(times.size(), [&](std::size_t first, std::size_t count) {
    compute(&times[first], count, Slope::none);
    exponentiate(logs.value, count, values);
    for (std::size_t i = 0; i < count; ++i) {
      *out++ = (logs.value[i] <= 1 ? values[i] : std::exp(1.0) * (1 + std::log(logs.value[i]))) - targets.at(first + i);
    }
  });
  double last_time = 0, last_force = model.mu0;
  for_each_block_of(checks.size(), [&](std::size_t first, std::size_t count) {
    compute(&checks[first], count, Slope::exact);
    for (std::size_t i = 0; i < count; ++i) {
      const double time = checks[first + i], force = -logs.slope[i];
      *out++ = std::asinh((time <= training ? force : (force - last_force) / (time - last_time)) / trends[i]);
      last_time = time;
      last_force = force;
    }
  });
}

}  // namespace fracmort
