// Each jump law's shape phi: log E[exp(-z X_1)] = -activity phi(z / rate), with phi(0) = 0 and phi'(0) = 1.
#pragma once

#include <cstdlib>

#include "simd/block.hpp"
#include "simd/lanes/elementary.hpp"

namespace fracmort::simd {
namespace {

// phi and its first two derivatives. The compiler drops those that a caller leaves unused.
template <class Number>
struct Phi {
  Number value, first, second;
};

// A law may claim a faster route, by setting the flag of a form that it has. One with a branch cut needs `power_slope`.
struct AnyShape {
  static constexpr bool unit_jumps = false;   // phi' = e^-z
  static constexpr bool power_slope = false;  // phi' = (1 + z)^(kappa - 1)
  static constexpr bool zero_kappa = false;   // That power is always -1.

  // How far from the real axis phi stays tame as a function of log z, and up to which z it may make a rule err.
  static constexpr double tame_strip = pi, last_knee = 1;

  Real kappa;
};

struct PoissonShape : AnyShape {  // 1 - e^-z
  static constexpr bool unit_jumps = true;

  // It is bounded up to pi / 2, but oscillates too much near that edge for a sharp bound. A rule's error on e^-z comes
  // from about z = 2 pi / step, where the nodes are sparser than at 1.
  static constexpr double tame_strip = pi / 3, last_knee = 6;

  template <class Number>
  XSIMD_INLINE Phi<Number> operator()(const Number& z) const {
    const Number fall = exp_m1(-z), first = 1 + fall;
    return {-fall, first, -first};
  }
};

struct GammaShape : AnyShape {  // log(1 + z)
  static constexpr bool power_slope = true, zero_kappa = true;

  template <class Number>
  XSIMD_INLINE Phi<Number> operator()(const Number& z) const {
    const Number first = reciprocal(1 + z);
    return {log_1p(z), first, -(first * first)};
  }
};

struct TemperedStableShape : AnyShape {  // ((1 + z)^kappa - 1) / kappa
  static constexpr bool power_slope = true;

  Real inverse_kappa = 1 / kappa;

  template <class Number>
  XSIMD_INLINE Phi<Number> operator()(const Number& z) const {
    const Number rise = exp_m1(kappa * log_1p(z)), inverse = reciprocal(1 + z), first = (1 + rise) * inverse;
    return {inverse_kappa * rise, first, (kappa - 1) * (first * inverse)};
  }
};

template <class Shape>
struct ShapeOf {
  using Type = Shape;
};

// Call `use` with the `ShapeOf` a family.
template <class Use>
XSIMD_INLINE auto with_shape(Family family, const Use& use) {
  switch (family) {
    case Family::poisson:
      return use(ShapeOf<PoissonShape>{});
    case Family::gamma:
      return use(ShapeOf<GammaShape>{});
    case Family::tempered_stable:
      return use(ShapeOf<TemperedStableShape>{});
  }
  std::abort();  // The core refuses any other number first.
}

}  // namespace
}  // namespace fracmort::simd
