// Whose survival a payment depends on.
#pragma once

#include <cstdint>
#include <limits>
#include <tuple>

#include "core/base/few.hpp"

namespace fracmort {

// Someone's mortality. The cohort, a sex and a whole age, is the population whose shocks the life shares. The table
// gives its best estimate. The rating multiplies the table's death probabilities, up to 1, and the cohort's shocks.
struct Life {
  static constexpr double least_rating = 0.05, most_rating = 12;

  static constexpr Life nobody() { return {std::numeric_limits<std::uint32_t>::max(), 0, 1}; }

  [[nodiscard]] bool exists() const { return cohort != nobody().cohort; }
  [[nodiscard]] std::uint64_t path() const { return cohort | std::uint64_t{table} << 32U; }  // The two as one number.
  bool operator==(const Life& other) const { return key() == other.key(); }
  bool operator<(const Life& other) const { return key() < other.key(); }

  std::uint32_t cohort;
  std::uint32_t table;  // 0 is the main one.
  double rating;

 private:
  [[nodiscard]] std::tuple<std::uint32_t, double, std::uint32_t> key() const { return {cohort, rating, table}; }
};

// One life, or two who must both survive.
struct LifeStatus {
  static LifeStatus of(const Life& life) { return {life, Life::nobody()}; }

  // In the one order that the pair has, with nobody last.
  static LifeStatus of(const Life& one, const Life& other) {
    return other < one ? LifeStatus{other, one} : LifeStatus{one, other};
  }

  [[nodiscard]] bool is_joint() const { return second.exists(); }
  [[nodiscard]] bool is_rated() const { return first.rating != 1 || second.rating != 1; }
  bool operator==(const LifeStatus& other) const { return first == other.first && second == other.second; }
  bool operator<(const LifeStatus& other) const {
    return std::tie(first, second) < std::tie(other.first, other.second);
  }

  Life first, second;
};

struct WeightedStatus : LifeStatus {
  double weight;
};

// A probability, as a weighted sum of statuses' survival. Two lives between whole ages need eight: two cohorts each,
// and the four pairs of those.
using Lives = Few<WeightedStatus, 8>;

}  // namespace fracmort
