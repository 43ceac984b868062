// Yearly rises that follow a price index, between a floor and a cap.
//
// Each rise is the index's over the year that ends then. The index is 1 over its curve's discount factor, and before
// now it is taken to have grown as in the curve's first year. With a volatility, each year's ratio is lognormal about
// the curve's, independently of other years, so the expected pension is the product of the expected rises:
//
//     E[rise] = ratio + put(1 + floor) - call(1 + cap),   by Black's formula over one year.
//
// A catch-up depends on the whole path, and gets no time value.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/books/rows/row.hpp"
#include "core/numerics/aligned.hpp"
#include "core/pricing/curve.hpp"
#include "core/pricing/schedule.hpp"

namespace fracmort {

// A market's price indices, in the order of the numbers that rows give them.
struct Inflation {
  std::vector<Curve> indices;
  double volatility = 0;
};

// How a pension follows an index.
struct Linking {
  Link link;
  std::size_t index;
  double floor, cap;

  bool operator==(const Linking& other) const {
    return link == other.link && index == other.index && floor == other.floor && cap == other.cap;
  }
};

// The rises that fall 1, 2, 3 and more years after `origin`, but for the first `skipped`. The pension gets only a share
// of the first that is left.
struct RiseRule {
  Linking linking{Link::none, 0, 0, 0};
  double origin = 0;
  std::size_t skipped = 0;
  double first_share = 1;
};

// A workspace for one thread. A scheme has a few kinds of increase, so it remembers the last few series of them. Its
// results do not depend on earlier calls.
class LinkedRises {
 public:
  // The inflation must outlive this.
  explicit LinkedRises(const Inflation& inflation) : inflation_(inflation) {}

  // Refuses an index that the market lacks.
  [[nodiscard]] const Curve& index(std::size_t number) const;

  // A rule's rises for so many years. They hold until the next call. `is_common` says that other rows are likely to
  // have the same origin.
  Rises of(const RiseRule& rule, double years, bool is_common);

 private:
  struct Series {
    Linking linking{Link::none, 0, 0, 0};
    double origin = 0;
    std::size_t count = 0;
    Aligned sizes;  // By years after the origin.
  };

  Series& remembered(double origin, const Linking& linking);
  void write_log_levels(std::size_t number, double origin, Aligned& logs);
  void fill(Series& series, std::size_t count);

  const Inflation& inflation_;
  std::array<Series, 16> common_;
  std::size_t made_ = 0;
  Series own_;
  std::vector<std::vector<double>> yearly_logs_;  // By index, its logarithm at each whole year from -1.
  Aligned logs_;
};

}  // namespace fracmort
