#include "core/monte_carlo/monte_carlo.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/monte_carlo/path_payoff.hpp"
#include "core/monte_carlo/sampling_error.hpp"

namespace fracmort {
namespace {

constexpr std::uint64_t batch_size = 8 * PathBlock::paths;
constexpr std::uint64_t batches_a_round = 4096;  // What is held in memory at once.

Moments sum_batch(const PathPayoff& payoff, std::uint64_t seed, std::uint64_t first, std::uint64_t end, double origin,
                  PathPayoff::Block& block) {
  Moments sums{origin};
  for (; first < end; first += PathBlock::paths) {
    checkpoint();
    payoff.run(seed, first, block);
    for (std::size_t p = 0; p < PathBlock::paths && first + p < end; ++p) sums.add(block.values[p]);
  }
  return sums;
}

}  // namespace

MonteCarloEngine::MonteCarloEngine(std::uint64_t paths, std::size_t steps, std::uint64_t seed, int threads)
    : paths_(paths), steps_(steps), seed_(seed), threads_(threads) {
  if (paths < 2 || paths > most_paths) refuse("paths must be from 2 to ", most_paths, ", not ", paths);
}

Valuation MonteCarloEngine::value(const Payoff& payoff, const Model& model, const Curve& curve) {
  const Execution execution{threads_, {}};
  const PathPayoff sampled(payoff, model, curve, steps_, execution);

  // Powers are taken about the mean of the first few paths, where they do not cancel.
  PathPayoff::Block pilot = sampled.block();
  Moments total{sum_batch(sampled, seed_, 0, std::min<std::uint64_t>(paths_, PathBlock::paths), 0, pilot).mean()};
  finite_result(total.origin);

  std::vector<Moments> batches;
  for (std::uint64_t done = 0; done < paths_; done += batches_a_round * batch_size) {
    batches.resize(std::min(batches_a_round, (paths_ - done + batch_size - 1) / batch_size));
    for_each_index_with(batches.size(), execution, [&] {
      return [&, block = pilot](std::size_t batch) mutable {
        const std::uint64_t first = done + batch * batch_size;
        batches[batch] = sum_batch(sampled, seed_, first, std::min(paths_, first + batch_size), total.origin, block);
      };
    });
    for (const Moments& batch : batches) total.add(batch);
  }
  return estimate_with_error(total, sampled, model);
}

}  // namespace fracmort
