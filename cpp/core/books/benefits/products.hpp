// What a book's row pays, and on whose survival. Value and risk both start here and read no column themselves, so
// neither can leave out a feature that the other has.
#pragma once

#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "core/books/benefits/benefit.hpp"
#include "core/books/rows/row.hpp"
#include "core/pricing/contracts.hpp"

namespace fracmort {

// A product is either a benefit, which has legs on a row's own lives, or a hedge, which is a contract on an index.
struct Product {
  std::string_view name;
  void (*add_legs)(const Row& row, const Curve* inflation, Benefit& benefit);
  Contract (*contract)(const Row& row);
};

// In the order of a book's codes.
const std::vector<Product>& products();

// A contract on the index of each of the cohorts that make up a life.
struct Hedge {
  // The contract on one of them. An option's strike is shared out among them, since the life has one index: each cohort
  // gets its survival under that one multiple of the best estimate's force which gives the life the strike.
  [[nodiscard]] Contract on(const WeightedStatus& share, const Cohorts& cohorts) const;

  [[nodiscard]] static Side side() { return Side::held; }

  Contract contract;
  Lives lives;
};

// Returns what `visit` makes of the row's `Benefit` or `Hedge`, or an empty result if the row is left out.
template <class Visitor>
auto visit_product(const Row& row, const Cohorts& cohorts, const Curve* inflation, const Visitor& visit) {
  using Result = std::invoke_result_t<Visitor, Hedge>;
  if (row.is_left_out()) return Result();
  const Product& product = products().at(static_cast<std::size_t>(static_cast<int>(row.product)));
  if (product.add_legs == nullptr) return visit(Hedge{product.contract(row), cohorts.life(row.sex, row.age)});
  const bool is_joint = row.dependant_share * row.dependant_probability > 0;
  const Lives member = cohorts.life(row.sex, row.age, row.rating);
  const Lives dependant = is_joint ? cohorts.life(row.dependant_sex, row.dependant_age, row.dependant_rating) : Lives();
  Benefit benefit(cohorts, member, dependant, is_joint ? row.dependant_probability : 0);
  product.add_legs(row, inflation, benefit);
  benefit.close();
  return visit(benefit);
}

}  // namespace fracmort
