// A fit as its optimiser sees it: the rows of `FitResiduals`, and their loss, as functions of coordinates.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/estimation/fit_residuals.hpp"

namespace fracmort {

// A free parameter is unit sinh(pace x) at its coordinate x. The others stay at their lower bound.
struct FitSpace {
  struct Axis {
    std::size_t slot;
    double unit, pace;
  };

  FitResiduals::Parameters low, high;
  std::vector<Axis> axes;

  // Each gives the nearest within the bounds.
  [[nodiscard]] FitResiduals::Parameters point(const std::vector<double>& x) const;
  [[nodiscard]] std::vector<double> coordinates(const FitResiduals::Parameters& point) const;
};

// A workspace for one thread. An optimiser asks for each point several times, so the last one is kept.
class FitSurface {
 public:
  // The first `errors` rows make the loss, and `floor` is added to their mean square.
  FitSurface(FitSpace space, FitResiduals residuals, std::size_t errors, double floor);

  [[nodiscard]] std::size_t size() const { return residuals_.size(); }

  const std::vector<double>& values(const std::vector<double>& x);

  // Their derivatives by each coordinate in turn. They are forward differences, whose trap is a change of quadrature
  // rule within a step: an error of the tolerance over the step. An infinite tolerance keeps to one rule.
  const std::vector<double>& derivatives(const std::vector<double>& x);

  // The logarithm of the mean squared error.
  double loss(const std::vector<double>& x);
  std::vector<double> gradient(const std::vector<double>& x);

 private:
  FitSpace space_;
  FitResiduals residuals_;
  std::size_t errors_;
  double floor_;
  Survival survival_;

  std::optional<std::vector<double>> valued_at_, derived_at_;
  FitResiduals::Parameters point_{};
  std::vector<double> values_, derivatives_;
  double squares_ = 0;
};

}  // namespace fracmort
