// Compiled once per instruction set; FRACMORT_TABLE names the only symbol that it exports.
#include "simd/kernels.hpp"

#include "simd/elementary.hpp"
#include "simd/linear.hpp"
#include "simd/products.hpp"

namespace fracmort::simd {
namespace {

using std::size_t;

XSIMD_INLINE Complex load(Rows rows, size_t row, size_t at) {
  const double* re = rows.data + 2 * row * rows.stride + at;
  return {load(re), load(re + rows.stride)};
}

XSIMD_INLINE void store(Complex value, Rows rows, size_t row, size_t at) {
  double* re = rows.data + 2 * row * rows.stride + at;
  value.re.store_unaligned(re);
  value.im.store_unaligned(re + rows.stride);
}

// phi and its first two derivatives. The compiler drops those that a caller leaves unused.
template <class Number>
struct Shape {
  Number value, first, second;
};

template <Family family, class Number>
XSIMD_INLINE Shape<Number> shape(Number z, double kappa) {
  const Real one(1.0);
  if constexpr (family == Family::poisson) {
    const Number fall = exp_m1(-z);
    return {-fall, one + fall, -(one + fall)};
  } else if constexpr (family == Family::gamma) {
    const Number first = reciprocal(one + z);
    return {log_1p(z), first, -(first * first)};
  } else {
    const Number rise = exp_m1(Real(kappa) * log_1p(z)), inverse = reciprocal(one + z), first = (one + rise) * inverse;
    return {Real(1 / kappa) * rise, first, Real(kappa - 1) * (first * inverse)};
  }
}

template <class Number>
XSIMD_INLINE Number corrected(const Shape<Number>& phi, Number change) {
  return phi.value + change * (phi.first + Real(0.5) * (change * phi.second));
}

template <class Number>
struct ProbedSum {
  Number value{}, cosine{}, sine{};

  XSIMD_INLINE void add(Number term, Real weight, Real cosine_weight, Real sine_weight) {
    value = value + weight * term;
    cosine = cosine + cosine_weight * term;
    sine = sine + sine_weight * term;
  }
};

XSIMD_INLINE Probed total(const ProbedSum<Real>& sum) {
  return {reduce_add(sum.value), reduce_add(sum.cosine), reduce_add(sum.sine)};
}

// Horner's rule on `block` vectors at once, which hides the latency of each step.
template <size_t block>
XSIMD_INLINE void horner(const double* table, const double* y, size_t stride, size_t terms, double growth,
                         double* out) {
  Real z[block], sum[block];
  for (size_t b = 0; b < block; ++b) {
    z[b] = growth * load(y + b * width);
    sum[b] = load(table + terms * stride + b * width);
  }
  for (size_t k = terms - 1; k > 0; --k) {
    for (size_t b = 0; b < block; ++b) sum[b] = fma(sum[b], z[b], load(table + k * stride + b * width));
  }
  for (size_t b = 0; b < block; ++b) sum[b].store_unaligned(out + b * width);
}

void series(const double* table, const double* y, size_t size, size_t terms, double growth, double a,
            double exposure_scale, double kernel_scale, double* exposure, double* slope) {
  size_t j = 0;
  for (; j + 4 * width <= size; j += 4 * width) horner<4>(table + j, y + j, size, terms, growth, exposure + j);
  for (; j < size; j += width) horner<1>(table + j, y + j, size, terms, growth, exposure + j);
  for (j = 0; j < size; j += width) {
    const Real h = exposure_scale * load(y + j) * load(exposure + j);
    h.store_unaligned(exposure + j);
    (a * h + kernel_scale * load(table + j)).store_unaligned(slope + j);
  }
}

template <Family family, bool correct>
struct Sums {
  static RealSums real(const Nodes& nodes, const double* direction) {
    ProbedSum<Real> jump, linear;
    Real slope(0.0), linear_slope(0.0), curvature(0.0);
    for (size_t j = 0; j < nodes.size; j += width) {
      const Real h = load(nodes.exposure + j);
      const Shape<Real> phi = shape<family>(nodes.scale * h, nodes.kappa);
      const Real weight = load(nodes.weight + j), cosine = load(nodes.cosine + j), sine = load(nodes.sine + j);
      if constexpr (correct) {
        jump.add(corrected(phi, nodes.scale * load(nodes.residual + j)), weight, cosine, sine);
      } else {
        jump.add(phi.value, weight, cosine, sine);
      }
      linear.add(h, weight, cosine, sine);
      const Real along = weight * load(direction + j);
      slope += along * phi.first;
      linear_slope += along;
      curvature -= (weight * h) * (h * phi.second);
    }
    return {total(jump), total(linear), reduce_add(slope), reduce_add(linear_slope), reduce_add(curvature)};
  }

  static void complex(const Nodes& nodes, Rows w, size_t count, Rows sums) {
    for (size_t p = 0; p < count; p += width) {
      const Complex point = Real(nodes.scale) * load(w, 0, p);
      ProbedSum<Complex> sum;
      for (size_t j = 0; j < nodes.size; ++j) {
        const Shape<Complex> phi = shape<family>(Real(nodes.exposure[j]) * point, nodes.kappa);
        Complex term = phi.value;
        if constexpr (correct) term = corrected(phi, Real(nodes.residual[j]) * point);
        sum.add(term, Real(nodes.weight[j]), Real(nodes.cosine[j]), Real(nodes.sine[j]));
      }
      store(sum.value, sums, 0, p);
      store(sum.cosine, sums, 1, p);
      store(sum.sine, sums, 2, p);
    }
  }
};

// Call `use` with the instance of Sums that the nodes ask for.
template <class Use>
auto specialise(const Nodes& nodes, Use use) {
  const bool correct = nodes.residual != nullptr;
  switch (nodes.family) {
    case Family::poisson:
      return correct ? use(Sums<Family::poisson, true>{}) : use(Sums<Family::poisson, false>{});
    case Family::gamma:
      return correct ? use(Sums<Family::gamma, true>{}) : use(Sums<Family::gamma, false>{});
    default:
      return correct ? use(Sums<Family::tempered_stable, true>{}) : use(Sums<Family::tempered_stable, false>{});
  }
}

RealSums real_sums(const Nodes& nodes, const double* direction) {
  return specialise(nodes, [&](auto sums) { return sums.real(nodes, direction); });
}

void complex_sums(const Nodes& nodes, Rows w, size_t count, Rows out) {
  specialise(nodes, [&](auto sums) { sums.complex(nodes, w, count, out); });
}

// With r = expm1(-w h), one step up the line is r += (1 + r) expm1(-i step h): no exponential in the inner loop.
void poisson_line(const Nodes& nodes, double start, double step, size_t count, Rows scratch, Rows sums) {
  for (size_t j = 0; j < nodes.size; j += width) {
    const Real h = nodes.scale * load(nodes.exposure + j);
    store({exp_m1(-start * h), Real(0.0)}, scratch, 0, j);
    store(turn_m1(-step * h), scratch, 1, j);
  }
  for (size_t n = 0; n < count; ++n) {
    ProbedSum<Complex> sum;
    for (size_t j = 0; j < nodes.size; j += width) {
      const Complex fall = load(scratch, 0, j);
      sum.add(fall, load(nodes.weight + j), load(nodes.cosine + j), load(nodes.sine + j));
      store(fall + (Real(1.0) + fall) * load(scratch, 1, j), scratch, 0, j);
    }
    const Real parts[] = {sum.value.re, sum.value.im, sum.cosine.re, sum.cosine.im, sum.sine.re, sum.sine.im};
    for (size_t row = 0; row < 6; ++row) sums.data[row * sums.stride + n] = -reduce_add(parts[row]);
  }
}

double exponential_sums(Rows terms, size_t count, double shift, double* sums) {
  Real partial[factor_count] = {}, magnitude(0.0);
  for (size_t p = 0; p < count; p += width) {
    const Complex power = exp(load(terms, 1, p) + Real(shift) * load(terms, 0, p));
    for (size_t f = 0; f < factor_count; ++f) {
      const Complex term = load(terms, 2 + f, p) * power;
      partial[f] += term.re;
      if (f == 0) magnitude += abs(term.re) + abs(term.im);
    }
  }
  for (size_t f = 0; f < factor_count; ++f) sums[f] = reduce_add(partial[f]);
  return reduce_add(magnitude);
}

}  // namespace

extern const Kernels FRACMORT_TABLE{width,    series,  real_sums, complex_sums,   poisson_line, exponential_sums,
                                    multiply, combine, recur,     panel_products, exponentials};

}  // namespace fracmort::simd
