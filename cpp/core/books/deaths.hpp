// What the chance of who dies adds to a book's losses, beside the course of mortality and independently of it.
//
// The largest members are drawn one by one, each with all its rows: see prospects.hpp. The rest are many and small, so
// their sum is drawn at once, from the Wilson-Hilferty form of a Gamma law with its variance and skewness. There a
// member's rows are taken to move as one, which they nearly do.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/accounts.hpp"
#include "core/books/prospects.hpp"
#include "core/books/scenarios.hpp"

namespace fracmort {

class Deaths {
 public:
  static constexpr double most_drawn = 1000;  // Lives, counted once for each of their rows.

  // The valuer has no premium, and must outlive this.
  explicit Deaths(const BookValuer& valuer) : valuer_(valuer) {}

  // The book must outlive this too, and its rows be ones that the valuer accepts. Rows are of one member if they agree
  // in this key, the sex, the age and the count. A count that is not whole is rounded up, and shares out its amount.
  void add(const Book& book, const std::uint64_t* keys, const std::uint32_t* groups, const Execution& execution);

  // Call it once, after the last book.
  void choose_largest();

  // Write a row of losses for each output. They share the small members' sum by their covariance with it.
  void draw(View view, const Outputs& outputs, const Scenarios& scenarios, const Execution& execution,
            double* out) const;

 private:
  struct Row {
    std::uint64_t key;
    double age, lives;
    std::array<double, 2> deviation, root_of_third;  // By view, for one life.
    std::uint32_t book, row, account, sex;
  };

  // Its rows.
  struct Member {
    std::size_t first, end;
  };

  void draw_small(View view, const Outputs& outputs, const Scenarios& scenarios, double* out) const;

  const BookValuer& valuer_;
  std::vector<const Book*> books_;
  std::vector<Row> rows_;
  std::vector<Member> large_, small_;
};

}  // namespace fracmort
