// A function replaced by polynomials of degree 9, each through the Chebyshev points of its own piece.
//
// A piece is halved until its last two Chebyshev coefficients, which overstate its error, meet the tolerance. The
// function must be smooth between the ends given to `extend`. The points include both ends of a piece, so a layer
// that is thinner than their spacing is still noticed there.
#pragma once

#include <cstddef>
#include <vector>

#include "core/numerics/block_function.hpp"
#include "core/numerics/chebyshev.hpp"

namespace fracmort {

// It starts at 0, and is 0 past its end.
class Piecewise {
 public:
  // Cover the span from the present end up to `to`.
  void extend(const BlockFunction& function, double to, double tolerance);

  // The same, in two pieces at least. Their points fill whole vectors, which one piece's do not.
  void extend_by_halves(const BlockFunction& function, double to, double tolerance);

  [[nodiscard]] double end() const { return pieces_.empty() ? 0 : pieces_.back().to; }

  [[nodiscard]] Estimate operator()(double x) const;

  // Add the function and its error at increasing points.
  void add_to(const double* points, std::size_t count, double* values, double* errors) const;

 private:
  friend class PiecewiseFamily;

  struct Piece {
    double to, middle, scale, error;
    ChebyshevSeries::Row power;  // The coefficients of the powers of (x - middle) scale.
  };

  void fit(const BlockFunction& function, double to, const Estimate* found, double tolerance, int& splits);
  void fit_halves(const BlockFunction& function, double to, double tolerance, int& splits);

  std::vector<Piece> pieces_;
};

}  // namespace fracmort
