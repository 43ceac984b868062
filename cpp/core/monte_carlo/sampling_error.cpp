#include "core/monte_carlo/sampling_error.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/law/rise.hpp"
#include "core/model/cells.hpp"
#include "simd/formulas/gompertz.hpp"

namespace fracmort {
namespace {

constexpr double enough_jumps = 30;  // The usual count at which a sum of skewed terms is taken to be normal.
constexpr double enough_paths = 10;  // That carry the variance: with fewer, it is itself uncertain by about a third.
constexpr double unseen_paths = 3;   // An outcome that n paths all miss has a chance below 3 / n, with 95% confidence.
constexpr std::size_t most_probes = 16;  // Neighbouring dates share one.
constexpr double profile_tolerance = 1e-9;

// How the index at one date responds to the noise up to the end of the mesh.
struct Probe {
  double convexity = 0;      // log E[S] - E[log S], about half the variance.
  double lost = 0;           // The part of it that the mesh loses.
  double jump_variance = 0;  // What the jumps add to log E[S^2] - 2 log E[S].
  double jumps = 0;          // How many jumps of a path carry that variance.
};

Probe probe(const Dynamics& dynamics, const Mesh& mesh, double maturity, double known) {
  const Model& model = dynamics.model;
  const Subordinator& law = dynamics.pricing;
  Probe result;
  const auto variance_after = [&](double time) {
    return dynamics.gaussian.variance(model.start + time, Gompertz(model.a, maturity - time)).value;
  };
  result.convexity = (variance_after(0) - variance_after(known)) / 2;
  const std::size_t cells = mesh.cells_before(known);
  if (dynamics.loading == 0 || cells == 0) return result;

  // Whatever the innermost of the cut cells loses is negligible, or almost never happens.
  const std::size_t skipped = mesh.cuts() > 0 && cells > 1 ? 1 : 0, size = padded(cells);
  std::vector<double> averages(size), width(size);
  double reach = 0, square = 0;
  average_over_cells(Kernel(model.hurst), model.rates(), mesh.edges().data() + skipped, cells - skipped,
                     model.start + maturity, [&](std::size_t j, const PointResponse& mean) {
                       averages[j] = dynamics.loading * mean.response;
                       width[j] = mesh.width(j + skipped);
                       const double effect = std::min(averages[j] / law.rate, 1.0);
                       reach += width[j] * effect;
                       square += width[j] * effect * effect;
                     });
  const auto sums = [&](double multiple) {
    simd::Nodes nodes = law.nodes(size, averages.data(), width.data());
    nodes.scale *= multiple;
    return simd::kernels().real_sums(nodes);
  };
  const simd::RealSums once = sums(1);
  const double kept = law.mean() * once.linear.value - law.activity * once.jump;
  const DynamicsBlock block(dynamics, {}, 1);
  const double from = mesh.edges()[skipped], to = model.start + known, end = model.start + maturity;
  const double span = to - from, tolerance = 1e-6 * kept;
  simd::CompensatedJumps jumps = block.jumps(block.pricing, same_for_all(span));
  const double mean = law.mean();
  jumps.compensator = same_for_all(mean);
  LogTerms sum;
  clear(sum, 1);
  Cumulants().add({block, from, same_for_all(to), same_for_all(end)}, {jumps, same_for_all(tolerance), Slope::none},
                  Selection(1), sum);
  const LogTerm exact = term_of(sum, 0);
  result.convexity += std::max(exact.value, 0.0);
  result.lost = std::max(exact.value - kept - 2 * exact.error(), 0.0);
  result.jump_variance = std::max(law.activity * (2 * once.jump - sums(2).jump), 0.0);
  result.jumps = square > 0 ? law.effective_jump_rate() * reach * reach / square : infinity;
  return result;
}

// The probes, summed under the expected size of what each date pays.
struct Profile {
  double size = 0, convexity = 0, lost = 0, deviation = 0, jump_deviation = 0;
  double jumps = infinity;  // Under the weights of `jump_deviation`.
  double rising = infinity;
};

Profile profile(const PathPayoff& payoff, const Model& model) {
  const PathPayoff::Terms& terms = payoff.terms();
  Survival survival(model);
  Profile total;
  std::vector<Payoff::Flow> stakes;
  std::vector<double> times, log_bases;
  const auto stake = [&](double time, double weight, double log_base) {
    stakes.push_back({time, std::abs(weight)});
    times.push_back(time);
    log_bases.push_back(log_base);
  };
  const double scale = terms.spread ? terms.spread->scale : 1;
  for (const Payoff::Flow& flow : terms.flows) stake(flow.time, scale * flow.weight, 0);
  for (const Payoff::Flow& flow : terms.remainder) stake(flow.time, scale * flow.weight, 0);
  for (const Payoff::Call& call : terms.calls) stake(call.time, call.weight, 0);
  for (const Payoff::Ratio& ratio : terms.ratios)
    stake(ratio.to, ratio.weight, survival.log_mean(ratio.from, profile_tolerance).value);
  const std::vector<LogTerm> logs = survival.log_means(times, profile_tolerance, Slope::sign);
  for (std::size_t i = 0; i < logs.size(); ++i) {
    if (rises_visibly(logs[i], profile_tolerance)) total.rising = std::min(total.rising, times[i]);
    stakes[i].weight *= std::exp(logs[i].value - log_bases[i]);
  }

  const std::size_t group = (stakes.size() + most_probes - 1) / most_probes;
  double jumps = 0;
  for (std::size_t first = 0; first < stakes.size(); first += group) {
    const std::size_t end = std::min(stakes.size(), first + group);
    double size = 0;
    for (std::size_t i = first; i < end; ++i) size += stakes[i].weight;
    const double time = stakes[(first + end) / 2].time;
    const Probe part = probe(survival.dynamics(), payoff.mesh(), time, std::min(time, terms.dates.back()));
    const double jump_deviation = size * std::sqrt(part.jump_variance);
    total.size += size;
    total.convexity += size * part.convexity;
    total.lost += size * part.lost;
    total.deviation += size * std::sqrt(2 * part.convexity);
    total.jump_deviation += jump_deviation;
    if (jump_deviation > 0) jumps += jump_deviation * part.jumps;
  }
  if (total.jump_deviation > 0) total.jumps = jumps / total.jump_deviation;
  return total;
}

}  // namespace

Valuation estimate_with_error(const Moments& sample, const PathPayoff& payoff, const Model& model) {
  const PathPayoff::Terms& terms = payoff.terms();
  const Profile theory = profile(payoff, model);
  const auto& [count, first, second, third, fourth] = sample.sums;
  const double shift = first / count, squares = std::max(second - shift * first, 0.0);
  const double fourths = fourth - shift * (4 * third - shift * (6 * second - 3 * shift * first));
  const double deviation = std::sqrt(squares / (count - 1)), standard_error = deviation / std::sqrt(count);
  const double noise = rounding * (theory.size + std::abs(terms.certain));
  const bool options = !terms.calls.empty() || terms.spread;

  double added = 0;
  if (count * theory.jumps < enough_jumps) added += theory.jump_deviation / std::sqrt(count);
  if (deviation <= noise) {
    if (theory.deviation > 100 * noise) added += unseen_paths * theory.deviation / count;
  } else if (squares * squares < enough_paths * fourths) {
    added += unseen_paths * std::sqrt(squares) / count;
  }
  const double bias = theory.lost + (options && theory.lost > 0 ? theory.lost / theory.convexity * deviation / 2 : 0);
  if (bias > standard_error + noise) added += bias;
  return {{sample.mean(), standard_error + added + noise}, added > 0, theory.rising};
}

}  // namespace fracmort
