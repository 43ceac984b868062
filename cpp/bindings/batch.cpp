#include "bindings/batch.hpp"

namespace fracmort::bindings {

std::vector<double> to_vector(const Array& array) { return {array.data(), array.data() + array.size()}; }

Array to_array(const std::vector<double>& numbers) {
  return Array(static_cast<py::ssize_t>(numbers.size()), numbers.data());
}

Source::Source(const char* called, const py::handle& given, int axes)
    : name(called), numbers(py::cast<Array>(given)), shape(numbers.shape(), numbers.shape() + numbers.ndim()) {
  if (axes == 0 || shape.empty()) return;
  width = static_cast<std::size_t>(shape.back());
  shape.pop_back();
}

Batch<double> argument(const char* name, const py::handle& numbers) {
  Batch<double> batch;
  batch.field(name, numbers, [](double& value) -> double& { return value; });
  return batch;
}

void Models::field(const char* name, const py::handle& numbers, Field which) {
  if (PyFloat_Check(numbers.ptr())) {
    field_of(prototype, which) = PyFloat_AS_DOUBLE(numbers.ptr());
  } else if (Source source(name, numbers, 0); source.shape.empty()) {
    field_of(prototype, which) = *source.numbers.data();
  } else {
    columns.push_back({std::move(source), which});
  }
}

}  // namespace fracmort::bindings
