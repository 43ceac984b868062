// What the bindings of books share.
#pragma once

#include <map>
#include <string>
#include <utility>

#include "bindings/bindings.hpp"
#include "core/books/rows/book.hpp"

namespace fracmort::bindings {

// A book that keeps its arrays alive.
class HeldBook : public Book {
 public:
  using Arrays = std::map<std::string, Array>;

  HeldBook(std::size_t count, Arrays arrays) : Book(count, views(arrays)), arrays_(std::move(arrays)) {}

 private:
  static std::map<std::string, Numbers> views(const Arrays& arrays) {
    std::map<std::string, Numbers> columns;
    for (const auto& [name, array] : arrays) columns[name] = {array.data(), static_cast<std::size_t>(array.size())};
    return columns;
  }

  Arrays arrays_;
};

}  // namespace fracmort::bindings
