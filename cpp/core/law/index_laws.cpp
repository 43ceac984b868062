#include "core/law/index_laws.hpp"

#include <functional>
#include <numeric>

namespace fracmort {
namespace {

Exposure exposure_from(double start, const DynamicsBlock& models, const Maturities& maturities, Numbers& store) {
  const Column ends = combined(store, maturities.count, maturities.years, same_for_all(start), std::plus());
  return {models, start, ends, ends};
}

}  // namespace

IndexLaws::IndexLaws(Survival& survival, const Maturities& maturities)
    : responses_(survival.responses()),
      variations_(maturities.variations),
      models_(survival.dynamics(), variations_, maturities.count),
      jumps_(models_.jumps(models_.pricing, maturities.years)),
      exposure_(exposure_from(survival.model().start, models_, maturities, ends_)) {
  survival.centres(models_, maturities, Slope::none, centres_);
  clear(variances_, maturities.count);
  simd::kernels().add_closed_forms(
      {models_.gaussian, survival.model().start, maturities.years, same_for_all(zero), same_for_all(zero), 1},
      Selection(maturities.count), variances_);
}

IndexLaws::Key IndexLaws::key(Element i) const {
  const auto [hurst, a, b, from, to, maturity] = exposure_.shape(i);
  return {hurst,
          a,
          b,
          from,
          jumps_.span[i],
          models_.loading[i],
          static_cast<double>(jumps_.family),
          jumps_.kappa[i],
          jumps_.law.activity[i],
          jumps_.law.scale[i],
          jumps_.compensator[i],
          models_.physical.activity[i],
          centres_.value[i],
          term_of(centres_, i).error(),
          variances_.value[i]};
}

void IndexLaws::check(Element i) const {
  Subordinator{jumps_.family, models_.physical.activity[i], 1, jumps_.kappa[i]}.check_concentration(jumps_.span[i]);
}

IndexLaw IndexLaws::jump_free(Element i, double drift) const {
  IndexLaw law;
  law.jump_free_log_survival = centres_.value[i] + drift;
  law.jump_free_error = term_of(centres_, i).error() + rounding * drift;
  law.variance = variances_.value[i];
  return law;
}

void IndexLaws::fill(Element i, int level, LawOnNodes& out) const {
  out.law = jump_free(i, 0);
  if (!has_jumps(i)) return;
  check(i);
  const simd::Responses source = responses_.at(exposure_, i, level);
  out.rule = responses_.rule();
  std::vector<double>& h = out.responses;
  h.resize(source.size);
  simd::kernels().write_response(source, i, scratch(simd::line_scratch_size(source.size)), h.data());
  const double activity = jumps_.law.activity[i], mass = activity * jumps_.span[i];
  const double compensator = jumps_.compensator[i] / activity;
  out.law = jump_free(i, mass * compensator * std::inner_product(h.begin(), h.end(), source.weight, 0.0));
  out.law.jump_mass = mass;
  out.law.compensator = compensator;
  out.law.nodes = {jumps_.family, jumps_.kappa[i], jumps_.law.scale[i], source.size, h.data(),
                   source.weight, source.cosine,   source.sine,         nullptr};
}

simd::Options IndexLaws::options(Element leader, int level, double pole, Column log_strike, Column tolerance) const {
  return {jumps_,
          responses_.at(exposure_, leader, level),
          pole,
          one_each(centres_.value),
          one_each(variances_.value),
          log_strike,
          tolerance};
}

}  // namespace fracmort
