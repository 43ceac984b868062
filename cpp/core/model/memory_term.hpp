// What a shock before t adds to the fall in log survival from t to T, given the intensity at t:
//
//     g(T, v) - g(t, v) - A(T - t) dg/dt(t, v),
//
// its whole effect less what that intensity already shows.
#pragma once

#include "core/base/numbers.hpp"
#include "core/model/kernel.hpp"
#include "simd/formulas/gompertz.hpp"

namespace fracmort {

// From the responses at T and at t, and the ageing between them.
inline LogTerm memory_term(const PointResponse& now, const PointResponse& then, const Gompertz& ageing) {
  return LogTerm::exact(now.response, now.intensity) - LogTerm::exact(then.response) -
         then.intensity * LogTerm::exact(ageing.cumulative(), ageing.growth());
}

}  // namespace fracmort
