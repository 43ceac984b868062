// A short list that needs no allocation.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <stdexcept>
#include <utility>

namespace fracmort {

// Only the items that are added are ever made, so a spare place costs nothing. They never move, and may be pointed to.
template <class Item, std::size_t capacity>
class Few {
 public:
  static constexpr std::size_t most = capacity;

  Few() {}  // NOLINT(modernize-use-equals-default): the union would forbid that
  Few(const Few& other) : size_(other.size_) { std::uninitialized_copy(other.begin(), other.end(), items_); }
  Few& operator=(const Few&) = delete;
  ~Few() { std::destroy_n(items_, size_); }

  // Make an item in its place, from its fields. Copying one that was just written field by field would stall the CPU.
  template <class... Fields>
  Item& add(Fields&&... fields) {
    if (size_ == capacity) throw std::length_error("a short list is full");
    Item* const item = new (items_ + size_) Item{std::forward<Fields>(fields)...};
    ++size_;
    return *item;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  Item& back() { return items_[size_ - 1]; }
  const Item& operator[](std::size_t i) const { return items_[i]; }
  [[nodiscard]] const Item* begin() const { return items_; }
  [[nodiscard]] const Item* end() const { return items_ + size_; }

 private:
  std::size_t size_ = 0;
  union {
    Item items_[capacity];
  };
};

}  // namespace fracmort
