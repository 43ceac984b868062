#include "core/books/risk/deaths/death_outcomes.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

// Write the chance that one of some cohorts, which make up a life, reaches each date. Returns that for a year.
double mixed_survival(const Lives::Share* first, std::size_t count, SurvivalProbabilities& chances,
                      std::vector<double>& out) {
  double total = 0, year = 0;
  for (std::size_t k = 0; k < count; ++k) total += first[k].weight;
  for (std::size_t k = 0; k < count; ++k) {
    const double weight = first[k].weight / total;
    const SurvivalProbabilities::Column& alive = chances.alive(first[k]);
    for (std::size_t i = 0; i < alive.count; ++i) out[i] += weight * alive.values[i];
    year += weight * chances.alive_at(first[k].first, 1).value;
  }
  return std::min(year, 1.0);
}

// How many of some falling chances are above a number. It has no branch to mispredict.
std::size_t count_above(const std::vector<double>& chances, double number) {
  if (chances.empty()) return 0;
  std::size_t first = 0;
  for (std::size_t size = chances.size(); size > 1; size -= size / 2)
    first += chances[first + size / 2 - 1] > number ? size / 2 : 0;
  return first + (chances[first] > number ? 1 : 0);
}

// The chances of reaching a date, for a life who is dead after a year and for one who is alive.
class AfterYear {
 public:
  explicit AfterYear(double year)
      : year_(year), dead_(year < 1 ? 1 / (1 - year) : 0), alive_(year > 0 ? 1 / year : 0) {}

  std::array<double, 2> operator()(double chance) const {
    return {std::max(chance - year_, 0.0) * dead_, std::min(chance, year_) * alive_};
  }

 private:
  double year_, dead_, alive_;
};

}  // namespace

void DeathOutcomes::list_years(const Pension& pension, const Periods& periods, double end, const Curve& curve) {
  const Schedule& schedule = pension.schedule;
  const double per_year = schedule.periods_a_year(), last = std::min(periods.to, schedule.periods_to(end));
  if (!(periods.from < last)) return;
  const auto first_year = static_cast<int>(std::floor(periods.from / per_year));
  const auto years = static_cast<std::size_t>(std::ceil(last / per_year) - first_year);
  const std::size_t before = values_.size();
  values_.resize(before + years, 1);
  if (first_year >= 0) schedule.yearly_sizes(first_year, years, &values_[before]);
  logs_.resize(padded(years));
  for (std::size_t i = 0; i < years; ++i) {
    const double start = (first_year + static_cast<int>(i)) * per_year;
    const Periods year = Periods{start, start + per_year} & Periods{periods.from, last};
    const double date = schedule.date((year.from + year.to - (schedule.continuous() ? 0 : 1)) / 2);
    dates_.push_back(date);
    values_[before + i] *= (year.to - year.from) / per_year;
    logs_[i] = curve.log_discount(date) + (first_year < 0 ? pension.log_size_before_start(date).value : 0);
  }
  std::fill(logs_.begin() + static_cast<std::ptrdiff_t>(years), logs_.end(), 0);
  simd::kernels().exponentials(logs_.data(), logs_.size());
  for (std::size_t i = 0; i < years; ++i) values_[before + i] *= logs_[i];
}

void DeathOutcomes::take(const Pension& pension, bool by_year, const BookValuer& valuer, BookValuer::Workspace& work) {
  constexpr double long_annuity = 25;  // In years. A shorter one has few payments, and much can happen in one year.
  by_year = by_year && std::min(pension.schedule.end(), valuer.cohorts().lifespan(pension.contingent().lives)) -
                               pension.schedule.start() >
                           long_annuity;
  const Instalments& run = work.instalments;
  const auto list = [&](const Leg& leg) {
    const double end = pension.end_of(leg, valuer.cohorts());
    if (by_year) {
      list_years(pension, leg.periods, end, valuer.curve());
    } else if (!leg.periods.empty()) {
      work.instalments.for_each_run(pension, leg.periods, end, valuer.pieces(), [&] {
        dates_.insert(dates_.end(), run.dates.begin(), run.dates.end());
        values_.insert(values_.end(), run.values.data(), run.values.data() + run.dates.size());
      });
    }
    return dates_.size();
  };
  dates_.clear();
  values_.clear();
  const std::size_t early = list(pension.early()), guaranteed = list(pension.guaranteed());
  const std::size_t count = list(pension.contingent());

  const Lives::Share* const lives = pension.contingent().lives.begin();
  work.survival.set_dates(dates_.data(), count);
  member_.assign(count, 0);
  dependant_.assign(pension.is_joint ? count : 0, 0);
  member_year_ = mixed_survival(lives, pension.member_cohorts, work.survival, member_);
  dependant_year_ =
      mixed_survival(lives + pension.member_cohorts, pension.dependant_cohorts, work.survival, dependant_);
  double at_start = 0;
  for (const Lives::Share& share : pension.guaranteed().lives)
    at_start += share.weight * work.survival.alive_at(share.first, pension.schedule.start()).value;
  std::fill(member_.data() + early, member_.data() + guaranteed, at_start);
  for (std::vector<double>* chances : {&member_, &dependant_}) {  // A basis may let survival rise, but no life can.
    double least = 1;
    for (double& chance : *chances) chance = least = std::min(least, chance);
  }

  exists_ = pension.dependant_probability;
  own_.resize(count + 1);
  survivors_.resize(count + 1);
  for (std::size_t i = 0; i < count; ++i) {
    own_[i + 1] = own_[i] + (i < early ? 0 : values_[i]);
    survivors_[i + 1] = survivors_[i] + pension.dependant_share * values_[i];
  }
  look_one_year_ahead();
}

void DeathOutcomes::look_one_year_ahead() {
  const AfterYear of_member(member_year_), of_dependant(dependant_year_);
  own_then_ = {};
  survivors_then_ = {};
  for (std::size_t i = 0; i < member_.size(); ++i) {
    const std::array<double, 2> covered = of_member(member_[i]);
    for (std::size_t m = 0; m < 2; ++m) own_then_[m] += (own_[i + 1] - own_[i]) * covered[m];
    if (dependant_.empty()) continue;
    const std::array<double, 2> alive = of_dependant(dependant_[i]);
    for (std::size_t m = 0; m < 2; ++m) {
      for (std::size_t d = 0; d < 2; ++d)
        survivors_then_[m][d] += (survivors_[i + 1] - survivors_[i]) * (1 - covered[m]) * alive[d];
    }
  }
  const auto given = [&](std::size_t m) {
    return own_then_[m] +
           exists_ * (dependant_year_ * survivors_then_[m][1] + (1 - dependant_year_) * survivors_then_[m][0]);
  };
  mean_ = member_year_ * given(1) + (1 - member_year_) * given(0);
}

double DeathOutcomes::loss(View view, const DeathDraw& death) const {
  const bool exists = death.dependant_exists < exists_;
  if (view == View::one_year) {
    const std::size_t m = death.member < member_year_ ? 1 : 0, d = death.dependant < dependant_year_ ? 1 : 0;
    return own_then_[m] + (m == 1 ? exists_ : exists ? 1 : 0) * survivors_then_[m][d] - mean_;
  }
  const std::size_t covered = count_above(member_, death.member);
  const double left = survivors_[count_above(dependant_, death.dependant)] - survivors_[covered];
  return own_[covered] + (exists ? 1 : 0) * std::max(left, 0.0) - mean_;
}

std::array<DeathOutcomes::Outcome, 8> DeathOutcomes::outcomes_of_a_year() const {
  std::array<Outcome, 8> outcomes{};
  for (unsigned i = 0; i < outcomes.size(); ++i) {
    const auto bit = [&](unsigned which) { return static_cast<double>(i >> which & 1U); };
    const auto chance = [&](unsigned which, double p) { return bit(which) == 0 ? p : 1 - p; };
    outcomes[i] = {{bit(0), bit(1), bit(2)}, chance(0, member_year_) * chance(1, dependant_year_) * chance(2, exists_)};
  }
  return outcomes;
}

DeathOutcomes::Spread DeathOutcomes::spread(View view) const {
  Spread sum{};
  if (view == View::one_year) {
    for (const auto& [death, weight] : outcomes_of_a_year()) {
      const double x = loss(view, death);
      sum = {sum.variance + weight * x * x, sum.third + weight * x * x * x};
    }
    return sum;
  }
  double first = 0, second = 0, third = 0;  // The moments of what the dependant gets from payment j on.
  for (std::size_t j = member_.size() + 1; j-- > 0;) {
    if (j < dependant_.size()) {
      const double value = survivors_[j + 1] - survivors_[j], paid = exists_ * dependant_[j] * value;
      third += value * (value * (paid + 3 * first) + 3 * second);
      second += value * (paid + 2 * first);
      first += paid;
    }
    const double weight = (j > 0 ? member_[j - 1] : 1) - (j < member_.size() ? member_[j] : 0), x = own_[j] - mean_;
    sum.variance += weight * (x * (x + 2 * first) + second);
    sum.third += weight * (x * (x * (x + 3 * first) + 3 * second) + third);
  }
  return sum;
}

}  // namespace fracmort
