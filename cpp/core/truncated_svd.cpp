// Lanczos's method on K'K, with full reorthogonalisation.
//
// The singular values fall only like l^-(H + 1/2), which is too slowly for a randomised sketch to reach full
// precision, but they are well apart, so that about 1.6 r + 10 Lanczos steps do. Squaring the matrix costs little:
// its condition number is below N^1.5, and the values are taken as |K v|, whose error is of second order.
#include <Eigen/Eigenvalues>
#include <algorithm>

#include "core/decomposition.hpp"
#include "core/parallel.hpp"

namespace fracmort {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double converged = 1e-14;  // A Ritz pair's residual, relative to its value.

auto row(const KernelMatrix& matrix, Index n) { return VectorXd::Map(matrix.row(static_cast<std::size_t>(n)), n + 1); }

}  // namespace

Decomposition truncated_svd(const KernelMatrix& matrix, std::size_t rank) {
  const auto size = static_cast<Index>(matrix.steps()), wanted = static_cast<Index>(rank);
  MatrixXd basis;
  VectorXd diagonal(size), beside(size), next = VectorXd::Unit(size, 0);
  Eigen::SelfAdjointEigenSolver<MatrixXd> ritz;
  for (Index done = 0, goal = std::min(size, 8 * wanted / 5 + 12);; goal = std::min(size, goal + goal / 8 + 2)) {
    basis.conservativeResize(size, goal);
    for (; done < goal; ++done) {
      checkpoint();
      const auto now = basis.col(done) = next.normalized();
      next.setZero();
      for (Index n = 0; n < size; ++n) next.head(n + 1) += row(matrix, n).dot(now.head(n + 1)) * row(matrix, n);
      if (done > 0) next -= beside(done - 1) * basis.col(done - 1);
      diagonal(done) = now.dot(next);
      next -= diagonal(done) * now;
      next -= basis.leftCols(done + 1) * (basis.leftCols(done + 1).transpose() * next);
      beside(done) = next.norm();
    }
    ritz.computeFromTridiagonal(diagonal.head(goal), beside.head(goal - 1));
    const double residual = beside(goal - 1) * std::abs(ritz.eigenvectors()(goal - 1, goal - wanted));
    if (goal == size || residual <= converged * ritz.eigenvalues()(goal - wanted)) break;
  }

  Decomposition parts{std::vector<double>(rank), std::vector<double>(rank * matrix.steps()), {}};
  parts.right = parts.left;
  for (Index l = 0; l < wanted; ++l) {
    auto left = VectorXd::Map(parts.left.data() + l * size, size);
    auto right = VectorXd::Map(parts.right.data() + l * size, size);
    right = basis * ritz.eigenvectors().col(basis.cols() - 1 - l);
    if (right(0) < 0) right = -right;
    for (Index n = 0; n < size; ++n) left(n) = row(matrix, n).dot(right.head(n + 1));
    left /= parts.values[static_cast<std::size_t>(l)] = left.norm();
  }
  return parts;
}

}  // namespace fracmort
