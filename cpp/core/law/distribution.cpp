#include "core/law/distribution.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/law/error_budget.hpp"
#include "core/law/quantile_search.hpp"
#include "core/law/tails.hpp"

namespace fracmort {
namespace {

// Without noise, the path with no jump can have a probability of its own. It is the highest, and its level must count
// as reached after a round trip through exp and log.
bool at_atom(const IndexLaws& laws, Element i, double log_level) {
  if (laws.has_noise(i) || (laws.has_jumps(i) && !laws.family().finite_activity)) return false;
  LawOnNodes nodes;
  laws.fill(i, RefinedLine::first_level, nodes);
  const double top = nodes.law.jump_free_log_survival;
  return std::isfinite(top) && std::abs(log_level - top) <= rounding * (1 + std::abs(top));
}

}  // namespace

void Distribution::calls(const Maturities& maturities, Column strikes, Estimate* out) {
  const Model& model = survival_.model();
  Selection open(maturities.count), always_paid = open;
  if (!always_paid.keep([&](Element i) { return !(strikes[i] > 0); }).empty()) {
    LogTerms logs;
    survival_.log_means(maturities, Slope::none, logs);
    for (const Element i : always_paid) {
      out[i] = exponential_of(term_of(logs, i), std::exp(logs.value[i]));
      out[i].value -= strikes[i];
    }
  }
  Numbers log_strikes;
  open.keep([&](Element i) {
    if (!(strikes[i] > 0)) return false;
    out[i] = {};
    log_strikes[i] = std::log(strikes[i]);
    return !model.extinct(maturities.years[i]);
  });
  if (open.empty()) return;
  Tails tails(survival_, line_, maturities, Payout::call);
  tails.for_each_group(open, [&](const Selection& group) { tails.invert(group, log_strikes.data()); });
  for (const Element i : open) out[i] = {std::max(tails[i].value, 0.0), tails[i].error()};
}

void Distribution::probabilities(const Maturities& maturities, Column levels, Estimate* out) {
  Tails tails(survival_, line_, maturities, Payout::digital);
  Selection open(maturities.count);
  Numbers log_levels;
  open.keep([&](Element i) {
    const bool extinct = survival_.model().extinct(maturities.years[i]);
    out[i] = {(extinct ? levels[i] >= 0 : levels[i] > 0) ? 1.0 : 0.0, 0};
    return !extinct && levels[i] > 0 && !at_atom(tails.laws(), i, log_levels[i] = std::log(levels[i]));
  });
  tails.for_each_group(open, [&](const Selection& group) { tails.invert(group, log_levels.data()); });
  for (const Element i : open) out[i] = {std::clamp(1 - tails[i].value, 0.0, 1.0), tails[i].error()};
}

void Distribution::quantiles(const Maturities& maturities, Column probabilities, Estimate* out) {
  Selection open(maturities.count);
  open.keep([&](Element i) {
    const double p = probabilities[i];
    if (!(p > 0 && p < 1)) refuse("a probability must lie strictly between 0 and 1, not ", p);
    out[i] = {};
    return !survival_.model().extinct(maturities.years[i]);
  });
  Tails tails(survival_, line_, maturities, Payout::digital);
  std::vector<QuantileSearch> searches(maturities.count);
  LawOnNodes nodes;
  Numbers trials;
  tails.for_each_group(open, [&](Selection& group) {
    for (const Element i : group) {
      tails.laws().fill(i, RefinedLine::first_level, nodes);
      searches[i] = QuantileSearch(nodes.law, probabilities[i], maturities.tolerance[i]);
    }
    while (!group.keep([&](Element i) { return !searches[i].done(); }).empty()) {
      for (const Element i : group) trials[i] = searches[i].trial();
      tails.invert(group, trials.data());
      for (const Element i : group) searches[i].learn(tails[i]);
    }
  });
  for (const Element i : open) out[i] = searches[i].result();
}

Distribution::Moment Distribution::moment(double maturity, std::complex<double> w, double tolerance) {
  constexpr double earlier_change_share = 0.1;  // Of the change before the last, in case the last is small by chance.

  const Model& model = survival_.model();
  if (model.extinct(maturity)) {
    if (w.real() > 0 || w == 0.0) return {w == 0.0 ? 1 : 0, 0};
    refuse("nobody survives to ", maturity, ", so log survival has no characteristic function there");
  }
  const Maturities one{1, same_for_all(maturity), same_for_all(zero)};
  const IndexLaws laws(survival_, one);
  if (laws.key(0) != transformed_) levels_.clear();
  transformed_ = laws.key(0);
  levels_.resize(TanhSinhRule::levels);
  const auto level = [&](int index) -> const IndexLaw& {
    std::unique_ptr<LawOnNodes>& known = levels_[static_cast<std::size_t>(index)];
    if (!known) {
      auto made = std::make_unique<LawOnNodes>();
      laws.fill(0, index, *made);
      known = std::move(made);
    }
    return known->law;
  };
  const auto at = [&](int index) {
    return std::exp(w * level(index).jump_free_log_survival + level(index).exponent(w));
  };
  if (const IndexLaw& law = level(TanhSinhRule::short_levels); law.jump_mass > 0 && w.real() < 0) {
    const bool unbounded = model.hurst > 0.5 && model.start == 0;
    const double highest = *std::max_element(law.nodes.response, law.nodes.response + law.nodes.size);
    const double limit = unbounded ? 0 : law.moment_limit() / highest;
    if (-w.real() >= limit) {
      refuse("the characteristic function is infinite where the imaginary part of u exceeds ", limit, ", and it is ",
             -w.real());
    }
  }
  Moment result{at(TanhSinhRule::short_levels), 0};
  double before = 0;
  for (int index = TanhSinhRule::short_levels + 1; index < TanhSinhRule::levels; ++index) {
    const std::complex<double> value = at(index);
    const double change = std::abs(value - result.value), scale = std::max(1.0, std::abs(value));
    const double noise = std::abs(value) * (rounding + std::abs(w) * level(index).jump_free_error);
    // An oscillating integrand converges unevenly, so a small change counts only after another.
    result = {value, budget::change_margin * change + earlier_change_share * before + noise};
    if (!(result.error > std::max(tolerance * scale, budget::above_rounding * noise))) break;
    before = change;
  }
  return result;
}

}  // namespace fracmort
