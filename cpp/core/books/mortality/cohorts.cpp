#include "core/books/mortality/cohorts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {

Cohorts::Cohorts(std::vector<Model> models, const std::vector<double>& ages, const Correlation& correlation,
                 const std::vector<Table>& other_tables)
    : models_(std::move(models)),
      ages_(ages.size()),
      factors_(correlation, ages.empty() ? 0 : models_.size() / ages_, ages) {
  if (ages.empty() || models_.empty() || models_.size() % ages_ != 0) refuse("each sex needs a model for each age");
  place_.assign(static_cast<std::size_t>(ages.back()) + 1, Life::nobody().cohort);
  for (std::size_t i = 0; i < ages_; ++i) place_.at(static_cast<std::size_t>(ages[i])) = i;
  for (const Model& model : models_) {
    if (!model.anchor || !model.anchor->closed || model.mu) {
      refuse("a book needs best estimates that start now and close with a death probability of 1");
    }
    horizon_ = std::max(horizon_, model.lifespan());
    add_path(*model.anchor);
  }
  for (const Table& table : other_tables) {
    const auto fits = [](const Anchor& path, const Model& model) {
      return path.closed && path.end <= model.lifespan();
    };
    if (!std::equal(table.begin(), table.end(), models_.begin(), models_.end(), fits)) {
      refuse("each table needs a path for each cohort, which closes no later than the main table's");
    }
    for (const Anchor& path : table) add_path(path);
  }
}

void Cohorts::add_path(const Anchor& anchor) {
  Path& path = paths_.emplace_back();
  for (int year = 0; year < anchor.end; ++year, ++path.count) {
    const double force = anchor.force(year), probability = -std::expm1(-force);
    path.forces.push_back(force);
    path.probabilities.push_back(probability);
    path.highest.push_back(std::max(probability, year == 0 ? 0 : path.highest.back()));
  }
  path.probabilities.resize(padded(path.count));
}

std::uint32_t Cohorts::index(double sex, double age) const {
  if (sex >= 0 && age >= 0 && age < static_cast<double>(place_.size())) {
    const std::size_t place = place_[static_cast<std::size_t>(static_cast<int>(age))];
    const std::size_t cohort = static_cast<std::size_t>(static_cast<int>(sex)) * ages_ + place;
    if (place != Life::nobody().cohort && cohort < models_.size()) return static_cast<std::uint32_t>(cohort);
  }
  refuse("the basis has no cohort of this sex aged ", age);
}

Lives Cohorts::life(double sex, double age, double rating, std::uint32_t table) const {
  if (table * size() >= paths()) refuse("the basis has no table number ", table);
  if (!(rating >= Life::least_rating && rating <= Life::most_rating)) {
    refuse("a rating must lie from ", Life::least_rating, " to ", Life::most_rating, ", not ", rating);
  }
  const double fraction = age - static_cast<int>(age);
  Lives lives;
  lives.add(LifeStatus::of({index(sex, age), table, rating}), 1 - fraction);
  if (fraction > 0) lives.add(LifeStatus::of({index(sex, age - fraction + 1), table, rating}), fraction);
  return lives;
}

std::size_t Cohorts::forces(const Life& life, std::vector<double>& out) const {
  constexpr double certain = 1 - rounding;  // 2.5 times a probability of 0.4 closes a table, however it is rounded.
  const Path& years = paths_[path_of(life)];
  out.resize(std::max(out.size(), years.count + 1 + simd::padding));
  if (life.rating == 1) {
    std::copy(years.forces.begin(), years.forces.end(), out.begin());
    return years.count;
  }
  const auto is_open = [&](double probability) { return life.rating < 1 || life.rating * probability < certain; };
  const auto count = static_cast<std::size_t>(
      std::partition_point(years.highest.begin(), years.highest.end(), is_open) - years.highest.begin());
  simd::kernels().rated_forces(years.probabilities.data(), life.rating, padded(count), out.data());
  return count;
}

std::vector<double> Cohorts::lowest_forces(std::uint32_t cohort, double rating) const {
  std::vector<double> lowest, own;
  lowest.resize(forces({cohort, 0, rating}, lowest));
  for (std::uint32_t table = 1; table * size() < paths(); ++table) {
    const std::size_t years = forces({cohort, table, rating}, own);
    lowest.resize(std::max(lowest.size(), years), infinity);
    for (std::size_t year = 0; year < years; ++year) lowest[year] = std::min(lowest[year], own[year]);
  }
  return lowest;
}

bool Cohorts::have_passing_shocks() const {
  return std::any_of(models_.begin(), models_.end(), [](const Model& model) { return model.passing > 0; });
}

double Cohorts::lifespan(const LifeStatus& status) const {
  const auto years = [&](const Life& life) {
    return static_cast<double>(static_cast<int>(paths_[path_of(life)].count));
  };
  return status.is_joint() ? std::min(years(status.first), years(status.second)) : years(status.first);
}

double Cohorts::lifespan(const Lives& lives) const {
  double longest = 0;
  for (const LifeStatus& status : lives) longest = std::max(longest, lifespan(status));
  return longest;
}

}  // namespace fracmort
