#include "core/books/risk/trend/shocks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/law/index_law.hpp"
#include "core/model/cells.hpp"
#include "core/numerics/aligned.hpp"
#include "core/numerics/barycentric.hpp"

namespace fracmort {
namespace {

Mesh scenario_mesh(const Model& model, double horizon, int longest_cell, double activity = 1) {
  const auto step = [&](int month) { return std::min(step_after(month, cell_spacing), longest_cell); };
  std::vector<Mesh::Run> runs;
  for (int month = 0; month < 12 * (horizon - same_date); month += step(month)) {
    const double length = std::min<double>(step(month), 12 * horizon - month) / 12;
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

Shocks::Shocks(const Model& model, bool passing, double horizon, const std::vector<double>& activities,
               int longest_cell)
    : passing_(passing),
      sources_(passing ? 3 : 2),
      driver_(model),
      kernel_(model.hurst),
      mesh_(scenario_mesh(model, horizon, longest_cell)),
      widths_(padded(mesh_.cells())) {
  for (const double share : activities) kinds_.push_back({scenario_mesh(model, horizon, longest_cell, share), share});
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

Shocks::Exponent Shocks::exponent(const FactorLaw& law, const std::vector<double>& t) const {
  const double highest = 0.9 * driver_.physical.theta_limit();  // Jumps are then ten times their usual size.
  // No jump of a finite activity is then left, and no other is over a millionth of its usual size.
  const double lowest = -(driver_.physical.properties().finite_activity ? 40 : 1e6) * driver_.physical.rate;
  Exponent sum{0, std::vector<double>(widths_.size())};
  for (std::size_t n = 0; n < mesh_.steps(); ++n)
    sum.variance += t[w_index(n)] * t[w_index(n)] + (passing_ ? t[b_index(n)] * t[b_index(n)] : 0);
  for (std::size_t j = 0; j < mesh_.cells(); ++j)
    sum.h[j] = -std::clamp(t[x_index(j)] / deviations_[j] / std::sqrt(law.share), lowest, highest);
  return sum;
}

double Shocks::entropy(const FactorLaw& law, const std::vector<double>& t) const {
  const auto [variance, h] = exponent(law, t);
  const Subordinator& jumps = driver_.physical;
  const simd::RealSums sums = simd::kernels().real_sums(jumps.nodes(h.size(), h.data(), widths_.data()));
  return variance / 2 + law.share * (jumps.activity * sums.jump - jumps.mean() * sums.slope);
}

std::complex<double> Shocks::cumulant(const FactorLaw& law, std::complex<double> w) const {
  if (law.t.empty()) return 0;
  const auto [variance, h] = exponent(law, law.t);
  const Subordinator& jumps = driver_.physical;
  IndexLaw sum;
  sum.variance = variance;
  sum.jump_mass = law.share * jumps.activity;
  sum.nodes = jumps.nodes(h.size(), h.data(), widths_.data());
  return sum.exponent(w) + w * law.share * jumps.mean() * std::inner_product(h.begin(), h.end(), widths_.begin(), 0.0);
}

FactorLaw Shocks::tilted(const FactorLaw& law, std::vector<double> t) const {
  std::vector<double> thetas = exponent(law, t).h;
  for (std::size_t j = 0; j < mesh_.cells(); ++j) {
    thetas[j] = -thetas[j];
    t[x_index(j)] = thetas[j] * deviations_[j] * std::sqrt(law.share);
  }
  FactorLaw other{law.mesh.tilted(thetas.data()), law.share, std::move(t)};
  other.log_mean = cumulant(other, 1).real();
  return other;
}

void Shocks::draw(const FactorLaw& law, std::uint64_t seed, std::uint64_t path, double* z) const {
  const double scale = 1 / std::sqrt(law.share);
  std::vector<double> increments(mesh_.cells());
  law.mesh.draw(seed, path, increments.data());
  law.mesh.centre(increments.data(), increments.size(), increments.data());
  for (std::size_t j = 0; j < increments.size(); ++j)
    z[x_index(j) * side_by_side] = scale * increments[j] / deviations_[j];
  const auto draw_normals = [&](RandomStream source, std::size_t first) {
    Random random(seed, path, source);
    for (std::size_t i = first; i < size(); i += sources_)
      z[i * side_by_side] = random.normal() + (law.t.empty() ? 0 : law.t[i]);
  };
  draw_normals(RandomStream::diffusion, w_index(0));
  if (passing_) draw_normals(RandomStream::passing, b_index(0));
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

// An r is proportional to sigma, or to `passing` in B, and otherwise depends on the cohort only through a. It grows
// like e^(a t), which a polynomial in a follows with the number of points that is used here.
std::vector<std::vector<double>> Shocks::responses(const std::vector<const Model*>& cohorts, double time) const {
  std::vector<double> rates;
  rates.reserve(cohorts.size());
  for (const Model* cohort : cohorts) rates.push_back(cohort->a);
  const auto [least, most] = std::minmax_element(rates.begin(), rates.end());
  const Barycentric in_rate(rates, static_cast<std::size_t>(7 + 1.5 * (*most - *least) * time));
  Model unit = *cohorts[0];
  unit.sigma = unit.passing = 1;
  std::vector<std::vector<double>> at_points, all;
  for (const double rate : in_rate.points()) {
    unit.a = rate;
    at_points.push_back(response(unit, 0, time));
  }
  for (const Model* cohort : cohorts) {
    std::vector<double>& r = all.emplace_back(at_points[0].size());
    const std::vector<double> weights = in_rate.weights(cohort->a);
    for (std::size_t k = 0; k < weights.size(); ++k) {
      for (std::size_t i = 0; i < r.size(); ++i) r[i] += weights[k] * at_points[k][i];
    }
    for (std::size_t i = 0, next_b = passing_ ? b_index(0) : r.size(); i < r.size(); ++i) {
      r[i] *= i == next_b ? cohort->passing : cohort->sigma;
      next_b += i == next_b ? sources_ : 0;
    }
  }
  return all;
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

void Shocks::draw_months(std::uint64_t seed, std::uint64_t path, std::size_t months, double* normals) {
  Random random(seed, path, RandomStream::passing_by_month);
  for (std::size_t month = 0; month < months; ++month) normals[month * side_by_side] = random.normal();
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
