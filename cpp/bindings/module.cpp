// The private extension fracmort._core.
#include "bindings/bindings.hpp"
#include "core/base/delimited.hpp"
#include "simd/kernels.hpp"

namespace fracmort::bindings {
namespace {

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11's signature
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    py::set_error(py::module_::import("fracmort._errors").attr("InputError"), error.what());
  }
}

py::list instruction_sets() {
  py::list names;
  while (const char* name = simd::usable_instruction_set(names.size())) names.append(name);
  return names;
}

py::array_t<std::int64_t> count_cells(const py::bytes& text, char separator) {
  const std::string_view view = text;
  std::vector<std::int64_t> counts;
  {
    const Released released;
    counts = cells_by_line(view, separator);
  }
  return py::array_t<std::int64_t>(static_cast<py::ssize_t>(counts.size()), counts.data());
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  module.attr("MOST_ELEMENTS") = Broadcast::most_elements;
  module.attr("SAME_DATE") = same_date;
  module.def("instruction_set", &simd::instruction_set);
  module.def("instruction_sets", &instruction_sets);
  module.def("cells_by_line", &count_cells);
  bind_model(module);
  bind_survival(module);
  bind_yearly(module);
  bind_calibration(module);
  bind_contracts(module);
  bind_pricing(module);
  bind_paths(module);
  bind_lift(module);
  bind_rows(module);
  bind_books(module);
  bind_markets(module);
  bind_risk(module);
}

}  // namespace fracmort::bindings
