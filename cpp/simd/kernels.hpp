// The hot loops, as one table of functions per instruction set.
//
// Only raw pointers and plain aggregates cross this boundary. The linker keeps one copy of each inline function, so
// a container or an Eigen type used on both sides could run AVX code on a CPU that has none.
#pragma once

#include <cstddef>

namespace fracmort::simd {

// Every array's length is a multiple of this, the widest vector.
constexpr std::size_t padding = 8;

// The jump laws. Each has its shape phi in shapes.hpp, and its properties in core/model/jump_families.cpp.
enum class Family { poisson, gamma, tempered_stable };

// A quadrature of phi(w h), where h is `response` times `scale`.
struct Nodes {
  Family family;
  double kappa;
  double scale;
  std::size_t size;
  const double* response;
  const double* weight;
  const double* cosine;    // Two oscillating copies of the weights, which probe the rule's error.
  const double* sine;      // They may alias `weight` where no probe is wanted.
  const double* residual;  // Null, or a change of response to be added by Taylor's formula to second order.
};

// One function summed under the weights and under each probe.
struct Probed {
  double value, cosine, sine;
};

struct RealSums {
  Probed jump;          // phi(h)
  Probed linear;        // response
  double slope;         // phi'(h) direction
  double linear_slope;  // direction
  double curvature;     // -phi''(h) response^2
};

// Row r of a matrix starts at data + r stride. A complex row is a row of real parts, then one of imaginary parts.
struct Rows {
  double* data;
  std::size_t stride;
};

// Rows of `size` entries that are only read. Row r starts at data + r stride.
struct Block {
  const double* data;
  std::size_t stride, rows, size;
};

// The lift's recursion on `padding` paths side by side: a row of states, of increments or of an output has an entry for
// each. `gains` has a row of `count` for each state, and `readings` as many for each output in turn.
struct Recursion {
  const double *gains, *readings;
  std::size_t rank, count, outputs;  // There are one to three outputs.
  const double* increments;
  double *states, *out;  // The latter has `count` rows for each output in turn.
};

constexpr std::size_t factor_count = 6;

struct Kernels {
  // The number of doubles in a vector.
  std::size_t width;

  // response = response_scale y sum over 1 <= k <= terms of table[k] (growth y)^(k - 1), and
  // slope = a response + kernel_scale table[0]. The table's rows have `size` entries.
  void (*series)(const double* table, const double* y, std::size_t size, std::size_t terms, double growth, double a,
                 double response_scale, double kernel_scale, double* response, double* slope);

  RealSums (*real_sums)(const Nodes& nodes, const double* direction);

  // The sums of phi(w h) under the weights and the two probes, as three complex rows, at the `count` points of the
  // complex row `w`. Here `count` need only be a multiple of `width`.
  void (*complex_sums)(const Nodes& nodes, Rows w, std::size_t count, Rows sums);

  // The same at w = start + i n step, with `count` a multiple of `padding`. `scratch` needs four times the nodes' size.
  void (*line_sums)(const Nodes& nodes, double start, double step, std::size_t count, double* scratch, Rows sums);

  // The same along a path of short steps, with no residual. `w` holds the last point and then `count` new ones.
  // `state` is one complex row that carries phi between calls, and is set up here if the last point is real. Each
  // step's error is of order s^10, or s^15 if `precise`, where s is its half length over its distance from the
  // negative real axis.
  void (*march)(const Nodes& nodes, Rows w, std::size_t count, bool precise, Rows state, Rows sums);

  // `terms` holds the complex rows u, e and `factor_count` factors, with `count` a multiple of `width`. A term is the
  // first factor times exp(e + u shift). The sums are the real parts of that of the terms, and of the terms times
  // each other factor. Returns the sum of the terms' absolute values.
  double (*exponential_sums)(Rows terms, std::size_t count, double shift, double* sums);

  // Each row's product with x.
  void (*multiply)(Block block, const double* x, double* out);

  // out = keep out + the sum of the rows, each times its factor. There must be a row.
  void (*combine)(Block block, const double* factors, double keep, double* out);

  // For each step n below `count`: state_l += gains_l[n] increments_n, and out_n = sum of readings_l[n] state_l.
  void (*recur)(const Recursion& work);

  // out[p][i] = the sum over j < length of in[p stride + j] panel[j padding + i], for i below `padding` and p below
  // `paths`, a multiple of it.
  void (*panel_products)(const double* panel, std::size_t length, const double* in, std::size_t stride,
                         std::size_t paths, Rows out);

  // In place.
  void (*exponentials)(double* values, std::size_t count);
};

// The widest set that the CPU has, or the one that the environment variable FRACMORT_ISA names.
const Kernels& kernels();
const char* instruction_set();

// The name of the index-th set that this CPU can run, narrowest first, or null past the last.
const char* usable_instruction_set(std::size_t index);

}  // namespace fracmort::simd
