// A function replaced by polynomials of degree 9, each through the Chebyshev points of its own piece.
//
// A piece is halved until its last two Chebyshev coefficients, which overstate its error, meet the tolerance. The
// function must be smooth between the ends given to `extend`. The points include both ends of a piece, so a layer
// that is thinner than their spacing is still noticed there.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/numerics/block_function.hpp"

namespace fracmort {

// It starts at 0, and is 0 past its end.
class Piecewise {
 public:
  // Cover the span from the present end up to `to`. `relative` refers to the largest value on each piece.
  void extend(const BlockFunction& function, double to, double relative, double absolute);

  [[nodiscard]] double end() const { return pieces_.empty() ? 0 : pieces_.back().to; }

  [[nodiscard]] Estimate operator()(double x) const {
    std::size_t piece = find(x);
    return sum(piece, x, 1, 1);
  }

  // The piece that holds x. The two functions below start at such a piece, or an earlier one, and move it forward.
  [[nodiscard]] std::size_t find(double x) const;

  // The sum of the values at first + k step, for k below `count`.
  [[nodiscard]] Estimate sum(std::size_t& piece, double first, double step, int count) const;

  [[nodiscard]] Estimate integral(std::size_t& piece, double from, double to) const;

  static constexpr std::size_t points = 10;

 private:
  struct Piece {
    double to, middle, scale, error;
    std::array<double, points> power;  // The coefficients of the powers of (x - middle) scale.
  };

  void fit(const BlockFunction& function, double from, double to, double relative, double absolute, int& splits);

  std::vector<Piece> pieces_;
};

}  // namespace fracmort
