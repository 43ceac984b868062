#include "core/pricing/euler.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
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
  scales_ = premia_ = zeros_;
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
    premia_[j] = model.gamma_integral(model.start + static_cast<double>(j) * step_, step_);
  }
  if (model.anchor) physical_.reset(model.physical());
  restart();
  horizon_ = horizon;
  return true;
}

void Euler::restart() {
  whole_.size = 0;
  whole_.trend = whole_.passing = 0;
  whole_.noise = whole_.response = zeros_;
  if (scheme_.correction) whole_.residual = zeros_;
  if (model().rates().b > 0) whole_.used_row = whole_.full_row = zeros_;
}

// W_n, which `row` holds for the step before.
simd::Block Euler::weighted_row(const CausalMatrix& kernel, std::size_t n, Aligned& row) const {
  if (model().rates().b == 0) return kernel.block(n, 1);
  const double added = scales_[n], removed = -added;
  if (n > 0) simd::kernels().combine(kernel.block(n - 1, 1), &removed, 1, row.data());
  simd::kernels().combine(kernel.block(n, 1), &added, 1, row.data());
  return {row.data(), 0, 1, padded(n + 1)};
}

// Y is linear over a step, so a share of a step is Euler's formula with that share of dt.
void Euler::take_step(State& state, double share) const {
  const Model& m = model();
  const simd::Kernels& kernels = simd::kernels();
  const std::size_t n = state.size++, size = padded(state.size);
  const double length = share * step_, growth = 1 + m.a * length;
  state.trend = growth * state.trend + length * (1 + m.a * step_) * m.mu.value_or(m.mu0);
  const GaussianPart& gaussian = exact_.dynamics().gaussian;
  state.passing += gaussian.passing_covariance(gaussian, m.start + static_cast<double>(n) * step_, length).value;
  const double noise = length * gaussian.diffusion;
  kernels.combine({scales_.data(), 0, 1, size}, &noise, growth, state.noise.data());
  std::fill(state.noise.data() + state.size, state.noise.data() + size, 0.0);
  if (loading_ == 0) return;
  const double added = length * loading_, removed = -added;
  const simd::Block used = weighted_row(*kernel_.used, n, state.used_row);
  kernels.combine(used, &added, growth, state.response.data());
  if (!scheme_.correction) return;
  kernels.combine(weighted_row(*kernel_.full, n, state.full_row), &added, growth, state.residual.data());
  kernels.combine(used, &removed, 1, state.residual.data());
}

const Euler::State& Euler::state_at(double time) {
  if (!(time >= 0)) refuse("a maturity must be at least 0, not ", time);
  const double position = std::min(time / step_, static_cast<double>(scheme_.steps));
  const double passed = std::floor(position + on_grid);
  const auto steps = static_cast<std::size_t>(passed);
  if (steps < whole_.size) restart();
  while (whole_.size < steps) take_step(whole_, 1);
  if (position - passed < on_grid) return whole_;
  partial_ = whole_;
  take_step(partial_, position - passed);
  return partial_;
}

// The law of Y without its trend, history and Brownian premium, when the subordinator follows `jumps`.
IndexLaw Euler::centred_law(const State& state, const Subordinator& jumps) const {
  IndexLaw law;
  const std::size_t size = padded(state.size);
  law.variance = step_ * head(state.noise, size).squaredNorm() + state.passing;
  if (loading_ == 0 || size == 0) return law;
  const auto response = head(state.response, size);
  if (kernel_.used != kernel_.full) law.min_response = std::min(response.minCoeff(), 0.0);
  if (-law.min_response >= jumps.theta_limit()) {
    refuse("the kernel of rank ", scheme_.rank,
           " is so negative that expected survival diverges: a jump's response "
           "is ",
           law.min_response, ", and must be above ", -jumps.theta_limit(), "; raise the rank, or use Grid or Exact");
  }
  law.nodes = jumps.nodes(size, response.data(), ones_.data());
  law.nodes.cosine = law.nodes.sine = zeros_.data();  // The nodes are exact for the grid.
  if (scheme_.correction) law.nodes.residual = state.residual.data();
  law.jump_mass = jumps.activity * step_;
  law.jump_free_log_survival = exact_.dynamics().physical.mean() * step_ *
                               (response.sum() + (scheme_.correction ? head(state.residual, size).sum() : 0));
  return law;
}

double Euler::centre(const State& state, double time) {
  if (!model().anchor) return -state.trend - exact_.memory(time).value;
  const IndexLaw law = centred_law(state, exact_.dynamics().physical);
  return physical_.log_mean(time, anchor_tolerance).value - law.jump_free_log_survival - law.exponent(1.0).value;
}

IndexLaw Euler::priced_law(const State& state, double centre) const {
  IndexLaw law = centred_law(state, exact_.dynamics().pricing);
  law.jump_free_log_survival += centre - head(state.noise, padded(state.size)).dot(head(premia_, padded(state.size)));
  return law;
}

IndexLaw Euler::law(double time) {
  const State& state = state_at(time);
  return priced_law(state, centre(state, time));
}

IndexLaw Euler::change(double from, double to) {
  difference_ = state_at(from);
  const double before = centre(difference_, from);
  const State& later = state_at(to);
  for (Aligned State::* part : {&State::noise, &State::response, &State::residual}) {
    const std::size_t size = (later.*part).size();
    head(difference_.*part, size) = head(later.*part, size) - head(difference_.*part, size);
  }
  difference_.size = later.size;
  difference_.passing = later.passing - difference_.passing;
  return priced_law(difference_, centre(later, to) - before);
}

}  // namespace fracmort
