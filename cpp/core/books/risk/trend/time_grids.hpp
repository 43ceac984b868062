// The two time grids of a book's scenarios. Both widen with time, as what happens later is both smoother and smaller.
//
// The errors below are measured by tests/cpp/time_grids.cpp, at ages 40 to 90 and an ageing rate of 0.1.
#pragma once

#include <array>
#include <limits>

namespace fracmort {

// Steps of so many months, until a month from now.
struct Spacing {
  int until, step;
};

constexpr int for_ever = std::numeric_limits<int>::max();

// The cells in which the driver moves. They lose under 0.25% of the standard deviation of log survival at 1 to 30 years
// for H up to 0.8, 0.9% at 0.9 and 6% at 0.95 (Gamma jumps, alpha of 4 and 400). The last is lost in the innermost
// cell, which almost never holds a jump.
constexpr std::array<Spacing, 5> cell_spacing{{{12, 1}, {36, 3}, {72, 6}, {360, 12}, {for_ever, 24}}};

// The dates at which a scenario's survival is computed, with cubics between them. They move a life annuity's response
// to the driver by under 0.15%, or 0.2% with elasticity. They smooth the steps in its response to passing shocks, which
// makes that 3% if `passing` is as large as sigma.
constexpr std::array<Spacing, 6> date_spacing{{{6, 2}, {12, 3}, {24, 6}, {72, 12}, {480, 24}, {for_ever, 36}}};

template <std::size_t size>
int step_after(int month, const std::array<Spacing, size>& table) {
  for (const Spacing& spacing : table) {
    if (month < spacing.until) return spacing.step;
  }
  return table.back().step;
}

}  // namespace fracmort
