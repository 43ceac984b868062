// The paper's engine: Euler's scheme on a grid that ends at the contract's last date, with the whole kernel matrix or
// its SVD lift. A continuous payment is a right-endpoint sum.
//
// Its error is its distance from the exact engine's value, plus that value's tolerance.
#pragma once

#include "core/law/inverter.hpp"
#include "core/pricing/euler.hpp"
#include "core/pricing/exact_engine.hpp"

namespace fracmort {

class GridEngine final : public SerialEngine {
 public:
  explicit GridEngine(const GridScheme& scheme, GridKernel prepared = {});

  Valuation value(const Payoff& payoff, const Model& model, const Curve& curve) override;

 private:
  Estimate sum(const Payoff& payoff, const Curve& curve);
  Estimate survival(double time);
  Estimate stream(double from, double to, const Curve& curve);
  Estimate call(const Payoff::Call& option, const std::vector<Payoff::Call>& all);
  Estimate ratio(double from, double to);

  Euler euler_;
  ExactEngine exact_;

  // The date of the last option, and what inverts its law.
  double aimed_ = -1;
  Inverter inverter_;
};

}  // namespace fracmort
