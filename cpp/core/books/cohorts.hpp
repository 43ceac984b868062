// The cohorts of a basis, and a life of any age as a mixture of them.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/model/model.hpp"

namespace fracmort {

// A probability of payment, as a weighted sum over statuses.
class Lives {
 public:
  struct Share {
    std::size_t first, second;  // Two cohorts that must both survive; `second` may be `alone`.
    double weight;
  };
  static constexpr auto alone = static_cast<std::size_t>(-1);

  Lives() {}  // Not defaulted, which would set every share to zero for each row of a book.

  void add(const Share& share) { shares_.at(count_++) = share; }
  [[nodiscard]] const Share* begin() const { return shares_.data(); }
  [[nodiscard]] const Share* end() const { return shares_.data() + count_; }

 private:
  std::array<Share, 8> shares_;  // Two lives between whole ages: two cohorts each, and the four pairs of them.
  std::size_t count_ = 0;
};

// A model for each sex and whole age, under one driver. Each is anchored to a table that closes.
class Cohorts {
 public:
  // The models run through the ages, which increase, for each sex in turn.
  Cohorts(std::vector<Model> models, const std::vector<double>& ages);

  [[nodiscard]] std::size_t size() const { return models_.size(); }
  [[nodiscard]] const Model& operator[](std::size_t cohort) const { return models_[cohort]; }

  // The longest lifespan.
  [[nodiscard]] double horizon() const { return horizon_; }

  [[nodiscard]] bool have_passing_shocks() const;

  [[nodiscard]] double lifespan(const Lives::Share& status) const;

  // A life aged x + u is 1 - u of a life aged x and u of one aged x + 1.
  [[nodiscard]] Lives life(double sex, double age) const;

 private:
  [[nodiscard]] std::size_t index(double sex, double age) const;

  std::vector<Model> models_;
  std::vector<std::size_t> place_;  // By age.
  std::size_t ages_;
  double horizon_ = 0;
};

}  // namespace fracmort
