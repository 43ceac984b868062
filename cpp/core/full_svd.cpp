#include <Eigen/SVD>

#include "core/decomposition.hpp"

namespace fracmort {

Decomposition full_svd(const KernelMatrix& matrix, std::size_t rank) {
  const auto size = static_cast<Eigen::Index>(matrix.steps());
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
  for (Eigen::Index n = 0; n < size; ++n) {
    dense.row(n).head(n + 1) = Eigen::RowVectorXd::Map(matrix.row(static_cast<std::size_t>(n)), n + 1);
  }
  const Eigen::BDCSVD<Eigen::MatrixXd> svd(dense, Eigen::ComputeThinU | Eigen::ComputeThinV);
  Decomposition parts;
  for (Eigen::Index l = 0; l < static_cast<Eigen::Index>(rank); ++l) {
    const double sign = svd.matrixV()(0, l) < 0 ? -1 : 1;
    parts.values.push_back(svd.singularValues()(l));
    for (const double entry : svd.matrixU().col(l)) parts.left.push_back(sign * entry);
    for (const double entry : svd.matrixV().col(l)) parts.right.push_back(sign * entry);
  }
  return parts;
}

}  // namespace fracmort
