// The error budget of a call or a probability, in shares of its tolerance:
//
//                                          on the hyperbola      on a line
//     the centre of the law                0.031                 0.031
//     the nodes of the jump integral       0.4                   0.4
//     the contour's step                   0.45                  0.063
//     its truncation                       0.113                 0.4
//     in all                               0.994                 0.894
//
// Rounding comes on top, and is reported. Where it is the larger, nothing is refined far below it. A value that is
// provably negligible is returned as 0, and spends none of the above.
#include "core/law/distribution.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

constexpr double centre_share = 1.0 / 32, node_share = 0.4, negligible_share = 0.01;
constexpr double hyperbola_share = 0.45, line_step_share = 1.0 / 16, line_truncation_share = 0.4;
static_assert(centre_share + node_share + hyperbola_share * (1 + BentContour::truncation_share) <= 1);
static_assert(centre_share + node_share + line_step_share + line_truncation_share <= 1);

constexpr double above_rounding = 4;  // An error within this multiple of the rounding cannot be told from it.
constexpr double dominant = 100;      // An error this many times another is the one to work on.
constexpr double change_margin = 2;   // A level has only 4/3 or 3/2 the nodes of the last, so a change can understate.
constexpr double earlier_change_share = 0.1;  // Of the change before the last, in case the last is small by chance.
constexpr double bracket_share = 1e-3;  // A quantile's bracket must be this much narrower, as its density can be large.
constexpr int first_line_level = 4;     // On a vertical line the jump integrand oscillates, and needs more nodes.
constexpr int fail_fast_levels = 3;     // From the next one on, the nodes are seldom plainly too few.

// The work is points times nodes, and here the nodes can reach 32,768. A grid, with at most 8,192, takes every stage.
constexpr int last_line_stage = 11;

}  // namespace

bool Distribution::reset(const Model& model) {
  const bool changed = survival_.reset(model);
  if (changed) maturity_ = -1;
  return changed;
}

void Distribution::aim(double maturity, Payout payout, double tolerance) {
  if (maturity == maturity_ && maturity >= 0 && payout == payout_ && tolerance == tolerance_) return;
  // A probability's error is that of the centre times a density, which can be large.
  centre_ = survival_.centre(maturity, payout == Payout::call ? centre_share * tolerance : 0);
  maturity_ = maturity;
  payout_ = payout;
  tolerance_ = tolerance;
  for (const std::unique_ptr<Level>& made : levels_) {
    if (made) made->ready = false;
  }
}

Inverter& Distribution::level(int index) {
  levels_.resize(TanhSinhRule::levels);
  std::unique_ptr<Level>& made = levels_[static_cast<std::size_t>(index)];
  if (!made) made = std::make_unique<Level>();
  if (!made->ready) {
    made->inverter.reset(survival_.law(maturity_, centre_, index, made->response), payout_,
                         {hyperbola_share * tolerance_, line_step_share * tolerance_});
    made->ready = true;
  }
  return made->inverter;
}

Tail Distribution::invert(double log_strike) {
  const bool bends = Inverter::bends(survival_.dynamics().pricing.properties());
  Inverter& first = level(bends ? 0 : first_line_level);
  Tail tail = first.law().jump_mass == 0 ? first.at(log_strike, 0)
              : bends                    ? refine_nodes(log_strike)
                                         : refine_nodes_and_points(log_strike);
  const IndexLaw& law = first.law();
  tail.irreducible_error += std::abs(tail.slope) * law.jump_free_error;
  // An anchored centre cancels half the variance. If that is vast, the slope is as wrong as the value, and may be 0.
  const bool drowned =
      law.jump_free_error > 1 && law.jump_free_error > -(law.jump_free_log_survival + law.variance / 2);
  if (drowned && payout_ == Payout::call) tail.irreducible_error += 1;
  return tail;
}

Tail Distribution::refine_nodes(double log_strike) {
  for (int index = 0;; ++index) {
    Inverter& here = level(index);
    if (log_strike >= here.law().jump_free_log_survival) {
      const double bound = without_jumps(here.law(), payout_, log_strike).value;
      if (bound < negligible_share * tolerance_) return {0, 0, 0, bound};
    }
    const Tail tail = here.at(log_strike, 0, index < fail_fast_levels);
    const double overspent = tail.irreducible_error - (1 - node_share) * tolerance_;
    const bool settled = !(tail.node_error > std::max(node_share * tolerance_, overspent));
    if (settled || index + 1 == TanhSinhRule::smooth_levels) return tail;
  }
}

// Nodes come first: too few of them act like atoms, which no number of points resolves.
Tail Distribution::refine_nodes_and_points(double log_strike) {
  for (int index = first_line_level, stage = 0;;) {
    Tail tail = level(index).at(log_strike, stage);
    const double floor = above_rounding * tail.irreducible_error;
    const double for_nodes = std::max(node_share * tolerance_, floor);
    const double for_points = std::max(line_truncation_share * tolerance_, floor);
    const int finer_levels = TanhSinhRule::levels - 1 - index;
    const bool more_points = stage < last_line_stage && tail.truncation_error > std::max(for_points, tail.node_error);
    // The probes look at one jump at a time. They miss sums of two nodes that line up with the strike.
    if (!more_points && (finer_levels == 0 || tail.node_error <= for_nodes)) {
      const double change = std::abs(tail.value - level(index - 1).at(log_strike, stage).value);
      tail.node_error = std::max(tail.node_error, change_margin * change);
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

Estimate Distribution::call(double maturity, double strike, double tolerance) {
  if (!(strike > 0)) {
    const LogTerm log_mean = survival_.log_mean(maturity, tolerance / 2);
    const double mean = std::exp(log_mean.value);
    return {mean - strike, mean * log_mean.error()};
  }
  if (survival_.model().extinct(maturity)) return {};
  aim(maturity, Payout::call, tolerance);
  const Tail tail = invert(std::log(strike));
  return {std::max(tail.value, 0.0), tail.error()};
}

// Without noise, the path with no jump can have a probability of its own. It is the highest, and its level must count
// as reached after a round trip through exp and log.
bool Distribution::at_atom(double log_level) {
  const Dynamics& dynamics = survival_.dynamics();
  if (dynamics.gaussian.any() || (dynamics.loading > 0 && !dynamics.pricing.properties().finite_activity)) return false;
  const double top = level(first_line_level).law().jump_free_log_survival;
  return std::isfinite(top) && std::abs(log_level - top) <= rounding * (1 + std::abs(top));
}

Estimate Distribution::cdf(double maturity, double level, double tolerance) {
  if (survival_.model().extinct(maturity)) return {level >= 0 ? 1.0 : 0.0, 0};
  if (!(level > 0)) return {};
  aim(maturity, Payout::digital, tolerance);
  const double log_level = std::log(level);
  if (at_atom(log_level)) return {1, 0};
  const Tail tail = invert(log_level);
  return {std::clamp(1 - tail.value, 0.0, 1.0), tail.error()};
}

// Newton's method, kept inside a bracket that starts from Cantelli's bound below and a Gaussian bound above.
Estimate Distribution::quantile(double maturity, double probability, double tolerance) {
  if (!(probability > 0 && probability < 1))
    refuse("a probability must lie strictly between 0 and 1, not ", probability);
  if (survival_.model().extinct(maturity)) return {};
  aim(maturity, Payout::digital, tolerance);
  const IndexLaw& law = level(first_line_level).law();
  const Exponent moments = law.exponent(0.0);
  const double mean = law.jump_free_log_survival + moments.slope, deviation = std::sqrt(moments.curvature);
  finite_result(mean + deviation);
  const double reach = 2 * std::sqrt(-2 * std::log1p(-probability));
  double low = mean - 2 * deviation * std::sqrt((1 - probability) / probability);
  double high = std::min(mean + reach * deviation, law.jump_free_log_survival + reach * std::sqrt(law.variance));
  double k = std::min(mean, (low + high) / 2), stride = high - low, error = 0;
  while (high - low > bracket_share * tolerance + rounding * std::abs(k)) {
    const Tail tail = invert(k);
    const double excess = 1 - tail.value - probability, newton = k - excess / tail.slope;
    if (std::isnan(excess)) return {excess, infinity};
    if (std::abs(excess) <= std::max(tail.error(), negligible_share * tolerance)) {
      const double either = (std::abs(excess) + tail.error()) / std::max(1.0, tail.slope);
      return {std::exp(newton > low && newton < high ? newton : k), either};
    }
    (excess > 0 ? high : low) = k;
    const bool converging = newton > low && newton < high && std::abs(newton - k) < stride / 2;
    const double next = converging ? newton : (low + high) / 2;
    stride = std::abs(next - k);
    k = next;
    error = high - low;
  }
  return {std::exp(high), error};
}

Distribution::Moment Distribution::moment(double maturity, std::complex<double> w, double tolerance) {
  const Model& model = survival_.model();
  if (model.extinct(maturity)) {
    if (w.real() > 0 || w == 0.0) return {w == 0.0 ? 1 : 0, 0};
    refuse("nobody survives to ", maturity, ", so log survival has no characteristic function there");
  }
  aim(maturity, Payout::digital, tolerance);
  const auto at = [&](int index) {
    const IndexLaw& law = level(index).law();
    return std::exp(w * law.jump_free_log_survival + law.exponent(w));
  };
  if (const IndexLaw& law = level(TanhSinhRule::short_levels).law(); law.jump_mass > 0 && w.real() < 0) {
    const bool unbounded = model.hurst > 0.5 && model.start == 0;
    const double highest = *std::max_element(law.nodes.response, law.nodes.response + law.nodes.size);
    const double limit = unbounded ? 0 : law.moment_limit() / highest;
    if (-w.real() >= limit) {
      refuse("the characteristic function is infinite where the imaginary part of u exceeds ", limit, ", and it is ",
             -w.real());
    }
  }
  Moment result{at(TanhSinhRule::short_levels), 0};
  double before = 0;
  for (int index = TanhSinhRule::short_levels + 1; index < TanhSinhRule::levels; ++index) {
    const std::complex<double> value = at(index);
    const double change = std::abs(value - result.value), scale = std::max(1.0, std::abs(value));
    const double noise = std::abs(value) * (rounding + std::abs(w) * level(index).law().jump_free_error);
    // An oscillating integrand converges unevenly, so a small change counts only after another.
    result = {value, change_margin * change + earlier_change_share * before + noise};
    if (!(result.error > std::max(tolerance * scale, above_rounding * noise))) break;
    before = change;
  }
  return result;
}

}  // namespace fracmort
