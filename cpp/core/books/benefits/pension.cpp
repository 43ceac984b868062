#include "core/books/benefits/pension.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

constexpr double longest_deferral = 1000;  // In years. Dates are counted back from its end, and must keep their digits.

// The growth until `start`, which is no later than anybody is paid.
RevaluationRule revaluation_of(const Row& row, double start, const LinkedRises& rises, Benefit& pension) {
  const Curve* index = nullptr;
  if (row.revaluation_link != 0) index = &rises.index(pension.indices.add(whole(row.revaluation_index)));
  const bool is_capped =
      row.revaluation_cap < infinity && (index != nullptr || row.revaluation != 0 || row.revaluation_room < 0);
  return {
      row.revaluation, index,
      is_capped ? RevaluationRule::Cap{row.revaluation_room, std::log1p(row.revaluation_cap)} : RevaluationRule::no_cap,
      start};
}

// The pension's payments from `start`, which rise on its anniversaries or on the scheme's own date, for so many years.
const Stream* keep_rising(const Row& row, const Schedule& schedule, double start, double years, LinkedRises& rises,
                          Benefit& pension) {
  const bool is_deferred = start > 0, has_date = !std::isnan(row.increase_date);
  const auto link = static_cast<Link>(whole(row.escalation_link));
  const auto keep = [&](const Schedule& own, double origin, double skipped, double first_share, bool is_common) {
    if (link == Link::none) return pension.keep(own, Rises(row.escalation).with_first_share(first_share));
    const Linking linking{link, pension.indices.add(whole(row.escalation_index)), row.escalation_floor,
                          row.escalation_cap};
    const bool catches_up = link == Link::catch_up;  // Its highest level so far is counted from the start.
    pension.rise_rule = {linking, origin + (catches_up ? skipped : 0), catches_up ? 0 : whole(skipped), first_share};
    return pension.linked =
               pension.keep(own, rises.of(pension.rise_rule, years, catches_up ? !is_deferred : is_common));
  };
  if (!has_date || (link == Link::none && row.escalation == 0)) return keep(schedule, start, 0, 1, !is_deferred);

  // A pension in payment gets the rise of tomorrow, but a deferred one not that of the day on which it starts.
  const double begins = start + row.calendar_shift;
  const double skipped = is_deferred ? std::floor(std::max(begins, 0.0) + same_date - row.increase_date) + 1 : 0;
  const double wait = row.increase_date + skipped - begins, per_year = schedule.periods_a_year();
  const double before_rise = schedule.continuous() ? wait : std::ceil((wait - same_date) * per_year);
  return keep(schedule.backdated(per_year - before_rise), row.increase_date - 1, skipped,
              is_deferred && row.first_increase != 0 ? wait : 1, true);
}

}  // namespace

void add_pension_legs(const Row& row, LinkedRises& rises, Benefit& pension) {
  constexpr State any = State::any, alive = State::alive, dead = State::dead;
  constexpr bool at_start = true;

  const Schedule schedule(
      Annuity{row.term, row.frequency, row.timing != 0, row.deferral, row.guarantee, row.escalation});
  const bool is_deferred = row.is_deferred(), has_life = !pension.member.empty();
  const double latest = has_life ? pension.lifespan() : longest_deferral;  // Nothing is paid after a later start.
  const double start = is_deferred ? std::min(schedule.start(), latest) : 0;
  if (is_deferred) pension.revaluation = revaluation_of(row, start, rises, pension);
  const RevaluationRule& revaluation = pension.revaluation;
  pension.start = schedule.start();
  pension.amount = row.amount * row.count * revaluation.total();
  if (schedule.all().empty()) return;

  const double share = row.dependant_share, commuted = is_deferred ? row.commuted_share : 0, kept = 1 - commuted;
  if (is_deferred && row.dependant_start != 0 && !pension.dependant.empty()) {
    if (schedule.start() > longest_deferral) {
      refuse("a pension that is paid from a death in deferment may be deferred for at most ", longest_deferral,
             " years");
    }
    const Stream* const early = pension.keep(schedule.before_start(), Rises(), revaluation);
    pension.add({"before retirement", "dependant", {early, early->schedule.all()}, {dead, alive}, share});
  }
  const State living = has_life ? alive : any;
  if (commuted > 0) {
    const Stream* const once = pension.keep(Schedule(Annuity{1, 1, /*in_advance=*/true, row.deferral}));
    pension.add({"cash", "member", {once, once->schedule.all()}, {living}, commuted * row.commutation_factor});
  }

  const double years = std::max(pension.lifespan() - start, row.guarantee);
  const Stream* const paid = keep_rising(row, schedule, start, years, rises, pension);
  const Payments guaranteed{paid, paid->schedule.guaranteed()}, contingent{paid, paid->schedule.contingent()};
  pension.add({"guarantee", "member or estate", guaranteed, {living, any, at_start}, kept});
  if (is_deferred) pension.add({"death in deferment", "dependant", guaranteed, {dead, alive, at_start}, share});
  pension.add({"pension", "member", contingent, {alive}, kept});
  pension.add({"reversion", "dependant", contingent, {dead, alive}, share});
  if (row.reduction != 0) pension.add({"reduction", "member", contingent, {alive, dead}, -kept * (1 - share)});
}

}  // namespace fracmort
