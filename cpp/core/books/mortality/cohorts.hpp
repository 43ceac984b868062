// The cohorts of a basis, and a life of any age as a mixture of them.
#pragma once

#include <cstddef>
#include <vector>

#include "core/books/mortality/factors.hpp"
#include "core/books/mortality/lives.hpp"
#include "core/model/model.hpp"

namespace fracmort {

// A model for each sex and whole age, with drivers of one law. Each is anchored to a table that closes.
class Cohorts {
 public:
  // The models run through the ages, which increase, for each sex in turn.
  Cohorts(std::vector<Model> models, const std::vector<double>& ages, const Correlation& correlation);

  [[nodiscard]] std::size_t size() const { return models_.size(); }
  [[nodiscard]] const Model& operator[](std::size_t cohort) const { return models_[cohort]; }

  [[nodiscard]] const Factors& factors() const { return factors_; }

  // The longest lifespan.
  [[nodiscard]] double horizon() const { return horizon_; }

  [[nodiscard]] bool have_passing_shocks() const;

  // That of the cohorts. A high rating may end a life sooner.
  [[nodiscard]] double lifespan(const LifeStatus& status) const;
  [[nodiscard]] double lifespan(const Lives& lives) const;

  // A life aged x + u is 1 - u of a life aged x and u of one aged x + 1.
  [[nodiscard]] Lives life(double sex, double age, double rating = 1) const;

  // Write the best estimate's force of mortality in each year before the life's table closes, and return their number.
  // There is room for `simd::padding` more after the year in which it does.
  std::size_t forces(const Life& life, std::vector<double>& out) const;

 private:
  struct Years {
    std::size_t count = 0;
    std::vector<double> forces, probabilities;  // The latter are padded.
    std::vector<double> highest;                // The highest probability so far.
  };

  [[nodiscard]] std::size_t index(double sex, double age) const;

  std::vector<Model> models_;
  std::vector<Years> years_;        // By cohort.
  std::vector<std::size_t> place_;  // By age.
  std::size_t ages_;
  Factors factors_;
  double horizon_ = 0;
};

}  // namespace fracmort
