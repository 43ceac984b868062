#include "core/books/risk/trend/cohort_scenarios.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

UsedFactors factors_moving(const std::vector<Life>& lives, const Factors& factors) {
  UsedFactors used;
  for (const Life& life : lives) used.add(factors.of(life.cohort));
  return used;
}

}  // namespace

// A book's cells grow to two years, over which each year's death rate could not have its own shocks.
CohortScenarios::CohortScenarios(const Cohorts& cohorts, const std::vector<Life>& lives, std::size_t years,
                                 const Execution& execution)
    : lives_(lives.size()),
      shocks_(cohorts[0], cohorts.have_passing_shocks(), static_cast<double>(years), cohorts.factors().activities(),
              /*longest_cell=*/12),
      used_(factors_moving(lives, cohorts.factors())),
      law_(shocks_, cohorts.factors(), used_),
      years_(years) {
  for_each_index(years, execution, [&](std::size_t i) {
    const auto time = static_cast<double>(i + 1);
    std::vector<Life> living;
    for (std::size_t x = 0; x < lives.size(); ++x) {
      YearlyForces unused;
      const YearlyForces& forces = cohorts.forces(lives[x], unused);
      if (time > forces.end()) continue;
      living.push_back(lives[x]);
      years_[i].lives.push_back(x);
      years_[i].expected.push_back(std::exp(forces.log_survival(time)));
    }
    if (living.empty()) return;
    years_[i].factors = {living, responses_of(living, cohorts, shocks_, time), shocks_, cohorts.factors(), used_};
  });
}

void CohortScenarios::draw(const Scenarios& scenarios, const Execution& execution, double* out) const {
  std::size_t room = 0;
  for (const Year& year : years_) room = std::max(room, year.factors.room());
  const std::size_t dates = years_.size() + 1;
  for_each_index_with((scenarios.count + side_by_side - 1) / side_by_side, execution, [&] {
    return [&, draws = law_.blank(shocks_, 0), factors = Lanes(room * side_by_side),
            scratch = Lanes(room * side_by_side)](std::size_t group) mutable {
      const std::size_t first = group * side_by_side, count = std::min(side_by_side, scenarios.count - first);
      double* const own = out + first * size();
      std::fill_n(own, count * size(), 0.0);
      for (std::size_t i = 0; i < count * lives_; ++i) own[i * dates] = 1;
      law_.draw(shocks_, scenarios, first, draws);
      for (std::size_t date = 1; date < dates && !years_[date - 1].lives.empty(); ++date) {
        const Year& year = years_[date - 1];
        year.factors.write(draws, scratch, factors);
        for (std::size_t x = 0; x < year.lives.size(); ++x) {
          for (std::size_t s = 0; s < count; ++s)
            own[s * size() + year.lives[x] * dates + date] =
                finite_result(year.expected[x] * factors[x * side_by_side + s]);
        }
      }
    };
  });
}

}  // namespace fracmort
