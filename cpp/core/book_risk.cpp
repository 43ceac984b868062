#include "core/book_risk.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "core/distribution.hpp"
#include "core/shocks.hpp"

namespace fracmort {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index block = 32;              // Scenarios computed together. A fixed size keeps the rounding fixed too.
constexpr double rank_tolerance = 1e-5;  // Relative to each cohort's standard deviation.
constexpr double option_tolerance = 1e-8;

using Lane = Eigen::Array<double, block, 1>;
using Lanes = Eigen::Matrix<double, block, Eigen::Dynamic>;
using Weights = std::array<std::vector<double>, 2>;  // By side and date.

void for_each(std::size_t count, const Execution& execution, const std::function<void(std::size_t)>& task) {
  parallel_for(count, execution, [&]() -> RangeTask {
    return [&](std::size_t begin, std::size_t end) {
      for (; begin < end; ++begin) task(begin);
    };
  });
}

VectorXd response(const Shocks& shocks, const Model& cohort, double time) {
  const std::vector<double> r = shocks.response(cohort, time);
  return Eigen::Map<const VectorXd>(r.data(), static_cast<Index>(shocks.size_before(time)));
}

double log_mean(const Shocks& shocks, const VectorXd& r) {
  return shocks.log_mean(r.data(), static_cast<std::size_t>(r.size()));
}

// The dates at which R is computed, and the cubic that gives each month from four of them.
class Dates {
 public:
  explicit Dates(double end) {
    for (int month = 0; years.size() < 4 || years[years.size() - 2] <= end;) {
      years.push_back(month / 12.0);
      month += month < 6 ? 2 : month < 12 ? 3 : month < 24 ? 6 : month < 72 ? 12 : month < 480 ? 24 : 36;
    }
    for (int month = 0; month <= 12 * end; ++month) {
      const double time = month / 12.0;
      const auto next = static_cast<std::size_t>(std::upper_bound(years.begin(), years.end(), time) - years.begin());
      Stencil stencil{std::max<std::size_t>(next, 2) - 2, {1, 1, 1, 1}};
      const double* at = &years[stencil.first];
      for (std::size_t i = 0; i < 4; ++i) {
        for (std::size_t k = 0; k < 4; ++k) stencil.weight[i] *= k == i ? 1 : (time - at[k]) / (at[i] - at[k]);
      }
      stencils_.push_back(stencil);
    }
  }

  // Today's value of a status's payments, shared among the dates.
  [[nodiscard]] std::vector<double> weights(const std::vector<double>& amounts, const Piecewise& discounted) const {
    std::vector<double> shared(years.size());
    std::size_t piece = 0;
    for (std::size_t month = 0; month < std::min(amounts.size(), stencils_.size()); ++month) {
      const double value = amounts[month] * discounted.sum(piece, static_cast<double>(month) / 12, 1, 1).value;
      for (std::size_t i = 0; i < 4; ++i) shared[stencils_[month].first + i] += value * stencils_[month].weight[i];
    }
    return shared;
  }

  std::vector<double> years;

 private:
  struct Stencil {
    std::size_t first;
    std::array<double, 4> weight;
  };
  std::vector<Stencil> stencils_;
};

// Orthonormal directions that span the columns, by Gram-Schmidt on whichever is furthest from the span so far.
MatrixXd span_of(MatrixXd rest) {
  for (Index c = 0; c < rest.cols(); ++c) rest.col(c).stableNormalize();
  MatrixXd directions(rest.rows(), std::min(rest.rows(), rest.cols()));
  Index rank = 0;
  for (Index furthest = 0; rank < directions.cols() && rest.colwise().norm().maxCoeff(&furthest) > rank_tolerance;
       ++rank) {
    directions.col(rank) = rest.col(furthest).normalized();
    for (Index c = 0; c < rest.cols(); ++c) rest.col(c) -= directions.col(rank).dot(rest.col(c)) * directions.col(rank);
  }
  return directions.leftCols(rank);
}

using StatusWeights = std::vector<std::pair<std::pair<std::size_t, std::size_t>, Weights>>;

// Every status's payments at one date.
class Slice {
 public:
  Slice() = default;

  Slice(const Shocks& shocks, const Cohorts& cohorts, const StatusWeights& statuses, std::size_t date, double time) {
    std::map<std::size_t, Index> columns;
    const auto column = [&](std::size_t cohort) {
      return cohort == Lives::alone ? -1 : columns.emplace(cohort, columns.size()).first->second;
    };
    for (const auto& [lives, weights] : statuses) {
      for (const auto side : {Ledger::owed, Ledger::held}) {
        if (weights[side][date] == 0) continue;
        terms_[side].push_back({column(lives.first), column(lives.second), weights[side][date]});
        today_[side] += weights[side][date];
      }
    }
    MatrixXd responses(shocks.size_before(time), columns.size());
    log_means_.resize(responses.cols());
    for (const auto& [cohort, c] : columns) {
      responses.col(c) = response(shocks, cohorts[cohort], time);
      log_means_[c] = log_mean(shocks, responses.col(c));
    }
    for (std::vector<Term>& terms : terms_) {
      for (Term& term : terms) {
        if (term.second < 0) continue;
        const double joint = log_mean(shocks, responses.col(term.first) + responses.col(term.second));
        term.weight *= std::exp(log_means_[term.first] + log_means_[term.second] - joint);
      }
    }
    directions_ = span_of(responses);
    loadings_ = directions_.transpose().lazyProduct(responses);
  }

  void add(const Lanes& z, Lanes& factors, Lanes& ratios, std::array<Lane, 2>& changes) const {
    const auto combine = [](const Lanes& lanes, const auto& weights, double start) {
      Lane sum = Lane::Constant(start);
      for (Index k = 0; k < weights.size(); ++k) sum += weights[k] * lanes.col(k).array();
      return sum;
    };
    for (Index k = 0; k < directions_.cols(); ++k) factors.col(k) = combine(z, directions_.col(k), 0);
    for (Index c = 0; c < loadings_.cols(); ++c)
      ratios.col(c) = combine(factors, loadings_.col(c), -log_means_[c]).exp();
    for (const auto side : {Ledger::owed, Ledger::held}) {
      changes[side] -= today_[side];
      for (auto term = terms_[side].begin(); term != terms_[side].end();) {
        const Index first = term->first;
        Lane sum = Lane::Zero();
        for (; term != terms_[side].end() && term->first == first; ++term) {
          if (term->second < 0) {
            sum += term->weight;
          } else {
            sum += term->weight * ratios.col(term->second).array();
          }
        }
        changes[side] += sum * ratios.col(first).array();
      }
    }
  }

 private:
  struct Term {
    Index first, second;  // Columns; the second is negative for a single life.
    double weight;
  };

  std::array<std::vector<Term>, 2> terms_;
  std::array<double, 2> today_{};
  MatrixXd directions_, loadings_;
  VectorXd log_means_;
};

// Calls on one claim, with their weights by strike. A ratio of survival is a call struck at 0.
struct Options {
  VectorXd response;
  double log_level = 0;  // The claim's expectation at the horizon is exp(log_level + r z).
  double today = 0;
  std::map<double, double> strikes;
  Piecewise time_value;  // E[(xi - k)^+] - (1 - k)^+ against k / (1 + k). It is 0 if the claim is known by then.

  void add(const Lanes& z, Lane& change) const {
    const Lane level = (z.leftCols(response.size()).lazyProduct(response).array() + log_level).exp();
    change -= today;
    for (const auto& [strike, weight] : strikes) {
      change += weight * (level - strike).max(0.0);
      if (time_value.end() == 0 || strike == 0) continue;
      for (Index i = 0; i < block; ++i) change[i] += weight * level[i] * time_value(strike / (level[i] + strike)).value;
    }
  }
};

Options ratio(const Shocks& shocks, const Model& cohort, double from, double to, double weight) {
  Options claim;
  const VectorXd earlier = response(shocks, cohort, from);
  claim.response = response(shocks, cohort, to);
  claim.response.head(earlier.size()) -= earlier;
  const double log = Survival(cohort).log_ratio(from, to, option_tolerance).value;
  claim.log_level = log - log_mean(shocks, claim.response);
  claim.today = weight * std::exp(log);
  claim.strikes = {{0, weight}};
  return claim;
}

Options calls(const Shocks& shocks, const Model& cohort, double time, const std::map<double, double>& strikes) {
  Options claim = ratio(shocks, cohort, 0, time, 0);
  claim.strikes = strikes;
  Distribution law(cohort);
  for (const auto& [strike, weight] : strikes) claim.today += weight * law.call(time, strike, option_tolerance).value;
  const double left = time - shocks.horizon();
  if (left <= same_date) return claim;
  // Neither the intensity at the horizon nor the history matters to xi: they only scale the index.
  Model later = cohort;
  later.start = shocks.horizon();
  later.mu = cohort.anchor->force(later.start);
  law.reset(later);
  const double mean = std::exp(law.survival().log_mean(left, option_tolerance / 100).value);
  const auto time_value = [&](double u) -> Estimate {
    if (u <= 0 || u >= 1 || mean == 0) return {};
    const double k = u / (1 - u);
    const Estimate call = law.call(left, k * mean, option_tolerance / 10);
    return {call.value / mean - std::max(1 - k, 0.0), call.error / mean};
  };
  for (const double end : {0.5, 1.0}) claim.time_value.extend(time_value, end, 0, option_tolerance);
  return claim;
}

std::vector<Slice> slices_of(const Ledger& ledger, const BookValuer& valuer, const Shocks& shocks, const Dates& dates,
                             const Execution& execution) {
  StatusWeights statuses;
  for (const auto& entry : ledger.statuses) statuses.emplace_back(entry.first, Weights{});
  for_each(statuses.size(), execution, [&](std::size_t i) {
    auto& [lives, weights] = statuses[i];
    const Piecewise& discounted = valuer.status(lives.first, lives.second).discounted();
    for (const auto side : {Ledger::owed, Ledger::held})
      weights[side] = dates.weights(ledger.statuses.at(lives)[side], discounted);
  });
  std::vector<Slice> slices(dates.years.size() - 1);  // At time 0 nothing is uncertain.
  for_each(slices.size(), execution,
           [&](std::size_t i) { slices[i] = Slice(shocks, valuer.cohorts(), statuses, i + 1, dates.years[i + 1]); });
  return slices;
}

}  // namespace

void simulate_book(const Ledger& ledger, const BookValuer& valuer, double horizon, std::uint64_t seed,
                   std::size_t scenarios, const Execution& execution, double* owed, double* held) {
  const Cohorts& cohorts = valuer.cohorts();
  const Dates dates(cohorts.horizon());
  const Shocks shocks(cohorts[0], std::min(horizon, dates.years.back()));
  const std::vector<Slice> slices = slices_of(ledger, valuer, shocks, dates, execution);

  std::vector<std::function<Options()>> makers;
  for (const auto& entry : ledger.ratios) {
    makers.emplace_back([&] {
      const auto [cohort, from, to] = entry.first;
      return ratio(shocks, cohorts[cohort], from, to, entry.second);
    });
  }
  for (const auto& entry : ledger.calls) {
    makers.emplace_back([&] { return calls(shocks, cohorts[entry.first.first], entry.first.second, entry.second); });
  }
  std::vector<Options> options(makers.size());
  for_each(makers.size(), execution, [&](std::size_t i) { options[i] = makers[i](); });

  const auto width = static_cast<std::size_t>(block);
  for_each((scenarios + width - 1) / width, execution, [&](std::size_t number) {
    Lanes z(block, shocks.size()), factors(block, cohorts.size()), ratios(block, cohorts.size());
    const std::size_t first = number * width, count = std::min(width, scenarios - first);
    for (std::size_t i = 0; i < width; ++i) shocks.draw(seed, first + i, z.data() + i, width);
    std::array<Lane, 2> changes{Lane::Zero(), Lane::Zero()};
    for (const Slice& slice : slices) slice.add(z, factors, ratios, changes);
    for (const Options& claim : options) claim.add(z, changes[Ledger::held]);
    std::transform(changes[Ledger::owed].data(), changes[Ledger::owed].data() + count, owed + first, finite_result);
    std::transform(changes[Ledger::held].data(), changes[Ledger::held].data() + count, held + first, finite_result);
  });
}

}  // namespace fracmort
