#include "core/paths/revaluation.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/law/survival.hpp"
#include "core/model/cells.hpp"
#include "core/model/memory_term.hpp"
#include "core/paths/lifted_states.hpp"
#include "simd/formulas/gompertz.hpp"

namespace fracmort {
namespace {

constexpr double base_tolerance = 1e-10;  // A tenth of what a later value reports for its quadrature.

}  // namespace

Model Revaluation::later(const Model& model, const Mesh& mesh, std::size_t steps) {
  Model then = model;
  then.start = model.start + mesh.time(steps);
  then.mu = 0;
  if (model.history) {
    const double mean = Subordinator::of(model.jumps).mean();
    History history = *model.history;
    history.flows.push_back({then.start, mean});
    history.flows.push_back({model.start, -mean});
    then.history = model.start > 0 ? std::make_shared<const History>(std::move(history)) : nullptr;
  }
  return then;
}

Revaluation::Revaluation(const Model& model, const Mesh& mesh, std::size_t steps, const std::vector<double>& maturities,
                         std::size_t rank, const Execution& execution)
    : rank_(rank), base_(maturities.size()), ageing_(maturities.size()), missed_(maturities.size()) {
  const Dynamics dynamics(later(model, mesh, steps));
  const std::size_t past = mesh.cells_in(steps);
  const double now = dynamics.model.start;
  mean_ = dynamics.physical.mean();
  memory_ = PanelMatrix(std::vector<std::size_t>(maturities.size(), rank > 0 ? rank : past));

  std::optional<LiftedStates> states;
  if (rank > 0) {
    // A singular vector vanishes at the end of its span, where the memory is largest. So the span runs well past now.
    states.emplace(model, mesh, rank, std::max(mesh.steps(), 2 * steps)).advance_to(past);
    gains_ = PanelMatrix(std::vector<std::size_t>(rank, past));
    for (std::size_t j = 0; j < past; ++j) {
      for (std::size_t l = 0; l < rank; ++l) gains_(l, j) = states->gains(j)[l];
    }
  }

  const Kernel kernel(model.hurst);
  std::vector<PointResponse> shown(past);
  average_over_cells(kernel, model.rates(), mesh.edges().data(), past, now,
                     [&](std::size_t j, const PointResponse& mean) { shown[j] = mean; });

  const auto fill = [&](std::size_t i) {
    if (dynamics.model.extinct(maturities[i])) return;
    const Gompertz ageing(model.a, maturities[i]);
    ageing_[i] = ageing.cumulative();
    std::vector<double> memory(past), read(rank);
    if (dynamics.loading > 0 && model.hurst > 0.5) {
      average_over_cells(kernel, model.rates(), mesh.edges().data(), past, now + maturities[i],
                         [&](std::size_t j, const PointResponse& mean) {
                           memory[j] = dynamics.loading * memory_term(mean, shown[j], ageing).value;
                         });
    }
    if (states) {
      states->fit(memory.data(), read.data());
      for (std::size_t j = 0; j < past; ++j) {
        missed_[i].sum += mesh.width(j) * memory[j];
        missed_[i].squares += mesh.width(j) * memory[j] * memory[j];
      }
    }
    const std::vector<double>& row = states ? read : memory;
    for (std::size_t j = 0; j < row.size(); ++j) memory_(i, j) = row[j];
  };
  for_each_range_with(maturities.size(), execution, [&] {
    return [&, survival = Survival(dynamics.model)](std::size_t begin, std::size_t end) mutable {
      for (const LogTerm& log :
           survival.log_means({maturities.data() + begin, maturities.data() + end}, base_tolerance, Slope::none)) {
        base_[begin] = log.value;
        fill(begin++);
      }
    };
  });
}

void Revaluation::run(const PathBlock& centred, const PathBlock& intensity, std::size_t column, Block& block) const {
  gains_.apply(centred, block.states);
  memory_.apply(rank_ > 0 ? block.states : centred, block.survival);
  for (std::size_t p = 0; p < PathBlock::paths; ++p) {
    const double mu = intensity[p][column];
    double* row = block.survival[p];
    for (std::size_t i = 0; i < base_.size(); ++i) row[i] = base_[i] - ageing_[i] * mu - row[i];
  }
  block.survival.exponentiate();
}

double Revaluation::truncation(std::size_t maturity, const Subordinator& law) const {
  const Missed& missed = missed_[maturity];
  return std::hypot(law.deviation() * std::sqrt(missed.squares), (law.mean() - mean_) * missed.sum);
}

void revalue(const Revaluation& revaluation, const Mesh& mesh, std::size_t steps, const Histories& paths,
             const Execution& execution, const std::function<void(std::size_t, const double*)>& use) {
  const std::size_t past = mesh.cells_in(steps);
  for_each_block(paths.count, execution, [&] {
    return [&, centred = PathBlock(past), intensity = PathBlock(1),
            block = revaluation.block()](std::size_t first) mutable {
      const std::size_t rows = std::min(PathBlock::paths, paths.count - first);
      for (std::size_t p = 0; p < rows; ++p) {
        mesh.centre(paths.increments + (first + p) * mesh.cells(), past, centred[p]);
        intensity[p][0] = paths.intensity[first + p];
      }
      revaluation.run(centred, intensity, 0, block);
      for (std::size_t p = 0; p < rows; ++p) use(first + p, block.survival[p]);
    };
  });
}

}  // namespace fracmort
