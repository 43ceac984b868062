// The core's side of the block routines: columns of numbers, and lists of a block's elements. See simd/block.hpp.
//
// These types are large and start unset, so that a short block pays only for what it uses.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>

#include "core/base/numbers.hpp"
#include "core/numerics/aligned.hpp"
#include "simd/kernels.hpp"

namespace fracmort {

using simd::block_size;
using simd::Column;
using simd::Element;
using simd::Elements;
using simd::LogTerms;
using simd::Slope;

struct alignas(simd::padding * sizeof(double)) Numbers : std::array<double, block_size> {};

// A column views its numbers.
template <class Value>
simd::Each<Value> same_for_all(const Value& value) {
  return {&value, 0};
}
template <class Value>
void same_for_all(const Value&& value) = delete;
inline Column one_each(const double* numbers) { return {numbers, 1}; }

inline constexpr double zero = 0;

// A function of two columns, held in `store`.
template <class Function>
Column combined(Numbers& store, std::size_t count, Column x, Column y, const Function& function) {
  const double first_x = *x.data, first_y = *y.data;
  if (x.step == 0 && y.step == 0) return same_for_all(store[0] = function(first_x, first_y));
  if (y.step == 0) {
    for (std::size_t i = 0; i < count; ++i) store[i] = function(x.data[i], first_y);
  } else {
    for (std::size_t i = 0; i < count; ++i) store[i] = function(x[i], y.data[i]);
  }
  return one_each(store.data());
}

// Whether all lie in a closed range, as NaN does not. It is far quicker than a look at each.
inline bool all_within(Column x, std::size_t count, double low, double high) {
  if (x.step == 0 || count == 1) return *x.data >= low && *x.data <= high;
  return simd::kernels().all_within(x.data, count, low, high);
}

// Calls use(first, count) for the blocks that cover so many elements.
template <class Use>
void for_each_block_of(std::size_t size, const Use& use) {
  for (std::size_t first = 0; first < size; first += block_size) use(first, std::min(block_size, size - first));
}

inline LogTerm term_of(const LogTerms& terms, std::size_t i) {
  return {terms.value[i], terms.slope[i], terms.quadrature[i], terms.size[i]};
}

inline void set_term(LogTerms& terms, std::size_t i, const LogTerm& term) {
  terms.value[i] = term.value;
  terms.slope[i] = term.slope;
  terms.quadrature[i] = term.quadrature;
  terms.size[i] = term.size;
}

inline void add_term(LogTerms& terms, std::size_t i, const LogTerm& term) {
  set_term(terms, i, term_of(terms, i) + term);
}

inline void clear(LogTerms& terms, std::size_t count) {
  for (double* part : {terms.value, terms.slope, terms.quadrature, terms.size}) std::fill_n(part, count, 0.0);
}

inline void exponentiate(const double* logarithms, std::size_t count, Numbers& out) {
  std::fill(std::copy_n(logarithms, count, out.begin()), out.begin() + padded(count), 0.0);
  simd::kernels().exponentials(out.data(), padded(count));
}

// Some of a block's elements, in increasing order.
class Selection {
 public:
  Selection() {}  // NOLINT(modernize-use-equals-default): that would let the list be zeroed

  // The first `count`.
  explicit Selection(std::size_t count) : count_(count) { std::iota(index_, index_ + count, Element{0}); }

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] const Element* begin() const { return index_; }
  [[nodiscard]] const Element* end() const { return index_ + count_; }
  [[nodiscard]] Element front() const { return index_[0]; }
  // Of the columns that it needs.
  [[nodiscard]] std::size_t extent() const { return empty() ? 0 : index_[count_ - 1] + 1U; }
  operator Elements() const { return {index_, count_, true}; }

  // Keep those for which `test` is true. It is called once for each, in order.
  template <class Test>
  Selection& keep(Test test) {
    std::size_t kept = 0;
    for (const Element i : *this) {
      index_[kept] = i;
      kept += test(i) ? 1 : 0;
    }
    count_ = kept;
    return *this;
  }

  // Drop those whose number is below `low` or above `high`.
  Selection& keep_within(Column x, double low, double high) {
    if (all_within(x, extent(), low, high)) return *this;
    return keep([=](Element i) { return (x[i] < low) == (x[i] > high); });  // Neither, with no branch.
  }

  // Keep those that work(elements, list) writes to the list. It returns their number.
  template <class Work>
  void keep_listed(const Work& work) {
    count_ = work(Elements(*this), index_);
  }

  // Calls use(group) for each group in turn. Given the rest, narrow(rest) must keep the first and its fellows.
  template <class Narrow, class Use>
  void for_each_group(const Narrow& narrow, const Use& use) const {
    for (Selection rest = *this; !rest.empty();) {
      Selection group = rest;
      narrow(group);
      if (group.size() == rest.size()) return use(group);
      std::array<bool, block_size> taken{};
      for (const Element i : group) taken[i] = true;
      rest.keep([&](Element i) { return !taken[i]; });
      use(group);
    }
  }

 private:
  Element index_[block_size];
  std::size_t count_ = 0;
};

}  // namespace fracmort
