// Sums for one law that has many nodes or many points, so that those fill the lanes: a grid's, or one on a vertical
// line.
#pragma once

#include "simd/kernels.hpp"
#include "simd/lanes/cumulant_error.hpp"
#include "simd/lanes/shapes.hpp"

namespace fracmort::simd {
namespace {

template <size_t n = 1>
XSIMD_INLINE Complex<n> load(Rows rows, size_t row, size_t at) {
  const double* re = rows.data + 2 * row * rows.stride + at;
  return {Pack<n>::load(re), Pack<n>::load(re + rows.stride)};
}

template <size_t n>
XSIMD_INLINE void store(const Complex<n>& value, Rows rows, size_t row, size_t at) {
  double* re = rows.data + 2 * row * rows.stride + at;
  value.re.store(re);
  value.im.store(re + rows.stride);
}

template <class Number>
XSIMD_INLINE Number corrected(const Phi<Number>& phi, const Number& change) {
  return phi.value + change * fma(0.5, change * phi.second, phi.first);
}

template <class Shape, bool correct>
struct Sums {
  static RealSums real(const Nodes& nodes) {
    const Shape shape{{nodes.kappa}};
    Probes linear;
    Real jump = 0, slope = 0, curvature = 0;
    for (size_t j = 0; j < nodes.size; j += width) {
      const Real h = load(nodes.response + j), weight = load(nodes.weight + j), along = weight * h;
      const Phi<Real> phi = shape(nodes.scale * h);
      jump = fma(weight, correct ? corrected(phi, nodes.scale * load(nodes.residual + j)) : phi.value, jump);
      linear.add(h, weight, load(nodes.cosine + j), load(nodes.sine + j));
      slope = fma(along, phi.first, slope);
      curvature = fnma(along, h * phi.second, curvature);
    }
    const Probed probed{sum_of_lanes(linear.value), sum_of_lanes(linear.cosine), sum_of_lanes(linear.sine)};
    return {sum_of_lanes(jump), probed, sum_of_lanes(slope), sum_of_lanes(curvature)};
  }

  FRACMORT_FLATTEN static MeanSums mean(const Nodes& nodes) {
    const Shape shape{{nodes.kappa}};
    Real jump = 0, linear = 0, least = 0;
    for_each_run(nodes.size, [&](size_t j, auto run) FRACMORT_FLATTEN {
      using Numbers = decltype(run);
      const Numbers h = Numbers::load(nodes.response + j), residual = correct ? Numbers::load(nodes.residual + j) : 0;
      const Phi<Numbers> phi = shape(nodes.scale * h);
      const Numbers terms = correct ? corrected(phi, nodes.scale * residual) : phi.value,
                    whole = correct ? h + residual : h;
      for (size_t i = 0; i < Numbers::parts; ++i) {
        const Real weight = load(nodes.weight + j + i * width);
        jump = fma(weight, terms[i], jump);
        linear = fma(weight, whole[i], linear);
        least = min(h[i], least);
      }
    });
    return {sum_of_lanes(jump), sum_of_lanes(linear), -largest_lane(-least)};
  }

  static void complex(const Nodes& nodes, Rows w, size_t count, Rows sums) {
    const Shape shape{{nodes.kappa}};
    for (size_t p = 0; p < count; p += width) {
      const Complex<1> point = nodes.scale * load(w, 0, p);
      ProbedSum<Complex<1>> sum;
      for (size_t j = 0; j < nodes.size; j += chains) {
        const Complex<chains> points{point.re, point.im};
        const Phi<Complex<chains>> phi = shape(Reals::spread(nodes.response + j) * points);
        const Complex<chains> term = correct ? corrected(phi, Reals::spread(nodes.residual + j) * points) : phi.value;
        for (size_t i = 0; i < chains; ++i)
          sum.add(term[i], nodes.weight[j + i], nodes.cosine[j + i], nodes.sine[j + i]);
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
  return with_shape(nodes.family, [&](auto shape) {
    using Shape = typename decltype(shape)::Type;
    return nodes.residual != nullptr ? use(Sums<Shape, true>{}) : use(Sums<Shape, false>{});
  });
}

inline RealSums real_sums(const Nodes& nodes) {
  return specialise(nodes, [&](auto sums) { return sums.real(nodes); });
}

inline MeanSums mean_sums(const Nodes& nodes) {
  return specialise(nodes, [&](auto sums) { return sums.mean(nodes); });
}

inline void complex_sums(const Nodes& nodes, Rows w, size_t count, Rows out) {
  specialise(nodes, [&](auto sums) { sums.complex(nodes, w, count, out); });
}

// For jumps of one size, a step up the line is phi += (phi - 1) expm1(-i step h): no exponential in the inner loop.
template <bool probed>
FRACMORT_FLATTEN void unit_jump_line(const Nodes& nodes, double start, double step, size_t count, Rows scratch,
                                     Rows sums) {
  for_each_run(nodes.size, [&](size_t j, auto run) FRACMORT_FLATTEN {
    using Numbers = decltype(run);
    const Numbers h = nodes.scale * Numbers::load(nodes.response + j);
    store(Complex<Numbers::parts>{-exp_m1(-start * h), 0}, scratch, 0, j);
    store(turn_m1(-step * h), scratch, 1, j);
  });
  const double *weight = nodes.weight, *cosine = nodes.cosine, *sine = nodes.sine;
  // Adding up one vector's lanes takes longer than a point's nodes do, so `width` points' lanes are added at once.
  constexpr size_t rows = probed ? 6 : 2;
  for (size_t n = 0, size = nodes.size; n < count; n += width) {
    Real parts[rows][width];
    for (size_t p = 0; p < width; p += 2) {  // Two points a pass. More would not fit in sixteen registers.
      ProbedSum<Complex<1>> first, second;
      for (size_t j = 0; j < size; j += width) {
        Complex<1> phi = load(scratch, 0, j);
        const Complex<1> turn = load(scratch, 1, j);
        const auto take = [&](ProbedSum<Complex<1>>& sum) {
          sum.add(phi, load(weight + j), load(cosine + j), load(sine + j));
          const Real rest = phi.re - 1;
          phi = {fnma(phi.im, turn.im, fma(rest, turn.re, phi.re)), fma(phi.im, turn.re, fma(rest, turn.im, phi.im))};
        };
        take(first);
        take(second);
        store(phi, scratch, 0, j);
      }
      const auto keep = [&](size_t row, const Complex<1>& one, const Complex<1>& next) {
        parts[row][p] = one.re, parts[row][p + 1] = next.re;
        parts[row + 1][p] = one.im, parts[row + 1][p + 1] = next.im;
      };
      keep(0, first.value, second.value);
      if constexpr (probed) keep(2, first.cosine, second.cosine), keep(4, first.sine, second.sine);
    }
    for (size_t row = 0; row < 6; ++row)
      (row < rows ? sums_of_lanes(parts[row]) : Real(0)).store(sums.data + row * sums.stride + n);
  }
}

inline void line_sums(const Nodes& nodes, double start, double step, size_t count, double* scratch, Rows sums) {
  const bool unit_jumps = with_shape(nodes.family, [](auto shape) { return decltype(shape)::Type::unit_jumps; });
  if (nodes.residual == nullptr && unit_jumps) {
    const auto line = nodes.cosine == nodes.sine ? unit_jump_line<false> : unit_jump_line<true>;
    return line(nodes, start, step, count, {scratch, nodes.size}, sums);
  }
  for (size_t first = 0; first < count; first += padding) {
    double w[2 * padding];
    for (size_t p = 0; p < padding; ++p) {
      w[p] = start;
      w[padding + p] = step * static_cast<double>(first + p);
    }
    complex_sums(nodes, {w, padding}, padding, {sums.data + first, sums.stride});
  }
}

inline double exponential_sums(Rows terms, size_t count, double shift, double* sums) {
  Real partial[factor_count] = {}, magnitude = 0;
  for (size_t p = 0; p < count; p += width) {
    const Complex<1> term = load(terms, 2, p) * exp(fma(shift, load(terms, 0, p), load(terms, 1, p)));
    partial[0] += term.re;
    magnitude += abs(term.re) + abs(term.im);
    for (size_t f = 1; f < factor_count; ++f) partial[f] += real_product(load(terms, 2 + f, p), term);
  }
  for (size_t f = 0; f < factor_count; ++f) sums[f] = sum_of_lanes(partial[f]);
  return sum_of_lanes(magnitude);
}

}  // namespace
}  // namespace fracmort::simd
