// What the subordinator's history adds to the fall in log survival after a model's start.
#pragma once

#include <array>

#include "core/model/kernel.hpp"
#include "core/model/model.hpp"

namespace fracmort {

// A workspace for one thread. It keeps its integrals for the last date, and for the start.
class Memory {
 public:
  // Per unit of loading. The model gives the history and the start, which must not change until `forget` is called.
  LogTerm at(const Model& model, double hurst, const Rates& rates, double mean, double maturity);

  void forget() { start_.key = last_.key = {}; }

 private:
  struct Integrals {
    std::array<double, 5> key{};
    PointResponse sum;
  };

  Integrals start_, last_;
};

}  // namespace fracmort
