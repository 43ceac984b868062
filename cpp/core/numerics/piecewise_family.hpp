// A piecewise fit in x for each value of two parameters, u and v, from -1 to 1.
//
// All members have the pieces that the one at u = v = 1 needs, so that should be the hardest. On each piece the
// coefficients are a Chebyshev series in u and v, whose degree is raised until its last terms meet the tolerance.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/numerics/piecewise.hpp"

namespace fracmort {

class PiecewiseFamily {
 public:
  // The count is at most `block_size`.
  using Function =
      std::function<void(const double* x, const double* u, const double* v, std::size_t count, Estimate* out)>;

  // A parameter that does not vary is always 1.
  PiecewiseFamily(bool u_varies, bool v_varies) : u_varies_(u_varies), v_varies_(v_varies) {}

  // Cover the span from the present end up to `to`.
  void extend(const Function& function, double to, double tolerance);

  // The member at u = v = 1.
  [[nodiscard]] const Piecewise& hardest() const { return hardest_; }

  // Write `factor` times a member to `out`. At least one parameter must vary.
  void member(double u, double v, double factor, Piecewise& out) const;

 private:
  struct Term {
    std::size_t u_degree, v_degree;
    ChebyshevSeries::Row power;
  };

  struct Expansion {
    std::vector<Term> terms;
    double error = 0;
  };

  bool expand(const Function& function, double from, double to, double tolerance, Expansion& out) const;

  bool u_varies_, v_varies_;
  Piecewise hardest_;
  std::vector<Expansion> expansions_;  // By piece.
  std::size_t level_ = 0;              // Of the number of nodes. A later piece seldom needs fewer.
};

}  // namespace fracmort
