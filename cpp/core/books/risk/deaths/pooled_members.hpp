// The sum of many small members' losses, taken at once from the Wilson-Hilferty form of a Gamma law with its variance
// and skewness.
#pragma once

#include <array>
#include <vector>

#include "core/books/risk/accounts.hpp"
#include "core/books/risk/deaths/death_outcomes.hpp"

namespace fracmort {

// One of a member's rows: its losses per unit, times an amount for one life.
struct MemberRow {
  DeathOutcomes outcomes;
  Account account{};
  double amount = 0;
};

// It keeps the moments of what is owed alone, and of that less what is held.
class PooledMembers {
 public:
  // So many members, who each have one row with this spread. The amount is below 0 if it is held.
  void add(View view, Account account, double amount, const DeathOutcomes::Spread& spread, double members);

  // The same with several rows, in both views. Each keeps its exact variance, and how they move together comes from a
  // lattice of dates of death, to about 1%.
  void add(const MemberRow* rows, std::size_t count, double members);

  void add(const PooledMembers& other);

  // Write `unit` times the pooled members' loss at these points of the standard normal law, with a row for each output.
  // An output's share of the loss is in proportion to its covariance with the whole.
  void write(View view, const Outputs& outputs, const double* normals, std::size_t count, double unit,
             double* out) const;

 private:
  struct Moments {
    void add(Account account, double covariance);

    std::vector<double> covariances;  // With the sum, by account.
    double third = 0;
  };

  void add_together(View view, const MemberRow* rows, std::size_t count,
                    const std::vector<DeathOutcomes::Outcome>& outcomes, double members);

  std::array<std::array<Moments, 2>, 2> moments_;  // By view, and by whether what is held counts.
};

}  // namespace fracmort
