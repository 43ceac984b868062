// Price a batch with any engine.
#include "bindings/bindings.hpp"
#include "core/pricing/exact_engine.hpp"

namespace fracmort::bindings {
namespace {

// Returns values, errors, and reports on those that are doubtful, rest on rising survival, or on an extended curve.
py::tuple price(const EngineFactory& factory, const Contracts& contracts, const Models& models, const Curves& curves,
                int threads) {
  const Broadcast all(contracts, models, curves);
  Array values(all.shape()), errors(all.shape());
  double *value = values.mutable_data(), *error = errors.mutable_data();
  WarningTally doubtful, rising, extended;
  all.run(factory.in_turn ? 1 : threads, [&] {
    return [&, engine = factory.make(threads), contract = Cursor(contracts, all), model = ModelCursor(models, all),
            curve = Cursor(curves, all),
            results = std::vector<Valuation>()](std::size_t first, std::size_t count) mutable {
      const Variations variations = model.block(first, count);
      const Markets markets{model.model(), variations, curve.block(first, count)};
      if (const auto* shared = std::get_if<SForward>(&contracts.prototype)) {
        const SForwards forwards{contract.field("maturity", shared->maturity, first, count),
                                 contract.field("fixed", shared->fixed, first, count),
                                 contract.field("notional", shared->notional, first, count)};
        if (engine->price_ordinary(count, forwards, markets, value + first, error + first)) return;
      }
      results.resize(std::max(results.size(), count));
      engine->price(count, contract.block(first, count), markets, results.data());
      for (std::size_t i = 0; i < count; ++i) {
        const Valuation& result = results[i];
        value[first + i] = result.value;
        error[first + i] = result.error;
        if (result.doubtful) doubtful.add(first + i, result.error);
        if (result.rising < infinity) rising.add(first + i, result.rising);
        if (result.extended) extended.add(first + i, markets.curves[i].last_maturity);
      }
    };
  });
  return py::make_tuple(values, errors, doubtful.report(all), rising.report(all), extended.report(all));
}

}  // namespace

void bind_pricing(py::module_& module) {
  py::class_<EngineFactory>(module, "EngineFactory").def("price", &price);
  module.def("exact_engine", [](double tolerance) {
    return EngineFactory{[tolerance](int) { return std::make_unique<ExactEngine>(tolerance); }};
  });
}

}  // namespace fracmort::bindings
