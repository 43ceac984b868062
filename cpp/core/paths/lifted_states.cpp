#include "core/paths/lifted_states.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/error.hpp"
#include "core/lift/lift.hpp"
#include "core/model/cells.hpp"

namespace fracmort {
namespace {

constexpr double ridge = 1e-14;  // The vectors have unit length.

std::size_t checked_rank(std::size_t rank, std::size_t steps) {
  const std::size_t most = std::min(steps, LiftedStates::most_rank);
  if (rank < 1 || rank > most) refuse("rank must be from 1 to ", most, " on ", steps, " steps, not ", rank);
  return rank;
}

}  // namespace

LiftedStates::LiftedStates(const Model& model, const Mesh& mesh, std::size_t rank, std::size_t span)
    : rank_(checked_rank(rank, mesh.steps())),
      gains_(mesh.cells() * rank),
      equations_(std::vector<double>(rank, ridge)) {
  const Lift lift(model.hurst, span, rank, model.start / mesh.time(1));
  const Kernel kernel(model.hurst);
  const double step = mesh.time(1), end = mesh.edges().back(), middle = model.start + step / 2;
  std::vector<double> shape(mesh.cells(), 1);
  average_over_cells(
      kernel, Rates{}, mesh.edges().data(), mesh.cells_in(1), end,
      [&](std::size_t j, const PointResponse& mean) { shape[j] = mean.kernel / kernel(middle, end - middle); });
  for (std::size_t j = 0; j < mesh.cells(); ++j) {
    shares_.push_back(mesh.width(j) / step);
    const std::size_t column = j - std::min(j, mesh.cuts());
    for (std::size_t l = 0; l < rank; ++l) gains_[j * rank + l] = shape[j] * lift.right(l)[column];
  }
}

void LiftedStates::advance_to(std::size_t cells) {
  for (; past_ < cells; ++past_) equations_.add(shares_[past_], gains(past_));
}

void LiftedStates::fit(double* response, double* coefficients) const {
  std::fill_n(coefficients, rank_, 0.0);
  for (std::size_t j = 0; j < past_; ++j) {
    const double weight = shares_[j] * response[j], *gain = gains(j);
    for (std::size_t l = 0; l < rank_; ++l) coefficients[l] += weight * gain[l];
  }
  equations_.solve(coefficients);
  for (std::size_t j = 0; j < past_; ++j) {
    response[j] -= std::inner_product(coefficients, coefficients + rank_, gains(j), 0.0);
  }
}

}  // namespace fracmort
