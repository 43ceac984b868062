#include "core/books/rows/book.hpp"

#include <utility>

#include "core/base/error.hpp"

namespace fracmort {

std::vector<double> Book::Lists::operator[](std::size_t row) const {
  const double* start = pool + static_cast<std::size_t>(first[row]);
  return {start, start + static_cast<std::size_t>(length[row])};
}

Book::Book(std::size_t rows, std::map<std::string, Numbers> columns)
    : rows_(rows), columns_(columns), unread_(std::move(columns)) {
  if (!unread_.empty()) refuse("the core has no use for a book's column ", unread_.begin()->first);
}

Book Book::reordered(const std::vector<std::uint32_t>& order, std::unique_ptr<double[]>& store) const {
  std::map<std::string, Numbers> columns = columns_;
  std::vector<Numbers*> varied;
  for (auto& [name, numbers] : columns) {
    if (numbers.size > 1 && name.find("_pool") == std::string::npos) varied.push_back(&numbers);
  }
  store.reset(new double[varied.size() * rows_]);
  double* next = store.get();
  for (Numbers* numbers : varied) {
    const double* from = std::exchange(numbers->data, next);
    for (const std::uint32_t row : order) *next++ = from[row];
  }
  return {rows_, std::move(columns)};
}

Book::Numbers Book::take(const std::string& name) {
  const auto found = unread_.extract(name);
  if (found.empty()) refuse("a book needs the column ", name);
  return found.mapped();
}

Book::Column Book::column(const std::string& name) {
  const Numbers numbers = take(name);
  if (numbers.size != 1 && numbers.size != rows_) refuse(name, " has the wrong length");
  return {numbers.data, numbers.size == 1 ? 0U : 1U};
}

Book::Lists Book::lists(const std::string& name) {
  return {column(name + "_first"), column(name + "_length"), take(name + "_pool").data};
}

}  // namespace fracmort
