// The law of yearly shocks, for estimation.
#include "core/estimation/yearly.hpp"

#include "bindings/bindings.hpp"

namespace fracmort::bindings {

void bind_yearly(py::module_& module) {
  module.def("yearly_covariance", [](double hurst, double p1, double a, double elasticity, std::size_t years) {
    return Array({years, years}, yearly_covariance(hurst, p1, {a, elasticity * a}, years).data());
  });
  module.def("first_year_variance", [](double hurst, double p1, double a, double elasticity, const Array& weights) {
    const std::vector<double> listed = to_vector(weights);
    const Released released;
    return first_year_variance(hurst, p1, {a, elasticity * a}, listed);
  });
}

}  // namespace fracmort::bindings
