#include "core/law/refined_line.hpp"

#include <algorithm>
#include <cmath>

#include "core/law/error_budget.hpp"

namespace fracmort {

void RefinedLine::aim(const IndexLaws& laws, Element element, Payout payout, double tolerance) {
  laws_ = &laws;
  element_ = element;
  const IndexLaws::Key key = laws.key(element);
  if (key == key_ && payout == payout_ && tolerance == tolerance_) return;
  key_ = key;
  payout_ = payout;
  tolerance_ = tolerance;
  for (const std::unique_ptr<Level>& made : levels_) {
    if (made) made->ready = false;
  }
}

RefinedLine::Level& RefinedLine::level(int index) {
  levels_.resize(TanhSinhRule::levels);
  std::unique_ptr<Level>& made = levels_[static_cast<std::size_t>(index)];
  if (!made) made = std::make_unique<Level>();
  if (!made->ready) {
    laws_->fill(element_, index, made->nodes);
    simd::Nodes& nodes = made->nodes.law.nodes;
    if (index < first_level) nodes.sine = nodes.cosine;  // Only its values are looked at, so it needs no probes.
    made->line.reset(made->nodes.law, payout_, budget::line_step * tolerance_);
    made->ready = true;
  }
  return *made;
}

// Nodes come first: too few of them act like atoms, which no number of points resolves.
Tail RefinedLine::at(double log_strike) {
  constexpr double dominant = 100;  // An error this many times another is the one to work on.
  // The work is points times nodes, and here the nodes can reach 32,768. A grid, with at most 8,192, takes every stage.
  constexpr int last_stage = 11;

  for (int index = first_level, stage = 0;;) {
    Tail tail = level(index).line.at(log_strike, stage);
    const double floor = budget::above_rounding * tail.irreducible_error;
    const double for_nodes = std::max(budget::nodes * tolerance_, floor);
    const double for_points = std::max(budget::line_truncation * tolerance_, floor);
    const int finer_levels = TanhSinhRule::levels - 1 - index;
    const bool more_points = stage < last_stage && tail.truncation_error > std::max(for_points, tail.node_error);
    // The probes look at one jump at a time. They miss sums of two nodes that line up with the strike.
    if (!more_points && (finer_levels == 0 || tail.node_error <= for_nodes)) {
      const double change = std::abs(tail.value - level(index - 1).line.at(log_strike, stage).value);
      tail.node_error = std::max(tail.node_error, budget::change_margin * change);
    }
    if (finer_levels > 0 && tail.node_error > std::max(for_nodes, tail.truncation_error / dominant)) {
      index += std::min(finer_levels, tail.node_error > dominant * for_nodes ? 2 : 1);
    } else if (more_points) {
      ++stage;
    } else {
      return tail;
    }
  }
}

}  // namespace fracmort
