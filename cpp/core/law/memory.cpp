#include "core/law/memory.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/law/response_table.hpp"
#include "core/model/memory_term.hpp"

namespace fracmort {
namespace {

// The integrals of the responses at `time` against dX - mean dv over the history.
PointResponse history_integrals(const Model& model, const Kernel& kernel, const Rates& rates, double mean,
                                double time) {
  PointResponse sum;
  const auto gap = [&](const History::Mass& mass) {
    if (!(mass.time > 0 && mass.time <= model.start + same_date)) refuse("a history's times must lie in (0, start]");
    return std::max(time - mass.time, 0.0);
  };
  for (const History::Mass& jump : model.history->jumps) sum.add(jump.size, kernel.at(jump.time, gap(jump), rates));
  for (const History::Mass& flow : model.history->flows) sum.add(flow.size, kernel.up_to(flow.time, gap(flow), rates));
  sum.add(-mean, kernel.up_to(model.start, time - model.start, rates));
  return sum;
}

}  // namespace

LogTerm Memory::at(const Model& model, double hurst, const Rates& rates, double mean, double maturity) {
  if (hurst == 0.5) return {};
  const auto update = [&](Integrals& known, double time) {
    const std::array key{hurst, rates.a, rates.b, mean, time};
    if (key == known.key) return;
    const Kernel& kernel = ResponseTable::of({hurst, 0, ResponseTable::no_series, false})->kernel();
    known = {key, history_integrals(model, kernel, rates, mean, time)};
    checkpoint();
  };
  update(start_, model.start);
  update(last_, model.start + maturity);
  return memory_term(last_.sum, start_.sum, Gompertz(rates.a, maturity));
}

}  // namespace fracmort
