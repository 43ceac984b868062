// Values of the core whose numeric fields may be arrays.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "bindings/released.hpp"
#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/model/variations.hpp"

namespace fracmort::bindings {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Shape = std::vector<py::ssize_t>;

std::vector<double> to_vector(const Array& array);
Array to_array(const std::vector<double>& numbers);

// Do one long piece of work without the GIL, so that Ctrl-C can stop it and any loop that it runs.
template <class Work>
auto interruptibly(const Work& work) {
  const Released released;
  if constexpr (std::is_void_v<decltype(work())>) {
    for_each_index(1, released.interruptible(1), [&](std::size_t) { work(); });
  } else {
    std::optional<decltype(work())> result;
    for_each_index(1, released.interruptible(1), [&](std::size_t) { result = work(); });
    return std::move(result).value();  // NOLINT(bugprone-unchecked-optional-access): the loop has set it, or thrown
  }
}

// An array whose last `axes` axes, none or one, belong to a single member of a batch.
struct Source {
  Source(const char* called, const py::handle& given, int axes);

  const char* name;
  Array numbers;
  Shape shape;  // Without those axes.
  std::size_t width = 1;
};

// A prototype, and the fields in which the batch's members differ from it. It is not changed once Python has it.
template <class Value>
class Batch {
 public:
  struct Column : Source {
    std::function<void(Value* members, std::size_t count, const double* numbers, std::size_t width)> assign;
  };

  Batch() = default;
  explicit Batch(Value value) : prototype(std::move(value)) {}

  // A number or an array for the field that `place` returns a reference to.
  template <class Place>
  Batch& field(const char* name, const py::handle& numbers, Place place) {
    if (PyFloat_Check(numbers.ptr())) {
      place(prototype) = PyFloat_AS_DOUBLE(numbers.ptr());
      return *this;
    }
    return column(name, numbers, 0, [place](Value& value, const double* at, std::size_t) { place(value) = *at; });
  }

  // A source, from which assign(member, numbers, width) sets a member.
  template <class Assign>
  Batch& column(const char* name, const py::handle& numbers, int axes, Assign assign) {
    Source source(name, numbers, axes);
    if (source.shape.empty()) {
      assign(prototype, source.numbers.data(), source.width);
      return *this;
    }
    const auto assign_all = [assign](Value* members, std::size_t count, const double* from, std::size_t width) {
      for (std::size_t i = 0; i < count; ++i) assign(members[i], from + i * width, width);
    };
    columns.push_back({std::move(source), assign_all});
    return *this;
  }

  Value prototype{};
  std::vector<Column> columns;
};

// A plain argument as a batch.
Batch<double> argument(const char* name, const py::handle& numbers);

// A batch of models.
struct Models {
  struct Column : Source {
    Field field;
  };

  // A number or an array for a field.
  void field(const char* name, const py::handle& numbers, Field which);

  Model prototype;
  std::vector<Column> columns;
};

}  // namespace fracmort::bindings
