// The error budget of a call or a probability, in shares of its tolerance:
//
//                                          on the hyperbola      on a line
//     the centre of the law                0.031                 0.031
//     the nodes of the jump integral       0.4                   0.4
//     the contour's step                   0.45                  0.063
//     its truncation, and its series       0.113                 0.4
//     in all                               0.994                 0.894
//
// Rounding comes on top, and is reported. Where it is the larger, nothing is refined far below it. A value that is
// provably negligible is returned as 0, and spends none of the above.
#pragma once

#include "core/law/bent_contour.hpp"

namespace fracmort::budget {

constexpr double centre = 1.0 / 32, nodes = 0.4;
constexpr double hyperbola = 0.45, line_step = 1.0 / 16, line_truncation = 0.4;
static_assert(centre + nodes + hyperbola * (1 + BentContours::extra_share) <= 1);
static_assert(centre + nodes + line_step + line_truncation <= 1);

constexpr double above_rounding = 4;  // An error within this multiple of the rounding cannot be told from it.
constexpr double change_margin = 2;   // A level has only 4/3 or 3/2 the nodes of the last, so a change can understate.

}  // namespace fracmort::budget
