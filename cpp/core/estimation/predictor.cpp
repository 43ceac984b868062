#include "core/estimation/predictor.hpp"

#include <cmath>
#include <numeric>

#include "core/base/error.hpp"
#include "core/estimation/yearly.hpp"
#include "core/law/survival.hpp"
#include "core/numerics/normal_equations.hpp"
#include "core/paths/mesh.hpp"

namespace fracmort {
namespace {

constexpr std::size_t steps_a_year = 12;
constexpr double trend_tolerance = 1e-15;
constexpr double least_variance = 1e-200;  // Keeps the equations solvable for a model with no noise at all.

// One of the two sources of noise, scaled to unit variance a year, and how much of it the intensity takes.
struct Noise {
  YearlyResponse response;
  double loading;
};

}  // namespace

Prediction predict(const Model& model, const std::vector<double>& probabilities, const std::vector<double>& noise) {
  const std::size_t years = probabilities.size();
  const auto horizon = static_cast<double>(years);
  if (model.mu || noise.size() != years) refuse("prediction needs a model that starts at 0, and a noise for each year");
  if (horizon >= model.lifespan()) {
    refuse("q must end before the best estimate does, after ", model.lifespan(), " years, but it covers ", years);
  }
  if (model.a * horizon > Prediction::most_growth) {
    refuse("a times the years observed is ", model.a * horizon, ", and at most ", Prediction::most_growth,
           " is supported");
  }
  Survival survival(model.physical());
  const Dynamics& dynamics = survival.dynamics();
  const Mesh mesh(dynamics, horizon, years * steps_a_year);

  std::vector<double> surprise(years), error(years);
  std::vector<double> ends(years);
  std::iota(ends.begin(), ends.end(), 1.0);
  const std::vector<LogTerm> centres = survival.centres(ends, trend_tolerance);
  for (std::size_t k = 0; k < years; ++k) {
    const double trend = (k > 0 ? centres[k - 1].value : 0) - centres[k].value;
    surprise[k] = force_of(probabilities[k]) - trend;
    error[k] = std::pow(noise[k] * trend, 2) + least_variance +
               dynamics.gaussian.passing_covariance(dynamics.gaussian, static_cast<double>(k), 1).value;
  }

  const double deviation = dynamics.physical.deviation();
  const Noise jumps{{model.hurst, model.rates(), mesh.edges()}, dynamics.loading * deviation};
  const Noise brownian{{0.5, model.rates(), mesh.edges()}, dynamics.gaussian.diffusion};
  NormalEquations equations(error);
  for (std::size_t j = 0; j < mesh.cells(); ++j) {
    for (const Noise* source : {&jumps, &brownian}) {
      equations.add(mesh.width(j) * source->loading * source->loading, &source->response.integrals[j * years]);
    }
  }
  equations.solve(surprise.data());

  Prediction best{
      -survival.centres({horizon}, trend_tolerance)[0].slope, {mesh.edges().begin() + 1, mesh.edges().end()}, {}};
  for (std::size_t j = 0; j < mesh.cells(); ++j) {
    const auto predict_increment = [&](const Noise& source) {
      const double* row = &source.response.integrals[j * years];
      const double increment =
          mesh.width(j) * source.loading * std::inner_product(surprise.begin(), surprise.end(), row, 0.0);
      best.intensity += source.loading * source.response.intensity[j] * increment;
      return increment;
    };
    predict_increment(brownian);
    best.increments.push_back(deviation * predict_increment(jumps) + dynamics.physical.mean() * mesh.width(j));
  }
  finite_result(best.intensity);
  return best;
}

}  // namespace fracmort
