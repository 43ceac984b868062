#include "core/law/inverter.hpp"

#include <algorithm>
#include <array>

#include "core/law/bent_contour.hpp"

namespace fracmort {

void Inverter::reset(const IndexLaw& law, double tolerance) {
  law_ = law;
  tolerance_ = tolerance;
  next_.reset();
  line_.reset(law, Payout::call, tolerance);
}

// As the jumps of one year, with their compensator already in the centre.
Tail Inverter::on_hyperbola(double log_strike, double next) {
  if (next_ && next_->first == log_strike) return next_->second;
  constexpr double one = 1;
  const std::array strikes{log_strike, next};
  const simd::Nodes& nodes = law_.nodes;
  const simd::JumpColumns jumps{same_for_all(law_.jump_mass), same_for_all(nodes.scale)};
  simd::Responses responses{};
  responses.size = nodes.size;
  responses.weight = nodes.weight;
  responses.cosine = nodes.cosine;
  responses.sine = nodes.sine;
  responses.loading = same_for_all(one);
  responses.a = responses.b = same_for_all(zero);
  responses.given = nodes.response;
  const simd::Options work{{nodes.family, same_for_all(nodes.kappa), jumps, same_for_all(zero), same_for_all(one)},
                           responses,
                           last_pole(Payout::call),
                           same_for_all(law_.jump_free_log_survival),
                           same_for_all(law_.variance),
                           one_each(strikes.data()),
                           same_for_all(tolerance_)};
  const std::array<Element, 2> laws{};
  const BentContours contours(work, Selection(2), laws.data(), false);
  next_ = {next, contours.tail(1)};
  return contours.tail(0);
}

Tail Inverter::call(double log_strike, double next) {
  const Inversion inversion = inversion_for(law_.family(), law_.jump_mass != 0, law_.irregular());
  if (inversion == Inversion::black) return without_jumps(law_, Payout::call, log_strike);
  if (inversion == Inversion::hyperbola) return on_hyperbola(log_strike, next);
  for (int stage = 0;; ++stage) {
    const Tail tail = line_.at(log_strike, stage);
    const bool settled = !(tail.truncation_error > std::max(tolerance_, tail.irreducible_error));
    if (settled || stage + 1 == VerticalLine::stages) return tail;
  }
}

}  // namespace fracmort
