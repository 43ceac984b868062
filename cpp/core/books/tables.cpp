#include "core/books/tables.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

// From the values at the nodes of so many pieces.
template <class Value>
std::vector<Slots> fitted_slots(std::size_t pieces, const Value& value_at) {
  std::vector<Slots> slots(pieces);
  std::array<Estimate, ChebyshevSeries::points> found;
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    for (std::size_t j = 0; j < found.size(); ++j) found[j] = value_at(piece * found.size() + j);
    const ChebyshevSeries series = ChebyshevSeries::through(found.data());
    std::copy_n(series.powers(Slots::powers).begin(), Slots::powers, slots[piece].begin());
    slots[piece][Slots::error] = series.error(Slots::powers);
  }
  return slots;
}

}  // namespace

Tables::Tables(const Cohorts& cohorts, const Pieces& pieces)
    : cohorts_(cohorts), pieces_(pieces), tables_(cohorts.size() * (cohorts.size() + 1)) {}

bool Tables::are_affordable() const {
  constexpr std::size_t most_pieces = 2000;  // Above a maturity for each month of a life.
  return pieces_.count_to(cohorts_.horizon()) <= most_pieces;
}

const Tables::Nodes& Tables::nodes() const {
  return nodes_.get([&] {
    Nodes all;
    for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
      for (const double date : ChebyshevSeries::nodes(pieces_[piece].from, pieces_[piece].to)) {
        all.dates.push_back(date);
        all.discounts.push_back(std::exp(pieces_[piece].log_discount_at(date)));
      }
    }
    return all;
  });
}

Table Tables::make(const Status& status, Chances& chances) const {
  const Nodes& at = nodes();
  const std::size_t pieces = pieces_.count_to(cohorts_.lifespan(status));
  chances.set_dates(at.dates.data(), pieces * ChebyshevSeries::points);
  const Chances::Column& alive = chances.alive(status);
  const auto discounted = [&](std::size_t i) {
    return Estimate{at.discounts[i] * alive.values[i], at.discounts[i] * alive.errors[i]};
  };
  return {fitted_slots(pieces, discounted), chances.anomalies()};
}

const Table& Tables::of_nobody() const {
  return certain_.get([&] {
    const Nodes& at = nodes();
    return Table{fitted_slots(pieces_.size(), [&](std::size_t i) { return Estimate{at.discounts[i], 0}; }), {}};
  });
}

}  // namespace fracmort
