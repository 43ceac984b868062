#include "core/pricing/euler.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <utility>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

constexpr double on_grid = 1e-9;  // In steps.
constexpr double anchor_tolerance = 1e-12;

template <class Numbers>
auto head(Numbers& numbers, std::size_t size) {
  return Eigen::VectorXd::Map(numbers.data(), static_cast<Eigen::Index>(size));
}

}  // namespace

GridKernel GridKernel::of(const Lift& lift) {
  return {{std::make_shared<const Lift>(lift), &lift.matrix()}, std::make_shared<const CausalMatrix>(lift.projected())};
}

GridKernel GridKernel::of(const GridScheme& scheme, double hurst, double offset) {
  if (scheme.rank != GridScheme::untruncated && scheme.rank != scheme.steps) {
    return of(Lift(hurst, scheme.steps, scheme.rank, offset));
  }
  const auto matrix = std::make_shared<const KernelMatrix>(hurst, scheme.steps, offset);
  return {matrix, matrix};
}

Euler::Euler(const GridScheme& scheme, GridKernel prepared) : scheme_(scheme), prepared_(std::move(prepared)) {
  const bool truncated = scheme.rank != GridScheme::untruncated;
  Lift::check(scheme.steps, truncated ? scheme.rank : 1);
  if (prepared_.full && prepared_.full->steps() != scheme.steps) refuse("the lift and the engine differ in steps");
  scheme_.correction = scheme.correction && truncated && scheme.rank < scheme.steps;
  ones_.assign(padded(scheme.steps), 1);
  zeros_.resize(ones_.size());
  scales_.resize(scheme.steps);
  premia_.resize(scheme.steps);
}

bool Euler::reset(const Model& model, double horizon) {
  if (!exact_.reset(model) && horizon == horizon_) return false;
  horizon_ = -1;
  step_ = std::max(horizon, same_date) / static_cast<double>(scheme_.steps);
  loading_ = exact_.dynamics().loading;
  if (loading_ > 0) {
    exact_.dynamics().physical.check_concentration(horizon);
    const double offset = model.start / step_;
    const auto fits = [&](const GridKernel& kernel) {
      return kernel.full && kernel.full->hurst() == model.hurst && kernel.full->offset() == offset;
    };
    if (!fits(kernel_)) {
      kernel_ = prepared_;
      if (!fits(kernel_)) kernel_ = GridKernel::of(scheme_, model.hurst, offset);
    }
    loading_ *= kernel_.full->scale(step_);
  }
  const Rates rates = model.rates();
  double scale = rates.shock_scale(model.start);
  for (std::size_t j = 0; j < scheme_.steps; ++j, scale *= 1 + rates.b * step_) {
    scales_[j] = scale;
    premia_[j] = j > 0 && !model.gamma_steps
                     ? premia_[0]
                     : model.gamma_integral(model.start + static_cast<double>(j) * step_, step_);
  }
  if (model.anchor) physical_.reset(model.physical());
  restart();
  horizon_ = horizon;
  return true;
}

void Euler::restart() {
  whole_.size = 0;
  whole_.trend = 0;
  whole_.noise = {};
  whole_.response = zeros_;
  if (scheme_.correction) whole_.full_response = whole_.residual = zeros_;
  if (model().rates().b > 0) whole_.used_row = whole_.full_row = zeros_;
}

// W_n, which `row` holds for the step before.
simd::Block Euler::weighted_row(const CausalMatrix& kernel, std::size_t n, Aligned& row) const {
  const double added = scales_[n], removed = -added;
  if (n > 0) simd::kernels().combine(kernel.block(n - 1, 1), &removed, 1, row.data());
  simd::kernels().combine(kernel.block(n, 1), &added, 1, row.data());
  return {row.data(), 0, 1, padded(n + 1)};
}

// Y is linear over a step, so a part of one is Euler's formula with that `length` for dt.
void Euler::take_steps(State& state, std::size_t count, double length) const {
  const Model& m = model();
  const GaussianPart& gaussian = exact_.dynamics().gaussian;
  const std::size_t first = state.size, end = state.size += count;
  const double growth = 1 + m.a * length, aged = length * (1 + m.a * step_) * m.mu.value_or(m.mu0);
  EulerNoise noise = state.noise;
  double trend = state.trend;
  for (std::size_t n = first; n < end; ++n) {
    trend = growth * trend + aged;
    noise.step(growth, length * gaussian.diffusion, scales_[n], premia_[n]);
  }
  state.noise = noise;
  state.trend = trend;
  state.passing =
      gaussian.passing_covariance(gaussian, m.start, static_cast<double>(end) * step_ + (length - step_)).value;
  if (loading_ == 0) return;

  const bool constant = gaussian.rates.b == 0;
  const auto respond = [&](const CausalMatrix& kernel, Aligned& row, Aligned& response) {
    for (std::size_t n = first, rows = 1; n < end; n += rows) {
      if (constant) rows = std::min(end, padded(n + 1)) - n;
      simd::kernels().accumulate(constant ? kernel.block(n, rows) : weighted_row(kernel, n, row), length * loading_,
                                 growth, response.data());
    }
  };
  respond(*kernel_.used, state.used_row, state.response);
  if (!scheme_.correction) return;
  respond(*kernel_.full, state.full_row, state.full_response);
  head(state.residual, end) = head(state.full_response, end) - head(state.response, end);
}

const Euler::State& Euler::state_at(double time) {
  if (!(time >= 0)) refuse("a maturity must be at least 0, not ", time);
  const double position = std::min(time / step_, static_cast<double>(scheme_.steps));
  const auto steps = static_cast<std::size_t>(position + on_grid);
  const double share = position - static_cast<double>(steps);
  if (steps < whole_.size) restart();
  take_steps(whole_, steps - whole_.size, step_);
  if (share < on_grid) return whole_;
  partial_ = whole_;
  take_steps(partial_, 1, share * step_);
  return partial_;
}

// The law of Y without its trend, history and Brownian premium, when the subordinator follows `jumps`.
GridLaw Euler::centred_law(const State& state, const Subordinator& jumps) const {
  GridLaw law;
  law.variance = step_ * state.noise.squares() + state.passing;
  law.log_mean = law.variance / 2;
  if (loading_ == 0 || state.size == 0) return law;
  law.nodes = jumps.nodes(padded(state.size), state.response.data(), ones_.data());
  law.nodes.cosine = law.nodes.sine = zeros_.data();  // No probes: the nodes are exact for the grid.
  if (scheme_.correction) law.nodes.residual = state.residual.data();
  const simd::MeanSums sums = simd::kernels().mean_sums(law.nodes);
  if (kernel_.used != kernel_.full) law.min_response = sums.least;
  if (-law.min_response >= jumps.theta_limit()) {
    refuse("the kernel of rank ", scheme_.rank,
           " is so negative that expected survival diverges: a jump's response is ", law.min_response,
           ", and must be above ", -jumps.theta_limit(), "; raise the rank, or use Grid or Exact");
  }
  law.jump_mass = jumps.activity * step_;
  law.jump_free_log_survival = exact_.dynamics().physical.mean() * step_ * sums.linear;
  law.log_mean += law.jump_free_log_survival - law.jump_mass * sums.jump;
  return law;
}

double Euler::centre(const State& state, double time) {
  if (!model().anchor) return -state.trend - exact_.memory(time);
  return physical_.log_mean(time, anchor_tolerance).value - centred_law(state, exact_.dynamics().physical).log_mean;
}

GridLaw Euler::priced_law(const State& state, double centre) const {
  GridLaw law = centred_law(state, exact_.dynamics().pricing);
  const double shift = centre - state.noise.premium();
  law.jump_free_log_survival += shift;
  law.log_mean += shift;
  return law;
}

GridLaw Euler::law(double time) {
  const State& state = state_at(time);
  return priced_law(state, centre(state, time));
}

GridLaw Euler::change(double from, double to) {
  difference_ = state_at(from);
  const double before = centre(difference_, from);
  const EulerNoise marked = difference_.noise;
  whole_.noise.mark(marked, difference_.size > whole_.size);
  const State& later = state_at(to);
  for (Aligned State::* part : {&State::response, &State::residual}) {
    const std::size_t size = (later.*part).size();
    head(difference_.*part, size) = head(later.*part, size) - head(difference_.*part, size);
  }
  difference_.noise = later.noise;
  difference_.noise.subtract(marked);
  difference_.size = later.size;
  difference_.passing = later.passing - difference_.passing;
  return priced_law(difference_, centre(later, to) - before);
}

}  // namespace fracmort
