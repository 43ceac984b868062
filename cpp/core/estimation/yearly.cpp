#include "core/estimation/yearly.hpp"

#include <Eigen/Core>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/model/cells.hpp"
#include "core/numerics/gauss_legendre.hpp"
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

// With B for the driver M, and up to the factor e^(b k)
//
//     Z_k = (1 - elasticity) ((e^a - 1) I_k + e^a J_k(b - a)) + elasticity J_k(b),
//
// where J_k(r) is the integral of e^(r z) B_(k + z) over z in (0, 1), and I_(k+1) = e^(a - b) (I_k + J_k(b - a)). A
// part is one of the two families of J.
struct Part {
  // Take a matrix with a column for each J_k to one with a column for what those add to each Z_k.
  [[nodiscard]] Eigen::MatrixXd to_years(Eigen::MatrixXd columns) const {
    const double elasticity = rates.elasticity(), carried = std::exp(rates.relative());
    Eigen::VectorXd earlier = Eigen::VectorXd::Zero(columns.rows()), own;
    for (Eigen::Index k = 0; k < columns.cols(); ++k) {
      const double scale = rates.shock_scale(static_cast<double>(k));
      own = columns.col(k);
      if (is_aged) {
        columns.col(k) = (1 - elasticity) * scale * (std::expm1(rates.a) * earlier + std::exp(rates.a) * own);
        earlier = carried * (earlier + own);
      } else {
        columns.col(k) = elasticity * scale * own;
      }
    }
    return columns;
  }

  [[nodiscard]] double rate() const { return is_aged ? -rates.relative() : rates.b; }

  Rates rates;
  bool is_aged;
};

const TanhSinhRule& rule_within_year() {
  static const TanhSinhRule& rule = *new TanhSinhRule(0, 4);  // Never freed: a thread may still be here at exit.
  return rule;
}

// The variance of M at k + z and at |k - z|, with a row for each whole k and a column for each of the rule's nodes.
struct Variances {
  Variances(double hurst, double p1, Eigen::Index years) : later(years, rule_within_year().size), earlier(later) {
    const auto at = [&](double time) { return p1 * p1 * time + (1 - p1) * (1 - p1) * std::pow(time, 2 * hurst); };
    for (Eigen::Index i = 0; i < later.cols(); ++i) {
      const double z = rule_within_year().x[static_cast<std::size_t>(i)];
      for (Eigen::Index k = 0; k < years; ++k) {
        later(k, i) = at(static_cast<double>(k) + z);
        earlier(k, i) = at(std::abs(static_cast<double>(k) - z));
      }
    }
  }

  Eigen::ArrayXXd later, earlier;
};

// The covariances of J_j(r) and J_k(s). B has stationary increments, which leaves single integrals over z in (0, 1):
//
//     2 cov = A_s(1) own_j(r) + A_r(1) own_k(s) - apart_(j-k),      own_k(r) = integral of e^(r z) V(k + z),
//     apart_m = integral of A_(r+s)(1 - z) (e^(r z) V(|m + z|) + e^(s z) V(|m - z|)),
//
// where V is the variance of B. Its powers bend only at an end of that range, which suits the rule. Kernel products
// would need one for each entry.
Eigen::MatrixXd covariance_of_integrals(const Variances& variances, double r, double s) {
  const TanhSinhRule& rule = rule_within_year();
  const Eigen::Index years = variances.later.rows();
  const auto cumulative = [](double rate, double span) { return simd::convolved_exponentials(span, rate, 0.0); };
  Eigen::ArrayXd own_r = Eigen::ArrayXd::Zero(years), own_s = own_r, ahead = own_r, behind = own_r;
  for (std::size_t i = 0; i < rule.size; ++i) {
    const double z = rule.x[i], overlap = cumulative(r + s, rule.y[i]);
    const double by_r = rule.weight[i] * std::exp(r * z), by_s = rule.weight[i] * std::exp(s * z);
    const auto later = variances.later.col(static_cast<Eigen::Index>(i)),
               earlier = variances.earlier.col(static_cast<Eigen::Index>(i));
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
  std::vector<Part> parts;
  if (rates.elasticity() < 1) parts.push_back({rates, true});
  if (rates.elasticity() > 0) parts.push_back({rates, false});
  const Variances variances(hurst, p1, size);
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(size, size);
  for (const Part& one : parts) {
    for (const Part& other : parts) {
      const Eigen::MatrixXd of_integrals = covariance_of_integrals(variances, one.rate(), other.rate());
      sum += one.to_years(other.to_years(of_integrals).transpose());
    }
  }
  return {sum.data(), sum.data() + sum.size()};
}

// The square of the response has the pole v^(1 - 2 H). Nearer to H = 1, the nodes that it needs underflow.
double first_year_variance(double hurst, double p1, const Rates& rates, const std::vector<double>& weights) {
  check_years(hurst, rates, weights.size());
  if (hurst > 0.98) refuse("a basis's risk can be measured for hurst up to 0.98, not ", hurst);
  const auto square_at = [&](const Kernel& kernel, double v, double rest) {
    double response = 0, before = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const double now = kernel.at(v, static_cast<double>(k) + rest, rates).response;
      response += weights[k] * (now - before);
      before = now;
    }
    return response * response;
  };
  const Kernel markov(0.5), fractional(hurst);
  static const GaussLegendre<8> smooth;  // The Brownian response has no pole, and this is good to 1e-13 for a up to 2.
  const TanhSinhRule rule(2 * fractional.order(), 2);
  double brownian = 0, jumps = 0;
  for (std::size_t i = 0; i < smooth.node.size(); ++i)
    brownian += smooth.weight[i] * square_at(markov, smooth.node[i], 1 - smooth.node[i]);
  for (std::size_t i = 0; i < rule.size; ++i) jumps += rule.weight[i] * square_at(fractional, rule.x[i], rule.y[i]);
  return p1 * p1 * brownian + (1 - p1) * (1 - p1) * jumps;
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
