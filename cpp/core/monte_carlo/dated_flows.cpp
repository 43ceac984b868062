#include "core/monte_carlo/dated_flows.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/numerics/gauss_legendre.hpp"

namespace fracmort {
namespace {

constexpr double first_piece = 1.0 / 64;  // In years.
constexpr double steepest = 1;            // The change of a logarithm over a piece, for a relative error below 1e-9.
constexpr double negligible_log = -30;    // Payments below e^-30 need no accuracy.
constexpr double rough_tolerance = 1e-6;  // These logarithms only choose the pieces.

// The end of the piece that begins at `from`.
double piece_end(double from, double to, Survival& survival, const Curve& curve, double valued_at) {
  const bool after = from >= valued_at;
  double end = std::min(to, from + std::clamp(2 * (after ? from - valued_at : from), first_piece, 1.0));
  for (const double kink : {survival.model().next_kink(from), curve.next_kink(from), valued_at}) {
    if (kink > from) end = std::min(end, kink);
  }
  const auto log_value = [&](double time) {
    return survival.log_mean(time, rough_tolerance).value + curve.log_discount(time);
  };
  const double start = log_value(from);
  finite_result(std::exp(start));
  while (end - from > same_date) {
    const double finish = log_value(end);
    if (!(std::abs(finish - start) > steepest && std::max(start, finish) > negligible_log)) break;
    end = (from + end) / 2;
  }
  return end;
}

}  // namespace

std::vector<Payoff::Flow> dated_flows(const Payoff& payoff, Survival& survival, const Curve& curve, double valued_at) {
  static const GaussLegendre<4> rule;
  const Model& model = survival.model();
  std::vector<Payoff::Flow> flows;
  for (const Payoff::Flow& flow : payoff.flows) {
    if (!model.extinct(flow.time)) flows.push_back(flow);
  }
  for (const Payoff::Stream& stream : payoff.streams) {
    const double to = model.extinct(stream.to) ? model.lifespan() : stream.to;
    for (double from = stream.from; from < to;) {
      const double end = piece_end(from, to, survival, curve, valued_at);
      for (std::size_t q = 0; q < rule.node.size(); ++q) {
        const double time = from + (end - from) * rule.node[q];
        flows.push_back({time, stream.rate * (end - from) * rule.weight[q] * curve.discount(time)});
      }
      if (static_cast<double>(flows.size()) > Annuity::most_payments) {
        refuse("a continuous annuity needs more than ", Annuity::most_payments,
               " dates on each path; shorten its term, or lower sigma or a");
      }
      from = end;
    }
  }
  std::stable_sort(flows.begin(), flows.end(),
                   [](const auto& one, const auto& other) { return one.time < other.time; });
  return flows;
}

}  // namespace fracmort
