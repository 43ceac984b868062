// Time, cut wherever discounted survival has a kink: at whole years, the curve's maturities and the premium's steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/books/mortality/risk_corrections.hpp"
#include "core/pricing/curve.hpp"

namespace fracmort {

// The dates after `from`, up to and including `to`. The first piece includes 0 too.
struct Piece {
  double from, to;
  double log_discount, forward;  // At its start.
  int year;
  std::size_t pattern;  // Pieces that are the same part of their years share it.
  std::size_t run = 1;  // Of pieces with that pattern, from this one on.

  [[nodiscard]] double log_discount_at(double date) const { return log_discount - forward * (date - from); }
};

class Pieces {
 public:
  // Up to a whole number of years.
  Pieces(const RiskCorrections& corrections, const Curve& curve, double end);

  [[nodiscard]] std::size_t size() const { return pieces_.size(); }
  [[nodiscard]] std::size_t patterns() const { return patterns_; }
  [[nodiscard]] double end() const { return pieces_.back().to; }
  [[nodiscard]] const Piece& operator[](std::size_t i) const { return pieces_[i]; }

  // The piece that holds a date, or `size()` if it is past the end.
  [[nodiscard]] std::size_t find(double date) const {
    date = std::max(date - same_date, 0.0);
    if (!(date < end())) return size();
    std::size_t i = count_to(date);
    while (pieces_[i].to < date) ++i;
    return i;
  }

  // How many there are up to a whole number of years.
  [[nodiscard]] std::size_t count_to(double years) const {
    return years < end() ? firsts_[static_cast<std::size_t>(static_cast<int>(years))] : size();
  }

 private:
  std::vector<Piece> pieces_;
  std::vector<std::size_t> firsts_;  // Of each year, and of the one after the last.
  std::size_t patterns_ = 0;
};

}  // namespace fracmort
