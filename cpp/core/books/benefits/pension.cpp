#include "core/books/benefits/pension.hpp"

#include <algorithm>

#include "core/base/error.hpp"

namespace fracmort {

void add_pension_legs(const Row& row, const Curve* inflation, Benefit& pension) {
  constexpr double longest_deferral =
      1000;  // In years. Dates are counted back from its end, and must keep their digits.
  constexpr State any = State::any, alive = State::alive, dead = State::dead;
  constexpr bool at_start = true;

  const Schedule schedule(
      Annuity{row.term, row.frequency, row.timing != 0, row.deferral, row.guarantee, row.escalation});
  const auto link = static_cast<Link>(static_cast<int>(row.escalation_link));
  pension.is_linked = link != Link::none || row.revaluation_link != 0;
  if (pension.is_linked && inflation == nullptr) refuse("a pension that follows inflation needs a curve for it");

  const double start = std::min(schedule.start(), pension.lifespan());  // Nothing is paid after a later one.
  const double years = std::max(pension.lifespan() - start, row.guarantee);
  const RevaluationRule revaluation(row.revaluation, row.revaluation_link != 0 ? inflation : nullptr, start);
  pension.start = schedule.start();
  pension.amount = row.amount * row.count * revaluation.total();

  const double share = row.dependant_share;
  const bool is_deferred = schedule.start() > 2 * same_date;
  if (is_deferred && row.dependant_start != 0 && !pension.dependant.empty() && !schedule.all().empty()) {
    if (schedule.start() > longest_deferral) {
      refuse("a pension that is paid from a death in deferment may be deferred for at most ", longest_deferral,
             " years");
    }
    const Stream* const early = pension.keep(schedule.before_start(), Rises(), revaluation);
    pension.add({"before retirement", "dependant", {early, early->schedule.all()}, {dead, alive}, share});
  }

  const Stream* const paid =
      pension.keep(schedule, link == Link::none ? Rises(row.escalation)
                                                : linked_rises(link, *inflation, row.escalation_floor,
                                                               row.escalation_cap, schedule.start(), years));
  const Payments guaranteed{paid, schedule.guaranteed()}, contingent{paid, schedule.contingent()};
  pension.add({"guarantee", "member or estate", guaranteed, {alive, any, at_start}});
  if (is_deferred) pension.add({"death in deferment", "dependant", guaranteed, {dead, alive, at_start}, share});
  pension.add({"pension", "member", contingent, {alive}});
  pension.add({"reversion", "dependant", contingent, {dead, alive}, share});
}

}  // namespace fracmort
