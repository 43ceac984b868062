// Storage for the vector kernels. A vector that straddles two cache lines takes twice as long to load.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

#include "simd/kernels.hpp"

namespace fracmort {

// The least multiple of the vector padding that holds `size` numbers.
constexpr std::size_t padded(std::size_t size) { return (size + simd::padding - 1) / simd::padding * simd::padding; }

template <class Item>
struct AlignedAllocator {
  using value_type = Item;
  static constexpr std::size_t line = simd::padding * sizeof(double);

  AlignedAllocator() = default;
  template <class Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

  // The byte before the items says how far they are from the memory's start. An aligned `new` takes five times as long.
  Item* allocate(std::size_t count) {
    auto* start = static_cast<unsigned char*>(::operator new(count * sizeof(Item) + line));
    const std::size_t offset = line - reinterpret_cast<std::uintptr_t>(start) % line;
    start[offset - 1] = static_cast<unsigned char>(offset);
    return reinterpret_cast<Item*>(start + offset);
  }

  void deallocate(Item* items, std::size_t /*count*/) {
    auto* first = reinterpret_cast<unsigned char*>(items);
    ::operator delete(first - first[-1]);
  }

  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
  bool operator!=(const AlignedAllocator& /*other*/) const { return false; }
};

using Aligned = std::vector<double, AlignedAllocator<double>>;

// So many doubles of a thread's scratch memory. They are the caller's until its next kernel returns.
inline double* scratch(std::size_t size) {
  thread_local Aligned memory;
  if (memory.size() < size) memory.resize(size);
  return memory.data();
}

inline double* scratch_for(const simd::Responses& rule) { return scratch(simd::scratch_size(rule.size)); }

}  // namespace fracmort
