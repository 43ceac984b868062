// A piecewise fit in x for each value of up to three parameters, which run from -1 to 1.
//
// All members have the pieces that the one with every parameter at 1 needs, so that should be the hardest. On each
// piece the coefficients are a Chebyshev series in the parameters.
// Each parameter's degree is raised until the terms that are left out meet the tolerance.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/numerics/piecewise.hpp"

namespace fracmort {

class PiecewiseFamily {
 public:
  static constexpr std::size_t parameters = 3;
  template <class Value>
  using Each = std::array<Value, parameters>;

  using Degrees = Each<unsigned char>;  // Of a term, in each parameter.

  // The count is at most `block_size`. The first parameter changes fastest, and then the second, then x.
  using Function = std::function<void(const double* x, const Each<double>* at, std::size_t count, Estimate* out)>;

  // With so many nodes at first: 3 or more, or 1 for a parameter that is always 1.
  explicit PiecewiseFamily(const Each<std::size_t>& nodes)
      : nodes_(nodes), varies_(nodes[0] * nodes[1] * nodes[2] > 1) {}

  // Cover the span from the present end up to `to`.
  void extend(const Function& function, double to, double tolerance, bool by_halves = false);

  [[nodiscard]] const Piecewise& hardest() const { return hardest_; }

  // The memory that it owns.
  [[nodiscard]] std::size_t bytes() const;

  // `factor` times a member, which is written to `store`. If no parameter varies, the factor must be 1.
  const Piecewise& member(const Each<double>& at, double factor, Piecewise& store) const;

  // Those of all terms that any piece has, by rising sum.
  [[nodiscard]] std::vector<Degrees> degrees() const;

  // Write what such terms are multiplied by in `factor` times a member.
  static void weigh(const std::vector<Degrees>& degrees, const Each<double>& at, double factor, double* out);

  struct Accuracy {
    double error, tolerance;
  };

  // Write so many powers for each of those terms, as one polynomial over another span.
  Accuracy recast(double from, double to, const std::vector<Degrees>& degrees, std::size_t powers,
                  ChebyshevSeries::Row* out) const;

 private:
  struct Term {
    Degrees degrees;
    ChebyshevSeries::Row power;
  };

  struct Expansion {
    std::vector<Term> terms;
    double error = 0, tolerance = 0;
  };

  bool expand(const Function& function, double from, double to, double tolerance, Expansion& out);

  Each<std::size_t> nodes_;  // How many, for each. A later piece seldom needs fewer.
  bool varies_;
  Piecewise hardest_;
  std::vector<Expansion> expansions_;  // By piece.
};

}  // namespace fracmort
