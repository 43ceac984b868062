// The cohorts of a basis, their tables of mortality, and a life of any age as a mixture of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/books/mortality/factors.hpp"
#include "core/books/mortality/lives.hpp"
#include "core/model/model.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {

// A best estimate's force of mortality in each year. It is `simd::YearStatus::closed` from the year in which the table
// closes, for `simd::padding` more.
struct YearlyForces {
  // Follow the first `count` forces with the closed ones, and add them up.
  void close(std::size_t count);

  [[nodiscard]] double end() const { return static_cast<double>(static_cast<int>(years)); }

  // A date past the end counts as the end.
  [[nodiscard]] double log_survival(double date) const {
    date = std::min(date, end());
    const auto year = static_cast<int>(date);
    return -(before[static_cast<std::size_t>(year)] + forces[static_cast<std::size_t>(year)] * (date - year));
  }

  Aligned forces, before;  // Each year's, and the sum of the earlier ones.
  std::size_t years = 0;   // Before the table closes.
};

// A model for each table, sex and whole age, with drivers of one law. A cohort's models share one driver.
class Cohorts {
 public:
  // The models run through the ages, which increase, for each sex in turn, and all of that for each table in turn.
  // Every best estimate must close with a death probability of 1.
  Cohorts(std::vector<Model> models, const std::vector<double>& ages, const Correlation& correlation,
          std::size_t tables = 1);

  // The cohorts, and each one's model on the main table.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const Model& operator[](std::size_t cohort) const { return models_[cohort]; }

  // The model of a life's own table, with no rating.
  [[nodiscard]] const Model& model_of(const Life& life) const { return models_[path_of(life)]; }

  // A path is a cohort's way through one table. They are numbered from 0.
  [[nodiscard]] std::size_t paths() const { return paths_.size(); }
  [[nodiscard]] std::size_t path_of(const Life& life) const { return life.table * size() + life.cohort; }

  [[nodiscard]] const Factors& factors() const { return factors_; }

  // The longest lifespan.
  [[nodiscard]] double horizon() const { return horizon_; }

  [[nodiscard]] bool have_passing_shocks() const;

  // The whole years until the tables close. A high rating may end a life sooner.
  [[nodiscard]] double lifespan(const LifeStatus& status) const;
  [[nodiscard]] double lifespan(const Lives& lives) const;

  // A life aged x + u is 1 - u of a life aged x and u of one aged x + 1. Both are like `mortality` in all but the
  // cohort.
  [[nodiscard]] Lives life(double sex, double age, Life mortality = {}) const;

  // Returns the forces of a life's own table: those that are kept, or for a rated life those that it writes to `store`.
  const YearlyForces& forces(const Life& life, YearlyForces& store) const;

 private:
  struct Path : YearlyForces {
    Aligned probabilities;        // They are padded.
    std::vector<double> highest;  // The highest probability so far.
  };

  [[nodiscard]] std::uint32_t index(double sex, double age) const;
  void add_path(const Anchor& anchor);

  std::vector<Model> models_;
  std::vector<Path> paths_;
  std::vector<std::size_t> place_;  // By age.
  std::size_t ages_, size_;
  Factors factors_;
  double horizon_ = 0;
};

}  // namespace fracmort
