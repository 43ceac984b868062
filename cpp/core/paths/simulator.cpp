#include "core/paths/simulator.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/law/rise.hpp"
#include "simd/formulas/gompertz.hpp"

namespace fracmort {
namespace {

constexpr double centre_tolerance = 1e-12;  // Far below any sampling error, and computed once a date.

void copy_rows(const PathBlock& block, std::size_t rows, std::size_t columns, double* to) {
  for (std::size_t p = 0; p < rows; ++p) std::copy_n(block[p], columns, to + p * columns);
}

void accumulate_driver(const Mesh& mesh, double scale, const double* centred, double* driver) {
  double sum = driver[0] = 0;
  for (std::size_t j = 0; j < mesh.cuts(); ++j) sum += centred[j];
  for (std::size_t n = 0; n < mesh.steps(); ++n) driver[n + 1] = scale * (sum += centred[mesh.cuts() + n]);
}

}  // namespace

Simulator::Simulator(const Model& model, const Mesh& mesh, const std::vector<double>& dates, Wanted wanted,
                     std::size_t rank, const Execution& execution)
    : dynamics_(model), mesh_(mesh), wanted_(wanted), count_(dates.size()) {
  const bool mortality = wanted.intensity || wanted.survival;
  if (mortality) {
    const std::vector<LogTerm> centres = Survival(model).centres(dates, centre_tolerance);
    double before = 0;
    for (const double date : dates) {
      const LogTerm& centre = centres[dates_.size()];
      const Gompertz ageing(model.a, date - before);
      const GaussianPart& gaussian = dynamics_.gaussian;
      const double from = model.start + before;
      const double spread = std::sqrt(gaussian.intensity_covariance(gaussian, from, ageing.span()));
      const double shared = spread > 0 ? gaussian.lasting_variance(from, ageing).slope / (2 * spread) : 0;
      const double own = std::sqrt(std::max(gaussian.variance(from, ageing).value - shared * shared, 0.0));
      finite_result(own + ageing.cumulative() + (model.extinct(date) ? 0 : centre.value + centre.slope));
      dates_.push_back({centre.value, 0 - centre.slope, ageing.growth(), ageing.cumulative(), spread, shared, own,
                        gaussian.rates.shock_scale(model.start + date)});
      before = date;
    }
  }
  const bool summed = wanted.intensity && Convolution::sums_intensity(model.rates());
  const Convolution::Wanted sums{wanted.fractional || (wanted.intensity && !summed), summed, mortality};
  convolution_ =
      rank > 0 ? Convolution::lifted(model, mesh, rank) : Convolution::full(model, mesh, dates, sums, execution);
}

Simulator::Block Simulator::block() const {
  const PathBlock by_cell(mesh_.cells()), by_date(count_);
  return {by_cell, by_cell, by_date, by_date, by_date};
}

void Simulator::run(std::uint64_t seed, std::uint64_t first, Block& block) const {
  for (std::size_t p = 0; p < PathBlock::paths; ++p) {
    mesh_.draw(seed, first + p, block.increments[p]);
    mesh_.centre(block.increments[p], mesh_.cells(), block.centred[p]);
  }
  convolution_->apply(block.centred, block.fractional, block.intensity, block.log_survival);
  const double scale = dynamics_.precision;
  for (std::size_t p = 0; p < PathBlock::paths; ++p) {
    double* kernel = block.fractional[p];
    Random random(seed, first + p, RandomStream::diffusion);
    add_mortality(random, kernel, block.intensity[p], block.log_survival[p]);
    for (std::size_t i = 0; i < count_ && wanted_.fractional; ++i) kernel[i] *= scale;
  }
}

// Turns the sums against dg/dt and g into the intensity and log S, in place.
void Simulator::add_mortality(Random& random, const double* kernel, double* intensity, double* response) const {
  const Rates& rates = dynamics_.gaussian.rates;
  const bool summed = Convolution::sums_intensity(rates);
  const double loading = dynamics_.loading, relative = rates.relative();
  double level = 0, integral = 0;
  for (const Date& date : dates_) {
    if (date.spread > 0 || date.own > 0) {
      const double one = random.normal(), two = random.normal();
      integral += date.carried * level + (date.shared * one + date.own * two);
      level = date.growth * level + date.spread * one;
    }
    const double jumps = summed ? *intensity : date.scale * *kernel + relative * *response;
    *intensity++ = date.intensity + level + loading * jumps;
    ++kernel;
    *response = date.log_survival - integral - loading * *response;
    ++response;
  }
}

double simulate(const Model& model, const Mesh& mesh, std::size_t rank, const PathRange& paths, const PathArrays& out,
                const Execution& execution) {
  const std::vector<double>& dates = mesh.times();
  const Simulator::Wanted wanted{out.fractional != nullptr, out.intensity != nullptr, out.survival != nullptr};
  const Simulator simulator(model, mesh, dates, wanted, rank, execution);
  Survival survival(model);
  const double precision = survival.dynamics().precision;
  const auto alive = static_cast<std::size_t>(
      std::count_if(dates.begin(), dates.end(), [&](double date) { return date <= model.lifespan(); }));

  const auto write = [&](std::size_t first, Simulator::Block& block) {
    const std::size_t rows = std::min(PathBlock::paths, paths.count - first), columns = dates.size();
    simulator.run(paths.seed, paths.first + first, block);
    if (out.increments != nullptr)
      copy_rows(block.increments, rows, mesh.cells(), out.increments + first * mesh.cells());
    for (std::size_t p = 0; p < rows && out.driver != nullptr; ++p) {
      accumulate_driver(mesh, precision, block.centred[p], out.driver + (first + p) * columns);
    }
    if (wanted.fractional) copy_rows(block.fractional, rows, columns, out.fractional + first * columns);
    for (std::size_t p = 0; p < rows && wanted.intensity; ++p) check_finite(block.intensity[p], alive);
    if (wanted.intensity) copy_rows(block.intensity, rows, columns, out.intensity + first * columns);
    if (!wanted.survival) return;
    block.log_survival.exponentiate();
    for (std::size_t p = 0; p < rows; ++p) check_finite(block.log_survival[p], columns);
    copy_rows(block.log_survival, rows, columns, out.survival + first * columns);
  };
  for_each_block(paths.count, execution,
                 [&] { return [&, block = simulator.block()](std::size_t first) mutable { write(first, block); }; });

  if (!wanted.intensity && !wanted.survival) return infinity;
  const std::vector<LogTerm> logs = survival.log_means(dates, centre_tolerance, Slope::sign);
  const auto rising = std::find_if(logs.begin(), logs.end(), rises);
  return rising == logs.end() ? infinity : *(dates.begin() + (rising - logs.begin()));
}

}  // namespace fracmort
