// A short list that needs no allocation.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

namespace fracmort {

// Adding more than `capacity` items throws. Items never move, so they may be pointed to.
template <class Item, std::size_t capacity>
class Few {
 public:
  static constexpr std::size_t most = capacity;

  Few() {}  // NOLINT(modernize-use-equals-default): that would set every item to zero for each row of a book

  // The new item is left as it was made, for the caller to fill in.
  Item& add() { return items_.at(size_++); }
  Item& add(Item item) { return add() = std::move(item); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  Item& back() { return items_[size_ - 1]; }
  Item& operator[](std::size_t i) { return items_[i]; }
  const Item& operator[](std::size_t i) const { return items_[i]; }
  [[nodiscard]] const Item* begin() const { return items_.data(); }
  [[nodiscard]] const Item* end() const { return items_.data() + size_; }

 private:
  std::array<Item, capacity> items_;
  std::size_t size_ = 0;
};

}  // namespace fracmort
