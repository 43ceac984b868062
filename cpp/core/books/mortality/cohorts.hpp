// The cohorts of a basis, their tables of mortality, and a life of any age as a mixture of them.
#pragma once

#include <cstddef>
#include <vector>

#include "core/books/mortality/factors.hpp"
#include "core/books/mortality/lives.hpp"
#include "core/model/model.hpp"

namespace fracmort {

// A model for each sex and whole age, with drivers of one law. The models hold the shocks, and each is anchored to its
// cohort's path through the main table. Other tables change the best estimate alone.
class Cohorts {
 public:
  using Table = std::vector<Anchor>;  // By cohort.

  // The models run through the ages, which increase, for each sex in turn. Every path must close with a death
  // probability of 1, and no later than its cohort's does in the main table.
  Cohorts(std::vector<Model> models, const std::vector<double>& ages, const Correlation& correlation,
          const std::vector<Table>& other_tables = {});

  [[nodiscard]] std::size_t size() const { return models_.size(); }
  [[nodiscard]] const Model& operator[](std::size_t cohort) const { return models_[cohort]; }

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

  // A life aged x + u is 1 - u of a life aged x and u of one aged x + 1.
  [[nodiscard]] Lives life(double sex, double age, double rating = 1, std::uint32_t table = 0) const;

  // Write the best estimate's force of mortality in each year before the life's table closes, and return their number.
  // There is room for `simd::padding` more after the year in which it does.
  std::size_t forces(const Life& life, std::vector<double>& out) const;

  // A cohort's lowest force of mortality under any table, in each year that it may live through at this rating.
  [[nodiscard]] std::vector<double> lowest_forces(std::uint32_t cohort, double rating) const;

 private:
  struct Path {
    std::size_t count = 0;
    std::vector<double> forces, probabilities;  // The latter are padded.
    std::vector<double> highest;                // The highest probability so far.
  };

  [[nodiscard]] std::uint32_t index(double sex, double age) const;
  void add_path(const Anchor& anchor);

  std::vector<Model> models_;
  std::vector<Path> paths_;
  std::vector<std::size_t> place_;  // By age.
  std::size_t ages_;
  Factors factors_;
  double horizon_ = 0;
};

}  // namespace fracmort
