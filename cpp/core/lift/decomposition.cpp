// The truncated decomposition is Lanczos's method on K'K, with full reorthogonalisation: see Demmel,
// "Applied Numerical Linear Algebra" (1997), as in R's mgcv.
//
// The singular values fall only like l^-(H + 1/2), which is too slowly for a randomised sketch to reach full
// precision, but they are well apart, so that a little over 1.6 r Lanczos steps do. Squaring the matrix costs little:
// its condition number is below N^1.5, and the values are taken as |K v|, whose error is of second order.
#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>

#include "core/base/numbers.hpp"
#include "core/base/parallel.hpp"
#include "core/lift/decomposition.hpp"
#include "core/numerics/dense_svd.hpp"
#include "core/numerics/tridiagonal.hpp"

namespace fracmort {
namespace {

using Eigen::ArrayXd;
using Eigen::ArrayXXd;
using Eigen::Index;
using Eigen::VectorXd;

constexpr double converged = 1e-14;       // A Ritz pair's residual, relative to its value.
constexpr std::size_t brief_steps = 256;  // On so few, the whole decomposition is over before anyone could interrupt.

// The first term is how many steps resolve so much of a spectrum like this one. The second is fitted to what is needed
// beyond that. Too few cost only time.
std::size_t likely_steps(const KernelMatrix& matrix, std::size_t rank) {
  const auto steps = static_cast<double>(matrix.steps()), wanted = static_cast<double>(rank);
  const double angle = pi / 2 * wanted / steps,
               spare = (10.2 - 5 * matrix.hurst()) * std::cbrt(wanted) * std::cos(angle);
  return static_cast<std::size_t>(steps * std::sin(angle) + spare) + 1;
}

class Lanczos {
 public:
  explicit Lanczos(const KernelMatrix& matrix)
      : matrix_(matrix), stride_(padded(matrix.steps())), image_(stride_), next_(stride_) {
    next_[0] = 1;  // Every singular vector has a fair share of its weight here.
  }

  void extend(std::size_t goal) {
    basis_.resize(goal * stride_);
    while (diagonal_.size() < goal) step();
  }

  [[nodiscard]] simd::Block basis() const { return {basis_.data(), stride_, diagonal_.size(), stride_}; }

  // The tridiagonal matrix's leading eigenvectors, as rows; none if the last of them has not yet converged.
  [[nodiscard]] ArrayXXd ritz_vectors(Index wanted) const {
    const auto size = static_cast<Index>(diagonal_.size());
    ArrayXd values = ArrayXd::Map(tridiagonal_eigenvalues(diagonal_, beside_).data(), wanted);
    ArrayXXd vectors(wanted, size);
    values += eigenvectors(values, vectors);
    values += eigenvectors(values, vectors);
    const double residual = beside_.back() * std::abs(vectors(wanted - 1, size - 1));
    return diagonal_.size() == matrix_.steps() || residual <= converged * values(wanted - 1) ? vectors : ArrayXXd();
  }

 private:
  void step() {
    if (stride_ > brief_steps) checkpoint();
    const simd::Kernels& kernels = simd::kernels();
    const std::size_t done = diagonal_.size();
    const auto length = static_cast<Index>(stride_);
    double *next = next_.data(), *now = &basis_[done * stride_], *image = image_.data();
    const double inverse = done == 0 ? 1 : 1 / beside_.back();
    kernels.combine({next, 0, 1, stride_}, &inverse, 0, now);
    std::fill(next_.begin(), next_.end(), 0.0);
    for (std::size_t n = 0; n < stride_; n += simd::padding) {
      kernels.multiply(matrix_.block(n, simd::padding), now, image + n);
      kernels.combine(matrix_.block(n, simd::padding), image + n, 1, next);
    }
    diagonal_.push_back(VectorXd::Map(image, length).squaredNorm());
    const std::array factors{done == 0 ? 0 : -beside_.back(), -diagonal_.back()};
    kernels.combine({done == 0 ? now : now - stride_, done == 0 ? 0 : stride_, 2, stride_}, factors.data(), 1, next);
    // A few vectors at a time, while they are in the first cache.
    for (std::size_t first = 0; first <= done; first += simd::padding) {
      const simd::Block some{&basis_[first * stride_], stride_, std::min(simd::padding, done + 1 - first), stride_};
      std::array<double, simd::padding> overlaps{};
      kernels.multiply(some, next, overlaps.data());
      for (double& overlap : overlaps) overlap = -overlap;
      kernels.combine(some, overlaps.data(), 1, next);
    }
    beside_.push_back(VectorXd::Map(next, length).norm());
  }

  // A step of inverse iteration from the first unit vector, which is safe because no wanted eigenvector is small
  // there. It factorises from the bottom up, and returns Rayleigh's corrections to the values.
  ArrayXd eigenvectors(const ArrayXd& values, ArrayXXd& vectors) const {
    ArrayXd pivot = diagonal_.back() - values;
    for (std::size_t k = diagonal_.size() - 1; k > 0; --k) {
      auto ratio = vectors.col(static_cast<Index>(k));
      ratio = -beside_[k - 1] / (pivot + 1e-100);  // A pivot can be exactly 0.
      pivot = diagonal_[k - 1] - values + beside_[k - 1] * ratio;
    }
    vectors.col(0) = 1;
    ArrayXd squares = vectors.col(0);
    for (Index k = 1; k < vectors.cols(); ++k) squares += (vectors.col(k) *= vectors.col(k - 1)).square();
    vectors.colwise() *= squares.rsqrt().eval();
    return pivot / squares;
  }

  const KernelMatrix& matrix_;
  std::size_t stride_;
  Aligned basis_, image_, next_;
  std::vector<double> diagonal_, beside_;
};

}  // namespace

Decomposition full_svd(const KernelMatrix& matrix) {
  const std::size_t size = matrix.steps();
  const auto shared = std::make_shared<Decomposition>(size, size);
  Decomposition& parts = *shared;
  std::vector<double> dense(size * parts.stride);
  for (std::size_t n = 0; n < size; ++n) std::copy_n(matrix.row(n), n + 1, &dense[n * parts.stride]);
  const std::function<void()> decompose = [shared, size, dense = std::move(dense)] {
    dense_svd(dense.data(), size, shared->stride, shared->values.data(), shared->left.data(), shared->right.data());
  };
  size > brief_steps ? run_abandonable(decompose) : decompose();
  for (std::size_t first = 0; first < size * parts.stride; first += parts.stride) {
    if (parts.right[first] > 0) continue;
    for (Aligned* vectors : {&parts.left, &parts.right})
      VectorXd::Map(&(*vectors)[first], static_cast<Index>(size)) *= -1;
  }
  return std::move(parts);
}

Decomposition truncated_svd(const KernelMatrix& matrix, std::size_t rank) {
  Lanczos lanczos(matrix);
  ArrayXXd ritz;
  for (std::size_t goal = likely_steps(matrix, rank); ritz.size() == 0; goal += goal / 8 + 2) {
    lanczos.extend(std::min(goal, matrix.steps()));
    ritz = lanczos.ritz_vectors(static_cast<Index>(rank));
  }
  Decomposition parts(matrix.steps(), rank);
  const std::size_t size = lanczos.basis().rows;
  ArrayXXd factors = ArrayXXd::Zero(ritz.cols(), static_cast<Index>(padded(rank)));
  factors.leftCols(ritz.rows()) = ritz.transpose();
  // A few right vectors, and their images, with each step's entries side by side.
  using Panel = Eigen::Array<double, simd::padding, Eigen::Dynamic>;
  const auto stride = static_cast<Index>(parts.stride);
  Panel entries(simd::padding, stride), images(simd::padding, stride);
  for (std::size_t l = 0; l < rank; l += simd::padding) {
    if (parts.stride > brief_steps) checkpoint();
    double *left = &parts.left[l * parts.stride], *right = &parts.right[l * parts.stride];
    simd::kernels().products({factors.data() + l * size, size, simd::padding, size}, lanczos.basis(),
                             {right, parts.stride});
    entries = ArrayXXd::Map(right, stride, simd::padding).transpose();
    for (std::size_t n = 0; n < parts.stride; n += simd::padding) {
      simd::kernels().products(matrix.block(n, simd::padding),
                               {entries.data(), simd::padding, n + simd::padding, simd::padding},
                               {images.data() + n * simd::padding, simd::padding});
    }
    ArrayXXd::Map(left, stride, simd::padding) = images.transpose();
  }
  for (std::size_t l = 0; l < rank; ++l) {
    auto image = VectorXd::Map(&parts.left[l * parts.stride], stride);
    parts.values[l] = image.norm();
    image *= 1 / parts.values[l];
  }
  return parts;
}

}  // namespace fracmort
