// The kernel, the driver's second moments, the SVD lift, and the grid engine that uses it.
#include "core/lift/lift.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "bindings/bindings.hpp"
#include "core/model/covariance.hpp"
#include "core/model/kernel.hpp"
#include "core/pricing/grid_engine.hpp"

namespace fracmort::bindings {
namespace {

// Apply a function of numbers, which each thread copies, to broadcast arguments.
template <class Function, class... Arguments>
Array each(int threads, const Function& function, const Arguments&... arguments) {
  const Broadcast all(arguments...);
  Array results(all.shape());
  double* result = results.mutable_data();
  all.run(threads, [&] {
    return [result, own = function, cursors = std::tuple(Cursor(arguments, all)...)](std::size_t first,
                                                                                     std::size_t count) mutable {
      const auto columns =
          std::apply([&](auto&... cursor) { return std::array{cursor.block(first, count)...}; }, cursors);
      for (std::size_t i = 0; i < count; ++i) {
        result[first + i] = std::apply([&](auto... column) { return own(column[i]...); }, columns);
        if (!std::isfinite(result[first + i]))
          refuse("the result is too large for a floating-point number; use shorter times");
      }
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

Array dense(const CausalMatrix& matrix, double scale) {
  const std::size_t steps = matrix.steps();
  Array array({steps, steps});
  double* row = array.mutable_data();
  const Released released;
  for (std::size_t n = 0; n < steps; ++n, row += steps) {
    std::transform(matrix.row(n), matrix.row(n) + n + 1, row, [scale](double entry) { return scale * entry; });
    std::fill(row + n + 1, row + steps, 0.0);
  }
  return array;
}

Array kernel_matrix(double hurst, std::size_t steps, double step) {
  const KernelMatrix matrix = interruptibly([&] { return KernelMatrix(hurst, steps); });
  return dense(matrix, matrix.scale(step));
}

// The vectors that `of` gives, as rows.
template <const double* (Lift::*of)(std::size_t) const>
Array vectors(const Lift& lift) {
  Array rows({lift.rank(), lift.steps()});
  for (std::size_t l = 0; l < lift.rank(); ++l) std::copy_n((lift.*of)(l), lift.steps(), rows.mutable_data(l));
  return rows;
}

// The prepared lift, if there is one, is projected here, once for every price.
EngineFactory grid_engine(std::size_t steps, std::size_t rank, bool correction, const Lift* lift) {
  const GridScheme scheme{steps, rank, correction};
  GridKernel prepared;
  if (lift != nullptr) prepared = interruptibly([&] { return GridKernel::of(lift->truncated(rank)); });
  // Each thread holds its own matrices, so a fine grid keeps to one.
  return {[=](int) { return std::make_unique<GridEngine>(scheme, prepared); }, steps > Lift::most_steps_at_any_rank};
}

Lift decompose(double hurst, std::size_t steps, std::size_t rank) {
  return interruptibly([&] { return Lift(hurst, steps, rank); });
}

Array singular_values(const Lift& lift, double step) {
  Array values(static_cast<py::ssize_t>(lift.rank()));
  const double scale = step * lift.matrix().scale(step);
  for (std::size_t l = 0; l < lift.rank(); ++l) values.mutable_data()[l] = scale * lift.singular_value(l);
  return values;
}

// `increments` and `states` have a row per path. Returns the driver, and updates the states.
Array advance(const Lift& lift, double step, std::size_t first, const Array& increments, Array& states, int threads) {
  constexpr std::size_t block = 128;
  const auto paths = static_cast<std::size_t>(increments.shape(0));
  const auto count = static_cast<std::size_t>(increments.shape(1));
  Array drivers({paths, count});
  const double* increment = increments.data();
  double *driver = drivers.mutable_data(), *state = states.mutable_data();
  const auto task = [&](std::size_t begin, std::size_t end) {
    const std::size_t from = begin * block, to = std::min(end * block, paths);
    lift.advance(step, first, count, to - from, increment + from * count, state + from * lift.rank(),
                 driver + from * count);
  };
  {
    const Released released;
    parallel_for((paths + block - 1) / block, released.interruptible(threads), [&] { return RangeTask(task); });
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
      .def("energy", [](const Lift& lift) { return to_array(lift.energy()); })
      .def("left", &vectors<&Lift::left>)
      .def("right", &vectors<&Lift::right>)
      .def("matrix",
           [](const Lift& lift, double step) {
             return dense(interruptibly([&] { return lift.projected(); }), lift.matrix().scale(step));
           })
      .def("advance", &advance);
  module.def("grid_engine", &grid_engine);
}

}  // namespace fracmort::bindings
