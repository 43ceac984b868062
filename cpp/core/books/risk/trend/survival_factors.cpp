#include "core/books/risk/trend/survival_factors.hpp"

#include <Eigen/Core>
#include <algorithm>

namespace fracmort {
namespace {

constexpr double rank_tolerance = 1e-5;  // Relative to each cohort's standard deviation.

// Orthonormal directions that span the columns, by Gram-Schmidt on whichever is furthest from the span so far.
Eigen::MatrixXd span_of(Eigen::MatrixXd rest) {
  using Eigen::Index;
  for (Index c = 0; c < rest.cols(); ++c) rest.col(c).stableNormalize();
  Eigen::MatrixXd directions(rest.rows(), std::min(rest.rows(), rest.cols()));
  Index rank = 0;
  for (Index furthest = 0; rank < directions.cols() && rest.colwise().norm().maxCoeff(&furthest) > rank_tolerance;
       ++rank) {
    directions.col(rank) = rest.col(furthest).normalized();
    for (Index c = 0; c < rest.cols(); ++c) rest.col(c) -= directions.col(rank).dot(rest.col(c)) * directions.col(rank);
  }
  return directions.leftCols(rank);
}

}  // namespace

std::vector<std::vector<double>> responses_of(const std::vector<Life>& lives, const Cohorts& cohorts,
                                              const Shocks& shocks, double time) {
  std::vector<const Model*> models;
  models.reserve(lives.size());
  for (const Life& life : lives) models.push_back(&cohorts.model_of(life));
  std::vector<std::vector<double>> responses = shocks.responses(models, time);
  for (std::size_t x = 0; x < lives.size(); ++x) {
    for (double& each : responses[x]) each *= lives[x].rating;
  }
  return responses;
}

SurvivalFactors::SurvivalFactors(const std::vector<Life>& lives, const std::vector<std::vector<double>>& responses,
                                 const Shocks& shocks, const Factors& factors, const UsedFactors& used) {
  for (const std::vector<double>& response : responses) log_means_.push_back(shocks.log_mean(response));
  using Eigen::Index;
  const std::size_t length = responses[0].size();
  Eigen::MatrixXd all(length, responses.size());
  for (std::size_t x = 0; x < responses.size(); ++x) std::copy_n(responses[x].data(), length, all.data() + x * length);
  const Eigen::MatrixXd directions = span_of(all), along = directions.transpose().lazyProduct(all);
  rank_ = static_cast<std::size_t>(directions.cols());
  room_ = std::max(padded(lives.size()), used.size() * rank_ + simd::padding);
  std::vector<Banded::Entry> entries;
  for (std::size_t r = 0; r < rank_; ++r) {
    for (std::size_t i = 0; i < length; ++i)
      entries.push_back({i, r, directions(static_cast<Index>(i), static_cast<Index>(r))});
  }
  directions_ = Banded(rank_, entries);
  entries.clear();
  for (std::size_t x = 0; x < lives.size(); ++x) {
    for (const auto& [factor, weight] : factors.of(lives[x].cohort)) {
      const std::size_t first = used.place(factor) * rank_;
      for (std::size_t r = 0; r < rank_; ++r)
        entries.push_back({first + r, x, weight * along(static_cast<Index>(r), static_cast<Index>(x))});
    }
  }
  loadings_ = Banded(lives.size(), entries);
}

void SurvivalFactors::write(const Draws& draws, Lanes& scratch, Lanes& out) const {
  for (std::size_t place = 0; place < draws.z.size(); ++place)
    directions_.multiply(draws.z[place].data(), &scratch[place * rank_ * side_by_side]);
  loadings_.multiply(scratch.data(), out.data());
  for (std::size_t x = 0; x < size(); ++x)
    Eigen::Array<double, side_by_side, 1>::Map(&out[x * side_by_side]) -= log_means_[x];
  simd::kernels().exponentials(out.data(), size() * side_by_side);
}

void SurvivalFactors::add_slopes(const double* weights, Slopes& slopes) const {
  std::vector<double> by_direction(room_), own(padded(rank_));
  loadings_.add_transposed(weights, by_direction.data());
  for (std::size_t place = 0; place < slopes.size(); ++place) {
    std::copy_n(&by_direction[place * rank_], rank_, own.begin());
    directions_.add_transposed(own.data(), slopes[place].data());
  }
}

}  // namespace fracmort
