// What the block routines are given. A lane of a vector is an element, and its numbers come in columns.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fracmort::simd {

// Every array of nodes or points has a length that is a multiple of this, the widest vector.
constexpr std::size_t padding = 8;

// The most elements in a block. It spreads the cost of a call thinly, and a block's columns stay in the first cache.
constexpr std::size_t block_size = 128;

// The jump laws. Each has its shape phi in lanes/shapes.hpp, and its properties in core/model/jump_families.cpp.
enum class Family { poisson, gamma, tempered_stable };

// Element i has data[i step]. The step is 1, or 0 if all have the same.
template <class Value>
struct Each {
  const Value* data;
  std::size_t step;

  const Value& operator[](std::size_t i) const { return data[i * step]; }  // Not for vector code: see kernels.hpp.
};

using Column = Each<double>;

// Some of a block's elements.
using Element = std::uint16_t;
struct Elements {
  const Element* index;
  std::size_t count;
  bool increasing = false;  // If so, neighbours are read as one vector.
};

// A `LogTerm` for each element.
struct LogTerms {
  alignas(padding * sizeof(double)) double value[block_size];
  double slope[block_size], quadrature[block_size], size[block_size];
};

// What is wanted of a term's slope. For `sign`, an upper bound may stand in for it if that is negative. Only if it
// is `checked` does the term's error cover the slope too.
enum class Slope { none, sign, exact, checked };

struct GaussianColumns {
  Column a, b, diffusion, passing;
};

// Over `span` years from the time `from`:
//
//     variance_share (the Gaussian part's variance) - intensity A - gamma (its drift).
struct ClosedForms {
  GaussianColumns gaussian;
  double from;
  Column span, intensity, gamma;
  double variance_share;
};

// The covariance of two Gaussian parts, where the second's span runs to a later end.
struct Covariances {
  GaussianColumns first, second;
  double from;
  Column span, second_span;
};

// A power series at each node. Those of a group of `padding` nodes stand side by side, with the highest power first,
// from row starts[group] up to row starts[group + 1].
struct Series {
  const double* rows;
  const std::size_t* starts;
};

// The response h = loading g of log survival to a jump, on the nodes of a rule. See core/model/kernel.hpp.
struct Responses {
  std::size_t size;
  const double *weight, *cosine, *sine;  // The last two are oscillating copies, which probe the rule's error.
  double before, after;                  // The integrals of h beyond the rule's ends, over h at the end nodes.
  Column loading;

  // Either g and dg/dt are given, the same for all elements,
  const double *given, *given_slope;

  // or that is null, and the rule covers a whole life, from 0 to the maturity T.
  Column a, b, maturity;
  double order;           // d
  const double* kernel;   // K / T^d
  Series aged, weighted;  // G_c and R over T^(d + 1), in powers of c T and of b T.
  double series_error;    // Their relative error, if it is above rounding.
};

// Subordinators with  log E[exp(-z X_1)] = -activity phi(scale z).
struct JumpColumns {
  Column activity, scale;
};

// Jumps over `span` years, less their compensator.
struct CompensatedJumps {
  Family family;
  Column kappa;
  JumpColumns law;
  Column compensator, span;
};

// With C(h) = log E[exp(-integral of h (dX - compensator dv))], and a second response k:
enum class Cumulant {
  plain,       // C(h)
  tilt,        // C(h), less the same under another law
  difference,  // C(h - k)
  dependence,  // C(h + k) - C(h) - C(k)
};

struct Cumulants {
  Cumulant kind;
  CompensatedJumps jumps;
  JumpColumns other_law;
  Responses responses, second;
  Slope slope;
  double weight;     // With which the result is added. It must be positive for `Slope::sign`.
  Column tolerance;  // On the quadrature's error.
  bool estimated;    // If not, that error is given as infinite.
};

// Calls or digitals under the law of  centre + s Z - integral of h (dX - compensator dv).  See core/law/fourier.hpp.
struct Options {
  CompensatedJumps jumps;
  Responses responses;
  double pole;
  Column centre, variance, log_strike;
  Column tolerance;  // On the contour's step. Its truncation and its series may each add `extra_share` of that.

  static constexpr double extra_share = 0.125;
};

// For each option, where its contour crosses the real axis. None of it but `bound` depends on the strike otherwise.
struct Crossings {
  alignas(padding * sizeof(double)) double u[block_size];
  double drift[block_size];         // What the compensator adds to the centre, to give y0.
  double drift_error[block_size];   // By the quadrature.
  double exponent[block_size];      // log E[e^(w Y)] - w y0
  double error[block_size];         // Of that, by the quadrature.
  double slope[block_size];         // Of the log of the integrand, without the shift.
  double curvature[block_size];     // Of the exponent.
  double widest_shift[block_size];  // That of the lowest strike that crosses here.
  double bound[block_size];         // The value if it is negligible, and the rest is then not set. Otherwise infinity.
};

// Contour c serves the options from options[starts[c]] up to options[starts[c + 1]].
struct Contours {
  const Element *options, *starts;
  std::size_t count;
};

// Each option's value, its derivative by y0, the error that more nodes would remove, and that which they would not.
struct Inversions {
  alignas(padding * sizeof(double)) double value[block_size];
  double slope[block_size], node_error[block_size], irreducible_error[block_size];
};

// Bounds on a contour's points, and on the terms of its series. Memory is set aside for so many.
constexpr std::size_t most_points = 160, most_terms = 160;

// The vectors whose responses are held at once.
constexpr std::size_t staged_vectors = 8;

// The doubles of aligned scratch memory that a block routine needs, for a rule with so many nodes.
constexpr std::size_t scratch_size(std::size_t nodes) {
  return padding * ((staged_vectors + 1) * nodes + 3 * (most_terms + 1) + 14 * most_points);
}

// Those that `write_response` and `line_sums` need. Their rules can be far larger.
constexpr std::size_t line_scratch_size(std::size_t nodes) { return padding * nodes; }

}  // namespace fracmort::simd
