// Survival probabilities and the law of the survival index. Each function returns its values, then a report on
// those that missed their accuracy, then one on those at which survival rises. Only `survival` and `forward_force`
// fill the last, since the law itself shows where the index passes 1.
#include <cmath>

#include "bindings/bindings.hpp"
#include "core/law/distribution.hpp"
#include "core/law/rise.hpp"

namespace fracmort::bindings {
namespace {

constexpr double promised = 1e-9;
constexpr double underflow = -746;  // The exponential of less is 0.

// A block of elements, and where their results go.
template <class Number>
struct Questions {
  Distribution& law;  // It has the first one's model.
  Maturities maturities;
  simd::Each<Number> arguments;
  std::size_t first;
  Number* values;
  WarningTally &inaccurate, &rising;

  void answer(std::size_t i, Number value, double error = 0, double allowed = promised, bool rises = false) const {
    values[i] = value;
    if (!(error <= allowed)) inaccurate.add(first + i, error);
    if (rises) rising.add(first + i, maturities.years[i]);
  }

  // Calls use(i) while the law has the i-th model.
  template <class Use>
  void in_turn(const Use& use) const {
    Model model = law.survival().model();
    for (std::size_t i = 0; i < maturities.count; ++i) {
      maturities.variations.apply(i, model);
      law.reset(model);
      use(i);
    }
  }
};

template <class Number, class Compute>
py::tuple evaluate(const Models& models, const py::object& t, const Batch<Number>& arguments, int threads,
                   const Compute& compute) {
  const Batch<double> times = argument("t", t);
  const Broadcast all(models, times, arguments);
  py::array_t<Number> values(all.shape());
  Number* out = values.mutable_data();
  WarningTally inaccurate, rising;
  all.run(threads, [&] {
    return [&, model = ModelCursor(models, all), time = Cursor(times, all), other = Cursor(arguments, all),
            law = Distribution()](std::size_t first, std::size_t count) mutable {
      const Maturities maturities{count, time.block(first, count), same_for_all(promised), model.block(first, count)};
      law.reset(model.model());
      Questions<Number> asked{law, maturities, other.block(first, count), first, out + first, inaccurate, rising};
      compute(asked);
    };
  });
  return py::make_tuple(values, inaccurate.report(all), rising.report(all));
}

py::tuple survival(const Models& models, const py::object& t, int threads) {
  return evaluate(models, t, Batch<double>(), threads, [](Questions<double>& asked) {
    static constexpr double share = 0.9 * promised;
    asked.maturities.tolerance = same_for_all(share);
    LogTerms logs;
    Numbers values;
    asked.law.survival().log_means(asked.maturities, Slope::sign, logs);
    exponentiate(logs.value, asked.maturities.count, values);
    std::copy_n(values.begin(), asked.maturities.count, asked.values);
    if (all_ordinary(logs, asked.maturities.count, share)) return;
    for (std::size_t i = 0; i < asked.maturities.count; ++i) {
      const LogTerm log = term_of(logs, i);
      // A probability that is 0 even at the far end of its error is exact.
      const double error = log.value < 2 * underflow && log.quadrature < -underflow ? 0 : log.error();
      asked.answer(i, finite_result(values[i]), error, promised, rises(log));
    }
  });
}

py::tuple forward_force(const Models& models, const py::object& t, int threads) {
  return evaluate(models, t, Batch<double>(), threads, [](Questions<double>& asked) {
    const Model& model = asked.law.survival().model();
    static constexpr double share = 1e-3 * promised;  // A force can be far below 1.
    asked.maturities.tolerance = same_for_all(share);
    LogTerms logs;
    asked.law.survival().log_means(asked.maturities, Slope::checked, logs);
    for (std::size_t i = 0; i < asked.maturities.count; ++i) {
      const LogTerm log = term_of(logs, i);
      if (model.anchor && model.anchor->closed && asked.maturities.years[i] >= model.lifespan()) {
        asked.answer(i, infinity);
      } else {
        asked.answer(i, finite_result(0 - log.slope), log.quadrature, promised * (1 + log.size), rises(log));
      }
    }
  });
}

py::tuple rising_from(const Models& models, const py::object& within, int threads) {
  return evaluate(models, within, Batch<double>(), threads, [](const Questions<double>& asked) {
    asked.in_turn([&](std::size_t i) { asked.answer(i, first_rise(asked.law.survival(), asked.maturities.years[i])); });
  });
}

py::tuple model_reach(const Models& models, const py::object& within) {
  return evaluate(models, within, Batch<double>(), 1, [](const Questions<double>& asked) {
    asked.in_turn(
        [&](std::size_t i) { asked.answer(i, reach(asked.law.survival().model(), asked.maturities.years[i])); });
  });
}

py::tuple cdf(const Models& models, const py::object& x, const py::object& t, int threads) {
  return evaluate(models, t, argument("x", x), threads, [](const Questions<double>& asked) {
    std::array<Estimate, block_size> results;
    asked.law.probabilities(asked.maturities, asked.arguments, results.data());
    for (std::size_t i = 0; i < asked.maturities.count; ++i)
      asked.answer(i, finite_result(results[i].value), results[i].error);
  });
}

py::tuple quantile(const Models& models, const py::object& p, const py::object& t, int threads) {
  return evaluate(models, t, argument("p", p), threads, [](Questions<double>& asked) {
    const std::size_t count = asked.maturities.count;
    const auto allowed = [&](std::size_t i) {
      return std::min(promised, 1e-3 * std::min(asked.arguments[i], 1 - asked.arguments[i]));
    };
    Numbers tolerances;
    for (std::size_t i = 0; i < count; ++i) tolerances[i] = std::max(allowed(i) / 2, 1e-13);
    asked.maturities.tolerance = one_each(tolerances.data());
    std::array<Estimate, block_size> results;
    asked.law.quantiles(asked.maturities, asked.arguments, results.data());
    for (std::size_t i = 0; i < count; ++i)
      asked.answer(i, finite_result(results[i].value), results[i].error, allowed(i));
  });
}

py::tuple characteristic_function(const Models& models, const py::object& real, const py::object& imaginary,
                                  const py::object& t, int threads) {
  using Complex = std::complex<double>;
  Batch<Complex> points;
  points.column("u", real, 0, [](Complex& w, const double* part, std::size_t) { w.imag(*part); });
  points.column("u", imaginary, 0, [](Complex& w, const double* part, std::size_t) { w.real(-*part); });
  return evaluate(models, t, points, threads, [](const Questions<Complex>& asked) {
    asked.in_turn([&](std::size_t i) {
      const auto [value, error] = asked.law.moment(asked.maturities.years[i], asked.arguments[i], promised);
      asked.answer(i, value, error, promised * std::max(1.0, finite_result(std::abs(value))));
    });
  });
}

}  // namespace

void bind_survival(py::module_& module) {
  module.def("survival", &survival);
  module.def("forward_force", &forward_force);
  module.def("rising_from", &rising_from);
  module.def("reach", &model_reach);
  module.def("cdf", &cdf);
  module.def("quantile", &quantile);
  module.def("characteristic_function", &characteristic_function);
}

}  // namespace fracmort::bindings
