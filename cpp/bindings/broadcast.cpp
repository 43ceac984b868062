#include "bindings/broadcast.hpp"

#include <algorithm>

namespace fracmort::bindings {
namespace {

template <class Numbers>
std::string joined(const Numbers& numbers) {
  std::string text;
  for (const auto number : numbers) text += (text.empty() ? "" : ", ") + std::to_string(number);
  return text;
}

}  // namespace

void Broadcast::merge(const std::vector<const Source*>& sources) {
  for (const Source* source : sources) {
    const Shape* part = &source->shape;
    if (part->size() > shape_.size()) shape_.insert(shape_.begin(), part->size() - shape_.size(), 1);
    auto extent = shape_.end() - static_cast<std::ptrdiff_t>(part->size());
    for (const py::ssize_t length : *part) {
      if (*extent == 1) *extent = length;
      if (*extent++ == length || length == 1) continue;
      std::string listed;
      for (const Source* other : sources) {
        listed += std::string(listed.empty() ? "" : ", ") + other->name + " (" + joined(other->shape) +
                  (other->shape.size() == 1 ? ",)" : ")");
      }
      refuse("these shapes do not broadcast together: ", listed);
    }
  }
  double elements = 1;
  for (const py::ssize_t length : shape_) elements *= static_cast<double>(length);
  if (elements > most_elements) {
    refuse("the arguments broadcast to shape (", joined(shape_), "), but one call serves at most ", most_elements,
           " elements; split the batch");
  }
  size_ = static_cast<std::size_t>(elements);
}

// Where the element with this flat index lies in an array of a shape that took part.
std::size_t Broadcast::offset(std::size_t index, const Shape& part) const {
  std::size_t at = 0, stride = 1;
  auto extent = shape_.rbegin();
  for (auto length = part.rbegin(); length != part.rend(); ++length, ++extent) {
    const auto full = static_cast<std::size_t>(*extent);
    if (*length != 1) at += index % full * stride;
    stride *= static_cast<std::size_t>(*length);
    index /= full;
  }
  return at;
}

// Along the last axis, a source either repeats a member or has them in order.
const double* Broadcast::read(const Source& source, std::size_t first, std::size_t count,
                              std::vector<double>& store) const {
  const std::size_t width = source.width, row = static_cast<std::size_t>(shape_.back());
  const double* numbers = source.numbers.data();
  if (source.shape == shape_) return numbers + first * width;
  store.resize(count * width);
  double* to = store.data();
  for (std::size_t at = first, run = 0; at < first + count; at += run) {
    run = std::min(row - at % row, first + count - at);
    const double* from = numbers + offset(at, source.shape) * width;
    if (source.shape.back() != 1) {
      to = std::copy_n(from, run * width, to);
    } else if (width == 1) {
      to = std::fill_n(to, run, *from);
    } else {
      for (std::size_t k = 0; k < run; ++k) to = std::copy_n(from, width, to);
    }
  }
  return store.data();
}

std::string Broadcast::position(std::size_t index) const {
  if (shape_.empty()) return "";
  std::vector<std::size_t> place(shape_.size());
  for (std::size_t axis = shape_.size(); axis-- > 0; index /= static_cast<std::size_t>(shape_[axis])) {
    place[axis] = index % static_cast<std::size_t>(shape_[axis]);
  }
  return " (at index " + joined(place) + ")";
}

Variations ModelCursor::block(std::size_t first, std::size_t count) {
  Variations variations;
  for (std::size_t c = 0; c < stores_.size(); ++c) {
    variations.add(batch_.columns[c].field, all_.read(batch_.columns[c], first, count, stores_[c]));
  }
  if (variations.any()) variations.apply(0, first_ ? *first_ : first_.emplace(batch_.prototype));
  return variations;
}

void WarningTally::add(std::size_t index, double figure) {
  const std::scoped_lock lock(mutex_);
  if (count_++ > 0 && index > first_) return;
  first_ = index;
  figure_ = figure;
}

py::object WarningTally::report(const Broadcast& all) const {
  if (count_ == 0) return py::none();
  return py::make_tuple(count_, all.position(first_), figure_);
}

}  // namespace fracmort::bindings
