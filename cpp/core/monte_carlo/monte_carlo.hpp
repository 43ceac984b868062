// Prices as averages over simulated paths, with their standard errors.
//
// The mesh runs to the last date at which a path is needed, and the index is computed at the contract's own dates,
// wherever they fall. Paths are summed in fixed batches, and those in order, so threads never change a result.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/pricing/engine.hpp"

namespace fracmort {

class MonteCarloEngine final : public SerialEngine {
 public:
  static constexpr std::uint64_t most_paths = 1000000000;

  // `threads` is the most to use, or 0 for every CPU.
  MonteCarloEngine(std::uint64_t paths, std::size_t steps, std::uint64_t seed, int threads = 1);

  Valuation value(const Payoff& payoff, const Model& model, const Curve& curve) override;

 private:
  [[nodiscard]] bool follows_paths() const override { return true; }

  std::uint64_t paths_;
  std::size_t steps_;
  std::uint64_t seed_;
  int threads_;
};

}  // namespace fracmort
