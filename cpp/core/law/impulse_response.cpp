#include "core/law/impulse_response.hpp"

#include <algorithm>
#include <cmath>

#include "core/law/cumulant_error.hpp"

namespace fracmort {

namespace {

// Relative to a span's length. A pole at 0 that is nearer than this to its start is as good as on it.
constexpr double nearest_pole = 1e-18;

}  // namespace

struct ResponseTables::Table {
  Table(double hurst, int at_level, std::size_t row_count, bool with_moments)
      : kernel(hurst),
        level(at_level),
        rows(row_count),
        rule(kernel.order(), level),
        coefficients(rows * rule.size),
        moments(with_moments ? rows * rule.size : 0) {
    std::array<double, Kernel::most_coefficients> b, m;
    for (std::size_t j = 0; j < rule.size && rows > 0; ++j) {
      kernel.coefficients(rule.x[j], rule.y[j], rows, b.data());
      for (std::size_t k = 0; k < rows; ++k) coefficients[k * rule.size + j] = b[k];
      if (!with_moments) continue;
      kernel.moments(rule.x[j], rule.y[j], b.data(), rows, m.data());
      for (std::size_t k = 0; k < rows; ++k) moments[k * rule.size + j] = m[k];
    }
  }

  // Over the whole of (0, maturity), where `terms` are those of a times the maturity.
  void fill(const Rates& rates, double loading, double maturity, std::size_t terms, ImpulseResponse& response) const {
    const simd::Kernels& kernels = simd::kernels();
    const double size = loading * std::pow(maturity, kernel.order()), scale = size * rates.shock_scale(maturity);
    const double c = rates.relative();
    kernels.series(coefficients.data(), rule.y.data(), rule.size, rates.b > 0 ? Kernel::terms(c * maturity) : terms,
                   c * maturity, c, scale * maturity, scale, response.values.data(), response.slope.data());
    if (rates.b == 0) return;
    const std::size_t count = Kernel::terms(rates.b * maturity);
    std::array<double, Kernel::most_coefficients> factors;
    Kernel::moment_factors(rates.elasticity() * size * maturity, rates.b * maturity, count, factors.data());
    kernels.combine({moments.data(), rule.size, count, rule.size}, factors.data(), 1 - rates.elasticity(),
                    response.values.data());
  }

  Kernel kernel;
  int level;
  std::size_t rows;
  TanhSinhRule rule;
  Aligned coefficients, moments;  // The latter are for shocks that grow.
};

// The coefficients' last bits depend on the number of rows, so that is fixed by `terms` and not by what is at hand.
const ResponseTables::Table& ResponseTables::table(double hurst, int level, std::size_t terms, bool with_moments) {
  const std::size_t rows = terms == 0 ? 0 : terms < 32 ? 32 : terms < 64 ? 64 : Kernel::most_coefficients;
  const auto fits = [&](const std::shared_ptr<const Table>& table) {
    return table && table->level == level && table->rows == rows && table->kernel.hurst() == hurst &&
           (!with_moments || !table->moments.empty());
  };
  if (fits(last_)) return *last_;
  constexpr std::size_t remembered = 24;  // The levels and lengths that a few values of H need at once.
  thread_local std::vector<std::shared_ptr<const Table>> recent(remembered);
  const auto found = std::find_if(recent.begin(), recent.end() - 1, fits);
  if (!fits(*found)) *found = std::make_shared<const Table>(hurst, level, rows, with_moments);
  std::rotate(recent.begin(), found, found + 1);
  last_ = recent.front();
  return *last_;
}

const Kernel& ResponseTables::kernel(double hurst) {
  return last_ && last_->kernel.hurst() == hurst ? last_->kernel : table(hurst, 0, 0, false).kernel;
}

void ResponseTables::fill(const Dynamics& dynamics, double from, double to, double maturity, int level,
                          ImpulseResponse& response) {
  const Rates& rates = dynamics.gaussian.rates;
  const double loading = dynamics.loading, span = to - from;
  const bool whole = from == 0 && to == maturity;
  const std::size_t terms = Kernel::terms(rates.a * maturity);
  // With the pole near, the integrand has two scales, and the coarsest rules misjudge their own error.
  const bool near_pole = dynamics.model.hurst > 0.5 && from > 0 && from < span;
  const Table& known = table(dynamics.model.hurst, near_pole ? level + TanhSinhRule::short_levels : level,
                             whole ? terms : 0, whole && rates.b > 0);
  if (near_pole && from > nearest_pole * span) {
    response.rule = std::make_shared<const TanhSinhRule>(known.rule.logarithmic(from / span));
  } else if (response.rule.get() != &known.rule) {
    response.rule = {last_, &known.rule};
  }
  const TanhSinhRule& rule = *response.rule;
  response.span = span;
  response.values.resize(rule.size);
  response.slope.resize(rule.size);
  if (whole) return known.fill(rates, loading, maturity, terms, response);
  for (std::size_t j = 0; j < rule.size; ++j) {
    const PointResponse point = known.kernel.at(from + span * rule.x[j], (maturity - to) + span * rule.y[j], rates);
    response.values[j] = loading * point.response;
    response.slope[j] = loading * point.intensity;
  }
}

void ImpulseResponse::add(double weight, const ImpulseResponse& other) {
  for (std::size_t j = 0; j < values.size(); ++j) {
    values[j] += weight * other.values[j];
    slope[j] += weight * other.slope[j];
  }
}

LogTerm ImpulseResponse::cumulant(const Subordinator& law, double compensator) const {
  const simd::Nodes view = nodes(law);
  const simd::RealSums sums = simd::kernels().real_sums(view, slope.data());
  const double jumps = law.activity * sums.jump.value, drift = compensator * sums.linear.value;
  const double share = compensator / law.activity;
  const double error = cumulant_error(sums.jump, sums.linear, view.scale, share) +
                       knee_error(view, view.scale, law.properties().tame_strip) + ends_error(view, 1, share);
  return span * LogTerm{drift - jumps, compensator * sums.linear_slope - law.mean() * sums.slope, law.activity * error,
                        std::abs(drift) + std::abs(jumps)};
}

}  // namespace fracmort
