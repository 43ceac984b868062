// Shared work that may never be needed.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <vector>

namespace fracmort {

// A value made on first use. Threads that race each make it, and all use the first.
template <class Value>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(); }

  template <class Make>
  const Value& get(const Make& make) const {
    const Value* known = value_.load(std::memory_order_acquire);
    if (known != nullptr) return *known;
    std::unique_ptr<const Value> made(new Value(make()));
    return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  mutable std::atomic<const Value*> value_{nullptr};
};

// Counts the memory that lazy values have taken, so that their owner can bound it.
class Meter {
 public:
  void add(std::size_t bytes) const {
    own_ += bytes;
    ever_ += bytes;
  }

  [[nodiscard]] std::size_t bytes() const { return own_; }

  // The sum over every meter that there has been. While it stands still, none of them has grown.
  static std::size_t ever() { return ever_; }

 private:
  mutable std::atomic<std::size_t> own_{0};
  static inline std::atomic<std::size_t> ever_{0};
};

template <class Item, class Allocator>
std::size_t bytes_of(const std::vector<Item, Allocator>& items) {
  constexpr std::size_t overhead = 64;  // About what an allocator adds, with alignment to a line of the cache.
  return items.capacity() * sizeof(Item) + overhead;
}

}  // namespace fracmort
