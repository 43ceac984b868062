// One vector's share of a block's elements.
#pragma once

#include <utility>

#include "core/base/numbers.hpp"
#include "simd/block.hpp"
#include "simd/lanes/pack.hpp"

namespace fracmort::simd {
namespace {

// As many numbers on every instruction set: the unit to which rows are padded.
using Padded = Pack<padding / width>;

using Term = BasicLogTerm<Real>;

// Spare lanes repeat the first element, so no column needs padding and no lane works on rubbish.
class Lanes {
 public:
  Lanes() = default;

  // It views the list.
  XSIMD_INLINE Lanes(Elements elements, size_t first) : index_(elements.index + first), start_(*index_) {
    const size_t left = elements.count - first;
    count_ = left < width ? left : width;
    adjacent_ = elements.increasing && left >= width && start_ + width - 1 == index_[width - 1];
  }

  XSIMD_INLINE Real operator()(Column column) const { return column.step == 0 ? *column.data : (*this)(column.data); }

  XSIMD_INLINE Real operator()(const double* numbers) const {
    return adjacent_ ? load(numbers + start_) : gather(numbers, std::make_index_sequence<width>());
  }

  XSIMD_INLINE void write(Real vector, double* numbers) const {
    adjacent_ ? vector.store(numbers + start_) : scatter(vector, numbers);
  }

  XSIMD_INLINE void add(Real vector, double* numbers) const { write((*this)(numbers) + vector, numbers); }

  // Append the elements that meet a condition to a list, which may be an earlier part of their own. Returns its end.
  XSIMD_INLINE Element* list(Condition condition, Element* end) const {
    if (!any(condition)) return end;
    const auto bits = condition.part[0].mask();
    for (size_t l = 0; l < count_; ++l) {
      *end = index_[l];
      end += (bits >> l) & 1U;
    }
    return end;
  }

 private:
  template <size_t... l>
  Real gather(const double* numbers, std::index_sequence<l...> /*lanes*/) const {
    Real vector;
    vector.part[0] = Native(numbers[index_[l < count_ ? l : 0]]...);
    return vector;
  }

  void scatter(Real vector, double* numbers) const {
    double each[width];
    vector.store(each);
    for (size_t l = 0; l < count_; ++l) numbers[index_[l]] = each[l];
  }

  const Element* index_;
  size_t start_, count_;
  bool adjacent_;
};

// The shares of n vectors, which are all full.
template <size_t n>
class WideLanes {
 public:
  XSIMD_INLINE WideLanes(Elements elements, size_t first) {
    for (size_t i = 0; i < n; ++i) lanes_[i] = Lanes(elements, first + i * width);
  }

  XSIMD_INLINE Pack<n> operator()(Column column) const {
    if (column.step == 0) return *column.data;
    Pack<n> numbers;
    for (size_t i = 0; i < n; ++i) numbers.part[i] = lanes_[i](column.data).part[0];
    return numbers;
  }

  XSIMD_INLINE void add(const Pack<n>& vectors, double* numbers) const {
    for (size_t i = 0; i < n; ++i) lanes_[i].add(vectors[i], numbers);
  }

 private:
  Lanes lanes_[n];
};

// All of a term but the quadrature's error.
template <class Reader, class Number>
XSIMD_INLINE void add_exact(const Reader& lanes, const BasicLogTerm<Number>& term, LogTerms& sum) {
  lanes.add(term.value, sum.value);
  lanes.add(term.slope, sum.slope);
  lanes.add(term.size, sum.size);
}

// Calls use(lanes) until all the elements have had a lane: with several vectors at a time, and then with one.
template <class Use>
XSIMD_INLINE void for_each_pack(Elements elements, const Use& use) {
  size_t first = 0;
  for (; first + chains * width <= elements.count; first += chains * width) use(WideLanes<chains>(elements, first));
  for (; first < elements.count; first += width) use(Lanes(elements, first));
}

}  // namespace
}  // namespace fracmort::simd
