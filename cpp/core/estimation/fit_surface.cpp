#include "core/estimation/fit_surface.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/error.hpp"

namespace fracmort {

FitResiduals::Parameters FitSpace::point(const std::vector<double>& x) const {
  if (x.size() != axes.size()) refuse("this fit has ", axes.size(), " coordinates, not ", x.size());
  FitResiduals::Parameters point = low;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const auto [slot, unit, pace] = axes[k];
    point.at(slot) = std::clamp(unit * std::sinh(pace * x[k]), low.at(slot), high.at(slot));
  }
  return point;
}

std::vector<double> FitSpace::coordinates(const FitResiduals::Parameters& point) const {
  std::vector<double> x;
  x.reserve(axes.size());
  for (const auto [slot, unit, pace] : axes) {
    x.push_back(std::asinh(std::clamp(point.at(slot), low.at(slot), high.at(slot)) / unit) / pace);
  }
  return x;
}

FitSurface::FitSurface(FitSpace space, FitResiduals residuals, std::size_t errors, double floor)
    : space_(std::move(space)),
      residuals_(std::move(residuals)),
      errors_(errors),
      floor_(floor),
      values_(size()),
      derivatives_(size() * space_.axes.size()) {
  if (errors > residuals_.times.size()) refuse("a fit cannot have more errors than times");
}

const std::vector<double>& FitSurface::values(const std::vector<double>& x) {
  if (valued_at_ == x) return values_;
  valued_at_.reset();
  point_ = space_.point(x);
  residuals_.values(survival_, point_, values_.data());
  squares_ = std::inner_product(values_.data(), values_.data() + errors_, values_.data(),
                                static_cast<double>(errors_) * floor_);
  valued_at_ = x;
  return values_;
}

const std::vector<double>& FitSurface::derivatives(const std::vector<double>& x) {
  constexpr double coordinate_step = 1e-6;  // The error of a forward difference then about equals its rounding error.

  values(x);
  if (derived_at_ == x) return derivatives_;
  derived_at_.reset();
  for (std::size_t k = 0; k < x.size(); ++k) {
    const auto [slot, unit, pace] = space_.axes[k];
    const double slope = unit * pace * std::cosh(pace * x[k]), step = coordinate_step * slope;
    FitResiduals::Parameters moved = point_;
    moved[slot] += point_[slot] + step < 1 ? step : -step;  // hurst, p1 and kappa end at 1.
    double* row = &derivatives_[k * size()];
    residuals_.values(survival_, moved, row);
    const double factor = slope / (moved[slot] - point_[slot]);
    for (std::size_t i = 0; i < size(); ++i) row[i] = (row[i] - values_[i]) * factor;
  }
  derived_at_ = x;
  return derivatives_;
}

double FitSurface::loss(const std::vector<double>& x) {
  values(x);
  return std::log(squares_ / static_cast<double>(errors_));
}

std::vector<double> FitSurface::gradient(const std::vector<double>& x) {
  const double* row = derivatives(x).data();
  std::vector<double> gradient(x.size());
  for (double& slope : gradient) {
    slope = std::inner_product(row, row + errors_, values_.data(), 0.0) * (2 / squares_);
    row += size();
  }
  return gradient;
}

}  // namespace fracmort
