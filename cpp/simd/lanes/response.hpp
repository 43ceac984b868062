// The response of log survival to a jump at each node of a rule, for a vector of elements.
#pragma once

#include "simd/formulas/rates.hpp"
#include "simd/lanes/elementary.hpp"
#include "simd/lanes/lanes.hpp"

namespace fracmort::simd {
namespace {

// Calls use(node, its series at x) for each node. Eight sums stay in registers, and x's vectors share each coefficient.
template <size_t n, class Use>
XSIMD_INLINE void evaluate(const Series& series, size_t nodes, const Pack<n>& x, const Use& use) {
  constexpr size_t together = padding / n;
  for (size_t first = 0; first < nodes; first += together) {
    const double* rows = series.rows + first % padding;
    const double *row = rows + padding * series.starts[first / padding],
                 *end = rows + padding * series.starts[first / padding + 1];
    Pack<n> sums[together];
    for (size_t j = 0; j < together; ++j) sums[j] = row[j];
    while ((row += padding) != end) {
      for (size_t j = 0; j < together; ++j) sums[j] = fma(sums[j], x, row[j]);
    }
    for (size_t j = 0; j < together; ++j) use(first + j, sums[j]);
  }
}

// A function on the nodes: `unit` times the vectors that stand one after another in scratch memory.
struct Profile {
  double* numbers;
  Real unit;

  template <size_t n = 1>
  [[nodiscard]] XSIMD_INLINE Pack<n> at(size_t node) const {
    return Pack<n>::load(numbers + node * width);
  }
};

// The kernel is self-similar, so this works in units of the maturity.
class Response {
 public:
  Response() = default;

  XSIMD_INLINE Response(const Responses& source, const Lanes& lanes) {
    start(source, lanes);
    if (source.given == nullptr) size_ = size_ * power(maturity_, source.order);
  }

  // The same for several vectors, whose powers are taken together.
  static XSIMD_INLINE void make(const Responses& source, const Lanes* lanes, size_t count, Response* out) {
    for (size_t v = 0; v < count; ++v) out[v].start(source, lanes[v]);
    if (source.given != nullptr) return;
    size_t v = 0;
    for (; v + chains <= count; v += chains) {
      Reals maturities;
      for (size_t i = 0; i < chains; ++i) maturities.part[i] = out[v + i].maturity_.part[0];
      const Reals powers = power(maturities, source.order);
      for (size_t i = 0; i < chains; ++i) out[v + i].size_ = out[v + i].size_ * powers[i];
    }
    for (; v < count; ++v) out[v].size_ = out[v].size_ * power(out[v].maturity_, source.order);
  }

  // h, for n vectors, whose shares of the scratch memory follow one another.
  template <size_t n>
  static XSIMD_INLINE void values(const Response* responses, double* scratch, Profile* out) {
    const Responses& source = *responses->source_;
    BasicRates<Pack<n>> rates;
    Pack<n> scale;
    for (size_t v = 0; v < n; ++v) {
      const Response& one = responses[v];
      rates.a.part[v] = one.rates().a.part[0];
      rates.b.part[v] = one.rates().b.part[0];
      scale.part[v] = one.scale_.part[0];
      out[v] = {scratch + v * source.size * width, one.size_ * one.maturity_};
    }
    const auto cell = [scratch, size = source.size](size_t v, size_t node) {
      return scratch + (v * size + node) * width;
    };
    const auto put = [&](size_t node, const Pack<n>& g) FRACMORT_FLATTEN {
      for (size_t v = 0; v < n; ++v) g[v].store(cell(v, node));
    };
    if (source.given != nullptr) {
      for (size_t j = 0; j < source.size; ++j) put(j, source.given[j]);
      return;
    }
    evaluate(source.aged, source.size, rates.relative(), put);
    if (!any(rates.b > 0)) return;
    const auto weights = rates.response_weights(scale);
    evaluate(source.weighted, source.size, rates.b, [&](size_t node, const Pack<n>& weighted) FRACMORT_FLATTEN {
      Pack<n> aged;
      for (size_t v = 0; v < n; ++v) aged.part[v] = load(cell(v, node)).part[0];
      put(node, fma(weights.aged, aged, weights.weighted * weighted));
    });
  }

  XSIMD_INLINE Profile values(double* scratch) const {
    Profile h;
    values<1>(this, scratch, &h);
    return h;
  }

  // The same, if the scratch memory holds those of an earlier vector. Ratings of one life differ only in their size.
  XSIMD_INLINE Profile values_after(const Response& earlier, double* scratch) const {
    const bool is_alike = all(a_ == earlier.a_ && b_ == earlier.b_ && maturity_ == earlier.maturity_);
    return is_alike ? Profile{scratch, size_ * maturity_} : values(scratch);
  }

  // Its derivative by the maturity.
  Profile slopes(double* scratch) const {
    const Responses& source = *source_;
    if (source.given != nullptr) {
      for (size_t j = 0; j < source.size; ++j) Real(source.given_slope[j]).store(scratch + j * width);
    } else {
      evaluate(source.aged, source.size, rates().relative(), [&, rates = rates()](size_t node, Real aged) {
        rates.response_slope(scale_, source.kernel[node], aged).store(scratch + node * width);
      });
    }
    return {scratch, size_};
  }

  // An upper bound on the mean of those slopes, given that of h. The mean of K / T^d is at most 1, as its square's is.
  [[nodiscard]] XSIMD_INLINE Real slope_bound(Real mean) const {
    return source_->given != nullptr ? infinity : fma(size_, scale_, a_ * mean);
  }

 private:
  XSIMD_INLINE void start(const Responses& source, const Lanes& lanes) {
    source_ = &source;
    size_ = lanes(source.loading);
    maturity_ = source.given == nullptr ? lanes(source.maturity) : 1;
    a_ = lanes(source.a);
    b_ = lanes(source.b);
    scale_ = source.given == nullptr ? rates().shock_scale(1) : 1;
  }

  [[nodiscard]] XSIMD_INLINE BasicRates<Real> rates() const { return {a_ * maturity_, b_ * maturity_}; }

  const Responses* source_;
  Real size_, maturity_, a_, b_, scale_;
};

inline void write_response(const Responses& source, Element element, double* scratch, double* values) {
  const Profile h = Response(source, Lanes({&element, 1}, 0)).values(scratch);
  for (size_t j = 0; j < source.size; ++j) values[j] = first_lane(h.unit * h.at(j));
}

}  // namespace
}  // namespace fracmort::simd
