// The legs of an annuity on a member, and perhaps on a dependant.
#pragma once

#include "core/books/benefits/benefit.hpp"
#include "core/books/rows/row.hpp"

namespace fracmort {

// A pension is paid in full while the member lives, and through its guarantee if the member lives to its start. After
// the guarantee, a dependant who has outlived the member gets a share of each payment. A member who dies before the
// start leaves no guarantee, so the dependant is then paid during it too, and even before the start if the row says so.
//
// `inflation` is null if the market has none.
void add_pension_legs(const Row& row, const Curve* inflation, Benefit& pension);

}  // namespace fracmort
