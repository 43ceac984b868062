#include "core/books/benefits/pension.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {

Pension::Pension(const Annuity& annuity, const Increases& increases, const Lives& member, const Dependant& dependant,
                 double horizon)
    : schedule(annuity),
      amount(annuity.amount),
      is_linked(increases.link != Increases::Link::none || increases.revalued_by_index),
      index_(increases.revalued_by_index ? increases.inflation : nullptr),
      revaluation_force_(increases.revaluation == 0 ? 0 : std::log1p(increases.revaluation)) {
  if (is_linked && increases.inflation == nullptr) {
    refuse("a pension that follows inflation needs a curve for it");
  }
  if (annuity.guarantee > longest_guarantee) refuse("a guarantee may last at most ", longest_guarantee, " years");
  const double start = std::min(schedule.start(), horizon);  // Nothing is paid after a later one.
  log_revalued_ = log_growth(start);
  if (log_revalued_ != 0) amount *= std::exp(log_revalued_);
  if (increases.link != Increases::Link::none) link_rises(increases, std::max(horizon - start, annuity.guarantee));

  Leg &contingent = legs[contingent_leg], &guaranteed = legs[guaranteed_leg];
  contingent.periods = schedule.contingent();
  guaranteed.periods = schedule.guaranteed();
  for (const Lives::Share& share : member) {
    contingent.lives.add(share, share.weight);
    if (annuity.guarantee > 0) guaranteed.lives.add(share, share.weight);
    is_rated = share.first.rating != 1;
    ++member_cohorts;
  }
  if (dependant.share * dependant.probability > 0) add_dependant(member, dependant);
}

// Each rise is that of the index over the year of payments that has just ended.
void Pension::link_rises(const Increases& increases, double years) {
  const bool catches_up = increases.link == Increases::Link::catch_up;
  std::vector<double> sizes(padded(static_cast<std::size_t>(years) + 3));
  double before = increases.inflation->log_discount(schedule.start());
  for (std::size_t year = 1; year < sizes.size(); ++year) {
    const double now = increases.inflation->log_discount(schedule.start() + static_cast<int>(year));
    sizes[year] = before - now;
    before = catches_up ? std::min(before, now) : now;
  }
  simd::kernels().exponentials(sizes.data(), sizes.size());
  const double least = 1 + increases.floor, most = 1 + increases.cap, never_below = catches_up ? 1 : -infinity;
  double size = 1;
  for (std::size_t year = 1; year < sizes.size(); ++year)
    sizes[year] = size *= std::max(std::min(std::max(sizes[year], least), most), never_below);
  schedule.set_yearly_sizes(std::move(sizes));
}

void Pension::add_dependant(const Lives& member, const Dependant& dependant) {
  // In years. Dates are counted back from its end, and must keep their digits.
  constexpr double longest_deferral = 1000;

  Leg &contingent = legs[contingent_leg], &widowed = legs[widowed_leg], &early = legs[early_leg];
  is_joint = true;
  dependant_share = dependant.share;
  dependant_probability = dependant.probability;
  const double expected_share = dependant.share * dependant.probability;
  if (schedule.start() > 2 * same_date) {
    widowed.periods = schedule.guaranteed();
    if (dependant.paid_from_death && !schedule.all().empty()) early.periods = {schedule.periods_to(0), 0};
  }
  if (!early.periods.empty() && schedule.start() > longest_deferral) {
    refuse("a pension that is paid from a death in deferment may be deferred for at most ", longest_deferral, " years");
  }
  const auto add = [&](const LifeStatus& status, double weight) {
    contingent.lives.add(status, weight);
    if (!early.periods.empty()) early.lives.add(status, weight);
  };
  for (const Lives::Share& survivor : dependant.life) add(survivor, expected_share * survivor.weight);
  for (const Lives::Share& survivor : dependant.life) {
    const double weight = expected_share * survivor.weight;
    ++dependant_cohorts;
    is_rated = is_rated || survivor.first.rating != 1;
    for (const Lives::Share& share : member) {
      add(LifeStatus::of(share.first, survivor.first), -weight * share.weight);
      if (!widowed.periods.empty()) widowed.lives.add({share.first, survivor.first}, weight * share.weight);
    }
  }
}

double Pension::end_of(const Leg& leg, const Cohorts& cohorts) const {
  switch (leg.alive) {
    case Leg::Alive::when_paid:
      return cohorts.lifespan(leg.lives);
    case Leg::Alive::widowed_at_start:
      return cohorts.horizon();
    case Leg::Alive::at_start:
      break;
  }
  return schedule.start() > cohorts.horizon() + same_date ? 0 : last_date(cohorts);
}

}  // namespace fracmort
