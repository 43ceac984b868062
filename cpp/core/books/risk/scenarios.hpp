// Scenarios side by side, as the vector kernels take them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/books/mortality/factors.hpp"
#include "core/numerics/aligned.hpp"

namespace fracmort {

constexpr std::size_t side_by_side = simd::padding;

// One number in each scenario.
using Lane = std::array<double, side_by_side>;

// Several numbers in each scenario: entry i of scenario s is at i side_by_side + s.
using Lanes = Aligned;

// Each scenario's loss, by output.
using Losses = std::vector<Lane>;

// Any of a seed's scenarios, by number. Each is the same whatever others are drawn with it.
struct Scenarios {
  static constexpr unsigned number_bits = 40;  // Those above tell a scenario's streams apart.

  // That of a scenario. Past the end, the last one repeats.
  [[nodiscard]] std::uint64_t path(std::size_t i, std::size_t stream = 0) const {
    return numbers[std::min(i, count - 1)] + (std::uint64_t{stream} << number_bits);
  }

  std::uint64_t seed;
  const std::uint64_t* numbers;
  std::size_t count;
};

// The factors that some cohorts load on, in order.
class UsedFactors {
 public:
  void add(const std::vector<Factors::Loading>& loadings) {
    for (const Factors::Loading& loading : loadings) {
      const auto at = std::lower_bound(numbers_.begin(), numbers_.end(), loading.factor);
      if (at == numbers_.end() || *at != loading.factor) numbers_.insert(at, loading.factor);
    }
  }

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }
  std::size_t operator[](std::size_t place) const { return numbers_[place]; }
  [[nodiscard]] std::size_t place(std::size_t factor) const {
    return static_cast<std::size_t>(std::lower_bound(numbers_.begin(), numbers_.end(), factor) - numbers_.begin());
  }

 private:
  std::vector<std::size_t> numbers_;
};

// A number for each entry of z, by a used factor's place.
using Slopes = std::vector<std::vector<double>>;

// By a used factor's place, its z and its months' own normals: see shocks.hpp.
struct Draws {
  std::vector<Lanes> z, monthly;
};

}  // namespace fracmort
