// Models, and the values that they share.
#include <pybind11/stl.h>

#include "bindings/bindings.hpp"

namespace fracmort::bindings {
namespace {

Models models(const py::object& mu0, const py::object& a, const py::object& sigma, const py::object& hurst,
              const py::object& p1, std::string_view family, const py::object& weight, const py::object& rate,
              const py::object& kappa, const py::object& elasticity, const py::object& passing, const py::object& gamma,
              const py::object& theta, const std::shared_ptr<StepFunction>& gamma_steps,
              const std::optional<Array>& best_estimate, double start, const py::object& mu,
              const std::shared_ptr<History>& history) {
  Models batch;
  Model& shared = batch.prototype;
  shared.jumps.family = family_named(family);
  shared.gamma_steps = gamma_steps;
  if (best_estimate) shared.anchor = std::make_shared<const Anchor>(Anchor::of(to_vector(*best_estimate)));
  shared.start = start;
  shared.history = history;
  batch.field("mu0", mu0, Field::mu0);
  batch.field("a", a, Field::a);
  batch.field("sigma", sigma, Field::sigma);
  batch.field("hurst", hurst, Field::hurst);
  batch.field("p1", p1, Field::p1);
  batch.field("elasticity", elasticity, Field::elasticity);
  batch.field("passing", passing, Field::passing);
  batch.field("gamma", gamma, Field::gamma);
  batch.field("theta", theta, Field::theta);
  batch.field("jumps", weight, Field::weight);
  batch.field("jumps", rate, Field::rate);
  batch.field("jumps", kappa, Field::kappa);
  if (!mu.is_none()) batch.field("mu", mu, Field::mu);
  return batch;
}

}  // namespace

void bind_model(py::module_& module) {
  py::class_<StepFunction, std::shared_ptr<StepFunction>>(module, "StepFunction")
      .def(py::init(
          [](const Array& starts, const Array& levels) { return StepFunction(to_vector(starts), to_vector(levels)); }));
  py::class_<History, std::shared_ptr<History>>(module, "History")
      .def_static("of_jumps", [](const Array& times,
                                 const Array& sizes) { return History::of_jumps(to_vector(times), to_vector(sizes)); })
      .def_static("of_increments", [](const Array& times, const Array& increments) {
        return History::of_increments(to_vector(times), to_vector(increments));
      });
  module.def("has_branch_cut",
             [](std::string_view family) { return properties_of(family_named(family)).has_branch_cut; });
  py::class_<Models>(module, "Models")
      .def(py::init(&models))
      .def_property_readonly("lifespan", [](const Models& batch) { return batch.prototype.lifespan(); });
}

}  // namespace fracmort::bindings
