// Whose survival a payment depends on.
#pragma once

#include <array>
#include <cstddef>
#include <tuple>

namespace fracmort {

// Someone of a cohort. The rating multiplies the cohort's death probabilities, up to 1, and its shocks.
struct Life {
  static constexpr double least_rating = 0.05, most_rating = 12;

  static constexpr Life nobody() { return {static_cast<std::size_t>(-1), 1}; }

  [[nodiscard]] bool exists() const { return cohort != nobody().cohort; }
  bool operator==(const Life& other) const { return cohort == other.cohort && rating == other.rating; }
  bool operator<(const Life& other) const { return std::tie(cohort, rating) < std::tie(other.cohort, other.rating); }

  std::size_t cohort;
  double rating;
};

// One life, or two who must both survive.
struct LifeStatus {
  static LifeStatus of(const Life& life) { return {life, Life::nobody()}; }

  // In the one order that the pair has, with nobody last.
  static LifeStatus of(const Life& one, const Life& other) {
    return other < one ? LifeStatus{other, one} : LifeStatus{one, other};
  }

  [[nodiscard]] bool is_joint() const { return second.exists(); }
  bool operator==(const LifeStatus& other) const { return first == other.first && second == other.second; }
  bool operator<(const LifeStatus& other) const {
    return std::tie(first, second) < std::tie(other.first, other.second);
  }

  Life first, second;
};

// A probability of payment, as a weighted sum over statuses.
class Lives {
 public:
  struct Share : LifeStatus {
    double weight;
  };

  static constexpr std::size_t most = 8;  // Two lives between whole ages: two cohorts each, and the four pairs of them.

  Lives() {}  // NOLINT(modernize-use-equals-default): that would set every share to zero for each row of a book

  void add(const LifeStatus& status, double weight) { shares_.at(count_++) = {status, weight}; }
  [[nodiscard]] const Share* begin() const { return shares_.data(); }
  [[nodiscard]] const Share* end() const { return shares_.data() + count_; }

 private:
  std::array<Share, most> shares_;
  std::size_t count_ = 0;
};

}  // namespace fracmort
