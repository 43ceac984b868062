#include "core/law/responses.hpp"

#include <cmath>
#include <functional>
#include <limits>

namespace fracmort {

void Exposure::keep_exposed(Selection& elements) const {
  constexpr double least = std::numeric_limits<double>::min();
  if (all_within(loading_, elements.extent(), least, infinity) &&
      all_within(to_, elements.extent(), 2 * from_ + least, infinity))
    return;
  elements.keep([&](Element i) { return exposes(i); });
}

void Exposure::keep_together(Selection& elements) const {
  const Element leader = elements.front();
  const int shared = range(leader);
  if (elements.size() == 1) return;
  if (shared == ResponseTable::no_series) {
    elements.keep([&](Element i) { return i == leader || shape(i) == shape(leader); });
    return;
  }
  if (to_.data != maturity_.data) elements.keep([&](Element i) { return to_[i] == maturity_[i]; });
  Numbers store;
  const auto [low, high] = ResponseTable::growths(shared);
  elements.keep_within(combined(store, elements.extent(), a_, maturity_, std::multiplies()), low, high);
  elements.keep_within(hurst_, hurst_[leader], hurst_[leader]);
  if (shared > 0 || (b_.step == 0 && b_[0] == 0)) return;
  const Column growth = combined(store, elements.extent(), b_, maturity_, std::multiplies());
  const bool slow = growth[leader] <= gentle_growth;
  const double least = slow ? 0 : std::nextafter(gentle_growth, infinity);
  elements.keep_within(growth, least, slow ? gentle_growth : infinity);
}

const Responses::Evaluated& Responses::evaluated(const Exposure::Shape& shape, int level) {
  // Relative to a span's length. A pole at 0 that is nearer than this to its start is as good as on it.
  constexpr double nearest_pole = 1e-18;
  constexpr std::size_t most_nodes = 1U << 19U;  // 8 MB. The couples of a book meet each cohort's responses many times.

  if (const auto found = kept_.find({shape, level}); found != kept_.end()) return found->second;
  if (kept_nodes_ > most_nodes) {
    kept_.clear();
    kept_nodes_ = 0;
  }
  Evaluated made;
  const auto [hurst, a, b, from, to, maturity] = shape;
  const double span = to - from;
  // With the pole near, the integrand has two scales, and the coarsest rules misjudge their own error.
  const bool near_pole = hurst > 0.5 && from > 0 && from < span;
  const auto table = ResponseTable::of(
      {hurst, level + (near_pole ? TanhSinhRule::short_levels - 1 : 0), ResponseTable::no_series, false});
  made.rule = near_pole && from > nearest_pole * span
                  ? std::make_shared<const TanhSinhRule>(table->rule().logarithmic(from / span))
                  : std::shared_ptr<const TanhSinhRule>(table, &table->rule());
  const TanhSinhRule& rule = *made.rule;
  made.values.resize(rule.size);
  made.slopes.resize(rule.size);
  for (std::size_t j = 0; j < rule.size; ++j) {
    const PointResponse point = table->kernel().at(from + span * rule.x[j], (maturity - to) + span * rule.y[j], {a, b});
    made.values[j] = point.response;
    made.slopes[j] = point.intensity;
  }
  kept_nodes_ += rule.size;
  return kept_[{shape, level}] = std::move(made);
}

simd::Responses Responses::at(const Exposure& exposure, Element leader, int level) {
  simd::Responses responses{};
  if (const int range = exposure.range(leader); range == ResponseTable::no_series) {
    const Evaluated& known = evaluated(exposure.shape(leader), level);
    responses.given = known.values.data();
    responses.given_slope = known.slopes.data();
    rule_ = known.rule;
  } else {
    const bool elastic = exposure.b_.step > 0 || exposure.b_[0] > 0;
    const auto& table = ResponseTable::of({exposure.hurst_[leader], level, range, elastic});
    table->supply(responses);
    if (rule_.get() != &table->rule()) rule_ = {table, &table->rule()};
  }
  responses.size = rule_->size;
  responses.weight = rule_->weight.data();
  responses.cosine = rule_->cosine.data();
  responses.sine = rule_->sine.data();
  responses.before = rule_->before_first;
  responses.after = exposure.to_[leader] == exposure.maturity_[leader] ? rule_->after_vanishing : rule_->after_last;
  responses.loading = exposure.loading_;
  responses.a = exposure.a_;
  responses.b = exposure.b_;
  responses.maturity = exposure.maturity_;
  return responses;
}

}  // namespace fracmort
