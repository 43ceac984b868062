// The impulse responses h(v) of a block's log survival to the subordinator, as the block routines want them.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include "core/law/response_table.hpp"
#include "core/model/variations.hpp"

namespace fracmort {

// The response at the `maturity` to jumps between `from` and `to`. Times are on the clock of mu0.
class Exposure {
 public:
  Exposure(const DynamicsBlock& models, double from, Column to, Column maturity)
      : hurst_(models.hurst),
        a_(models.gaussian.a),
        b_(models.gaussian.b),
        loading_(models.loading),
        from_(from),
        to_(to),
        maturity_(maturity) {}

  // Whether an element has jumps to respond to.
  [[nodiscard]] bool exposes(Element i) const { return loading_[i] != 0 && to_[i] > from_; }
  void keep_exposed(Selection& elements) const;

  // Of those, keep the ones that take their responses from the same source as the first: a table, or shared values.
  void keep_together(Selection& elements) const;

  // Whether the rule of level 0 may serve an element, and is likely to. Those that are together agree in this.
  [[nodiscard]] bool is_gentle(Element i) const {
    return range(i) == 0 && hurst_[i] <= 0.5 + TanhSinhRule::sparsest_order && b_[i] * maturity_[i] <= gentle_growth;
  }

  // All that an element's g depends on.
  using Shape = std::array<double, 6>;
  [[nodiscard]] Shape shape(Element i) const { return {hurst_[i], a_[i], b_[i], from_, to_[i], maturity_[i]}; }

 private:
  friend class Responses;

  static constexpr double gentle_growth = 1.25;  // Of shocks, as b T. Past it, most human cohorts miss 1e-9 at level 0.

  [[nodiscard]] int range(Element i) const {
    const bool whole_life = from_ == 0 && to_[i] == maturity_[i];
    return whole_life ? ResponseTable::range_of(a_[i] * maturity_[i]) : ResponseTable::no_series;
  }

  Column hurst_, a_, b_, loading_;
  double from_;
  Column to_, maturity_;
};

// A workspace for one thread.
class Responses {
 public:
  // Those of the elements that are together with `leader`, on the rule of a level. They last until the next call.
  simd::Responses at(const Exposure& exposure, Element leader, int level);

  // The rule of the last call.
  [[nodiscard]] const std::shared_ptr<const TanhSinhRule>& rule() const { return rule_; }

 private:
  // No table serves a part of a life, so there the kernel is evaluated at each node.
  struct Evaluated {
    std::shared_ptr<const TanhSinhRule> rule;
    std::vector<double> values, slopes;
  };

  const Evaluated& evaluated(const Exposure::Shape& shape, int level);

  std::shared_ptr<const TanhSinhRule> rule_;                   // It keeps its table alive.
  std::map<std::pair<Exposure::Shape, int>, Evaluated> kept_;  // By shape and level.
  std::size_t kept_nodes_ = 0;
};

}  // namespace fracmort
