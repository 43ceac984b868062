// Calls or digitals on a vertical line, with as many nodes and points as each strike needs.
#pragma once

#include <memory>
#include <vector>

#include "core/law/index_laws.hpp"
#include "core/law/vertical_line.hpp"

namespace fracmort {

// A workspace for one thread. It keeps its lines until the law changes, so ask by law.
class RefinedLine {
 public:
  static constexpr int first_level = 5;  // On a vertical line the jump integrand oscillates, and needs more nodes.

  // Take one of a block's laws, which must have jumps. The block is viewed until the next call.
  void aim(const IndexLaws& laws, Element element, Payout payout, double tolerance);

  // On the first level.
  const IndexLaw& law() { return level(first_level).nodes.law; }

  Tail at(double log_strike);

 private:
  struct Level {
    bool ready = false;
    LawOnNodes nodes;
    StagedLine line;
  };

  Level& level(int index);

  const IndexLaws* laws_ = nullptr;
  Element element_ = 0;
  IndexLaws::Key key_{};
  Payout payout_ = Payout::call;
  double tolerance_ = 0;
  std::vector<std::unique_ptr<Level>> levels_;
};

}  // namespace fracmort
