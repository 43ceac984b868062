#include "core/model/variations.hpp"

#include <functional>

namespace fracmort {

double& field_of(Model& model, Field field) {
  if (field == Field::mu) return model.mu ? *model.mu : model.mu.emplace();
  const std::array<double*, field_count> places{
      &model.mu0,   &model.a, &model.sigma, &model.hurst,        &model.p1,         &model.elasticity, &model.passing,
      &model.gamma, nullptr,  &model.theta, &model.jumps.weight, &model.jumps.rate, &model.jumps.kappa};
  return *places[static_cast<std::size_t>(field)];
}

Column Variations::column(Field field, const double& shared) const {
  for (std::size_t c = 0; c < size_; ++c) {
    if (columns_[c].field == field) return one_each(columns_[c].numbers);
  }
  return same_for_all(shared);
}

void Variations::apply(std::size_t i, Model& model) const {
  for (std::size_t c = 0; c < size_; ++c) field_of(model, columns_[c].field) = columns_[c].numbers[i];
}

Variations Variations::from(std::size_t i) const {
  Variations later = *this;
  for (std::size_t c = 0; c < size_; ++c) later.columns_[c].numbers += i;
  return later;
}

Variations Variations::gathered(Elements members, Store& store) const {
  Variations listed = *this;
  for (std::size_t c = 0; c < size_; ++c) {
    for (std::size_t i = 0; i < members.count; ++i) store[c][i] = columns_[c].numbers[members.index[i]];
    listed.columns_[c].numbers = store[c].data();
  }
  return listed;
}

DynamicsBlock::DynamicsBlock(const Dynamics& dynamics, const Variations& variations, std::size_t count)
    : family_(dynamics.model.jumps.family) {
  const Model& model = dynamics.model;
  const auto column = [&](Field field, const double& shared) { return variations.column(field, shared); };
  const Column a = column(Field::a, model.a), sigma = column(Field::sigma, model.sigma),
               p1 = column(Field::p1, model.p1);
  const Column elasticity = column(Field::elasticity, model.elasticity);
  const bool constant_shocks = elasticity.step == 0 && model.elasticity == 0;
  gaussian = {a, constant_shocks ? same_for_all(zero) : combined(b_, count, a, elasticity, std::multiplies()),
              combined(diffusion_, count, sigma, p1, std::multiplies()), column(Field::passing, model.passing)};
  intensity = model.mu ? column(Field::mu, *model.mu) : column(Field::mu0, model.mu0);
  hurst = column(Field::hurst, model.hurst);
  gamma = column(Field::gamma, model.gamma);
  theta = column(Field::theta, model.theta);
  const Column precision = set_jumps(dynamics, variations, count);
  const auto unit_loading = [](double share, double inverse) { return Dynamics::unit_loading(share, inverse); };
  loading =
      combined(loading_, count, sigma, combined(jump_share_, count, p1, precision, unit_loading), std::multiplies());
}

// Returns the precisions.
Column DynamicsBlock::set_jumps(const Dynamics& dynamics, const Variations& variations, std::size_t count) {
  const Jumps& shared = dynamics.model.jumps;
  const Column weight = variations.column(Field::weight, shared.weight),
               rate = variations.column(Field::rate, shared.rate);
  const Column kappa = variations.column(Field::kappa, shared.kappa);
  const std::size_t step = weight.step | rate.step | kappa.step | theta.step;
  JumpLaws laws = dynamics;
  Jumps last = shared;
  double last_theta = dynamics.model.theta;
  for (std::size_t i = 0; i < (step == 0 ? 1 : count); ++i) {
    const Jumps jumps{family_, weight[i], rate[i], kappa[i]};
    if (!(jumps == last) || theta[i] != last_theta) laws = JumpLaws::of(last = jumps, last_theta = theta[i]);
    const std::array numbers{laws.physical.activity, 1 / laws.physical.rate, laws.pricing.activity,
                             1 / laws.pricing.rate,  laws.physical.mean(),   laws.precision};
    for (std::size_t c = 0; c < numbers.size(); ++c) laws_[c][i] = numbers[c];
  }
  const auto column = [&](std::size_t c) { return Column{laws_[c].data(), step}; };
  physical = {column(0), column(1)};
  pricing = {column(2), column(3)};
  mean_ = column(4);
  kappa_ = kappa.step == 0 ? same_for_all(dynamics.physical.kappa) : kappa;
  return column(5);
}

}  // namespace fracmort
