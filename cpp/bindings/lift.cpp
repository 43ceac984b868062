// The kernel, the driver's second moments, and the SVD lift.
#include "core/lift.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "bindings/bindings.hpp"
#include "core/covariance.hpp"
#include "core/kernel.hpp"

namespace fracmort::bindings {
namespace {

// Apply a function of numbers, which each thread copies, to broadcast arguments.
template <class Function, class... Arguments>
Array each(int threads, const Function& function, const Arguments&... arguments) {
  const Broadcast all(arguments...);
  Array results(all.shape());
  double* result = results.mutable_data();
  all.run(threads, [&] {
    return [result, own = function, cursors = std::tuple(Cursor(arguments, all)...)](std::size_t i) mutable {
      result[i] = std::apply([&](auto&... cursor) { return own(cursor[i]...); }, cursors);
      if (!std::isfinite(result[i])) refuse("the result is too large for a floating-point number; use shorter times");
    };
  });
  return results;
}

Array kernel_values(const py::object& t, const py::object& v, const py::object& hurst, int threads) {
  const auto at = [kernel = Kernel(0.5)](double time, double shock, double exponent) mutable {
    if (exponent != kernel.hurst()) kernel = Kernel(exponent);
    return shock > time ? 0 : kernel(shock, time - shock);
  };
  return each(threads, at, argument("t", t), argument("v", v), argument("hurst", hurst));
}

// Do one long piece of work without the GIL, so that Ctrl-C can stop it.
void interruptibly(const std::function<void()>& work) {
  const py::gil_scoped_release released;
  parallel_for(1, interruptible(1), [&]() -> RangeTask { return [&](std::size_t, std::size_t) { work(); }; });
}

// A lower-triangular array, from a function that writes the start of a row.
template <class Row>
Array causal(std::size_t steps, double scale, const Row& write) {
  Array matrix({steps, steps});
  double* row = matrix.mutable_data();
  interruptibly([&] {
    for (std::size_t n = 0; n < steps; ++n, row += steps) {
      checkpoint();
      write(n, row);
      for (std::size_t j = 0; j <= n; ++j) row[j] *= scale;
      std::fill(row + n + 1, row + steps, 0.0);
    }
  });
  return matrix;
}

Array kernel_matrix(double hurst, std::size_t steps, double step) {
  std::optional<KernelMatrix> matrix;
  interruptibly([&] { matrix.emplace(hurst, steps); });
  return causal(steps, matrix->scale(step),
                [&](std::size_t n, double* row) { std::copy_n(matrix->row(n), n + 1, row); });
}

Lift decompose(double hurst, std::size_t steps, std::size_t rank) {
  std::optional<Lift> lift;
  interruptibly([&] { lift.emplace(hurst, steps, rank); });
  return *lift;
}

Array singular_values(const Lift& lift, double step) {
  Array values(static_cast<py::ssize_t>(lift.rank()));
  const double scale = step * lift.matrix().scale(step);
  for (std::size_t l = 0; l < lift.rank(); ++l) values.mutable_data()[l] = scale * lift.singular_value(l);
  return values;
}

// `increments` and `states` have a row per path. Returns the driver, and updates the states.
Array advance(const Lift& lift, double step, std::size_t first, const Array& increments, Array& states, int threads) {
  constexpr std::size_t block = 64;
  const auto paths = static_cast<std::size_t>(increments.shape(0));
  const auto count = static_cast<std::size_t>(increments.shape(1));
  Array drivers({paths, count});
  const double* increment = increments.data();
  double *driver = drivers.mutable_data(), *state = states.mutable_data();
  const RangeTask task = [&](std::size_t begin, std::size_t end) {
    const std::size_t from = begin * block, to = std::min(end * block, paths);
    lift.advance(step, first, count, to - from, increment + from * count, state + from * lift.rank(),
                 driver + from * count);
  };
  {
    const py::gil_scoped_release released;
    parallel_for((paths + block - 1) / block, interruptible(threads), [&] { return task; });
  }
  return drivers;
}

}  // namespace

void bind_lift(py::module_& module) {
  using Numbers = const py::object&;
  module.def("kernel", &kernel_values);
  module.def("kernel_matrix", &kernel_matrix);
  module.def("driver_covariance", [](Numbers s, Numbers t, Numbers hurst, Numbers p1) {
    return each(1, &driver_covariance, argument("s", s), argument("t", t), argument("hurst", hurst),
                argument("p1", p1));
  });
  module.def("increment_correlation", [](Numbers lag, Numbers length, Numbers hurst, Numbers p1) {
    return each(1, &increment_correlation, argument("lag", lag), argument("length", length), argument("hurst", hurst),
                argument("p1", p1));
  });
  module.attr("MOST_LIFT_STEPS") = KernelMatrix::most_steps;
  py::class_<Lift>(module, "Lift")
      .def(py::init(&decompose))
      .def_static("check", &Lift::check)
      .def("truncated", &Lift::truncated)
      .def("singular_values", &singular_values)
      .def("energy",
           [](const Lift& lift) { return Array(static_cast<py::ssize_t>(lift.rank()), lift.energy().data()); })
      .def("left", [](const Lift& lift) { return Array({lift.rank(), lift.steps()}, lift.left(0)); })
      .def("right", [](const Lift& lift) { return Array({lift.rank(), lift.steps()}, lift.right(0)); })
      .def("matrix",
           [](const Lift& lift, double step) {
             return causal(lift.steps(), lift.matrix().scale(step),
                           [&](std::size_t n, double* row) { lift.row(n, row); });
           })
      .def("advance", &advance);
}

}  // namespace fracmort::bindings
