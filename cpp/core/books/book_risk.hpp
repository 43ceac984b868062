// Scenarios for a book: what it pays up to a horizon, plus what the rest is then worth, both discounted to now.
//
// Each payment's value today is multiplied by its R = exp(r z) / E[exp(r z)]: see shocks.hpp. R is smooth in the date
// of payment, so it is computed at about 45 dates and interpolated by cubics.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/parallel.hpp"
#include "core/books/ledger.hpp"

namespace fracmort {

// Write each scenario's change from today's value, for what is owed and for what is held. Scenarios are drawn under
// P, and values are under the measure of the ledger's valuer. An infinite horizon gives the run-off.
void simulate_book(const Ledger& ledger, double horizon, std::uint64_t seed, std::size_t scenarios,
                   const Execution& execution, double* owed, double* held);

}  // namespace fracmort
