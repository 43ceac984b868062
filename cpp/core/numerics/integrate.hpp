// Adaptive integration in time, by nested Clenshaw-Curtis rules of 9 and 17 points.
//
// The integrand must be smooth inside the interval, so split at its kinks. The rules include the ends: one that did
// not could miss a survival curve that collapses before its first node, and report no error. For the weights see
// Waldvogel, "Fast construction of the Fejer and Clenshaw-Curtis quadrature rules" (2006), as in Chebfun.
#pragma once

#include "core/numerics/block_function.hpp"

namespace fracmort {

// `tolerance` is per unit of length. The integrand's own errors are added to the result's.
Estimate integrate(const BlockFunction& integrand, double from, double to, double tolerance);

}  // namespace fracmort
