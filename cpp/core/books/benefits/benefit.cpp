#include "core/books/benefits/benefit.hpp"

#include <algorithm>
#include <array>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

// Whether a dead life, and then a living one, is in a state.
std::array<double, 2> indicator(State state) {
  switch (state) {
    case State::alive:
      return {0, 1};
    case State::dead:
      return {1, 0};
    case State::any:
      break;
  }
  return {1, 1};
}

bool can_join(const Leg& leg, const LegGroup& group) {
  const auto& [stream, periods] = leg.payments;
  return stream == group.stream && periods.from == group.periods.from && periods.to == group.periods.to &&
         leg.condition.at_start == group.at_start;
}

void add_times(double factor, const Lives& lives, Lives& sum) {
  if (factor == 0) return;
  for (const WeightedStatus& status : lives) sum.add(status, factor * status.weight);
}

}  // namespace

Benefit::Benefit(const Cohorts& cohorts, const Lives& member, const Lives& dependant, double dependant_probability)
    : member(member),
      dependant(dependant),
      dependant_probability(dependant_probability),
      cohorts_(cohorts),
      member_lifespan_(cohorts.lifespan(member)),
      dependant_lifespan_(cohorts.lifespan(dependant)) {}

double Benefit::end_of(const Leg& leg) const {
  const Condition& condition = leg.condition;
  if (condition.member == State::alive && !condition.at_start) return member_lifespan_;
  if (condition.dependant == State::alive) return dependant_lifespan_;
  if (condition.member == State::alive && start > member_lifespan_ + same_date) return 0;
  if (leg.payments.stream->schedule.date(leg.payments.periods.to - 1) > last_date(cohorts_)) {
    refuse("payments that need nobody to be alive must end within ", last_date(cohorts_), " years");
  }
  return last_date(cohorts_);
}

void Benefit::join(const Leg& leg, Groups& groups) const {
  if (groups.empty() || !can_join(leg, groups.back())) groups.add(leg.payments, leg.condition.at_start);
  LegGroup& group = groups.back();
  const std::array<double, 2> first = indicator(leg.condition.member), second = indicator(leg.condition.dependant);
  for (std::size_t m = 0; m < 2; ++m) {
    if (leg.condition.dependant == State::any) {
      group.alone[m] += leg.weight * first[m];
    } else {
      for (std::size_t d = 0; d < 2; ++d) group.together[m][d] += leg.weight * first[m] * second[d];
    }
  }
  group.end = std::max(group.end, end_of(leg));
}

void Benefit::close() {
  for (const Stream& stream : streams_) end_ = std::max(end_, stream.schedule.end());
  for (const LegGroup& group : groups_) expand(group, terms_);
}

Benefit::Terms Benefit::terms_of(Leg leg) const {
  leg.weight = 1;
  Groups alone;
  join(leg, alone);
  Terms terms;
  expand(alone[0], terms);
  return terms;
}

// Find a, b, c and d of the formula in the header, and gather the survival probabilities that they multiply by kind.
void Benefit::expand(const LegGroup& group, Terms& terms) const {
  using Kind = SurvivalTerm::Kind;
  const auto& [if_dead, if_alive] = group.together;
  const double a = group.alone[0] + dependant_probability * if_dead[0];
  const double b = group.alone[1] + dependant_probability * if_alive[0] - a;
  const double c = dependant_probability * (if_dead[1] - if_dead[0]);
  const double d = dependant_probability * (if_alive[1] - if_alive[0]) - c;
  const auto new_term = [&](Kind kind) -> Lives& {
    const double end = kind == Kind::at_start ? group.end : std::min(group.end, lifespan());
    return terms.add(group, kind, end).lives;
  };
  const auto add_pairs = [&](Lives& lives) {
    for (const WeightedStatus& other : dependant) {
      for (const WeightedStatus& own : member) {
        const LifeStatus pair =
            group.at_start ? LifeStatus{own.first, other.first} : LifeStatus::of(own.first, other.first);
        lives.add(pair, d * other.weight * own.weight);
      }
    }
  };

  if (a != 0 || (group.at_start && b != 0)) {
    Lives& lives = new_term(Kind::at_start);
    if (a != 0) lives.add(LifeStatus::of(Life::nobody()), a);
    if (group.at_start) add_times(b, member, lives);
  }
  if (group.at_start) {
    if (c != 0) add_times(c, dependant, new_term(Kind::when_paid));
    if (d != 0) add_pairs(new_term(Kind::apart));
  } else if (b != 0 || c != 0 || d != 0) {
    Lives& lives = new_term(Kind::when_paid);
    add_times(b, member, lives);
    add_times(c, dependant, lives);
    if (d != 0) add_pairs(lives);
  }
}

}  // namespace fracmort
