#include "core/law/survival.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/model/gompertz.hpp"
#include "core/model/memory_term.hpp"

namespace fracmort {
namespace {

constexpr LogTerm nobody_left{-infinity, -infinity, 0, 0};

// An error in the trend's slope at the start is multiplied by A, which reaches thousands.
constexpr double slope_tolerance = 1e-15;

void check_maturity(double maturity) {
  if (!(maturity >= 0 && maturity < infinity)) refuse("a maturity must be finite and at least 0, not ", maturity);
}

// The table's cumulative force, and its force. That jumps at whole years, which rounding may have left a date short of.
LogTerm tabled(const Anchor& anchor, double time) {
  LogTerm table = anchor.force.integral(time);
  table.slope = anchor.force(time + same_date / 2);
  return table;
}

}  // namespace

bool Survival::reset(const Model& model) {
  if (model == dynamics_.model) return false;
  dynamics_.reset(model);
  maturity_ = -1;
  ageing_.reset();
  integrals_at_start_.reset();
  return true;
}

const ImpulseResponse& Survival::response(double from, double maturity, int level) {
  if (from != from_ || maturity != maturity_ || level != level_) {
    tables_.fill(dynamics_, from, maturity, maturity, level, response_);
    from_ = from;
    maturity_ = maturity;
    level_ = level;
  }
  return response_;
}

const Gompertz& Survival::ageing(double span) {
  return ageing_ && ageing_->span() == span ? *ageing_ : ageing_.emplace(model().a, span);
}

// `from` is on the clock of mu0.
LogTerm Survival::variance(double from, double span) {
  if (!dynamics_.gaussian.any()) return {};
  return dynamics_.gaussian.variance(from, ageing(span));
}

LogTerm Survival::cumulant(const ImpulseResponse& response) const {
  return response.cumulant(dynamics_.pricing, dynamics_.physical.mean());
}

// The table's cumulative force, plus the convexity that the noise would otherwise take off it.
LogTerm Survival::anchored_trend(double time, double tolerance) {
  const LogTerm table = tabled(*model().anchor, time);
  if (time == 0) return table;
  const LogTerm smooth = table + 0.5 * variance(0, time);
  if (dynamics_.loading == 0) return smooth;
  const Subordinator& law = dynamics_.physical;
  return smooth + refine(tolerance, [&](int level) { return response(0, time, level).cumulant(law, law.mean()); });
}

LogTerm Survival::trend(double maturity, double tolerance) {
  const Model& m = model();
  const auto aged = [&](double intensity) {
    if (intensity == 0) return LogTerm{};
    const Gompertz& gompertz = ageing(maturity);
    return intensity * LogTerm::exact(gompertz.cumulative(), gompertz.growth());
  };
  if (!m.anchor) return aged(m.mu.value_or(m.mu0));
  if (!m.mu) return anchored_trend(maturity, tolerance);
  LogTerm before = anchored_trend(m.start, slope_tolerance);
  const double excess = *m.mu - before.slope;
  before.slope = 0;
  return anchored_trend(m.start + maturity, tolerance) - before + aged(excess);
}

// The integrals of the responses at `time` against dX - m dv over the history.
PointResponse Survival::history_integrals(double time) {
  const Model& m = model();
  const Kernel& kernel = tables_.kernel(m.hurst);
  PointResponse sum;
  const auto gap = [&](const History::Mass& mass) {
    if (!(mass.time > 0 && mass.time <= m.start + same_date)) refuse("a history's times must lie in (0, start]");
    return std::max(time - mass.time, 0.0);
  };
  for (const History::Mass& jump : m.history->jumps) sum.add(jump.size, kernel.at(jump.time, gap(jump), m.rates()));
  for (const History::Mass& flow : m.history->flows) sum.add(flow.size, kernel.up_to(flow.time, gap(flow), m.rates()));
  sum.add(-dynamics_.physical.mean(), kernel.up_to(m.start, time - m.start, m.rates()));
  checkpoint();
  return sum;
}

LogTerm Survival::memory(double maturity) {
  const Model& m = model();
  if (!m.history || dynamics_.loading == 0 || m.hurst == 0.5) return {};
  if (!integrals_at_start_) integrals_at_start_ = history_integrals(m.start);
  const PointResponse then = *integrals_at_start_, now = history_integrals(m.start + maturity);
  return dynamics_.loading * memory_term(now, then, ageing(maturity));
}

LogTerm Survival::centre(double maturity, double tolerance) {
  check_maturity(maturity);
  const LogTerm premium = dynamics_.premium(ageing(maturity)), fall = premium + trend(maturity, tolerance);
  return -1.0 * (model().history ? fall + memory(maturity) : fall);
}

LogTerm Survival::log_mean(double maturity, double tolerance) {
  check_maturity(maturity);
  const Model& m = model();
  if (m.extinct(maturity)) return nobody_left;
  // The convexity in an anchored trend cancels unless the jumps are tilted.
  if (m.anchor && !m.mu && m.theta == 0) return -1.0 * (tabled(*m.anchor, maturity) + dynamics_.premium(maturity));
  const double share = m.anchor ? tolerance / 2 : tolerance;
  const LogTerm smooth = centre(maturity, share) + 0.5 * variance(m.start, maturity);
  if (dynamics_.loading == 0 || maturity == 0) return smooth;
  return smooth + refine(share, [&](int level) { return cumulant(response(m.start, m.start + maturity, level)); });
}

// Before `from`, a shock moves both indices and the response is their difference. After it, only the later one.
LogTerm Survival::log_ratio(double from, double to, double tolerance) {
  check_maturity(from);
  check_maturity(to - from);
  if (from == 0) return log_mean(to, tolerance);
  const Model& m = model();
  if (m.extinct(to)) return nobody_left;
  const double middle = m.start + from, end = m.start + to;
  LogTerm sum = centre(to, tolerance / 4) - centre(from, tolerance / 4) + 0.5 * variance(middle, to - from);
  if (const GaussianPart& gaussian = dynamics_.gaussian; gaussian.diffusion > 0) {
    const double carried = ageing(to - from).cumulative();
    sum = sum + LogTerm::exact(0.5 * carried * carried * gaussian.intensity_covariance(gaussian, m.start, from));
  }
  if (dynamics_.loading == 0) return sum;
  sum = sum + refine(tolerance / 4, [&](int level) { return cumulant(response(middle, end, level)); });
  return sum + refine(tolerance / 4, [&](int level) {
           tables_.fill(dynamics_, m.start, middle, end, level, spare_);
           spare_.add(-1, response(m.start, middle, level));
           return cumulant(spare_);
         });
}

// Only the shocks before T move both indices.
LogTerm Survival::log_dependence(Survival& other, double maturity, double others_maturity, double tolerance) {
  const Model &m = model(), &n = other.model();
  if (m.hurst != n.hurst || !(m.jumps == n.jumps) || m.theta != n.theta || m.start != n.start) {
    refuse("joint survival needs two cohorts with the same hurst, jumps, theta and start");
  }
  check_maturity(maturity);
  check_maturity(others_maturity - maturity);
  const LogTerm brownian =
      dynamics_.gaussian.covariance(other.dynamics_.gaussian, m.start, maturity, others_maturity - maturity);
  if (dynamics_.loading == 0 || other.dynamics_.loading == 0 || maturity == 0) return brownian;
  return brownian + refine(tolerance, [&](int level) {
           other.tables_.fill(other.dynamics_, m.start, m.start + maturity, m.start + others_maturity, level, spare_);
           const ImpulseResponse& own = response(m.start, m.start + maturity, level);
           const LogTerm apart = cumulant(own) + cumulant(spare_);
           spare_.add(1, own);
           return cumulant(spare_) - apart;
         });
}

IndexLaw Survival::law(double maturity, const LogTerm& centre, int level, ImpulseResponse& response) {
  IndexLaw law;
  law.jump_free_log_survival = centre.value;
  law.jump_free_error = centre.error();
  const double start = model().start;
  law.variance = variance(start, maturity).value;
  if (dynamics_.loading == 0 || maturity == 0) return law;
  dynamics_.physical.check_concentration(maturity);
  tables_.fill(dynamics_, start, start + maturity, start + maturity, level, response);
  law.nodes = response.nodes(dynamics_.pricing);
  law.jump_mass = dynamics_.pricing.activity * response.span;
  law.compensator = dynamics_.physical.mean() / dynamics_.pricing.activity;
  const double drift = law.jump_mass * law.compensator *
                       std::inner_product(response.values.begin(), response.values.end(), law.nodes.weight, 0.0);
  law.jump_free_log_survival += drift;
  law.jump_free_error += rounding * drift;
  return law;
}

double reach(const Model& model, double within) {
  const double end = std::min(within, model.lifespan());
  return model.a > 0 ? std::min(end, Kernel::most_growth / model.a * (1 - 1e-12) - model.start) : end;
}

double first_rise(Survival& survival, double within) {
  const double end = reach(survival.model(), within);
  const auto rising = [&](double maturity) { return survival.log_mean(maturity, least_rise).slope > least_rise; };
  if (rising(0)) return 0;
  for (int month = 0; month < 12 * end; ++month) {
    double low = month / 12.0, high = std::min(end, (month + 1) / 12.0) - same_date;
    if (!rising(high)) continue;
    while (high - low > same_date) {
      const double middle = (low + high) / 2;
      (rising(middle) ? high : low) = middle;
    }
    return high;
  }
  return infinity;
}

}  // namespace fracmort
