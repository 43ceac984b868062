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
  const auto field = [&](const char* name, const py::object& numbers, double Model::* member) {
    batch.field(name, numbers, [member](Model& model) -> double& { return model.*member; });
  };
  const auto jump_field = [&](const py::object& numbers, double Jumps::* member) {
    batch.field("jumps", numbers, [member](Model& model) -> double& { return model.jumps.*member; });
  };
  field("mu0", mu0, &Model::mu0);
  field("a", a, &Model::a);
  field("sigma", sigma, &Model::sigma);
  field("hurst", hurst, &Model::hurst);
  field("p1", p1, &Model::p1);
  field("elasticity", elasticity, &Model::elasticity);
  field("passing", passing, &Model::passing);
  field("gamma", gamma, &Model::gamma);
  field("theta", theta, &Model::theta);
  jump_field(weight, &Jumps::weight);
  jump_field(rate, &Jumps::rate);
  jump_field(kappa, &Jumps::kappa);
  if (!mu.is_none()) batch.field("mu", mu, [](Model& model) -> double& { return model.mu.emplace(); });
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
