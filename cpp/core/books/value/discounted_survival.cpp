#include "core/books/value/discounted_survival.hpp"

#include <algorithm>

namespace fracmort {
namespace {

// From the values at the nodes of so many pieces.
std::vector<Slots> fitted_slots(const std::vector<Estimate>& values) {
  std::vector<Slots> slots(values.size() / ChebyshevSeries::points);
  for (std::size_t piece = 0; piece < slots.size(); ++piece) {
    const ChebyshevSeries series = ChebyshevSeries::through(&values[piece * ChebyshevSeries::points]);
    std::copy_n(series.powers(Slots::powers).begin(), Slots::powers, slots[piece].begin());
    slots[piece][Slots::error] = series.error(Slots::powers);
  }
  return slots;
}

}  // namespace

Tables::Tables(const Cohorts& cohorts, const Pieces& pieces, std::vector<Part> parts)
    : cohorts_(cohorts), pieces_(pieces), parts_(std::move(parts)), tables_(cohorts.size() * (cohorts.size() + 1)) {}

bool Tables::are_affordable() const {
  constexpr std::size_t most_pieces = 2000;  // Above a maturity for each month of a life.
  return pieces_.count_to(cohorts_.horizon()) <= most_pieces;
}

const Tables::Nodes& Tables::nodes() const {
  return nodes_->get([&] {
    Nodes all;
    for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
      for (const double date : ChebyshevSeries::nodes(pieces_[piece].from, pieces_[piece].to))
        all.dates.push_back(date);
    }
    for (const auto& [weight, curve] : parts_) {
      std::vector<double>& discounts = all.discounts.emplace_back(all.dates);
      for (double& each : discounts) each = weight * curve->discount(each);
    }
    return all;
  });
}

Table Tables::make(const Status& status, Chances* const* chances) const {
  const Nodes& at = nodes();
  std::vector<Estimate> values(pieces_.count_to(cohorts_.lifespan(status)) * ChebyshevSeries::points);
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    chances[part]->set_dates(at.dates.data(), values.size());
    const Chances::Column& alive = chances[part]->alive(status);
    for (std::size_t i = 0; i < alive.count; ++i)
      values[i].add(at.discounts[part][i], {alive.values[i], alive.errors[i]});
  }
  if (std::all_of(values.begin(), values.end(), [](const Estimate& each) { return each.value == 0; })) return {};
  return {fitted_slots(values), chances[0]->anomalies()};
}

const Table& Tables::of_nobody() const {
  return certain_->get([&] {
    std::vector<Estimate> values;
    for (const double discount : nodes().discounts[0]) values.push_back({discount, 0});
    return Table{fitted_slots(values), {}};
  });
}

}  // namespace fracmort
