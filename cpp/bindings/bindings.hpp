// One function per topic adds its names to the extension.
#pragma once

#include <functional>
#include <memory>

#include "bindings/broadcast.hpp"
#include "core/pricing/engine.hpp"

namespace fracmort::bindings {

using Contracts = Batch<Contract>;
using Curves = Batch<Curve>;

// How to make an engine for each thread.
struct EngineFactory {
  std::function<std::unique_ptr<Engine>(int threads)> make;
  // Whether a batch's members are priced one after another: the engine has its own threads, or is too large to copy.
  bool in_turn = false;
};

void bind_model(py::module_& module);
void bind_survival(py::module_& module);
void bind_yearly(py::module_& module);
void bind_calibration(py::module_& module);
void bind_contracts(py::module_& module);
void bind_pricing(py::module_& module);
void bind_paths(py::module_& module);
void bind_lift(py::module_& module);
void bind_rows(py::module_& module);
void bind_books(py::module_& module);
void bind_markets(py::module_& module);
void bind_risk(py::module_& module);

}  // namespace fracmort::bindings
