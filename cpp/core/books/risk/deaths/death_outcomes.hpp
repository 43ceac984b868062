// What one benefit pays on lives who each die at some time, under the best estimate.
//
// All its legs' payments are put in order of date. The member is alive for the first J of them, and the dependant for
// the first K. Each group of legs says what share of a payment it makes in each state of the two, so the cost is a sum
// over the groups of at most three differences of running sums.
//
// After a year, only whether each is alive is known, and whether a member who has died left a dependant.
#pragma once

#include <array>
#include <vector>

#include "core/books/value/book_valuer.hpp"

namespace fracmort {

enum class View { one_year, run_off };

// Uniform numbers. A life outlives the dates that it is more likely than its number to reach.
struct DeathDraw {
  double member, dependant, dependant_exists;
};

// Losses are per unit of the benefit's amount, and have mean 0.
class DeathOutcomes {
 public:
  struct Spread {
    double variance, third;  // Central moments.
  };

  struct Outcome {
    DeathDraw draw;
    double chance;
  };

  // With `by_year`, each year's payments of a long annuity are taken as one at their mean date. That moves a deviation
  // by under 1% up to age 90.
  void take(const Benefit& benefit, bool by_year, const BookValuer& valuer, BookValuer::Workspace& work);

  [[nodiscard]] double loss(View view, const DeathDraw& draw) const;
  [[nodiscard]] Spread spread(View view) const;
  [[nodiscard]] std::array<Outcome, 8> outcomes_of_a_year() const;
  [[nodiscard]] bool has_dependant() const { return !dependant_.empty(); }

 private:
  // A dependant who exists is dead or alive.
  enum Dependant : std::size_t { dead, alive, absent };

  struct Group {
    bool at_start;
    double shares[2][3];         // By whether the member is alive, and by `Dependant`.
    std::vector<double> before;  // The running sum of its payments' values, from 0.
  };

  void sort_by_date();
  void look_one_year_ahead();
  void add_run_off_moments(bool reaches_start, Spread& sum) const;

  // The shares of a payment that are made, by `Dependant`, given the member's state on its date and at the start.
  [[nodiscard]] const double* shares_of(const Group& group, bool is_alive, bool reaches_start) const {
    return group.shares[(group.at_start ? reaches_start : is_alive) ? 1 : 0];
  }

  // By payment: its date, its value if it were certain, its group, and the chance that each life reaches it.
  std::vector<double> dates_;
  Aligned values_;
  std::vector<std::size_t> owners_;
  std::vector<double> member_, dependant_;

  std::array<Group, Benefit::most_legs> groups_;
  std::size_t group_count_ = 0;
  double exists_ = 0, member_year_ = 1, dependant_year_ = 1, member_start_ = 1, mean_ = 0;

  // The expected cost, by whether the member is alive after a year, and by `Dependant` then.
  std::array<std::array<double, 3>, 2> then_{};
};

}  // namespace fracmort
