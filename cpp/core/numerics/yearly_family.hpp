// A family of piecewise fits in time, recast as a polynomial for each whole year, so that a lane may be a year.
#pragma once

#include <cstddef>
#include <vector>

#include "core/base/lazy.hpp"
#include "core/numerics/aligned.hpp"
#include "core/numerics/piecewise_family.hpp"

namespace fracmort {

class YearlyFamily {
 public:
  // In the year that starts where the family ends, its members keep their last value.
  explicit YearlyFamily(const PiecewiseFamily& family);

  // `factor` times a member. It views this family and `store`.
  simd::YearFit member(const PiecewiseFamily::Each<double>& at, double factor, std::vector<double>& store) const;

  // The memory that it owns.
  [[nodiscard]] std::size_t bytes() const { return bytes_of(degrees_) + bytes_of(runs_) + bytes_of(rows_); }

 private:
  void add_run(const PiecewiseFamily& family, std::size_t first);

  std::vector<PiecewiseFamily::Degrees> degrees_;  // Of the terms, the lowest first.
  std::vector<simd::YearFit::Run> runs_;
  Aligned rows_;
};

}  // namespace fracmort
