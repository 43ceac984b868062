// The accuracy of the two time grids of a book's scenarios, as their header states it.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <exception>
#include <numeric>
#include <vector>

#include "core/books/risk/trend/date_grid.hpp"
#include "core/books/risk/trend/shocks.hpp"
#include "core/law/index_laws.hpp"

namespace {

using namespace fracmort;

double norm(const std::vector<double>& r) { return std::sqrt(std::inner_product(r.begin(), r.end(), r.begin(), 0.0)); }

// The share of the standard deviation of log survival to `time` that the cells lose.
double lost_in_cells(const Model& model, const Shocks& shocks, double time) {
  Survival survival(model);
  const Maturities one{1, same_for_all(time), same_for_all(zero)};
  LawOnNodes nodes;
  IndexLaws(survival, one).fill(0, /*level=*/9, nodes);
  const double exact = nodes.law.exponent(0.0).curvature;
  return 1 - norm(shocks.response(model, 0, time)) / std::sqrt(exact);
}

// The error that the cubics cause in the response of a life annuity, paid each month, as a share of that response.
double lost_between_dates(const Model& model, const Shocks& shocks, const DateGrid& grid, int months) {
  std::vector<double> survival;
  for (int month = 0; month < months; ++month)
    survival.push_back(std::exp(-model.mu0 * Gompertz(model.a, month / 12.0).cumulative()));
  std::vector<double> sum(shocks.size());
  const auto add = [&](double weight, double time) {
    const std::vector<double> r = shocks.response(model, 0, time);
    for (std::size_t i = 0; i < r.size(); ++i) sum[i] += weight * r[i];
  };
  for (std::size_t month = 0; month < survival.size(); ++month) add(survival[month], static_cast<double>(month) / 12);
  const double whole = norm(sum);
  const std::vector<double> weights = grid.weights(survival);
  for (std::size_t i = 0; i < weights.size(); ++i) add(-weights[i], grid.years()[i]);
  return norm(sum) / whole;
}

}  // namespace

int main() try {
  bool holds = true;
  for (const auto [hurst, stated] : {std::array{0.5, 0.0025}, {0.8, 0.0025}, {0.9, 0.009}, {0.95, 0.06}}) {
    double cells = 0, dates = 0, growing = 0, passing = 0;
    for (const auto [age, beta, elasticity] :
         {std::array{40.0, 20.0, 0.0}, {65.0, 2.0, 0.0}, {90.0, 20.0, 0.0}, {40.0, 20.0, 1.0}, {90.0, 20.0, 0.75}}) {
      Model model{0.01 * std::exp(0.1 * (age - 65)), 0.1, 1e-4, hurst, 0.2, Jumps::gamma(beta * beta, beta)};
      model.elasticity = elasticity;
      const DateGrid grid(120 - age);
      const Shocks shocks(model, false, grid.years().back());
      for (const double time : {1.0, 2.0, 5.0, 10.0, 30.0})
        cells = std::max(cells, std::abs(lost_in_cells(model, shocks, time)));
      double& worst = elasticity > 0 ? growing : dates;
      worst = std::max(worst, lost_between_dates(model, shocks, grid, static_cast<int>(12 * (120 - age))));
      model.passing = model.sigma;
      const Shocks both(model, true, grid.years().back());
      for (const double time : {1.0, 2.0, 5.0, 10.0, 30.0})
        cells = std::max(cells, std::abs(lost_in_cells(model, both, time)));
      passing = std::max(passing, lost_between_dates(model, both, grid, static_cast<int>(12 * (120 - age))));
    }
    std::printf("H = %g: cells %.2g, dates %.2g, %.2g with elasticity, %.2g with passing\n", hurst, cells, dates,
                growing, passing);
    holds = holds && cells < stated && dates < 0.0015 && growing < 0.002 && passing < 0.03;
  }
  return holds ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
