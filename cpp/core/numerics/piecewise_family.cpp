#include "core/numerics/piecewise_family.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/base/lazy.hpp"
#include "core/base/parallel.hpp"
#include "core/numerics/block.hpp"

namespace fracmort {
namespace {

constexpr std::size_t most_nodes = 15;

using Polynomials = std::array<double, most_nodes>;
using Counts = PiecewiseFamily::Each<std::size_t>;

void chebyshev_polynomials(double x, std::size_t count, Polynomials& values) {
  values[0] = 1;
  values[1] = x;
  for (std::size_t k = 2; k < count; ++k) values[k] = 2 * x * values[k - 1] - values[k - 2];
}

// The Chebyshev points of the first kind, or 1 alone.
Polynomials parameter_nodes(std::size_t count) {
  Polynomials nodes{1};
  for (std::size_t a = 0; a < count && count > 1; ++a)
    nodes[a] = std::cos(pi * (static_cast<double>(a) + 0.5) / static_cast<double>(count));
  return nodes;
}

// In a grid whose first index runs fastest.
Counts indices_of(std::size_t place, const Counts& counts) {
  return {place % counts[0], place / counts[0] % counts[1], place / (counts[0] * counts[1])};
}

// The series in x at each point of the grid.
std::vector<ChebyshevSeries> series_on(const PiecewiseFamily::Function& function, double from, double to,
                                       const Counts& counts) {
  constexpr std::size_t points = ChebyshevSeries::points;
  const ChebyshevSeries::Row xs = ChebyshevSeries::nodes(from, to);
  const std::array nodes{parameter_nodes(counts[0]), parameter_nodes(counts[1]), parameter_nodes(counts[2])};
  const std::size_t plane = counts[0] * counts[1];
  std::vector<double> x;
  std::vector<PiecewiseFamily::Each<double>> at;
  for (std::size_t i = 0; i < plane * points * counts[2]; ++i) {
    x.push_back(xs[i / plane % points]);
    at.push_back({nodes[0][i % counts[0]], nodes[1][i % plane / counts[0]], nodes[2][i / (plane * points)]});
  }
  std::vector<Estimate> found(x.size());
  for_each_block_of(
      x.size(), [&](std::size_t first, std::size_t count) { function(&x[first], &at[first], count, &found[first]); });
  std::vector<ChebyshevSeries> series(plane * counts[2]);
  for (std::size_t place = 0; place < series.size(); ++place) {
    std::array<Estimate, points> values;
    for (std::size_t j = 0; j < points; ++j) values[j] = found[(place / plane * points + j) * plane + place % plane];
    series[place] = ChebyshevSeries::through(values.data());
  }
  return series;
}

// From the values at one parameter's nodes, which lie `stride` apart in the grid, to its terms.
void transform_along(std::size_t count, std::size_t stride, std::vector<ChebyshevSeries>& grid) {
  const Polynomials nodes = parameter_nodes(count);
  std::vector<ChebyshevSeries> terms(grid.size());
  for (std::size_t place = 0; place < grid.size(); ++place) {
    const std::size_t node = place / stride % count;
    Polynomials values;
    chebyshev_polynomials(nodes[node], count, values);
    for (std::size_t k = 0; k < count; ++k) {
      const double weight = values[k] * (k == 0 ? 1 : 2) / static_cast<double>(count);
      ChebyshevSeries::Row& sum = terms[place - node * stride + k * stride].terms;
      for (std::size_t j = 0; j < sum.size(); ++j) sum[j] += weight * grid[place].terms[j];
    }
  }
  grid = std::move(terms);
}

}  // namespace

void PiecewiseFamily::extend(const Function& function, double to, double tolerance, bool by_halves) {
  const auto hardest = [&](const double* x, std::size_t count, Estimate* out) {
    std::array<Each<double>, 2 * ChebyshevSeries::points> ones;
    ones.fill({1, 1, 1});
    function(x, ones.data(), count, out);
  };
  by_halves ? hardest_.extend_by_halves(hardest, to, tolerance) : hardest_.extend(hardest, to, tolerance);
  const auto& pieces = hardest_.pieces_;
  for (std::size_t i = expansions_.size(); i < pieces.size(); ++i) {
    Expansion& expansion = expansions_.emplace_back(Expansion{{Term{{}, pieces[i].power}}, pieces[i].error, tolerance});
    while (varies_ && !expand(function, i == 0 ? 0 : pieces[i - 1].to, pieces[i].to, tolerance, expansion))
      checkpoint();
  }
}

// Returns false if it has raised a number of nodes, and so must be called again.
bool PiecewiseFamily::expand(const Function& function, double from, double to, double tolerance, Expansion& out) {
  const Counts counts = nodes_;
  std::vector<ChebyshevSeries> grid = series_on(function, from, to, counts);
  double noise = 0;
  for (const ChebyshevSeries& series : grid) noise = std::max(noise, series.error());
  out = {{}, noise, tolerance};
  for (std::size_t p = 0, stride = 1; p < parameters; stride *= counts[p++]) {
    if (counts[p] > 1) transform_along(counts[p], stride, grid);
    out.error *= 1 + 2 / pi * std::log(static_cast<double>(counts[p]));  // The most that interpolation magnifies it.
  }
  Each<double> lasts{}, befores{};  // The sizes of the terms of each parameter's two highest degrees.
  for (std::size_t place = 0; place < grid.size(); ++place) {
    const Counts degrees = indices_of(place, counts);
    const double size = grid[place].bound_from(0);
    for (std::size_t p = 0; p < parameters; ++p) {
      lasts[p] += counts[p] > 1 && degrees[p] + 1 == counts[p] ? size : 0;
      befores[p] += degrees[p] + 2 == counts[p] ? size : 0;
    }
    if (size < tolerance / 8) {
      out.error += size;
    } else {
      Term& term = out.terms.emplace_back(Term{{}, grid[place].powers()});
      std::copy(degrees.begin(), degrees.end(), term.degrees.begin());
    }
  }
  for (std::size_t p = 0; p < parameters; ++p) {
    constexpr double caution = 10;  // On the next term, were the terms to go on falling as the last two do.
    const double tail = caution * lasts[p] < befores[p] ? caution * lasts[p] * lasts[p] / befores[p] : lasts[p];
    out.error += tail;
    if (tail > std::max(tolerance, noise)) nodes_[p] = std::min(counts[p] + counts[p] / 3, most_nodes);
  }
  return nodes_ == counts;
}

std::size_t PiecewiseFamily::bytes() const {
  std::size_t sum = bytes_of(hardest_.pieces_) + bytes_of(expansions_);
  for (const Expansion& expansion : expansions_) sum += bytes_of(expansion.terms);
  return sum;
}

const Piecewise& PiecewiseFamily::member(const Each<double>& at, double factor, Piecewise& store) const {
  using Powers = Eigen::Array<double, ChebyshevSeries::points, 1>;
  if (!varies_) return hardest_;
  Each<Polynomials> values;
  for (std::size_t p = 0; p < parameters; ++p) chebyshev_polynomials(at[p], nodes_[p], values[p]);
  store.pieces_ = hardest_.pieces_;
  for (std::size_t i = 0; i < expansions_.size(); ++i) {
    Powers sum = Powers::Zero();
    for (const auto& [degrees, power] : expansions_[i].terms) {
      const double weight = factor * values[0][degrees[0]] * values[1][degrees[1]] * values[2][degrees[2]];
      sum += weight * Powers::Map(power.data());
    }
    Powers::Map(store.pieces_[i].power.data()) = sum;
    store.pieces_[i].error = factor * expansions_[i].error;
  }
  return store;
}

std::vector<PiecewiseFamily::Degrees> PiecewiseFamily::degrees() const {
  std::vector<Degrees> all{Degrees{}};
  for (const Expansion& expansion : expansions_) {
    for (const Term& term : expansion.terms) all.push_back(term.degrees);
  }
  const auto order = [](const Degrees& each) { return std::tuple(each[0] + each[1] + each[2], each[0], each[1]); };
  std::sort(all.begin(), all.end(), [&](const Degrees& a, const Degrees& b) { return order(a) < order(b); });
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

void PiecewiseFamily::weigh(const std::vector<Degrees>& degrees, const Each<double>& at, double factor, double* out) {
  const Degrees& last = degrees.back();
  const std::size_t count = std::min<std::size_t>(last[0] + last[1] + last[2] + 1, most_nodes);
  Each<Polynomials> values;
  for (std::size_t p = 0; p < parameters; ++p) chebyshev_polynomials(at[p], count, values[p]);
  for (const Degrees& each : degrees) *out++ = factor * values[0][each[0]] * values[1][each[1]] * values[2][each[2]];
}

PiecewiseFamily::Accuracy PiecewiseFamily::recast(double from, double to, const std::vector<Degrees>& degrees,
                                                  std::size_t powers, ChebyshevSeries::Row* out) const {
  constexpr std::size_t points = ChebyshevSeries::points;
  const auto& pieces = hardest_.pieces_;
  const ChebyshevSeries::Row nodes = ChebyshevSeries::nodes(from, to);
  Accuracy accuracy{0, infinity};
  std::vector<std::array<Estimate, points>> values(degrees.size());
  for (std::size_t i = 0, node = 0; i < pieces.size() && node < points; ++i) {
    const std::size_t first = node;
    if (pieces[i].to <= from + same_date && from < to) continue;
    while (node < points && nodes[node] <= pieces[i].to + same_date) ++node;
    if (pieces[i].to < from - same_date) continue;
    const Expansion& expansion = expansions_[i];
    accuracy = {std::max(accuracy.error, expansion.error), std::min(accuracy.tolerance, expansion.tolerance)};
    for (const Term& term : expansion.terms) {
      auto& own =
          values[static_cast<std::size_t>(std::find(degrees.begin(), degrees.end(), term.degrees) - degrees.begin())];
      for (std::size_t j = first; j < node; ++j)
        own[j].value = ChebyshevSeries::polynomial(term.power, (nodes[j] - pieces[i].middle) * pieces[i].scale);
    }
  }
  for (std::size_t term = 0; term < degrees.size(); ++term) {
    const ChebyshevSeries series = ChebyshevSeries::through(values[term].data());
    out[term] = series.powers(powers);
    accuracy.error += series.error(powers);
  }
  return accuracy;
}

}  // namespace fracmort
