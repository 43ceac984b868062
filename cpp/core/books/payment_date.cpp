#include "core/books/payment_date.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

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

void PaymentDate::Matrix::multiply(const Lanes& lanes, std::size_t first, Lanes& sums) const {
  simd::kernels().products({entries.data(), rows, columns, rows},
                           {lanes.data() + first * side_by_side, side_by_side, rows, side_by_side},
                           {sums.data(), side_by_side});
}

PaymentDate::PaymentDate(const Shocks& shocks, const Cohorts& cohorts, const std::vector<StatusWeights>& statuses,
                         std::size_t date, double time) {
  std::map<Life, std::size_t> places;  // Of the lives that are paid on this date.
  for (const StatusWeights& status : statuses) {
    if (status.by_side[0][date] != 0 || status.by_side[1][date] != 0) places[status.first] = places[status.second] = 0;
  }
  places.erase(Life::nobody());
  if (places.empty()) return;
  std::vector<std::vector<double>> responses;
  for (auto& [life, place] : places) {
    place = responses.size();
    responses.push_back(shocks.response(cohorts[life.cohort], 0, time));
    for (double& each : responses.back()) each *= life.rating;
    log_means_.push_back(shocks.log_mean(responses.back()));
  }
  span(responses);

  // The constant in a joint status's factor, which keeps its mean at 1.
  const auto joint_constant = [&](std::size_t x, std::size_t y) {
    std::vector<double> both = responses[x];
    std::transform(both.begin(), both.end(), responses[y].begin(), both.begin(), std::plus<>());
    return std::exp(log_means_[x] + log_means_[y] - shocks.log_mean(both));
  };
  for (std::size_t side = 0; side < sides_.size(); ++side) {
    QuadraticForm& form = sides_[side];
    form.single.resize(places.size());
    form.y_begin = places.size();
    for (const StatusWeights& status : statuses) {
      if (status.by_side[side][date] == 0 || !status.is_joint()) continue;
      form.x_end = std::max(form.x_end, places.at(status.first) + 1);
      form.y_begin = std::min(form.y_begin, places.at(status.second));
    }
    form.pair = Matrix(places.size() - form.y_begin, form.x_end);
    for (const StatusWeights& status : statuses) {
      const double weight = status.by_side[side][date];
      if (weight == 0) continue;
      form.today += weight;
      const std::size_t x = places.at(status.first);
      if (!status.is_joint()) {
        form.single[x] = weight;
      } else {
        const std::size_t y = places.at(status.second);
        form.pair(y - form.y_begin, x) = weight * joint_constant(x, y);
      }
    }
  }
}

void PaymentDate::span(const std::vector<std::vector<double>>& responses) {
  const std::size_t length = responses[0].size();
  Eigen::MatrixXd all(length, responses.size());
  for (std::size_t x = 0; x < responses.size(); ++x) std::copy_n(responses[x].data(), length, all.data() + x * length);
  const Eigen::MatrixXd directions = span_of(all), loadings = directions.transpose().lazyProduct(all);
  const auto padded_copy = [](const Eigen::MatrixXd& from) {
    Matrix to(static_cast<std::size_t>(from.rows()), static_cast<std::size_t>(from.cols()));
    std::copy_n(from.data(), from.size(), to.entries.begin());
    return to;
  };
  directions_ = padded_copy(directions);
  loadings_ = padded_copy(loadings);
}

void PaymentDate::add(const Lanes& z, Lanes& scratch, Lanes& factors, Changes& changes) const {
  using Numbers = Eigen::Array<double, side_by_side, 1>;
  const auto entry = [](Lanes& lanes, std::size_t i) { return Numbers::Map(lanes.data() + i * side_by_side); };
  const std::size_t count = log_means_.size();
  if (count == 0) return;
  directions_.multiply(z, 0, scratch);
  loadings_.multiply(scratch, 0, factors);
  for (std::size_t x = 0; x < count; ++x) entry(factors, x) -= log_means_[x];
  simd::kernels().exponentials(factors.data(), count * side_by_side);
  for (std::size_t side = 0; side < sides_.size(); ++side) {
    const QuadraticForm& form = sides_[side];
    form.pair.multiply(factors, form.y_begin, scratch);
    Numbers sum = Numbers::Constant(-form.today);
    for (std::size_t x = 0; x < form.x_end; ++x) sum += entry(scratch, x) * entry(factors, x);
    for (std::size_t x = 0; x < count; ++x) sum += form.single[x] * entry(factors, x);
    Numbers::Map(changes[side].data()) += sum;
  }
}

}  // namespace fracmort
