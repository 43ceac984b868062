// What a book's row pays, and on whose survival. Value and risk both start here and read no column themselves, so
// neither can leave out a feature that the other has.
#pragma once

#include <cstdint>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "core/books/benefits/pension.hpp"
#include "core/books/rows/book.hpp"
#include "core/pricing/contracts.hpp"

namespace fracmort {

struct Product {
  std::string_view name;
  Contract (*contract)(const Book& book, std::size_t row);
};

// In the order of a book's codes.
const std::vector<Product>& products();

// The rows, ordered so that neighbours are on the same cohorts and find their tables in the cache.
std::vector<std::uint32_t> by_cohort(const Book& book);

// Who a row is for, and how many such lives it stands for.
struct Holders {
  double sex, age, count;
};

inline Holders holders_of(const Book& book, std::size_t row) { return {book.sex[row], book.age[row], book.count[row]}; }

Pension pension_of(const Annuity& annuity, const Book& book, std::size_t row, const Cohorts& cohorts,
                   const Curve* inflation);

// Any other contract, on the index of each of the cohorts that make up a life.
struct Hedge {
  // The contract on one of them. An option's strike is shared out among them, since the life has one index: each cohort
  // gets its survival under that one multiple of the best estimate's force which gives the life the strike.
  [[nodiscard]] Contract on(const Lives::Share& share, const Cohorts& cohorts) const;

  const Contract& contract;
  Lives lives;
};

// What `visit` makes of the row's `Pension` or `Hedge`, or an empty result if the row is left out.
template <class Visitor>
auto visit_payments(const Book& book, std::size_t row, const Cohorts& cohorts, const Curve* inflation,
                    const Visitor& visit) {
  using Result = std::invoke_result_t<Visitor, Hedge>;
  const std::vector<Product>& known = products();
  const auto code = static_cast<std::size_t>(static_cast<int>(book.product[row]));
  if (code >= known.size()) return Result();
  const Contract contract = known[code].contract(book, row);
  if (const auto* annuity = std::get_if<Annuity>(&contract))
    return visit(pension_of(*annuity, book, row, cohorts, inflation));
  return visit(Hedge{contract, cohorts.life(book.sex[row], book.age[row])});
}

}  // namespace fracmort
