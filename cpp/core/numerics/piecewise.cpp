#include "core/numerics/piecewise.hpp"

#include <algorithm>

namespace fracmort {
namespace {

constexpr int most_halvings = 200;  // Enough to close in on several layers, each from years down to `shortest`.
constexpr double shortest = 16 * same_date;

}  // namespace

void Piecewise::extend(const BlockFunction& function, double to, double tolerance) {
  int splits = 0;
  std::array<Estimate, ChebyshevSeries::points> found;
  function(ChebyshevSeries::nodes(end(), to).data(), found.size(), found.data());
  fit(function, to, found.data(), tolerance, splits);
}

void Piecewise::extend_by_halves(const BlockFunction& function, double to, double tolerance) {
  int splits = 0;
  fit_halves(function, to, tolerance, splits);
}

void Piecewise::fit_halves(const BlockFunction& function, double to, double tolerance, int& splits) {
  constexpr std::size_t points = ChebyshevSeries::points, shared = points - 1;
  const double middle = (end() + to) / 2;
  std::array<double, shared + points> nodes;
  std::copy_n(ChebyshevSeries::nodes(end(), middle).begin(), shared, nodes.begin());
  std::copy_n(ChebyshevSeries::nodes(middle, to).begin(), points, nodes.begin() + shared);
  std::array<Estimate, shared + points> found;
  function(nodes.data(), nodes.size(), found.data());
  fit(function, middle, found.data(), tolerance, splits);
  fit(function, to, found.data() + shared, tolerance, splits);
}

// From the present end, given the values at that span's points.
void Piecewise::fit(const BlockFunction& function, double to, const Estimate* found, double tolerance, int& splits) {
  const double middle = (end() + to) / 2, half = (to - end()) / 2;
  const ChebyshevSeries series = ChebyshevSeries::through(found);
  if (series.tail() > std::max(tolerance, series.noise) && half > shortest && ++splits <= most_halvings) {
    return fit_halves(function, to, tolerance, splits);
  }
  pieces_.push_back({to, middle, half > 0 ? 1 / half : 0, series.error(), series.powers()});
}

Estimate Piecewise::operator()(double x) const {
  const auto before = [x](const Piece& piece) { return piece.to < x - same_date; };
  const auto piece = std::partition_point(pieces_.begin(), pieces_.end(), before);
  if (piece == pieces_.end()) return {};
  return {ChebyshevSeries::polynomial(piece->power, (x - piece->middle) * piece->scale), piece->error};
}

void Piecewise::add_to(const double* points, std::size_t count, double* values, double* errors) const {
  std::size_t i = 0;
  for (const Piece& stored : pieces_) {
    const Piece piece = stored;  // A copy, which the results cannot overlap.
    const auto end =
        static_cast<std::size_t>(std::upper_bound(points + i, points + count, piece.to + same_date) - points);
    for (; i < end; ++i) {
      values[i] += ChebyshevSeries::polynomial(piece.power, (points[i] - piece.middle) * piece.scale);
      errors[i] += piece.error;
    }
  }
}

}  // namespace fracmort
