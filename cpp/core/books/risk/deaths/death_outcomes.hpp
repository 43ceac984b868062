// What one annuity pays on lives who each die at some time, under the best estimate.
//
// The member covers the first J payments and the dependant is alive for the first K. A guaranteed payment is covered if
// the member lives to the start. With A and C the running sums of what each would get, the cost is
//
//     A_J + max(C_K - C_J, 0).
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

// Losses are per unit of the pension's amount, and have mean 0.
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
  void take(const Pension& pension, bool by_year, const BookValuer& valuer, BookValuer::Workspace& work);

  [[nodiscard]] double loss(View view, const DeathDraw& draw) const;
  [[nodiscard]] Spread spread(View view) const;
  [[nodiscard]] std::array<Outcome, 8> outcomes_of_a_year() const;
  [[nodiscard]] bool has_dependant() const { return !dependant_.empty(); }

 private:
  void list_years(const Pension& pension, const Periods& periods, double end, const Curve& curve);
  void look_one_year_ahead();

  std::vector<double> dates_, member_, dependant_;  // By payment. The last two are survival of being paid.
  Aligned values_, logs_;
  std::vector<double> own_, survivors_;  // A and C, from 0.
  double exists_ = 0, member_year_ = 1, dependant_year_ = 1, mean_ = 0;

  // The expected cost for the member, and for a dependant who exists, by whether each is alive after a year.
  std::array<double, 2> own_then_{};
  std::array<std::array<double, 2>, 2> survivors_then_{};
};

}  // namespace fracmort
