// The dates at which a scenario's survival is computed, and the cubic that gives each month from four of them.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace fracmort {

class DateGrid {
 public:
  // The weights of four dates in a row.
  struct Stencil {
    void share(double value, std::vector<double>& by_date) const {
      for (std::size_t i = 0; i < weight.size(); ++i) by_date[first + i] += value * weight[i];
    }

    std::size_t first;
    std::array<double, 4> weight;
  };

  // For the months up to `end`, in years.
  explicit DateGrid(double end);

  [[nodiscard]] const std::vector<double>& years() const { return years_; }

  // The cubic for a time from 0 to the end. It is linear between two months.
  [[nodiscard]] Stencil stencil(double time) const;

  // Today's values of a status's payments, given by month, shared among the dates.
  [[nodiscard]] std::vector<double> weights(const std::vector<double>& values) const;

 private:
  std::vector<double> years_;
  std::vector<Stencil> stencils_;  // By month.
};

}  // namespace fracmort
