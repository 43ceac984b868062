// The dates at which a scenario's survival is computed, and the cubic that gives each month from four of them.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace fracmort {

class DateGrid {
 public:
  // For the months up to `end`, in years.
  explicit DateGrid(double end);

  [[nodiscard]] const std::vector<double>& years() const { return years_; }

  // Today's values of a status's payments, given by month, shared among the dates.
  [[nodiscard]] std::vector<double> weights(const std::vector<double>& values) const;

 private:
  struct Stencil {
    std::size_t first;
    std::array<double, 4> weight;
  };

  std::vector<double> years_;
  std::vector<Stencil> stencils_;  // By month.
};

}  // namespace fracmort
