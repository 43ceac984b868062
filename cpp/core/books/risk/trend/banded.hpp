// A matrix whose entries lie near a band, and its product with scenarios side by side.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/books/risk/scenarios.hpp"

namespace fracmort {

class Banded {
 public:
  struct Entry {
    std::size_t row, column;
    double value;
  };

  Banded() = default;

  Banded(std::size_t columns, const std::vector<Entry>& entries) : bands_(padded(columns) / width) {
    for (const Entry& entry : entries) {
      Band& band = bands_[entry.column / width];
      band.first = band.end == 0 ? entry.row : std::min(band.first, entry.row);
      band.end = std::max(band.end, entry.row + 1);
    }
    for (Band& band : bands_) band.values.resize(width * (band.end - band.first));
    for (const Entry& entry : entries) {
      Band& band = bands_[entry.column / width];
      band.values[entry.column % width * (band.end - band.first) + entry.row - band.first] = entry.value;
    }
  }

  // For each column, and the padding after them, write the sum of its entries times the rows' lanes.
  void multiply(const double* lanes, double* sums) const {
    for (const Band& band : bands_) {
      const std::size_t rows = band.end - band.first;
      simd::kernels().products({band.values.data(), rows, width, rows},
                               {lanes + band.first * side_by_side, side_by_side, rows, side_by_side},
                               {sums, side_by_side});
      sums += width * side_by_side;
    }
  }

  // Add to each row's number the sum of its entries times the columns' numbers, which are padded. There are no lanes.
  void add_transposed(const double* by_column, double* by_row) const {
    for (const Band& band : bands_) {
      const double* value = band.values.data();
      for (std::size_t column = 0; column < width; ++column, ++by_column) {
        for (std::size_t row = band.first; row < band.end; ++row) by_row[row] += *value++ * *by_column;
      }
    }
  }

 private:
  static constexpr std::size_t width = simd::padding;

  // So many columns, on the rows that any of them has.
  struct Band {
    std::size_t first = 0, end = 0;
    std::vector<double> values;
  };

  std::vector<Band> bands_;
};

}  // namespace fracmort
