// What the two routes of Fourier inversion share.
//
// At a log strike k, a call is E[(e^Y - e^k)^+] and a digital is the probability that Y > k. Each is the integral of
//
//     E[e^(w Y)] e^((p - w) k) / q(w) dw / (2 pi i),      call: p = 1, q = w (w - 1);   digital: p = 0, q = w,
//
// upwards along a contour that passes to the right of the last pole p. Points are held as u = w - p.
#pragma once

#include <complex>

#include "core/law/index_law.hpp"

namespace fracmort {

enum class Payout { call, digital };

inline double last_pole(Payout payout) { return payout == Payout::call ? 1 : 0; }

// 1 / q.
inline std::complex<double> pole_factor(Payout payout, std::complex<double> u) {
  const double x = u.real(), y = u.imag();
  const std::complex<double> q = payout == Payout::call ? std::complex(x * (x + 1) - y * y, (2 * x + 1) * y) : u;
  return std::conj(q) * (1 / std::norm(q));
}

// An inverted value.
struct Tail {
  double value = 0;
  double slope = 0;              // Its derivative by y0; for a digital, the density.
  double node_error = 0;         // The error that more nodes for the jump integral would remove.
  double irreducible_error = 0;  // The error that nothing would.
  double truncation_error = 0;   // The error that more points on a vertical line would remove.

  [[nodiscard]] double error() const { return node_error + irreducible_error + truncation_error; }
};

// How a law's transform is inverted.
enum class Inversion {
  black,      // Black's formula, if it has no jumps.
  hyperbola,  // On a contour that bends around the transform's branch cut, which needs a regular law.
  line        // On a vertical line, which serves any law but takes the most points.
};

inline Inversion inversion_for(const FamilyProperties& family, bool has_jumps, bool is_irregular = false) {
  if (!has_jumps) return Inversion::black;
  return family.has_branch_cut && !is_irregular ? Inversion::hyperbola : Inversion::line;
}

// The value if there were no jumps: Black's formula. Where no response is negative it is an upper bound.
Tail without_jumps(const IndexLaw& law, Payout payout, double log_strike);

}  // namespace fracmort
