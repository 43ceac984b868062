#include "core/books/risk/trend/shocks.hpp"

#include <algorithm>
#include <cmath>

#include "core/books/risk/trend/time_grids.hpp"
#include "core/model/cells.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {
namespace {

Mesh scenario_mesh(const Model& model, double horizon, double activity = 1) {
  std::vector<Mesh::Run> runs;
  for (int month = 0; month < 12 * (horizon - same_date); month += step_after(month, cell_spacing)) {
    const double length = std::min<double>(step_after(month, cell_spacing), 12 * horizon - month) / 12;
    if (runs.empty() || runs.back().length != length) runs.push_back({0, length});
    ++runs.back().steps;
  }
  // The innermost cell may lose a thousandth of the first year's variance. The power turns that into a month's.
  return {Dynamics(model.physical()), runs, 1e-3 * std::pow(12, 2 - 2 * model.hurst), activity};
}

// The response to a standard normal that stands for the passing shocks from `start` to `end`, of which those from
// `from` to `to` count. It has their exact deviation.
double passing_response(const GaussianPart& gaussian, double start, double end, double from, double to) {
  const double first = std::max(start, from), span = std::min(end, to) - first;
  return span > 0 ? -std::sqrt(gaussian.passing_covariance(gaussian, first, span).value) : 0;
}

}  // namespace

Shocks::Shocks(const Model& model, bool passing, double horizon, const std::vector<double>& activities)
    : passing_(passing),
      sources_(passing ? 3 : 2),
      driver_(model),
      kernel_(model.hurst),
      mesh_(scenario_mesh(model, horizon)),
      widths_(padded(mesh_.cells())) {
  for (const double share : activities) kinds_.emplace_back(scenario_mesh(model, horizon, share), 1 / std::sqrt(share));
  for (std::size_t j = 0; j < mesh_.cells(); ++j) {
    widths_[j] = mesh_.width(j);
    deviations_.push_back(driver_.physical.deviation() * std::sqrt(widths_[j]));
  }
  for (std::size_t n = 0; n < mesh_.steps(); ++n) {
    drifts_.push_back(model.gamma_integral(mesh_.time(n), mesh_.length(n)) / std::sqrt(mesh_.length(n)));
  }
}

std::size_t Shocks::size_before(double time) const {
  const std::size_t cells = mesh_.cells_before(time);
  return cells == 0 ? 0 : x_index(std::max(cells - 1, mesh_.cuts())) + 1;
}

void Shocks::draw(const Streams& streams, std::size_t kind, double* z) const {
  const auto& [mesh, scale] = kinds_[kind];
  std::vector<double> increments(mesh_.cells());
  for (std::size_t lane = 0; lane < side_by_side; ++lane, ++z) {
    const std::uint64_t seed = streams.scenarios.seed,
                        path = streams.scenarios.path(streams.first + lane, streams.factor);
    mesh.draw(seed, path, increments.data());
    mesh.centre(increments.data(), increments.size(), increments.data());
    for (std::size_t j = 0; j < increments.size(); ++j)
      z[x_index(j) * side_by_side] = scale * increments[j] / deviations_[j];
    Random diffusion(seed, path, RandomStream::diffusion);
    for (std::size_t n = 0; n < mesh_.steps(); ++n) z[w_index(n) * side_by_side] = diffusion.normal();
    if (!passing_) continue;
    Random passing(seed, path, RandomStream::passing);
    for (std::size_t n = 0; n < mesh_.steps(); ++n) z[b_index(n) * side_by_side] = passing.normal();
  }
}

void Shocks::add_lasting(const Dynamics& dynamics, double time, double sign, std::vector<double>& r) const {
  const GaussianPart& gaussian = dynamics.gaussian;
  if (gaussian.diffusion > 0) {
    average_over_cells(markov_, gaussian.rates, mesh_.times().data(), steps_in(r), time,
                       [&](std::size_t n, const PointResponse& mean) {
                         r[w_index(n)] += sign * gaussian.diffusion * std::sqrt(mesh_.length(n)) * mean.response;
                       });
  }
  if (dynamics.loading > 0) {
    average_over_cells(kernel_, gaussian.rates, mesh_.edges().data(), mesh_.cells_in(steps_in(r)), time,
                       [&](std::size_t j, const PointResponse& mean) {
                         r[x_index(j)] += sign * dynamics.loading * deviations_[j] * mean.response;
                       });
  }
}

std::vector<double> Shocks::response(const Model& cohort, double from, double to) const {
  std::vector<double> r(size_before(to));
  if (r.empty()) return r;
  const Dynamics dynamics(cohort);
  add_lasting(dynamics, to, -1, r);
  if (from > 0) add_lasting(dynamics, from, 1, r);
  for (std::size_t n = 0; passing_ && n < steps_in(r); ++n) {
    r[b_index(n)] = passing_response(dynamics.gaussian, mesh_.time(n), mesh_.time(n + 1), from, to);
  }
  return r;
}

// A cell's B is the scaled sum of its months' increments. Their weights less the mean are orthogonal to it, and so may
// multiply fresh normals.
std::vector<Shocks::MonthlyTerm> Shocks::split_by_month(const Model& cohort, double from, double to,
                                                        std::vector<double>& r) const {
  std::vector<MonthlyTerm> terms;
  if (r.empty() || cohort.passing == 0) return terms;
  const GaussianPart gaussian = Dynamics(cohort).gaussian;
  for (std::size_t n = 0; n < steps_in(r); ++n) {
    const double start = mesh_.time(n), end = mesh_.time(n + 1);
    const auto cuts = [&](double time) { return time > start + same_date && time < end - same_date; };
    if (!cuts(from) && !cuts(to)) continue;
    const std::size_t first = terms.size();
    double sum = 0;
    for (long month = std::lround(12 * start); month < std::lround(12 * end); ++month) {
      const double time = static_cast<double>(month) / 12;
      terms.push_back({static_cast<std::size_t>(month), passing_response(gaussian, time, time + 1.0 / 12, from, to)});
      sum += terms.back().weight;
    }
    const auto count = static_cast<double>(terms.size() - first);
    for (std::size_t i = first; i < terms.size(); ++i) terms[i].weight -= sum / count;
    r[b_index(n)] = sum / std::sqrt(count);
  }
  return terms;
}

void Shocks::draw_months(const Streams& streams, std::size_t months, double* normals) {
  for (std::size_t lane = 0; lane < side_by_side && months > 0; ++lane) {
    Random random(streams.scenarios.seed, streams.scenarios.path(streams.first + lane, streams.factor),
                  RandomStream::passing_by_month);
    for (std::size_t month = 0; month < months; ++month) normals[month * side_by_side + lane] = random.normal();
  }
}

double Shocks::log_mean(const std::vector<double>& response) const {
  if (response.empty()) return 0;
  const std::size_t steps = steps_in(response), cells = mesh_.cells_in(steps);
  double gaussian = 0;
  for (std::size_t n = 0; n < steps; ++n) gaussian += response[w_index(n)] * (drifts_[n] + response[w_index(n)] / 2);
  for (std::size_t n = 0; passing_ && n < steps; ++n) gaussian += response[b_index(n)] * response[b_index(n)] / 2;
  std::vector<double> h(padded(cells));
  for (std::size_t j = 0; j < cells; ++j) h[j] = std::max(-response[x_index(j)], 0.0) / deviations_[j];
  const Subordinator& law = driver_.pricing;
  const simd::RealSums sums = simd::kernels().real_sums(law.nodes(h.size(), h.data(), widths_.data()));
  return gaussian + driver_.physical.mean() * sums.linear.value - law.activity * sums.jump;
}

}  // namespace fracmort
