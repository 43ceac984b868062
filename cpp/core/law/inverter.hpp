// Calls under one law whose nodes are exact, as a grid's are, by the `Inversion` that suits it.
#pragma once

#include <optional>
#include <utility>

#include "core/law/vertical_line.hpp"

namespace fracmort {

// A workspace for one thread. It keeps its lines until it is reset, and views the law's nodes until then.
class Inverter {
 public:
  void reset(const IndexLaw& law, double tolerance);

  // The strike that is likely to be asked for next may be inverted beside this one, at no further cost.
  Tail call(double log_strike, double next);

 private:
  Tail on_hyperbola(double log_strike, double next);

  IndexLaw law_;
  double tolerance_ = 0;
  StagedLine line_;
  std::optional<std::pair<double, Tail>> next_;
};

}  // namespace fracmort
