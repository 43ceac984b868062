// Whether much of a value rests on a curve that is extended far past its last maturity.
#pragma once

#include "core/pricing/contracts.hpp"

namespace fracmort {

inline constexpr const char* extension_warning =
    "over a tenth of the value is paid beyond twice the curve's last maturity, and rests on its last forward rate; "
    "use a longer curve";

// Much is a tenth. Then a point on the far rates moves the value by a per cent or more.
inline bool is_much(double far_part, double whole) { return far_part > 0.1 * whole; }

// Whether any payment lies that far.
inline bool reaches_far(const Payoff& payoff, const Curve& curve) {
  return curve.last_maturity < infinity && (payoff.horizon() > curve.far_end() || payoff.far_guarantee.weight != 0);
}

// Each payment that depends on the index counts by its size times the survival of the model's trend.
bool rests_on_extension(const Payoff& payoff, const Model& model, const Curve& curve);

}  // namespace fracmort
