// What the bindings of books share.
#pragma once

#include <utility>

#include "bindings/bindings.hpp"
#include "core/books/benefits/linked_rises.hpp"
#include "core/books/rows/checks/row_checker.hpp"

namespace fracmort::bindings {

// A book that keeps its pool of lists alive.
struct HeldBook : Book {
  HeldBook(Book book, Array lists) : Book(std::move(book)), pool(std::move(lists)) {}

  Array pool;
};

// Returns the distinct (severity, column, text), and for each finding, in the order of rows, its row and its place
// among those. Without findings it returns None.
py::object to_python(Findings findings);

// The checker's number for a column's name.
std::size_t rule_number(const RowChecker& checker, py::handle name);

using LongNumbers = py::array_t<std::uint64_t, py::array::c_style | py::array::forcecast>;
using GroupNumbers = py::array_t<std::uint32_t, py::array::c_style | py::array::forcecast>;
using Flags = py::array_t<bool, py::array::c_style | py::array::forcecast>;

inline void require_one_each(const py::array& numbers, const Book& book) {
  if (static_cast<std::size_t>(numbers.size()) != book.rows()) refuse("an array must have one entry for each row");
}

inline const Curve& only_curve(const Curves& batch) {
  if (!batch.columns.empty()) refuse("a book needs one curve, not a batch of rates");
  return batch.prototype;
}

inline Inflation inflation_of(const std::vector<const Curves*>& indices, double volatility) {
  Inflation inflation{{}, volatility};
  for (const Curves* index : indices) inflation.indices.push_back(only_curve(*index));
  return inflation;
}

}  // namespace fracmort::bindings
