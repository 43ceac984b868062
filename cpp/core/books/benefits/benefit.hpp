// A benefit is a list of legs. Each leg has its dates, its growth, and who must be alive or dead for it to be paid.
//
// Everything else is derived from that list here, so a new leg reaches every result with no further code:
//
//     legs  ->  groups of legs with the same payments, which give the cost of any two dates of death
//           ->  terms, each a weighted sum of survival probabilities, which give values and the risk of the trend.
//
// With S and S' the survival indices of the member and the dependant, being alive has the chance S and being dead 1 -
// S. So any group is paid with the probability  a + b E[S] + c E[S'] + d E[S S'].  What the two lives' drivers share
// makes the last part differ from what independent lives would give.
#pragma once

#include <algorithm>

#include "core/books/benefits/growth.hpp"
#include "core/books/benefits/linked_rises.hpp"
#include "core/books/mortality/cohorts.hpp"

namespace fracmort {

// Whether a row is a liability, or an asset that offsets liabilities.
enum class Side { owed, held };

enum class State { any, alive, dead };

// When a leg is paid. Any state but `any` for the dependant also needs the dependant to exist.
struct Condition {
  State member, dependant = State::any;
  bool at_start = false;  // The member's state is the one at the benefit's start, and not on the date of payment.
};

// Some periods of a stream.
struct Payments {
  const Stream* stream;
  Periods periods;

  [[nodiscard]] double first_date() const { return stream->schedule.date(periods.from); }
};

struct Leg {
  const char *name, *payee;  // For the list of payments.
  Payments payments;
  Condition condition;
  double weight = 1;  // Of the benefit's amount.
};

// Legs that differ only in their weights and in the states that they need.
struct LegGroup : Payments {
  LegGroup(const Payments& payments, bool is_at_start) : Payments(payments), at_start(is_at_start) {}

  bool at_start;
  double end = 0;  // The last date on which any of them may be paid, in whole years.

  // The share of each payment that is made, by whether the member is alive: `alone` in any case, and `together`, by
  // whether the dependant is alive, if there is one.
  double alone[2]{}, together[2][2]{};
};

// Payments that are made with the probability that `lives` gives.
struct SurvivalTerm : Payments {
  enum class Kind {
    when_paid,  // Each status is alive on the date of payment.
    at_start,   // Each status is one life that is alive at the start, or nobody, for payments that are certain.
    apart       // Each status's first life is alive at the start, and its second on the date of payment.
  };

  SurvivalTerm(const Payments& payments, Kind its_kind, double its_end)
      : Payments(payments), kind(its_kind), end(its_end) {}

  Kind kind;
  double end;  // The last date on which they may be paid, in whole years.
  Lives lives;

  // Whether every life in it is one that many rows share.
  [[nodiscard]] bool is_common() const {
    return std::all_of(lives.begin(), lives.end(), [](const LifeStatus& each) { return each.is_common(); });
  }
};

class Benefit {
 public:
  static constexpr std::size_t most_legs = 8;
  static constexpr double longest_guarantee = 100;  // In years.
  using Groups = Few<LegGroup, most_legs>;
  using Terms = Few<SurvivalTerm, 2 * most_legs>;

  // The last date on which any benefit may pay: the end of a guarantee that starts as the last cohort dies.
  static double last_date(const Cohorts& cohorts) { return cohorts.horizon() + longest_guarantee + 1; }

  // A benefit that is certain has no member. The dependant exists with the given probability. Without one, the lives
  // are empty and the probability is 0.
  Benefit(const Cohorts& cohorts, const Lives& member, const Lives& dependant, double dependant_probability);
  Benefit(const Benefit&) = delete;
  Benefit& operator=(const Benefit&) = delete;

  // Legs point to the streams that the benefit keeps.
  const Stream* keep(const Schedule& schedule, const Rises& rises = Rises(), const RevaluationRule& revaluation = {}) {
    return &streams_.add(schedule, rises, revaluation);
  }

  // A leg that can pay nothing is passed over. Legs with the same payments are quickest if added one after another.
  void add(const Leg& leg) {
    const bool lacks_dependant = leg.condition.dependant != State::any && dependant.empty();
    if (!leg.payments.periods.empty() && leg.weight != 0 && !lacks_dependant) join(legs_.add(leg), groups_);
  }

  // Call this once, after the last leg.
  void close();

  [[nodiscard]] const Few<Leg, most_legs>& legs() const { return legs_; }
  [[nodiscard]] const Groups& groups() const { return groups_; }
  [[nodiscard]] const Terms& terms() const { return terms_; }

  // The terms of one leg alone, at a weight of 1.
  [[nodiscard]] Terms terms_of(Leg leg) const;

  // A benefit with a negative amount has been bought, as in a buy-in.
  [[nodiscard]] Side side() const { return amount < 0 ? Side::held : Side::owed; }

  [[nodiscard]] bool changes_table() const { return !member.empty() && member[0].first.changes_table(); }

  // The whole years that the longer of the two lives may last.
  [[nodiscard]] double lifespan() const { return std::max(member_lifespan_, dependant_lifespan_); }

  // The end of the last leg's schedule, which is infinite for a life annuity.
  [[nodiscard]] double end() const { return end_; }

  const Lives &member, &dependant;
  const double dependant_probability;
  double amount = 1;            // The unit of the legs' weights, and of the tolerance.
  double start = 0;             // In years from now.
  Few<std::size_t, 2> indices;  // The price indices that its streams follow.

  // How inflation enters, so that another market's can take its place: the amount has the revaluation's total in it,
  // and one stream may have the rises of a rule.
  RevaluationRule revaluation;
  const Stream* linked = nullptr;
  RiseRule rise_rule;

 private:
  [[nodiscard]] double end_of(const Leg& leg) const;
  void join(const Leg& leg, Groups& groups) const;
  void expand(const LegGroup& group, Terms& terms) const;

  const Cohorts& cohorts_;
  double member_lifespan_, dependant_lifespan_, end_ = 0;
  Few<Stream, 4> streams_;
  Few<Leg, most_legs> legs_;
  Groups groups_;
  Terms terms_;
};

}  // namespace fracmort
