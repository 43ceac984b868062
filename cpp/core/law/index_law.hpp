// The law of the log survival index at one maturity, with its jump integral on fixed nodes:
//
//     Y = y0 + s Z - integral of h dX,
//     log E[e^(w Y)] = w y0 + (s w)^2 / 2 - jump_mass (sum over nodes of weight phi(w h / rate)).
//
// y0 is the path with no jump and no noise. Since the weights are positive, this is itself a probability law, near
// the true one: inverting its transform accurately does not magnify the quadrature's error.
#pragma once

#include <complex>

#include "core/base/numbers.hpp"
#include "core/model/jumps.hpp"

namespace fracmort {

// log E[e^(w Y)] - w y0 at a real w, with its derivatives by w.
struct Exponent {
  double value, slope, curvature;
  simd::Probed linear;  // The nodes' sum of h.
};

struct IndexLaw {
  double jump_free_log_survival = 0;  // y0
  double jump_free_error = 0;         // The error of y0 that does not come from these nodes.
  double variance = 0;                // s^2
  double jump_mass = 0;     // The subordinator's activity times the interval's length; 0 if there are no jumps.
  double compensator = 0;   // The multiple of the nodes' sum of h that y0 contains, over `jump_mass`.
  simd::Nodes nodes{};      // A view: its arrays belong to whoever built the law.
  double min_response = 0;  // The least h if that is negative, as a truncated kernel's can be.

  // Whether jumps can raise Y, or a correction makes this a signed measure.
  [[nodiscard]] bool irregular() const { return min_response < 0 || nodes.residual != nullptr; }

  [[nodiscard]] const FamilyProperties& family() const { return properties_of(nodes.family); }

  // Where w h is negative, the transform is finite only while its size is below this.
  [[nodiscard]] double moment_limit() const { return family().has_branch_cut ? 1 / nodes.scale : infinity; }

  [[nodiscard]] Exponent exponent(double w) const;
  [[nodiscard]] std::complex<double> exponent(std::complex<double> w) const;
};

}  // namespace fracmort
