// What a formula may do with its number type, here for a double. simd/lanes has the same for vectors.
//
// A formula takes a branch only to save work: `if (any(case)) x = select(case, ..., x)`. So a lane's result does not
// depend on the other lanes.
#pragma once

#include <cmath>

// For a step whose vectors must stay in registers.
#ifdef __GNUC__
#define FRACMORT_INLINE inline __attribute__((always_inline))
#else
#define FRACMORT_INLINE inline
#endif

namespace fracmort::simd {

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

inline bool any(bool condition) { return condition; }
inline bool all(bool condition) { return condition; }
inline double select(bool condition, double then, double otherwise) { return condition ? then : otherwise; }
inline double min(double a, double b) { return a < b ? a : b; }
inline double max(double a, double b) { return a > b ? a : b; }
inline double fma(double a, double b, double c) { return a * b + c; }  // std::fma is slow on a CPU without it.
inline double exp_m1(double x) { return std::expm1(x); }
inline double log_1p(double x) { return std::log1p(x); }
inline double power(double x, double order) { return std::pow(x, order); }
inline double sine(double x) { return std::sin(x); }
inline double cosine(double x) { return std::cos(x); }

// Functions that only make tables at compile time.
constexpr double factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }

struct InverseFactorials {
  static constexpr int size = 170;  // The next factorial is near overflow.

  constexpr InverseFactorials() {
    for (int n = 0; n < size; ++n) of[n] = 1 / factorial(n);
  }

  double of[size]{};
};

inline constexpr InverseFactorials inverse_factorials;

}  // namespace fracmort::simd
