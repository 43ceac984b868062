#include "core/law/survival.hpp"

#include <functional>
#include <limits>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"

namespace fracmort {
namespace {

constexpr LogTerm nobody_left{-infinity, -infinity, 0, 0};

// An error in the trend's slope at the start is multiplied by A, which reaches thousands.
constexpr double slope_tolerance = 1e-15;

void check_maturities(Column years, std::size_t count) {
  if (all_within(years, count, 0, std::numeric_limits<double>::max())) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (!(years[i] >= 0 && years[i] < infinity)) refuse("a maturity must be finite and at least 0, not ", years[i]);
  }
}

// Take off the table's cumulative force. The force jumps at whole years, which rounding may have left a date short of.
void take_table(const Anchor& anchor, const Selection& elements, Column times, LogTerms& sum) {
  for (const Element i : elements) {
    const double cumulative = anchor.force.integral(times[i]).value;
    sum.value[i] -= cumulative;
    sum.slope[i] -= anchor.force(times[i] + same_date / 2);
    sum.size[i] += cumulative;
  }
}

// For any number of maturities, with `block` as the routine for a few.
template <class Routine>
std::vector<LogTerm> in_blocks(const std::vector<double>& years, double tolerance, const Routine& block) {
  std::vector<LogTerm> terms(years.size());
  for_each_block_of(years.size(), [&](std::size_t first, std::size_t count) {
    if (first > 0) checkpoint();
    LogTerms out;
    block(Maturities{count, one_each(&years[first]), same_for_all(tolerance)}, out);
    for (std::size_t i = 0; i < count; ++i) terms[first + i] = term_of(out, i);
  });
  return terms;
}

}  // namespace

// The elements of a block that anybody survives to. The others' terms are set at once.
struct Survival::Block {
  Block(const Model& model, const DynamicsBlock& dynamics, const Maturities& asked, LogTerms& out)
      : models(dynamics), maturities(asked), alive(asked.count), ends(asked.years) {
    check_maturities(asked.years, asked.count);
    clear(out, asked.count);
    if (model.start > 0) ends = combined(later, asked.count, asked.years, same_for_all(model.start), std::plus());
    if (!model.anchor) return;
    const double last = model.lifespan();
    if (all_within(asked.years, asked.count, 0, last)) return;
    alive.keep([&](Element i) {
      if (asked.years[i] <= last || !model.extinct(asked.years[i])) return true;
      set_term(out, i, nobody_left);
      return false;
    });
  }

  const DynamicsBlock& models;
  const Maturities& maturities;
  Selection alive;
  Column ends;  // On the clock of mu0.
  Numbers later;
};

bool Survival::reset(const Model& model) {
  if (model == dynamics_.model) return false;
  const bool same_history = model.history == dynamics_.model.history && model.start == dynamics_.model.start;
  dynamics_.reset(model);
  if (!same_history) memory_.forget();
  anchored_start_.reset();
  return true;
}

// Minus the premium, less an intensity aged from the start, plus a share of the Gaussian variance. Each change of gamma
// is a drift that W gains from then on.
void Survival::add_premium(const Block& block, Column intensity, double variance_share, LogTerms& sum) const {
  const Model& m = model();
  const Column years = block.maturities.years;
  const auto add = simd::kernels().add_closed_forms;
  add({block.models.gaussian, m.start, years, intensity, block.models.gamma, variance_share}, block.alive, sum);
  if (!m.gamma_steps) return;
  Selection reached = block.alive;
  Numbers spans;
  double level = 0;
  for (double time = m.start;; time = m.gamma_steps->next_start(time)) {
    if (reached.keep([&](Element i) { return (spans[i] = years[i] - (time - m.start)) > 0; }).empty()) return;
    const double change = (*m.gamma_steps)(time)-level;
    add({block.models.gaussian, time, one_each(spans.data()), same_for_all(zero), same_for_all(change), 0}, reached,
        sum);
    level = (*m.gamma_steps)(time);
  }
}

// The table's cumulative force, plus the convexity that the noise would otherwise take off it.
void Survival::take_anchored_trend(const Block& block, Column times, Column tolerance, Slope slope, LogTerms& sum) {
  const DynamicsBlock& models = block.models;
  take_table(*model().anchor, block.alive, times, sum);
  simd::kernels().add_closed_forms({models.gaussian, 0, times, same_for_all(zero), same_for_all(zero), -0.5},
                                   block.alive, sum);
  const Slope exact = slope == Slope::sign ? Slope::exact : slope;
  cumulants_.add({models, 0, times, times}, {models.jumps(models.physical, times), tolerance, exact, -1}, block.alive,
                 sum);
}

// Count an anchored trend from the model's start. Returns by how much the intensity then exceeds the trend's.
Column Survival::restart(const Block& block, Numbers& excess, LogTerms& sum) {
  const bool shared = !block.maturities.variations.any();
  LogTerms start;
  if (!(shared && anchored_start_)) {
    clear(start, block.maturities.count);
    take_anchored_trend(block, same_for_all(model().start), same_for_all(slope_tolerance), Slope::exact, start);
    if (shared && !block.alive.empty()) anchored_start_ = term_of(start, block.alive.front());
  }
  for (const Element i : block.alive) {
    const LogTerm before = shared && anchored_start_ ? *anchored_start_ : term_of(start, i);
    excess[i] = block.models.intensity[i] + before.slope;
    add_term(sum, i, {-before.value, 0, before.quadrature, before.size});
  }
  return one_each(excess.data());
}

void Survival::add_centres(const Block& block, Column tolerance, Slope slope, double variance_share, LogTerms& sum) {
  const Model& m = model();
  const DynamicsBlock& models = block.models;
  Numbers excess;
  Column intensity = models.intensity;
  if (m.anchor) {
    take_anchored_trend(block, block.ends, tolerance, slope, sum);
    intensity = m.mu ? restart(block, excess, sum) : same_for_all(zero);
  }
  add_premium(block, intensity, variance_share, sum);
  if (!m.history) return;
  const Column mean = models.jumps(models.physical, {}).compensator;
  for (const Element i : block.alive) {
    if (models.loading[i] == 0) continue;
    const Rates rates{models.gaussian.a[i], models.gaussian.b[i]};
    add_term(sum, i, -models.loading[i] * memory_.at(m, models.hurst[i], rates, mean[i], block.maturities.years[i]));
  }
}

double Survival::memory(double maturity) {
  const Model& m = model();
  if (!m.history || dynamics_.loading == 0) return 0;
  return dynamics_.loading * memory_.at(m, m.hurst, m.rates(), dynamics_.physical.mean(), maturity).value;
}

void Survival::centres(const DynamicsBlock& models, const Maturities& maturities, Slope slope, LogTerms& out) {
  add_centres(Block(model(), models, maturities, out), maturities.tolerance, slope, 0, out);
}

void Survival::log_means(const Maturities& maturities, Slope slope, LogTerms& out) {
  const Model& m = model();
  const DynamicsBlock models(dynamics_, maturities.variations, maturities.count);
  Block block(m, models, maturities, out);
  Cumulants::Request request{models.jumps(models.pricing, maturities.years), maturities.tolerance, slope};
  Numbers halves;
  if (m.anchor && !m.mu) {
    // The convexity in an anchored trend cancels, but for what tilting the jumps changes.
    take_table(*m.anchor, block.alive, maturities.years, out);
    add_premium(block, same_for_all(zero), 0, out);
    if (models.theta.step > 0 || models.theta[0] == 0)
      block.alive.keep([&](Element i) { return models.theta[i] != 0; });
    request.kind = simd::Cumulant::tilt;
    request.other_law = models.physical;
  } else {
    const double share = m.anchor ? 0.5 : 1;
    request.tolerance =
        combined(halves, maturities.count, maturities.tolerance, same_for_all(share), std::multiplies());
    add_centres(block, request.tolerance, slope, 0.5, out);
  }
  cumulants_.add({models, m.start, block.ends, block.ends}, request, block.alive, out);
}

std::vector<LogTerm> Survival::log_means(const std::vector<double>& maturities, double tolerance, Slope slope) {
  return in_blocks(maturities, tolerance, [&](const Maturities& some, LogTerms& out) { log_means(some, slope, out); });
}

LogTerm Survival::log_mean(double maturity, double tolerance) {
  LogTerms out;
  log_means({1, same_for_all(maturity), same_for_all(tolerance)}, Slope::exact, out);
  return term_of(out, 0);
}

std::vector<LogTerm> Survival::centres(const std::vector<double>& maturities, double tolerance) {
  const DynamicsBlock models(dynamics_, {}, 1);
  return in_blocks(maturities, tolerance,
                   [&](const Maturities& some, LogTerms& out) { centres(models, some, Slope::exact, out); });
}

// Before `from`, a shock moves both indices and the response is their difference. After it, only the later one.
LogTerm Survival::log_ratio(double from, double to, double tolerance) {
  const Model& m = model();
  const double span = to - from, share = tolerance / 4, middle = m.start + from, end = m.start + to;
  for (const double& years : {from, span}) check_maturities(same_for_all(years), 1);
  if (from == 0) return log_mean(to, tolerance);
  if (m.extinct(to)) return nobody_left;
  const DynamicsBlock models(dynamics_, {}, 1);
  const std::array dates{to, from};
  LogTerms sum;
  centres(models, {2, one_each(dates.data()), same_for_all(share)}, Slope::none, sum);

  const GaussianPart& gaussian = dynamics_.gaussian;
  const Gompertz ageing(m.a, span);
  const double before = gaussian.intensity_covariance(gaussian, m.start, from), carried = ageing.cumulative();
  const LogTerm variance =
      gaussian.variance(middle, ageing) + LogTerm::exact(before > 0 ? carried * carried * before : 0);
  set_term(sum, 0, term_of(sum, 0) - term_of(sum, 1) + 0.5 * variance);

  const Selection first(1);
  Cumulants::Request request{models.jumps(models.pricing, same_for_all(span)), same_for_all(share), Slope::none};
  cumulants_.add({models, middle, same_for_all(end), same_for_all(end)}, request, first, sum);
  const Exposure earlier(models, m.start, same_for_all(middle), same_for_all(middle));
  request.jumps.span = same_for_all(from);
  request.kind = simd::Cumulant::difference;
  request.second = &earlier;
  cumulants_.add({models, m.start, same_for_all(middle), same_for_all(end)}, request, first, sum);
  return term_of(sum, 0);
}

// Only the shocks before T move both indices.
void Survival::log_dependences(const Survival& other, const Maturities& maturities, Column others,
                               const Variations& variations, LogTerms& out) {
  const Model &m = model(), &n = other.model();
  if (m.hurst != n.hurst || !(m.jumps == n.jumps) || m.theta != n.theta || m.start != n.start) {
    refuse("joint survival needs two cohorts with the same hurst, jumps, theta and start");
  }
  const std::size_t count = maturities.count;
  const DynamicsBlock mine(dynamics_, maturities.variations, count), theirs(other.dynamics_, variations, count);
  const Block block(m, mine, maturities, out);
  Numbers store;
  check_maturities(combined(store, count, others, maturities.years, std::minus()), count);
  simd::kernels().add_covariances({mine.gaussian, theirs.gaussian, m.start, maturities.years, others}, block.alive,
                                  out);
  const Exposure second(theirs, m.start, block.ends,
                        combined(store, count, others, same_for_all(m.start), std::plus()));
  cumulants_.add({mine, m.start, block.ends, block.ends},
                 {mine.jumps(mine.pricing, maturities.years),
                  maturities.tolerance,
                  Slope::none,
                  1,
                  simd::Cumulant::dependence,
                  {},
                  &second},
                 block.alive, out);
}

}  // namespace fracmort
