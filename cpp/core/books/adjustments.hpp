// What the model's risk adds to the logarithm of a best estimate's survival, for a life of any rating:
//
//     a life's premium,       log E[S_t] less the table's, which is 0 without a price of risk;
//     two lives' dependence,  log E[S_t S'_t] - log E[S_t] - log E[S'_t].
//
// Neither has the table's kinks, so a few long pieces fit each. Both are nearly in proportion to each rating, and
// smooth in it. So one fit serves a whole band of ratings, and memory does not grow with the number that a book has.
#pragma once

#include <array>
#include <vector>

#include "core/base/lazy.hpp"
#include "core/books/cohorts.hpp"
#include "core/numerics/piecewise_family.hpp"

namespace fracmort {

// Each is fitted when first needed, and is the same whatever was needed before. Threads may share them.
class Adjustments {
 public:
  static constexpr double tolerance = 1e-9;  // Of a value, to which these add a part.

  explicit Adjustments(Cohorts cohorts);

  [[nodiscard]] const Cohorts& cohorts() const { return cohorts_; }
  [[nodiscard]] bool has_premium() const { return has_premium_; }

  // These return a fit that they keep, or one that they write to `store`.
  const Piecewise& premium(const Life& life, Piecewise& store) const;
  const Piecewise& dependence(const Status& status, Piecewise& store) const;

  // That of the first life's survival to `start` and the second's to a later date, against the years between.
  [[nodiscard]] Piecewise dependence_after(const Status& status, double start, double years) const;

 private:
  // The ratings that share a fit. The first band is 1 alone, and each other spans a factor of 4.
  struct Band {
    static constexpr std::size_t count = 5;

    explicit Band(double rating);

    [[nodiscard]] bool varies() const { return index > 0; }
    [[nodiscard]] double position(double rating) const {
      return varies() ? (2 * rating - low - high) / (high - low) : 1;
    }
    [[nodiscard]] double rating(double position) const { return (low + high + position * (high - low)) / 2; }

    std::size_t index = 0;
    double low = 1, high = 1;
  };

  template <std::size_t count>
  using Families = std::array<Lazy<PiecewiseFamily>, count>;

  [[nodiscard]] PiecewiseFamily fit_premium(std::size_t cohort, const Band& band) const;
  [[nodiscard]] PiecewiseFamily fit_dependence(const Status& status, const Band& first, const Band& second) const;

  Cohorts cohorts_;
  bool has_premium_;
  std::vector<Families<Band::count>> premiums_;                         // By cohort.
  std::vector<Lazy<Families<Band::count * Band::count>>> dependences_;  // By pair of cohorts.
};

}  // namespace fracmort
