#include "core/books/value/sensitivities.hpp"

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"

namespace fracmort {

Sensitivities::Workspace::Workspace(const Sensitivities& derivatives)
    : base(*derivatives.base_), found(derivatives.size()) {
  for (const Derivative& derivative : derivatives.derivatives_) {
    auto& each = terms.emplace_back();
    auto& theirs = survival.emplace_back();
    for (const Term& term : derivative.terms) theirs.push_back(&each.emplace_back(*term.valuer).survival);
  }
}

Sensitivities::Sensitivities(std::shared_ptr<const BookValuer> base, const std::vector<Terms>& derivatives)
    : base_(std::move(base)) {
  derivatives_.reserve(derivatives.size());
  for (const Terms& terms : derivatives) {
    std::vector<DiscountedSurvivalFits::Part> parts;
    bool moves_inflation = false;
    for (const Term& term : terms) {
      parts.push_back({term.weight, &term.valuer->curve()});
      moves_inflation = moves_inflation || !(term.valuer->inflation() == base_->inflation());
    }
    derivatives_.push_back(
        {terms, moves_inflation, DiscountedSurvivalFits(base_->cohorts(), base_->pieces(), std::move(parts))});
  }
}

double Sensitivities::in_turn(std::size_t which, const Book& book, std::size_t row, Workspace& work) const {
  double sum = 0;
  auto own = work.terms[which].begin();
  for (const Term& term : derivatives_[which].terms) sum += term.weight * term.valuer->value(book, row, *own++).value;
  return sum;
}

void Sensitivities::write_tabulated(const Pension& pension, Workspace& work, double* out) const {
  for (std::size_t d = 0; d < size(); ++d) out[d] = 0;
  for (const Leg& leg : pension.legs) {
    if (leg.periods.empty()) continue;
    const bool is_linear = leg.alive == Leg::Alive::when_paid;
    if (is_linear) work.base.moments.take(pension, leg.periods, pension.end_of(leg, base_->cohorts()));
    for (std::size_t d = 0; d < size(); ++d) {
      const Derivative& derivative = derivatives_[d];
      if (derivative.moves_inflation) continue;
      Valuation sum;
      if (is_linear) {
        const auto table_of = [&](const LifeStatus& status) -> const DiscountedSurvivalFit& {
          return derivative.tables.of(status, work.survival[d].data());
        };
        sum.add(1, work.base.moments.on(leg.lives, table_of, work.found[d][leg.periods.from < 0 ? 1 : 0]));
      } else {
        auto own = work.terms[d].begin();
        for (const Term& term : derivative.terms) {
          Valuation part;
          term.valuer->add_from_tables(pension, leg, leg.periods, *own++, part);
          sum.add(term.weight, part);
        }
      }
      out[d] += finite_result(pension.amount * sum.value);
    }
  }
}

Valuation Sensitivities::write(const Book& book, std::size_t row, Workspace& work, double* out) const {
  const auto of_hedge = [&](const Hedge& hedge) {
    const Valuation value = base_->paid_in(Window{}, hedge, work.base);
    for (std::size_t d = 0; d < size(); ++d) out[d] = in_turn(d, book, row, work);
    return value;
  };
  const auto of_pension = [&](const Pension& pension) {
    Route route = Route::tables;
    const Valuation value = base_->value(pension, work.base, route);
    const bool is_tabulated = route == Route::tables;
    if (is_tabulated) write_tabulated(pension, work, out);
    for (std::size_t d = 0; d < size(); ++d) {
      if (derivatives_[d].moves_inflation ? pension.is_linked : !is_tabulated) out[d] = in_turn(d, book, row, work);
    }
    return value;
  };
  return base_->visit(book, row, Overloaded{of_hedge, of_pension});
}

}  // namespace fracmort
