#include "core/books/risk/deaths/death_outcomes.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace fracmort {
namespace {

double reaching(double date, const Lives& life, SurvivalProbabilities& survival) {
  double sum = 0;
  for (const WeightedStatus& cohort : life) sum += cohort.weight * survival.alive_at(cohort.first, date).value;
  return std::min(sum, 1.0);
}

// Write the chance that a life reaches each of so many dates. A basis may let survival rise, but no life can.
void write_survival(const Lives& life, std::size_t count, SurvivalProbabilities& survival, std::vector<double>& out) {
  out.assign(life.empty() ? 0 : count, 0);
  for (const WeightedStatus& cohort : life) {
    const SurvivalProbabilities::Column& alive = survival.alive(cohort);
    for (std::size_t i = 0; i < alive.count; ++i) out[i] += cohort.weight * alive.values[i];
  }
  double least = 1;
  for (double& chance : out) chance = least = std::min(least, chance);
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

// The first three moments about 0 of a random amount.
struct RawMoments {
  // The moments of the amount plus a constant.
  [[nodiscard]] RawMoments plus(double x) const {
    return {x + first, x * (x + 2 * first) + second, x * (x * (x + 3 * first) + 3 * second) + third};
  }

  // Add a payment that is made with some chance, and whenever the rest of the amount is not 0.
  void prepend(double value, double chance) {
    const double paid = chance * value;
    third += value * (value * (paid + 3 * first) + 3 * second);
    second += value * (paid + 2 * first);
    first += paid;
  }

  // Add a payment that is made with some chance, and only if the sum so far has all been paid.
  void append(double so_far, double value, double chance) {
    const double paid = chance * value;
    first += paid;
    second += paid * (2 * so_far + value);
    third += paid * (3 * so_far * (so_far + value) + value * value);
  }

  double first = 0, second = 0, third = 0;
};

}  // namespace

void DeathOutcomes::sort_by_date() {
  if (std::is_sorted(dates_.begin(), dates_.end())) return;
  std::vector<std::tuple<double, std::size_t, double>> payments(dates_.size());
  for (std::size_t i = 0; i < payments.size(); ++i) payments[i] = {dates_[i], owners_[i], values_[i]};
  std::sort(payments.begin(), payments.end());
  for (std::size_t i = 0; i < payments.size(); ++i) std::tie(dates_[i], owners_[i], values_[i]) = payments[i];
}

void DeathOutcomes::take(const Benefit& benefit, bool by_year, const BookValuer& valuer, BookValuer::Workspace& work) {
  constexpr double long_annuity = 25;  // In years. A shorter one has few payments, and much can happen in one year.
  by_year = by_year && std::min(benefit.end(), benefit.lifespan()) - benefit.start > long_annuity;
  const Instalments& run = work.instalments;
  dates_.clear();
  values_.clear();
  owners_.clear();
  group_count_ = 0;
  member_start_ = 1;
  for (const LegGroup& legs : benefit.groups()) {
    const auto append_run = [&] {
      dates_.insert(dates_.end(), run.dates.begin(), run.dates.end());
      values_.insert(values_.end(), run.values.data(), run.values.data() + run.dates.size());
    };
    if (by_year) {
      work.instalments.condense(legs, legs.end, -infinity, valuer.curve());
      append_run();
    } else {
      work.instalments.for_each_run(legs, legs.end, append_run);
    }
    owners_.resize(dates_.size(), group_count_);
    Group& group = groups_[group_count_++];
    group.at_start = legs.at_start;
    for (std::size_t m = 0; m < 2; ++m) {
      group.shares[m][absent] = legs.alone[m];
      for (const Dependant d : {dead, alive}) group.shares[m][d] = legs.alone[m] + legs.together[m][d];
    }
    if (legs.at_start) member_start_ = reaching(benefit.start, benefit.member, work.survival);
  }
  sort_by_date();

  const std::size_t count = dates_.size();
  for (std::size_t g = 0; g < group_count_; ++g) {
    std::vector<double>& before = groups_[g].before;
    before.resize(count + 1);
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) before[i + 1] = sum += owners_[i] == g ? values_[i] : 0;
  }
  work.survival.set_dates(dates_.data(), count);
  write_survival(benefit.member, count, work.survival, member_);
  write_survival(benefit.dependant, count, work.survival, dependant_);
  member_year_ = reaching(1, benefit.member, work.survival);
  dependant_year_ = reaching(1, benefit.dependant, work.survival);
  exists_ = benefit.dependant_probability;
  look_one_year_ahead();
}

void DeathOutcomes::look_one_year_ahead() {
  const AfterYear of_member(member_year_), of_dependant(dependant_year_);
  decltype(then_) then{};
  for (std::size_t i = 0; i < dates_.size(); ++i) {
    const Group& group = groups_[owners_[i]];
    const std::array<double, 2> member = of_member(group.at_start ? member_start_ : member_[i]);
    const std::array<double, 2> dependant = of_dependant(dependant_.empty() ? 0 : dependant_[i]);
    for (std::size_t m = 0; m < 2; ++m) {
      const double if_dead = values_[i] * (1 - member[m]), if_alive = values_[i] * member[m];
      const auto paid = [&](Dependant d) { return if_dead * group.shares[0][d] + if_alive * group.shares[1][d]; };
      then[m][absent] += paid(absent);
      for (const Dependant d : {dead, alive}) then[m][d] += paid(dead) + dependant[d] * (paid(alive) - paid(dead));
    }
  }
  then_ = then;
  const auto given = [&](std::size_t m) {
    const double with_one = dependant_year_ * then_[m][alive] + (1 - dependant_year_) * then_[m][dead];
    return then_[m][absent] + exists_ * (with_one - then_[m][absent]);
  };
  mean_ = member_year_ * given(1) + (1 - member_year_) * given(0);
}

double DeathOutcomes::loss(View view, const DeathDraw& draw) const {
  const bool exists = draw.dependant_exists < exists_;
  if (view == View::one_year) {
    const bool survives = draw.member < member_year_;
    const std::array<double, 3>& costs = then_[survives ? 1 : 0];
    const double with_one = costs[draw.dependant < dependant_year_ ? alive : dead];
    return costs[absent] + (survives ? exists_ : exists ? 1 : 0) * (with_one - costs[absent]) - mean_;
  }
  const std::size_t member = count_above(member_, draw.member), dependant = count_above(dependant_, draw.dependant);
  const std::size_t both = std::min(member, dependant), either = std::max(member, dependant);
  const std::size_t living = exists ? alive : absent, gone = exists ? dead : absent;
  const bool reaches_start = draw.member < member_start_;
  double cost = -mean_;
  for (std::size_t g = 0; g < group_count_; ++g) {
    const std::vector<double>& before = groups_[g].before;
    const double *with_member = shares_of(groups_[g], true, reaches_start),
                 *without = shares_of(groups_[g], false, reaches_start);
    cost += with_member[living] * before[both] + with_member[gone] * (before[member] - before[both]) +
            without[living] * (before[dependant] - before[both]) + without[gone] * (before.back() - before[either]);
  }
  return cost;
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
  if (member_start_ > 0) add_run_off_moments(true, sum);
  if (member_start_ < 1) add_run_off_moments(false, sum);
  return sum;
}

// Sums over the number j of payments that the member is alive for. Given j, the cost is fixed but for what the
// dependant's being alive adds: to the first j payments, which is the head, and to the rest, which is the tail. The
// tail is 0 unless all of the head is paid.
void DeathOutcomes::add_run_off_moments(bool reaches_start, Spread& sum) const {
  const auto shares = [&](std::size_t i, bool is_alive) {
    return shares_of(groups_[owners_[i]], is_alive, reaches_start);
  };
  const auto gain = [&](std::size_t i, bool is_alive) {
    return values_[i] * (shares(i, is_alive)[alive] - shares(i, is_alive)[dead]);
  };
  // The chance of reaching the payment before the j-th, on this side of the start.
  const auto reached = [&](std::size_t j) {
    const double chance = j == 0 ? 1 : j <= member_.size() ? member_[j - 1] : 0;
    return reaches_start ? std::min(chance, member_start_) : std::max(chance, member_start_);
  };

  const std::size_t count = dates_.size();
  double alone = -mean_, bereaved = -mean_;  // The loss with no dependant, and with one who is dead from now.
  double whole_head = 0;
  RawMoments head, tail;
  for (std::size_t i = 0; i < count; ++i) {
    alone += values_[i] * shares(i, true)[absent];
    bereaved += values_[i] * shares(i, true)[dead];
    if (dependant_.empty() || gain(i, true) == 0) continue;
    head.append(whole_head, gain(i, true), dependant_[i]);
    whole_head += gain(i, true);
  }
  for (std::size_t j = count + 1; j-- > 0;) {
    if (j < count) {  // Payment j moves from the head to the tail.
      alone += values_[j] * (shares(j, false)[absent] - shares(j, true)[absent]);
      bereaved += values_[j] * (shares(j, false)[dead] - shares(j, true)[dead]);
    }
    if (j < dependant_.size()) {
      whole_head -= gain(j, true);
      head.append(whole_head, gain(j, true), -dependant_[j]);
      tail.prepend(gain(j, false), dependant_[j]);
    }
    const RawMoments added{head.first + tail.first, head.second + 2 * whole_head * tail.first + tail.second,
                           head.third + 3 * whole_head * (whole_head * tail.first + tail.second) + tail.third};
    const RawMoments with_one = added.plus(bereaved);
    const double chance = reached(j) - reached(j + 1);
    sum.variance += chance * (exists_ * with_one.second + (1 - exists_) * alone * alone);
    sum.third += chance * (exists_ * with_one.third + (1 - exists_) * alone * alone * alone);
  }
}

}  // namespace fracmort
