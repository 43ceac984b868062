#include "core/law/tails.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/law/error_budget.hpp"

namespace fracmort {
namespace {

// A probability's error is that of the centre times a density, which can be large.
Maturities for_centres(Maturities maturities, Payout payout, Numbers& store) {
  maturities.tolerance = payout == Payout::digital ? same_for_all(zero)
                                                   : combined(store, maturities.count, maturities.tolerance,
                                                              same_for_all(budget::centre), std::multiplies());
  return maturities;
}

}  // namespace

Tails::Tails(Survival& survival, RefinedLine& line, const Maturities& maturities, Payout payout)
    : line_(line),
      payout_(payout),
      tolerance_(maturities.tolerance),
      centred_(for_centres(maturities, payout, shares_)),
      laws_(survival, centred_) {}

void Tails::keep_together(Selection& group) const {
  const Element leader = group.front();
  if (inversion(leader) == Inversion::black) {
    group.keep([&](Element i) { return !laws_.has_jumps(i); });
  } else if (inversion(leader) == Inversion::hyperbola) {
    laws_.exposure().keep_exposed(group);
    laws_.exposure().keep_together(group);
    group.keep([&, level = first_level(leader)](Element i) { return first_level(i) == level; });
  } else {
    group.keep(
        [&](Element i) { return i == leader || (laws_.same(i, leader) && tolerance_[i] == tolerance_[leader]); });
  }
}

void Tails::settle(Element i, const Tail& tail, const IndexLaw& law) {
  values_[i] = tail.value;
  slopes_[i] = tail.slope;
  errors_[i] = tail.error() + std::abs(tail.slope) * law.jump_free_error;
  // An anchored centre cancels half the variance. If that is vast, the slope is as wrong as the value, and may be 0.
  const bool drowned =
      law.jump_free_error > 1 && law.jump_free_error > -(law.jump_free_log_survival + law.variance / 2);
  if (drowned && payout_ == Payout::call) errors_[i] += 1;
}

void Tails::invert(const Selection& group, const double* log_strikes) {
  if (group.empty()) return;
  if (inversion(group.front()) == Inversion::black) {
    for (const Element i : group) {
      const IndexLaw law = laws_.jump_free(i, 0);
      settle(i, without_jumps(law, payout_, log_strikes[i]), law);
    }
  } else if (inversion(group.front()) == Inversion::hyperbola) {
    on_hyperbolas(group, log_strikes);
  } else {
    line_.aim(laws_, group.front(), payout_, tolerance_[group.front()]);
    for (const Element i : group) settle(i, line_.at(log_strikes[i]), line_.law());
  }
}

// It saves only time. The errors are those from which level 1 is more likely to miss than not, on human cohorts.
int Tails::first_level(Element i) const {
  constexpr double of_a_probability = 1e-8, per_deviation = 3e-9;
  const double deviation = tolerance_[i] * (1 / per_deviation);
  const bool fine =
      payout_ == Payout::digital ? tolerance_[i] < of_a_probability : laws_.rough_variance(i) > deviation * deviation;
  return fine ? 2 : 1;
}

// Those that miss the tolerance on one rule are collected and run on the next.
void Tails::on_hyperbolas(Selection group, const double* log_strikes) {
  constexpr int fail_fast_levels = 4;  // From the next one on, the nodes are seldom plainly too few.

  const Element leader = group.front();
  std::array<Element, block_size> laws;
  Numbers allowed;
  Element law = leader;
  for (const Element i : group) {
    if (!laws_.same(law, i) || tolerance_[law] != tolerance_[i]) law = i;
    if (law == i) laws_.check(i);
    laws[i] = law;
    allowed[i] = budget::hyperbola * tolerance_[i];
  }
  for (int level = first_level(leader); !group.empty(); ++level) {
    const simd::Options work =
        laws_.options(leader, level, last_pole(payout_), one_each(log_strikes), one_each(allowed.data()));
    const BentContours contours(work, group, laws.data(), level < fail_fast_levels);
    group.keep([&](Element i) {
      const Tail tail = contours.tail(i);
      const double overspent = tail.irreducible_error - (1 - budget::nodes) * tolerance_[i];
      const bool coarse = tail.node_error > std::max(budget::nodes * tolerance_[i], overspent);
      if (coarse && level + 1 < TanhSinhRule::smooth_levels) return true;
      settle(i, tail, laws_.jump_free(i, contours.drift(i)));
      return false;
    });
  }
}

}  // namespace fracmort
