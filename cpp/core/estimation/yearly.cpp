#include "core/estimation/yearly.hpp"

#include <Eigen/Core>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/model/cells.hpp"
#include "core/numerics/tanh_sinh.hpp"
#include "simd/formulas/exp_difference.hpp"

namespace fracmort {
namespace {

constexpr std::size_t most_years = 1000;

void check_years(double hurst, const Rates& rates, std::size_t years) {
  if (!(hurst >= 0.5 && hurst < 1 && rates.b >= 0 && rates.b <= rates.a && years <= most_years)) {
    refuse("yearly shocks need hurst in [0.5, 1), a at least 0, elasticity in [0, 1], and at most ", most_years,
           " years");
  }
  Kernel::terms(rates.a * static_cast<double>(years));
}

// If M is a fractional Brownian motion B, then up to the factor e^(b k)
//
//     Z_k = (1 - elasticity) ((e^a - 1) I_k + e^a J_k(b - a)) + elasticity J_k(b),
//
// where J_k(r) is the integral of e^(r z) B_(k + z) over z in (0, 1), and I_(k+1) = e^(a - b) (I_k + J_k(b - a)). A
// part is one of the two families of J, with the matrix that takes it to Z.
struct Part {
  double rate;
  Eigen::MatrixXd to_years;
};

std::vector<Part> parts_of(const Rates& rates, Eigen::Index years) {
  const double elasticity = rates.elasticity(), c = rates.relative();
  Eigen::MatrixXd aged = Eigen::MatrixXd::Zero(years, years), direct = aged;
  for (Eigen::Index k = 0; k < years; ++k) {
    const double scale = rates.shock_scale(static_cast<double>(k));
    double carried = (1 - elasticity) * scale * std::expm1(rates.a);
    for (Eigen::Index j = k - 1; j >= 0; --j) aged(k, j) = carried *= std::exp(c);
    aged(k, k) = (1 - elasticity) * scale * std::exp(rates.a);
    direct(k, k) = elasticity * scale;
  }
  std::vector<Part> parts;
  if (elasticity < 1) parts.push_back({-c, aged});
  if (elasticity > 0) parts.push_back({rates.b, direct});
  return parts;
}

// The covariances of J_j(r) and J_k(s). B has stationary increments, which leaves single integrals over z in (0, 1):
//
//     2 cov = A_s(1) own_j(r) + A_r(1) own_k(s) - apart_(j-k),      own_k(r) = integral of e^(r z) (k + z)^2H,
//     apart_m = integral of A_(r+s)(1 - z) (e^(r z) |m + z|^2H + e^(s z) |m - z|^2H).
//
// The powers bend only at an end of that range, which suits the rule. Kernel products would need one for each entry.
Eigen::MatrixXd covariance_of_integrals(double hurst, double r, double s, Eigen::Index years) {
  static const TanhSinhRule& rule = *new TanhSinhRule(0, 4);  // Never freed: a thread may still be here at exit.
  const auto cumulative = [](double rate, double span) { return simd::convolved_exponentials(span, rate, 0.0); };
  const Eigen::ArrayXd whole = Eigen::ArrayXd::LinSpaced(years, 0, static_cast<double>(years - 1));
  Eigen::ArrayXd own_r = Eigen::ArrayXd::Zero(years), own_s = own_r, ahead = own_r, behind = own_r;
  for (std::size_t i = 0; i < rule.size; ++i) {
    const double z = rule.x[i], overlap = cumulative(r + s, rule.y[i]);
    const double by_r = rule.weight[i] * std::exp(r * z), by_s = rule.weight[i] * std::exp(s * z);
    const Eigen::ArrayXd later = (whole + z).pow(2 * hurst), earlier = (whole - z).abs().pow(2 * hurst);
    own_r += by_r * later;
    own_s += by_s * later;
    ahead += overlap * (by_r * later + by_s * earlier);
    behind += overlap * (by_r * earlier + by_s * later);
  }
  own_r *= cumulative(s, 1);
  own_s *= cumulative(r, 1);
  return Eigen::MatrixXd::NullaryExpr(years, years, [&](Eigen::Index j, Eigen::Index k) {
    return (own_r[j] + own_s[k] - (j > k ? ahead[j - k] : behind[k - j])) / 2;
  });
}

}  // namespace

std::vector<double> yearly_covariance(double hurst, double p1, const Rates& rates, std::size_t years) {
  check_years(hurst, rates, years);
  const auto size = static_cast<Eigen::Index>(years);
  const std::vector<Part> parts = parts_of(rates, size);
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(size, size);
  for (const Part& one : parts) {
    for (const Part& other : parts) {
      const Eigen::MatrixXd mixed = p1 * p1 * covariance_of_integrals(0.5, one.rate, other.rate, size) +
                                    (1 - p1) * (1 - p1) * covariance_of_integrals(hurst, one.rate, other.rate, size);
      sum += one.to_years * mixed * other.to_years.transpose();
    }
  }
  return {sum.data(), sum.data() + sum.size()};
}

// The square of the response has the pole v^(1 - 2 H). Nearer to H = 1, the nodes that it needs underflow.
double first_year_variance(double hurst, double p1, const Rates& rates, const std::vector<double>& weights) {
  check_years(hurst, rates, weights.size());
  if (hurst > 0.98) refuse("a basis's risk can be measured for hurst up to 0.98, not ", hurst);
  const auto variance = [&](const Kernel& kernel) {
    const TanhSinhRule rule(2 * kernel.order(), 2);
    double sum = 0;
    for (std::size_t i = 0; i < rule.size; ++i) {
      double response = 0, before = 0;
      for (std::size_t k = 0; k < weights.size(); ++k) {
        const double now = kernel.at(rule.x[i], static_cast<double>(k) + rule.y[i], rates).response;
        response += weights[k] * (now - before);
        before = now;
      }
      sum += rule.weight[i] * response * response;
    }
    return sum;
  };
  return p1 * p1 * variance(Kernel(0.5)) + (1 - p1) * (1 - p1) * variance(Kernel(hurst));
}

YearlyResponse::YearlyResponse(double hurst, const Rates& rates, const std::vector<double>& edges)
    : years(edges.empty() ? 0 : static_cast<std::size_t>(std::lround(edges.back()))) {
  check_years(hurst, rates, years);
  if (years == 0) refuse("yearly shocks need cells that cover a year");
  const Kernel kernel(hurst);
  const std::size_t cells = edges.size() - 1;
  integrals.resize(cells * years);
  intensity.resize(cells);
  std::vector<double> before(cells);
  for (std::size_t k = 0, past = 0; k < years; ++k) {
    checkpoint();
    while (past < cells && edges[past] < static_cast<double>(k + 1) - same_date) ++past;
    average_over_cells(kernel, rates, edges.data(), past, edges[past], [&](std::size_t j, const PointResponse& mean) {
      integrals[j * years + k] = mean.response - before[j];
      intensity[j] = mean.intensity;
      before[j] = mean.response;
    });
  }
}

}  // namespace fracmort
