// The coordinates of a calibration, and its loss.
#include <algorithm>

#include "bindings/bindings.hpp"
#include "core/estimation/fit_surface.hpp"

namespace fracmort::bindings {
namespace {

FitResiduals::Parameters parameters(const Array& given) {
  FitResiduals::Parameters all{};
  if (static_cast<std::size_t>(given.size()) != all.size()) refuse("a fit has ", all.size(), " parameters");
  std::copy_n(given.data(), all.size(), all.begin());
  return all;
}

FitSpace fit_space(const Array& low, const Array& high, const py::list& axes) {
  FitSpace space{parameters(low), parameters(high), {}};
  for (const py::handle axis : axes) {
    const auto [slot, unit, pace] = axis.cast<std::tuple<std::size_t, double, double>>();
    space.axes.push_back({slot, unit, pace});
  }
  return space;
}

// A method of the surface, which is called without the GIL.
template <auto method>
auto at_coordinates(FitSurface& surface, const Array& coordinates) {
  const std::vector<double> x = to_vector(coordinates);
  const Released released;
  return (surface.*method)(x);
}

template <auto method>
Array array_at_coordinates(FitSurface& surface, const Array& coordinates) {
  return to_array(at_coordinates<method>(surface, coordinates));
}

}  // namespace

void bind_calibration(py::module_& module) {
  py::class_<FitSpace>(module, "FitSpace")
      .def(py::init(&fit_space))
      .def("point",
           [](const FitSpace& space, const Array& x) {
             const FitResiduals::Parameters point = space.point(to_vector(x));
             return to_array({point.begin(), point.end()});
           })
      .def("coordinates",
           [](const FitSpace& space, const Array& point) { return to_array(space.coordinates(parameters(point))); });
  py::class_<FitSurface>(module, "FitSurface")
      .def(py::init([](const FitSpace& space, std::string_view family, const Array& times, const Array& targets,
                       const Array& checks, std::size_t training, double tolerance, double floor) {
        // The times begin 1, 2, ..., so the years of training also count the rows that make the loss.
        const FitResiduals residuals{
            family_named(family),          to_vector(times), to_vector(targets), to_vector(checks),
            static_cast<double>(training), tolerance};
        return std::make_unique<FitSurface>(space, residuals, training, floor);
      }))
      .def("values", &array_at_coordinates<&FitSurface::values>)
      .def("derivatives", &array_at_coordinates<&FitSurface::derivatives>)
      .def("loss", &at_coordinates<&FitSurface::loss>)
      .def("gradient", &array_at_coordinates<&FitSurface::gradient>);
}

}  // namespace fracmort::bindings
