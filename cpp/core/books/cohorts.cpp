#include "core/books/cohorts.hpp"

#include <algorithm>
#include <utility>

#include "core/base/error.hpp"

namespace fracmort {

Cohorts::Cohorts(std::vector<Model> models, const std::vector<double>& ages)
    : models_(std::move(models)), ages_(ages.size()) {
  if (ages.empty() || models_.empty() || models_.size() % ages_ != 0) refuse("each sex needs a model for each age");
  place_.assign(static_cast<std::size_t>(ages.back()) + 1, Lives::alone);
  for (std::size_t i = 0; i < ages_; ++i) place_.at(static_cast<std::size_t>(ages[i])) = i;
  for (const Model& model : models_) {
    if (!model.anchor || !model.anchor->closed || model.mu) {
      refuse("a book needs best estimates that start now and close with a death probability of 1");
    }
    horizon_ = std::max(horizon_, model.lifespan());
  }
}

std::size_t Cohorts::index(double sex, double age) const {
  if (sex >= 0 && age >= 0 && age < static_cast<double>(place_.size())) {
    const std::size_t place = place_[static_cast<std::size_t>(static_cast<int>(age))];
    const std::size_t cohort = static_cast<std::size_t>(static_cast<int>(sex)) * ages_ + place;
    if (place != Lives::alone && cohort < models_.size()) return cohort;
  }
  refuse("the basis has no cohort of this sex aged ", age);
}

Lives Cohorts::life(double sex, double age) const {
  const std::size_t younger = index(sex, age);
  const double fraction = age - static_cast<int>(age);
  Lives lives;
  lives.add({younger, Lives::alone, 1 - fraction});
  if (fraction > 0) lives.add({index(sex, age - fraction + 1), Lives::alone, fraction});
  return lives;
}

bool Cohorts::have_passing_shocks() const {
  return std::any_of(models_.begin(), models_.end(), [](const Model& model) { return model.passing > 0; });
}

double Cohorts::lifespan(const Lives::Share& status) const {
  return std::min(models_[status.first].lifespan(),
                  status.second == Lives::alone ? infinity : models_[status.second].lifespan());
}

}  // namespace fracmort
