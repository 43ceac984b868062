// The moments of a pension's payments on each piece of time: the sums of each amount times the powers of its position.
//
// Pieces that are the same part of their years hold payments at the same positions. So their moments differ only by the
// sizes of the two policy years that they meet, and a row costs about the same whatever its frequency and its phase.
#pragma once

#include <cstdint>
#include <vector>

#include "core/books/pension.hpp"
#include "core/books/tables.hpp"

namespace fracmort {

// A workspace for one thread.
class Moments {
 public:
  explicit Moments(const Pieces& pieces) : pieces_(pieces), patterns_(pieces.patterns()) {}

  // Those of some periods, up to a whole number of years, per unit of the pension's amount.
  void take(const Pension& pension, Periods periods, double end);

  // What those payments are worth.
  [[nodiscard]] Estimate on(const Table& table) const;

 private:
  // A piece's payments before and after the policy's anniversary, at a yearly size of 1.
  struct Pattern {
    Slots before, after;
    double periods;
    int years_before;  // From now to the first of those policy years, less its number.
    std::uint64_t row = 0;
  };

  const Pieces& pieces_;
  std::vector<Pattern> patterns_;
  std::uint64_t row_ = 0;  // Counts the calls, to tell which patterns are of this one.
  std::vector<double> sizes_;
  std::vector<Slots> moments_;  // By piece. The last slot repeats the first, to weigh the error.
  std::size_t first_ = 0, end_ = 0;
};

}  // namespace fracmort
